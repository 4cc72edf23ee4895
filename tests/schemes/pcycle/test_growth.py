import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pcycle_lab import solve
from pcycle_lab.errors import TooManyCyclesError
from pcycle_lab.schemes.pcycle.cycles import Cycles
from pcycle_lab.schemes.pcycle.growth import grow_cycles
from pcycle_lab.schemes.pcycle.neighbours import neighbours, undirected
from tests.graphs import graph, limits, loaded_graphs, units
from tests.problems import posed


def grown(problem, max_cycles=1000, **keys):
    return grow_cycles(
        problem.topology, problem.limits, problem.need, problem.unit_cost, max_cycles, **keys
    )


def as_tuples(cycles):
    return [tuple(cycles[index].tolist()) for index in range(len(cycles))]


def protected_spans(problem, cycles, straddling):
    spans = set((cycles.arcs >> 1).tolist())
    return spans | set(cycles.straddling(problem.topology)[1].tolist()) if straddling else spans


@given(loaded_graphs(7), limits, st.booleans())
def test_grown_cycles_are_part_of_the_list_and_protect_all_that_it_does(case, within, straddling):
    problem = posed(*case, **within)
    cycles = grown(problem, protects_straddling=straddling)
    listed, found = as_tuples(problem.candidates), as_tuples(cycles)
    assert found == [cycle for cycle in listed if cycle in found]
    loaded = set((np.flatnonzero(problem.need) >> 1).tolist())
    possible = loaded & protected_spans(problem, problem.candidates, straddling)
    assert possible <= protected_spans(problem, cycles, straddling)


def test_a_span_too_long_to_lie_on_a_cycle_is_straddled():
    network = graph("AB BC CD AD AC")
    for ends in network.edges:
        network.edges[ends]["length_km"] = 1000 if set(ends) == {"A", "C"} else 1
    problem = posed(network, units("AC:1"), max_length_km=4)
    assert grown(problem).hops.tolist() == [4]


def test_max_cycles_keeps_the_cover_or_is_refused():
    problem = posed(graph("AB BC AC CD DE CE AD"), units("AB:3 DE:1"))
    assert {0, 6} <= protected_spans(problem, grown(problem, max_cycles=2), True)
    assert len(grown(problem, max_cycles=2)) == 2
    with pytest.raises(TooManyCyclesError, match="Raise max_cycles"):
        grown(problem, max_cycles=1)


def test_the_neighbours_of_a_triangle_in_a_complete_graph_of_four():
    problem = posed(graph("AB AC AD BC BD CD"), units("AB:1"))
    topology, listed = problem.topology, as_tuples(problem.candidates)
    near = neighbours(topology, problem.limits, Cycles.of(listed)[0])
    assert {undirected(topology, near[index]) for index in range(len(near))} == set(listed[1:])


def test_grown_cycles_serve_nearly_as_well_as_all_and_prove_nothing():
    everything = solve("cost239", method="colgen", gap=0.02)
    result = solve("cost239", method="colgen", gap=0.02, cycles="grow")
    assert result.candidates < everything.candidates / 10
    assert result.cost <= 1.08 * everything.lower_bound
    assert (result.status, result.lower_bound) == ("feasible", None)
