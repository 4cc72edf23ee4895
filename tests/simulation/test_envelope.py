import networkx as nx
import pytest
from hypothesis import given, settings

from pcycle_lab import Design, Network, save_design, simulate, solve
from pcycle_lab.model.design import PCycle
from pcycle_lab.model.topology import Topology
from pcycle_lab.simulation.envelope.hamiltonian import shortest_hamiltonian
from pcycle_lab.simulation.preparation import prepare
from tests.graphs import graph, graphs, hops, protects
from tests.simulation.helpers import BOTH_WAYS, NO_CONVERSION, prepared


def tour_of(network):
    topology = Topology(network)
    arcs = shortest_hamiltonian(topology)
    return arcs and topology.nodes_along(list(arcs))


@given(graphs())
def test_the_hamiltonian_cycle_is_the_shortest_and_then_the_first_by_names(network):
    tours = [c for c in nx.simple_cycles(network.to_directed()) if len(c) == len(network) > 2]
    turned = [tuple(c[c.index(min(c)) :] + c[: c.index(min(c))]) for c in tours]
    ranked = [(sum(network.edges[hop]["length_km"] for hop in hops(c)), c) for c in turned]
    assert tour_of(Network.from_graph(network)) == min(ranked, default=(0, None))[1]


def test_each_direction_takes_half_of_the_band():
    state = simulate("cost239", scheme="pcycle", wavelengths=7, requests=20, **NO_CONVERSION).state
    low, high = state.cycles
    assert (low.first, low.width, high.first, high.width) == (0, 3, 3, 4)
    assert len(low.nodes) == 11 and set(hops(low.nodes)) == {arc[::-1] for arc in hops(high.nodes)}


@settings(max_examples=25)
@given(graphs(8))
def test_without_conversion_the_parts_cover_every_span(network):
    state = simulate(network, scheme="pcycle", requests=200, warmup=0, **NO_CONVERSION).state
    bridges = set(map(frozenset, nx.bridges(network)))
    for arc in network.to_directed().edges:
        barred = {cycle.first for cycle in state.cycles if arc in hops(cycle.nodes)}
        open_in = {cycle.first for cycle in state.cycles if protects(cycle.nodes, arc)} - barred
        assert bool(open_in) == (frozenset(arc) not in bridges)


@pytest.mark.parametrize("network", [nx.petersen_graph(), graph("AB BC CA CD DE EC"), "net3"])
def test_parts_serve_every_pair_of_a_network_without_a_hamiltonian_cycle(network):
    result = simulate(network, scheme="pcycle", requests=200, **NO_CONVERSION)
    assert result.pairs_without_route == 0
    assert sum(width for _, width in {(c.first, c.width) for c in result.state.cycles}) == 64


def halves(tmp_path, network, wavelengths):
    """The shortest Hamiltonian cycle with half of the wavelengths each way, as a design file."""
    design = Design(network, (), (PCycle(tour_of(network), wavelengths // 2),), "bidirectional")
    save_design(design, tmp_path / "halves.json")
    return tmp_path / "halves.json"


@pytest.mark.long
def test_our_envelope_carries_900_erlang_on_cost239(tmp_path):
    keys = {"scheme": "pcycle", "load_erlang": 900, "requests": 500_000}
    network = prepared("cost239")[0].network
    ours = simulate(network, **keys)
    hamiltonian = simulate(network, envelope=halves(tmp_path, network, 64), **keys)
    assert ours.blocking_high < 0.006 and hamiltonian.blocking == pytest.approx(0.017, rel=0.1)


@pytest.mark.long
@pytest.mark.parametrize(
    ("name", "keys", "loads"),
    [
        ("nsfnet22", {"wavelengths": 8}, (18, 28, 48)),
        ("usa28", {"wavelengths": 64}, (240, 370, 670)),
        ("cost239", {"wavelengths": 16, **BOTH_WAYS}, (55, 80, 130)),
        ("smallnet", {"wavelengths": 16, "traffic": "centralized"}, (50, 65, 100)),
        (nx.cycle_graph(6), {"wavelengths": 16}, (20, 27, 45)),
    ],
)
def test_it_blocks_no_more_than_the_hamiltonian_cycle(tmp_path, name, keys, loads):
    network = prepared(name)[0].network
    file = halves(tmp_path, network, keys["wavelengths"])
    runs = [{"scheme": "pcycle", "load_erlang": load, "requests": 10**6, **keys} for load in loads]
    ours = [simulate(network, **run).blocked for run in runs]
    theirs = [simulate(network, envelope=file, **run).blocked for run in runs]
    assert all(one <= other for one, other in zip(ours, theirs, strict=True)) and theirs[1] > 100


@pytest.mark.long
def test_the_envelope_depends_on_no_load_or_seed_and_is_the_same_on_any_machine():
    for keys in ({}, {"seed": 3, "load_erlang": 7}):
        prepare.cache_clear()
        state = simulate("nsfnet22", scheme="pcycle", wavelengths=8, requests=20, **keys).state
        assert [(len(cycle.nodes), cycle.width) for cycle in state.cycles] == [
            (14, 1),
            (14, 1),
            (14, 1),
            (14, 1),
            (14, 2),
            (14, 2),
        ]


def test_a_solved_design_is_an_envelope(tmp_path):
    design = solve("nsfnet22", traffic="uniform").design
    save_design(design, tmp_path / "d.json")
    keys = {"envelope": "file", "envelope.path": tmp_path / "d.json"}
    cycles = simulate("nsfnet22", scheme="pcycle", **keys).state.cycles
    assert [(c.nodes, c.width) for c in cycles] == [(c.nodes, c.copies) for c in design.cycles]
