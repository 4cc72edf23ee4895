from collections import Counter
from itertools import pairwise, product

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pcycle_lab import Joint, Model, solve
from tests.graphs import both_ways, graph, graphs, least_cost, units


def test_on_paper():
    # Both on the chord, A→C needs two triangles: 2 + 6. With one sent by B, the ring A→D→C→B
    # protects all: 3 + 4.
    square, demands = graph("AB BC CD AD AC"), units("AC:2")
    assert solve(square, demands, "ilp").cost == 6
    result = solve(square, demands, "joint")
    assert (result.status, result.cost) == ("optimal", 7)
    assert (result.design.working_units, result.spare_units) == (3, 4)
    assert "relative to the route set" in result.message
    assert solve(square, demands, Joint(paths=1)).cost == 8


@settings(max_examples=25)
@given(graphs(4).filter(nx.is_connected), st.data(), st.booleans(), st.sampled_from(["unit", "km"]))
def test_against_brute_force(network, data, bidirectional, cost):
    pairs = st.sampled_from([(a, b) for a in network for b in network if a < b])
    lightpaths = data.draw(st.lists(pairs, min_size=1, max_size=2))
    mode = "bidirectional" if bidirectional else "unidirectional"
    totals = []
    for paths in product(*(nx.all_simple_paths(network, *pair) for pair in lightpaths)):
        ways = [way for path in paths for way in (path, path[::-1])[: 1 + bidirectional]]
        working = Counter(hop for way in ways for hop in pairwise(way))
        km = sum(count * network.edges[arc]["length_km"] for arc, count in working.items())
        spare = least_cost(network, working, mode=mode, cost=cost)
        totals.append(spare + (km if cost == "km" else working.total()))
    demands = both_ways(Counter(lightpaths)) if bidirectional else Counter(lightpaths)
    result = solve(network, demands, Joint(paths=9), model=Model(mode, cost))
    assert (result.status, result.cost) == ("optimal", min(totals))


@pytest.mark.parametrize("time_limit_s", [0.01, 60])
def test_never_worse_than_the_fixed_routing(time_limit_s):
    run = {"max_hops": 4, "wavelengths": 12}
    fixed = solve("cost239", "centralized", "ilp" if time_limit_s > 1 else "er", **run).design
    joint = solve("cost239", "centralized", Joint(paths=1), time_limit_s=time_limit_s, **run)
    assert joint.cost == joint.design.working_units + joint.spare_units
    assert joint.cost <= fixed.working_units + fixed.spare_units


def test_it_routes_around_a_span_that_no_allowed_cycle_covers():
    network = graph("AB:1 BC:1 AC:1 CD:1 DE:1 CE:1 AE:50")
    assert solve(network, units("AE:1"), "ilp", max_length_km=3).status == "infeasible"
    assert solve(network, units("AE:1"), "joint", max_length_km=3).cost == 2 + 6


def test_capacity_holds_for_working_and_spare_together():
    run = {"wavelengths": 1, "fibres": 1, "model": Model(capacity="enforce")}
    assert solve(graph("AB BC AC"), units("AB:2"), "joint", **run).status == "infeasible"
    assert solve(graph("AB BC CD AD AC"), units("AC:2"), "joint", **run).design.peak_load == 1
