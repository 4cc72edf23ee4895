"""The quick routing against its plain form."""

from itertools import count

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pcycle_lab import Model, Network
from pcycle_lab.model.options import Options
from pcycle_lab.model.seeds import random_stream
from pcycle_lab.model.topology import Topology
from pcycle_lab.routing import free_capacity
from pcycle_lab.routing.load import route
from pcycle_lab.routing.plain import route_all
from pcycle_lab.traffic.patterns import Distributed
from tests.graphs import graph, graphs, units


def assert_as_plain(made, most, options):
    """The plain form tries every number of fibres."""
    network, both_ways = Network.from_graph(made), options.model.bidirectional
    topology, pattern = Topology(network), Distributed(max_lightpaths=most, symmetric=both_ways)
    demands = pattern.demands(network, np.random.default_rng(options.seed))
    ends = [p for p, n in demands.items() for _ in range(n) if p[0] < p[1] or not both_ways]
    ends = [ends[i] for i in random_stream(options.seed, "routing").permutation(len(ends))]
    layers = options.wavelengths if options.model.conversion == "none" else 1
    for fibres in (2**power for power in count()):
        each = options.wavelengths * fibres // layers
        if expected := route_all(network, ends, layers, each, both_ways=both_ways):
            break
    load = route(free_capacity.FreeCapacity(), topology, demands, options)
    assert load.fibres == fibres
    assert [load.routes(topology, layer) for layer in range(layers)] == expected


@given(
    graphs(),
    st.sampled_from(["unidirectional", "bidirectional"]),
    st.sampled_from(["full", "none"]),
    st.integers(1, 4),
)
def test_small_networks_get_the_plain_routes(network, mode, conversion, wavelengths):
    model = Model(mode, conversion=conversion)
    assert_as_plain(network, 3, Options(wavelengths=wavelengths, model=model))


@pytest.mark.parametrize(("seed", "most_distances"), [(0, 10**7), (1, 100)])
def test_a_grid_full_of_ties_gets_the_plain_routes(monkeypatch, seed, most_distances):
    monkeypatch.setattr(free_capacity, "_MOST_DISTANCES", most_distances)
    monkeypatch.setattr(free_capacity, "_LIGHTPATHS_PER_CALL", 100)
    assert_as_plain(nx.grid_2d_graph(4, 5), 6, Options(seed=seed, wavelengths=40))


def test_fibres_that_a_bottleneck_rules_out_are_not_tried(monkeypatch):
    tried, attempt = [], free_capacity._attempt
    monkeypatch.setattr(free_capacity, "_attempt", lambda *a: tried.append(a[-1]) or attempt(*a))
    topology = Topology(Network.from_graph(graph("AB BC AC")))
    route(free_capacity.FreeCapacity(), topology, units("AB:32"), Options(wavelengths=1))
    assert tried == [1, 16]
