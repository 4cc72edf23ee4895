"""Proofs that no cycle protects a route, against exhaustive search."""

from itertools import pairwise

import networkx as nx
import numpy as np
import pytest

from pcycle_lab import Network, solve
from pcycle_lab.errors import SolverError
from pcycle_lab.formats import load_topohub
from pcycle_lab.model.design import Limits
from pcycle_lab.model.topology import Topology
from pcycle_lab.schemes.fipp import cycle_search, obstruction
from pcycle_lab.schemes.fipp.cycle_search import CycleSearch
from pcycle_lab.schemes.fipp.obstruction import must_meet


def can_keep_apart(for_stretch, for_way_back, source, target):
    return any(
        nx.has_path(nx.restricted_view(for_way_back, stretch[1:-1], []), source, target)
        for stretch in nx.all_simple_paths(for_stretch, source, target)
    )


def a_grid_to_cross(side):
    """The route joins two opposite corners, which leaves the other two for its stretch."""
    grid, last = nx.relabel_nodes(nx.grid_2d_graph(side, side), "{0[0]}.{0[1]}".format), side - 1
    ends = [("S", "0.0"), ("S", f"{last}.0"), ("T", f"0.{last}"), ("T", f"{last}.{last}")]
    grid.add_edges_from(ends)
    middle = side // 2
    cells = [(row, 0) for row in range(middle)] + [(middle, column) for column in range(side)]
    cells += [(row, last) for row in range(middle + 1, side)]
    return grid, ("S", *(f"{row}.{column}" for row, column in cells), "T")


def protecting(graph, route):
    network = Network.from_graph(graph)
    banned = np.zeros(len(network.spans), bool)
    banned[[network.arc_index[arc] // 2 for arc in pairwise(route)]] = True
    return CycleSearch(Topology(network), Limits()).protecting(route, banned)


def a_changed_grid(rng, side=4):
    """The two graphs of a grid to cross, with a few spans taken out and a few put in."""
    grid, route = a_grid_to_cross(side)
    nodes = list(grid)
    grid.remove_edges_from([span for span in grid.edges if rng.random() < 0.06])
    for _ in range(rng.integers(3)):
        grid.add_edge(*rng.choice(nodes, 2, replace=False).tolist())
    for_stretch = grid.copy()
    for_stretch.remove_edges_from(pairwise(route))
    return for_stretch, grid


def test_it_never_rules_out_paths_that_keep_apart(monkeypatch):
    rng = np.random.default_rng(0)
    cases = [(*a_changed_grid(rng), "S", "T") for _ in range(200)]
    ruled_out = [case for case in cases if must_meet(*case)]
    assert not any(can_keep_apart(*case) for case in ruled_out)
    assert sum(can_keep_apart(*case) for case in cases) > 20
    monkeypatch.setattr(obstruction, "_must_cross", lambda *_: False)
    assert sum(not must_meet(*case) for case in ruled_out) > 20  # Only a crossing shows these.


def test_a_crossing_is_seen_without_the_integer_program(monkeypatch):
    monkeypatch.delattr(CycleSearch, "_by_program")
    assert protecting(*a_grid_to_cross(12)) is None


def test_one_span_that_passes_over_the_others_lets_the_paths_cross():
    grid, route = a_grid_to_cross(5)
    grid.add_edge("3.1", "0.3")
    assert protecting(grid, route)


def test_a_route_that_cannot_be_decided_is_named_and_not_guessed(monkeypatch):
    monkeypatch.setattr(cycle_search, "must_meet", lambda *_: False)
    monkeypatch.setattr(cycle_search, "_MOST_BRANCHES", 1)
    with pytest.raises(SolverError, match="protects the route from S to T"):
        protecting(*a_grid_to_cross(8))


@pytest.mark.parametrize(
    ("name", "ends"), [("gabriel/100/0", (7, 21)), ("gabriel/100/5", (36, 37))]
)
def test_a_trap_in_a_large_planar_network_is_found_and_moved(monkeypatch, name, ends):
    monkeypatch.delattr(CycleSearch, "_by_program")
    network = load_topohub(name).network
    demand = tuple(network.nodes[end] for end in ends)
    results = [solve(network, {demand: 1}, scheme=scheme) for scheme in ("shared", "fipp")]
    assert [result.rerouted for result in results] == [0, 1]
