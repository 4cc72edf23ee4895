import hashlib
from itertools import combinations
from math import dist

import networkx as nx
import pytest

from pcycle_lab.errors import InputError
from pcycle_lab.networks.bundled import bundled_network, cost239_demands
from pcycle_lab.networks.ensembles import ENSEMBLES, ensemble_network
from pcycle_lab.networks.random_network import random_network


def fingerprint(network):
    return hashlib.sha256(repr((network.spans, network.positions)).encode()).hexdigest()[:12]


@pytest.mark.parametrize(
    ("name", "nodes", "spans", "cycles"), [("bellcore", 15, 28, 976), ("smallnet", 10, 22, 833)]
)
def test_bundled_networks_have_their_known_cycle_counts(name, nodes, spans, cycles):
    network = bundled_network(name)
    assert (len(network.nodes), len(network.spans)) == (nodes, spans)
    assert sum(1 for _ in nx.simple_cycles(network.to_graph())) == cycles


def test_cost239_demands_are_176_lightpaths_each_way_between_its_nodes():
    demands = cost239_demands()
    assert (len(demands), sum(demands.values())) == (110, 352)
    assert {node for pair in demands for node in pair} == set(bundled_network("cost239").nodes)
    assert all(demands[b, a] == count for (a, b), count in demands.items())


@pytest.mark.parametrize("nodes", [3, 4, 5, 8, 11])
def test_even_networks_are_2_connected_with_even_degrees_at_every_density(nodes):
    for spans in range(nodes, nodes * (nodes - 1) // 2 + 1):
        graph = random_network(nodes, spans, seed=spans, shape="even").to_graph()
        degrees = [degree for _, degree in graph.degree]
        assert (len(graph), graph.number_of_edges()) == (nodes, spans)
        assert nx.is_biconnected(graph)
        assert max(degrees) - min(degrees) <= 1


def test_even_draws_are_spread_evenly_over_the_possible_graphs():
    # Of the 70 labelled cubic graphs on six nodes, 10 are K(3,3) and 60 are prisms.
    graphs = [random_network(6, 9, seed, "even").to_graph() for seed in range(350)]
    assert 30 <= sum(map(nx.is_bipartite, graphs)) <= 70


def test_no_exchange_of_two_places_shortens_an_even_network():
    network = random_network(11, 18, 1, "even")

    def total_km(place):
        return sum(round(dist(place[s.source], place[s.target])) for s in network.spans)

    place = dict(network.positions)
    assert total_km(place) == sum(span.length_km for span in network.spans)
    for a, b in combinations(network.nodes, 2):
        assert total_km(place | {a: place[b], b: place[a]}) >= total_km(place)


@pytest.mark.parametrize(
    ("shape", "expected"), [("geographic", "089f1595fcb3"), ("even", "364e536b31a0")]
)
def test_a_seed_keeps_its_network(shape, expected):
    assert fingerprint(random_network(15, 26, 3, shape)) == expected


@pytest.mark.parametrize("name", ENSEMBLES)
def test_an_ensemble_gives_each_seed_a_draw_of_its_own_under_one_label(name):
    one, other = ensemble_network(name, 0), ensemble_network(name, 1)
    assert (len(one.nodes), len(one.spans)) == ENSEMBLES[name]
    assert one.spans != other.spans
    assert one.name == other.name
    assert "stand-in" in one.name


def test_bad_shapes_and_ensembles_are_refused_by_name():
    with pytest.raises(InputError, match=r"network\.shape"):
        random_network(6, 9, 0, "round")
    with pytest.raises(InputError, match=r"network=random network\.shape=even"):
        ensemble_network("cost239", 0)
