from collections import Counter
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pcycle_lab import InputError, Model, Network, solve
from pcycle_lab.model.options import Options
from pcycle_lab.model.parts import PARTS
from pcycle_lab.model.topology import Topology
from pcycle_lab.resolving.resolver import resolve_routing
from pcycle_lab.routing.load import route
from pcycle_lab.traffic.patterns import Distributed
from tests.graphs import graph, graphs, units

TRIANGLE = graph("AB BC AC")


def working(network, demands, **options):
    return dict(solve(network, demands, **options).design.working_by_arc())


def test_a_detour_is_taken_once_the_direct_arc_weighs_more():
    # With 9 free, A→B weighs 1/9, 1/8, … and passes the detour's 2/9 at 1/4.
    assert working(TRIANGLE, units("AB:5"), wavelengths=9) == units("AB:5")
    assert working(TRIANGLE, units("AB:6"), wavelengths=9) == units("AB:5 AC:1 CB:1")


def test_auto_doubles_the_fibres_and_a_fixed_number_that_blocks_is_an_error():
    assert [solve(TRIANGLE, units(f"AB:{n}"), wavelengths=2).fibres for n in (4, 5, 9)] == [1, 2, 4]
    with pytest.raises(InputError, match=r"A→B finds no free path.*fibres=auto"):
        solve(TRIANGLE, units("AB:5"), wavelengths=2, fibres=1)


def test_methods_and_limits_do_not_change_the_working_units():
    runs = [{"method": "er"}, {"method": "colgen", "gap": 0.1}, {"method": "ts", "max_hops": 4}]
    first, *others = (working("cost239", "distributed", seed=3, **run) for run in runs)
    assert others == [first, first]


@given(
    graphs(), st.sampled_from(["full", "none"]), st.booleans(), st.sampled_from([*PARTS["routing"]])
)
def test_paths_carry_every_demand_within_capacity(network, conversion, bidirectional, routing):
    mode = "bidirectional" if bidirectional else "unidirectional"
    options = Options(wavelengths=4, model=Model(mode, conversion=conversion))
    topology = Topology(Network.from_graph(network))
    demands = Distributed(symmetric=bidirectional).demands(
        topology.network, np.random.default_rng(1)
    )
    load = route(resolve_routing(routing), topology, demands, options)
    carried, on_arc = Counter(), Counter()
    for path, count in sum(load.paths, Counter()).items():
        for way in [path, [arc ^ 1 for arc in path[::-1]]][: 1 + bidirectional]:
            arcs = [topology.network.arcs[arc] for arc in way]
            assert [head for _, head in arcs[:-1]] == [tail for tail, _ in arcs[1:]]
            carried[arcs[0][0], arcs[-1][1]] += count
            on_arc.update(dict.fromkeys(way, count))
    assert carried == demands
    assert load.units.sum(axis=0).tolist() == [on_arc[arc] for arc in range(topology.arc_count)]
    assert load.units.max() <= load.fibres * (4 if conversion == "full" else 1)


@given(graphs(), st.sampled_from(["hops", "km"]))
def test_shortest_paths_break_ties_by_hops_and_then_by_names(network, routing):
    def rank(path):
        km = sum(network.edges[hop]["length_km"] for hop in pairwise(path))
        return km if routing == "km" else 0, len(path), path

    topology = Topology(Network.from_graph(network))
    demands = Distributed().demands(topology.network, np.random.default_rng(0))
    load = route(resolve_routing(routing), topology, demands, Options())
    assert load.routes(topology) == {
        tuple(min(nx.all_simple_paths(network, *pair), key=rank)): count
        for pair, count in demands.items()
    }


def test_decimal_lengths_tie_as_they_do_on_paper():
    network = graph("AB:0.1 BC:0.7 AC:0.8")  # In binary, 0.1 + 0.7 is below 0.8.
    assert working(network, units("AC:1"), routing="km") == units("AC:1")


def test_fixed_routes_double_the_fibres_or_block():
    assert solve(TRIANGLE, units("AB:5"), routing="hops", wavelengths=2).fibres == 4
    assert solve(TRIANGLE, units("AB:4"), routing="hops", wavelengths=2, fibres=2).fibres == 2
    with pytest.raises(InputError, match="A→B finds no free path"):
        solve(TRIANGLE, units("AB:5"), routing="hops", wavelengths=2, fibres=2)
    with pytest.raises(InputError, match="routing=km needs span lengths"):
        solve(TRIANGLE, routing="km")


def test_the_usual_cost239_demands_give_the_known_optimum():
    model = Model("bidirectional", "km")
    result = solve("cost239", "cost239", "colgen", routing="km", model=model)
    assert (result.status, result.cost, result.design.working_units) == ("optimal", 151_040, 566)


def test_an_own_routing_gets_one_direction_of_each_pair_if_bidirectional():
    def detour(graph, demands, rng):
        assert demands == units("AB:2")
        return {("A", "C", "B"): 2}

    found = working(TRIANGLE, units("AB:2 BA:2"), routing=detour, model=Model("bidirectional"))
    assert found == units("AC:2 CB:2 BC:2 CA:2")


@pytest.mark.parametrize(
    ("returned", "message"),
    [
        ({("A", "B"): 1}, "lost: the demand A→B is 2, but its routes carry 1"),
        ({("A", "B"): 3}, "invented"),
        ({("A", "B"): 2, ("B", "C"): 1}, "invented: the demand B→C is 0"),
        ({("A", "X", "B"): 2}, "no node 'X'"),
        ({("A", "C", "B"): 2}, "no span joins A and C"),
        ({("A", "B", "A", "B"): 2}, "visits a node twice"),
        ({("A",): 2}, "at least two nodes"),
        ({("A", "B"): 1.5}, "whole number"),
        ([("A", "B")], "but got list"),
        (None, "but got NoneType"),
    ],
)
def test_what_an_own_routing_returns_is_checked(returned, message):
    def my_routing(graph, demands, rng):
        demands.clear()  # It cannot change the question either.
        return returned

    with pytest.raises(InputError, match=f"routing function my_routing.*{message}"):
        solve(graph("AB BC CD DA"), units("AB:2"), routing=my_routing)
