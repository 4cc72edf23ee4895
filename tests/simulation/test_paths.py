from itertools import pairwise, permutations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pcycle_lab.model.network import Network
from pcycle_lab.model.topology import Topology
from pcycle_lab.simulation.paths import backups_of, routes_between
from tests.graphs import graph, graphs


def by_brute_force(network, source, target, count, order):
    def rank(path):
        km = round(nx.path_weight(network, path, "length_km"), 6)
        return (km, len(path), path) if order == "km" else (len(path), km, path)

    return sorted(map(tuple, nx.all_simple_paths(network, source, target)), key=rank)[:count]


def named(topology, lists, place):
    return [topology.route_of(lists[p]) for p in range(*lists.first[place : place + 2])]


@given(graphs(6), st.sampled_from([1, 3, 30]), st.sampled_from(["km", "hops"]))
def test_routes_and_backups_are_the_first_of_all_simple_paths(network, count, order):
    topology = Topology(Network.from_graph(network))
    pairs = list(permutations(range(topology.node_count), 2))[::3]
    routes = routes_between(topology, *np.array(pairs).T, count, order)
    for place, pair in enumerate(pairs):
        ends = [topology.network.nodes[node] for node in pair]
        assert named(topology, routes, place) == by_brute_force(network, *ends, count, order)
    backups, bridges = backups_of(topology, routes, count, order), set(nx.bridges(network))
    for place in range(0, len(routes), 1 + len(routes) // 12):
        route = topology.route_of(routes[place])
        cut = [arc for arc in pairwise(route) if not bridges & {arc, arc[::-1]}]
        rest = nx.restricted_view(network, [], cut)
        expected = by_brute_force(rest, route[0], route[-1], count, order)
        assert named(topology, backups, place) == expected


@pytest.mark.parametrize(
    ("spans", "first"),
    [
        ("AB:0.1 BD:0.2 AC:0.15 CD:0.15", "ABD"),  # 0.1 + 0.2 is a little more than 0.3.
        ("AB:0.1 BD:0.2 AD:0.3000001", "AD"),
        ("AB:0.1 BD:0.2 AD:0.300002", "ABD"),
        ("AB:1 BD:1 AD", "AD"),  # One length is missing, so none counts.
    ],
)
def test_lengths_are_rounded_before_they_are_compared(spans, first):
    topology = Topology(Network.from_graph(graph(spans)))
    routes = routes_between(topology, np.array([0]), np.array([topology.node_count - 1]), 2, "km")
    assert topology.route_of(routes[0]) == tuple(first)
