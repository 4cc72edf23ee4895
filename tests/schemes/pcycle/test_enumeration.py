import networkx as nx
import pytest
from hypothesis import given

from pcycle_lab import InputError, Network, solve
from pcycle_lab.model.design import Limits
from pcycle_lab.model.topology import Topology
from pcycle_lab.networks.bundled import bundled_network
from pcycle_lab.networks.random_network import random_network
from pcycle_lab.schemes.pcycle import enumeration
from pcycle_lab.schemes.pcycle.enumeration import list_cycles
from tests.graphs import cycles_within, graph, graphs, hops, limits


def listed(network, **within):
    topology = Topology(network if isinstance(network, Network) else Network.from_graph(network))
    cycles = list_cycles(topology, Limits(**within))
    return [topology.nodes_along(cycles[index]) for index in range(len(cycles))]


def as_spans(cycles):
    return sorted(sorted(sorted(hop) for hop in hops(nodes)) for nodes in cycles)


@given(graphs(8), limits)
def test_cycles_equal_those_of_networkx(network, within):
    assert as_spans(listed(network, **within)) == as_spans(cycles_within(network, **within))


@pytest.mark.parametrize(
    ("name", "nodes", "spans", "count"),
    [
        ("cost239", 11, 26, 3531),
        ("net2", 11, 23, 307),
        ("net3", 15, 22, 80),
        ("net4", 19, 37, 5709),
        ("nsfnet", 14, 21, 139),
        ("usa28", 28, 45, 7321),
        ("fig1", 6, 7, 3),
    ],
)
def test_bundled_networks_have_their_known_sizes(name, nodes, spans, count):
    network = bundled_network(name)
    assert (len(network.nodes), len(network.spans), len(listed(network))) == (nodes, spans, count)
    assert ("stand-in" in network.name) == name.startswith("net")


def test_cost239_has_its_known_counts_at_each_length_limit():
    network = bundled_network("cost239")
    counts = [len(listed(network, max_length_km=km)) for km in range(2500, 7001, 500)]
    assert counts == [49, 113, 261, 552, 1035, 1576, 2165, 2690, 3075, 3348]


def test_a_limit_is_inclusive_though_decimal_lengths_do_not_add_up_in_binary():
    triangle = graph("AB:0.1 BC:0.2 AC:0.3")
    assert len(listed(triangle, max_length_km=0.6)) == 1
    assert not listed(triangle, max_length_km=0.5999)


def test_a_tight_limit_lists_a_large_network():
    grid = nx.grid_2d_graph(30, 30)
    nx.set_edge_attributes(grid, 10, "length_km")
    assert len(listed(grid, max_hops=4)) == len(listed(grid, max_length_km=59)) == 29 * 29


@pytest.mark.parametrize(
    ("cap", "cause"),
    [({"max_cycles": 1000}, "more than 1,000 cycles"), ({"max_cycles_s": 1e-9}, "takes over")],
)
def test_too_many_cycles_are_refused_with_the_remedies(cap, cause):
    with pytest.raises(InputError, match=f"{cause}.*max_hops.*colgen"):
        solve(nx.complete_graph(14), "centralized", **cap)


def test_counting_the_short_cycles_first_leaves_the_list_as_it_is(monkeypatch):
    topology = Topology(Network.from_graph(nx.grid_2d_graph(5, 6)))
    at_once = list_cycles(topology, Limits())
    monkeypatch.setattr(enumeration, "_PARTS_ON_TRUST", 1)
    assert list_cycles(topology, Limits()).arcs.tobytes() == at_once.arcs.tobytes()


def test_a_large_network_is_refused_by_its_short_cycles():
    with pytest.raises(InputError, match="more than 200,000 cycles"):
        list_cycles(Topology(random_network(300, 525, 0)), Limits(), 200_000)
