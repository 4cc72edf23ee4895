import subprocess
import sys
from itertools import pairwise
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

import pcycle_lab
from pcycle_lab import Er, InputError, Model, Network, solve
from pcycle_lab.model.parts import PARTS
from pcycle_lab.networks.random_network import random_network
from tests.graphs import graph, units


def test_every_public_name_exists():
    assert all(getattr(pcycle_lab, name).__doc__ for name in set(pcycle_lab.__all__))


def test_solving_needs_no_hydra_pandas_or_matplotlib():
    script = (
        "import sys, networkx, pcycle_lab;"
        "assert pcycle_lab.solve(networkx.petersen_graph()).status == 'feasible';"
        "print({'hydra', 'pandas', 'matplotlib'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


@pytest.mark.parametrize("method", ["er", "ts", "ae", "ilp", "colgen", "joint"])
def test_zero_traffic_is_a_valid_empty_design(method):
    result = solve("cost239", {}, method)
    assert (result.status, result.cost, result.design.cycles) == ("optimal", 0, ())
    assert result.redundancy is None


@pytest.mark.parametrize("method", ["er", "ts", "ilp", "colgen", "joint"])
def test_units_on_bridges_are_listed_and_left_out_of_redundancy(method):
    design = solve(graph("AB BC AC CD"), units("AD:2"), method).design
    assert [str(span) for span in design.unprotected] == ["C–D"]
    assert (design.working_units, design.unprotected_units, design.redundancy) == (4, 2, 3)
    assert solve(nx.path_graph(4), method=method).spare_units == 0


def test_the_order_of_a_graphs_edges_changes_nothing():
    edges = list(nx.petersen_graph().edges)
    shuffled = nx.Graph([edge[::-1] for edge in reversed(edges)])
    assert solve(nx.Graph(edges)).design == solve(shuffled).design


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"sed": 1}, "Did you mean seed"),
        ({"method": "simplex"}, "method must be"),
        ({"max_hops": -1}, "max_hops must be"),
        ({"time_limit_s": float("nan")}, "time_limit_s must be"),
        ({"gap": 5}, "0.01 is 1%"),
        ({"traffic": {("Paris", "Pariss"): 1}}, "Did you mean Paris"),
        ({"traffic": {("Paris", "Berlin"): 1.5}}, "whole number"),
        ({"working": {("Paris", "Vienna"): 1}}, "No span joins"),
        ({"hub": "Paris"}, "centralized"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        solve("cost239", **arguments)


@pytest.mark.parametrize("length", [-1, "12", float("nan"), float("inf")])
def test_a_bad_length_names_its_span(length):
    with pytest.raises(InputError, match="A–B"):
        Network.from_graph(nx.Graph([("A", "B", {"length_km": length})]))


@pytest.mark.parametrize(("nodes", "spans"), [(3, 3), (11, 11), (15, 34), (8, 28), (60, 105)])
def test_random_networks_are_seeded_and_2_connected(nodes, spans):
    network = random_network(nodes, spans, 4)
    assert (len(network.nodes), len(network.spans)) == (nodes, spans)
    assert nx.is_biconnected(network.to_graph())
    assert network == random_network(nodes, spans, 4) != random_network(nodes, spans, 5)


def test_what_read_network_returns_can_be_solved(tmp_path):
    file = tmp_path / "net.txt"
    file.write_text(
        "?SNDlib native format; type: network; version: 1.0\n"
        "NODES (\nA ( 0 0 )\nB ( 1 0 )\nC ( 0 1 )\n)\nLINKS (\n"
        + "".join(f"L{a}{b} ( {a} {b} ) 0 0 0 0 ( )\n" for a, b in ("AB", "BC", "AC"))
        + ")\nDEMANDS (\nD1 ( A B ) 1 2.5 UNLIMITED\nD2 ( A B ) 1 1.0 UNLIMITED\n)\n"
    )
    read = pcycle_lab.read_network(file)
    assert solve(read.network, read.demands).design.working_units == 4
    assert solve(read, read.demands, channel=2, symmetric=True).design.working_units == 4
    with pytest.raises(InputError, match="holds none"):
        solve(read.network, ())


def test_traffic_may_be_a_pandas_table():
    ring = nx.cycle_graph("ABCDE")
    listed = pd.DataFrame({"source": ["A", "A"], "target": ["C", "C"], "lightpaths": [1.0, 2.0]})
    matrix = pd.DataFrame(0, index=list("EDCBA"), columns=list("ABCDE"))
    matrix.loc["A", "C"] = 3
    pivoted = pd.DataFrame({"C": {"A": 3, "B": None}})
    for table in (listed, matrix, pivoted, matrix.stack()):
        assert solve(ring, table).design.working_by_arc() == units("AB:3 BC:3")
    with pytest.raises(InputError, match="names no nodes"):
        solve(ring, matrix.to_numpy())
    with pytest.raises(InputError, match="one column of lightpaths"):
        solve(ring, listed.assign(id=[1, 2]))


def test_whole_floats_are_counts():
    assert solve("fig1", max_cycles=1e6, max_hops=4.0, seed=1.0).design.limits.max_hops == 4


def test_a_result_shows_itself_in_a_notebook_with_names_as_text():
    network = nx.Graph(graph("AB:1 BC:2 AC:2"), name="<b>net</b>")
    result = solve(network, units("AB:2"), "colgen")
    page = result._repr_html_()
    assert "optimal" in page and "300.0%" in page and "&lt;b&gt;net" in page and "<b>" not in page
    assert result.spans().iloc[:2].to_numpy().tolist() == [["A", "B", 1, 2, 0], ["B", "A", 1, 0, 2]]
    assert result.cycles()[["copies", "hops", "length_km"]].to_numpy().tolist() == [[2, 3, 5]]


@pytest.mark.parametrize("name", [n for n, p in PARTS["traffic"].items() if not p.needs_keys])
def test_a_name_means_the_same_traffic_here_and_on_the_command_line(cli, name):
    network = "fig1" if name == "fig1" else "cost239"
    done = cli("run", f"network={network}", f"traffic={name}", "traffic.scale=2", "max_hops=5")
    if name == "embedded":
        with pytest.raises(InputError) as refusal:
            solve(network, name)
        assert str(refusal.value) in done.err
    else:
        (file,) = Path("out/designs").iterdir()
        here = solve(network, name, scale=2, max_hops=5).design
        assert pcycle_lab.load_design(file).working == here.working


@pytest.mark.parametrize("mode", ["unidirectional", "bidirectional"])
def test_a_problem_knows_its_topology(mode):
    seen = []

    def looking(problem, search):
        seen.append(problem)
        return Er()(problem, search)

    result = solve("cost239", method=looking, max_hops=4, model=Model(mode, cost="km"))
    (problem,) = seen
    working, both = result.design.working_by_arc(), 1 + (mode == "bidirectional")
    assert [working[arc] for arc in problem.arcs] == list(problem.need)
    for column in range(len(problem.cost)):
        nodes = problem.nodes_of(column)
        closed = [*nodes, nodes[0]]
        assert both * nx.path_weight(problem.graph, closed, "length_km") == problem.cost[column]
        held = {problem.arcs[row] for row in problem.occupancy[[column]].indices}
        assert held == {arc if both == 1 else tuple(sorted(arc)) for arc in pairwise(closed)}
    assert problem.nodes_of(-1) == nodes


@pytest.mark.parametrize(
    ("returned", "cause"),
    [
        (None, "Expected cycles as"),
        ([{"1", "2", "4", "5"}], "each with its nodes in order"),
        ([[1, 2, 3]], "The candidate 1→2→3: No span joins 3 and 1"),
    ],
)
def test_own_cycles_are_checked(returned, cause):
    with pytest.raises(InputError, match=f"The cycles function <lambda>: .*{cause}"):
        solve("fig1", cycles=lambda graph, rng: returned)


def test_own_cycles_count_as_those_of_a_file():
    result = solve(
        "fig1", method="ilp", cycles=lambda graph, rng: nx.simple_cycles(graph), max_hops=4
    )
    assert (result.status, result.set_proved, result.candidates) == ("feasible", True, 2)
