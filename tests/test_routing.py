from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pcycle_lab import InputError, Model, Network, solve
from pcycle_lab.options import Options
from pcycle_lab.routing import route
from pcycle_lab.topology import Topology
from pcycle_lab.traffic import distributed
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


@given(graphs(), st.sampled_from(["full", "none"]), st.booleans())
def test_paths_carry_every_demand_within_capacity(network, conversion, bidirectional):
    mode = "bidirectional" if bidirectional else "unidirectional"
    options = Options(wavelengths=4, model=Model(mode, conversion=conversion))
    topology = Topology(Network.from_graph(network))
    demands = distributed(topology.network, 1, symmetric=bidirectional)
    load = route(topology, demands, options, keep_paths=True)
    carried, on_arc = Counter(), Counter()
    for path, count in load.paths.items():
        for way in [path, [arc ^ 1 for arc in path[::-1]]][: 1 + bidirectional]:
            arcs = [topology.network.arcs[arc] for arc in way]
            assert [head for _, head in arcs[:-1]] == [tail for tail, _ in arcs[1:]]
            carried[arcs[0][0], arcs[-1][1]] += count
            on_arc.update(dict.fromkeys(way, count))
    assert carried == demands
    assert load.units.sum(axis=0).tolist() == [on_arc[arc] for arc in range(topology.arc_count)]
    assert load.units.max() <= load.fibres * (4 if conversion == "full" else 1)
