from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from scipy.spatial.distance import pdist

from pcycle_lab.model.network import Network, Span
from pcycle_lab.networks.bundled import bundled_network
from pcycle_lab.report.drawing.geometry import geometry_of


def test_cities_lie_where_they_are():
    nodes = geometry_of(bundled_network("cost239")).nodes
    assert min(nodes, key=lambda city: nodes[city][0]) == "London"
    assert max(nodes, key=lambda city: nodes[city][1]) == "Copenhagen"


@pytest.mark.parametrize(
    "positions",
    [
        {},
        {"0": (0, 0), "1": (1, 0)},
        {str(n): (n // 2, 0) for n in range(7)},
        {"0": (0, 0)},
        {"0": (1e308, 0), "1": (-1e308, 0)},
    ],
)
def test_missing_or_shared_coordinates_still_part_the_nodes(positions):
    graph = nx.disjoint_union(nx.cycle_graph(4), nx.cycle_graph(3))
    geometry = geometry_of(replace(Network.from_graph(graph), positions=positions))
    assert pdist(list(geometry.nodes.values())).min() > 0.01


def test_a_span_bends_round_a_node_in_its_way():
    places = {"a": (0, 0), "b": (1, 0), "c": (2, 0)}
    geometry = geometry_of(Network.build(map(Span, "aba", "bcc"), positions=places))
    assert abs(geometry.courses["a", "c"][:, 1]).max() > 0.03
    assert not geometry.courses["a", "b"][:, 1].any()


def test_crowded_nodes_part_and_the_others_stay():
    places = {"a": (0, 0), "b": (1, 0), "c": (1, 1), "d": (0.5, 0.5), "e": (0.503, 0.5)}
    nodes = geometry_of(Network.build(map(Span, "abcde", "bcdea"), positions=places)).nodes
    assert nodes["e"][0] - nodes["d"][0] > 0.15
    corners = np.array([nodes[name] for name in "abc"])
    assert corners + 0.5 == pytest.approx(np.array([places[name] for name in "abc"]))


def test_a_grid_without_coordinates_unfolds():
    nodes = geometry_of(Network.from_graph(nx.grid_2d_graph(7, 7))).nodes
    assert pdist(list(nodes.values())).min() > 0.1
