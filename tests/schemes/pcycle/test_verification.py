from dataclasses import replace

import pytest
from hypothesis import given

from pcycle_lab import Design, Network, Outcome, SolverError, solve, verify
from pcycle_lab.model.design import Limits, PCycle, Working
from tests.graphs import graph, loaded_graphs, units

SQUARE = Network.from_graph(graph("AB:1 BC:2 CD:3 AD:4 AC:5"))
RING = PCycle(tuple("ABCD"), 1)


def design(working, *cycles, **rest):
    entries = tuple(Working(*arc, count) for arc, count in units(working).items())
    return Design(SQUARE, entries, cycles, **rest)


def test_a_ring_protects_against_its_direction_and_both_ways_across():
    checked = verify(design("BA:1 AC:1 CA:1", RING))
    assert checked.ok
    paths = {"".join(step.path): step.length_km for step in checked.restorations}
    assert paths == {"BCDA": 9, "ABC": 3, "CDA": 7}


@pytest.mark.parametrize(
    ("faulty", "fault"),
    [
        (design("AB:1", RING), "restores 0 of 1 units A→B"),
        (design("AC:2", RING), "restores 1 of 2 units A→C"),
        (design("", PCycle(tuple("ABD"), 1)), "B–D, which is no span"),
        (design("", PCycle(tuple("AB"), 1)), "not a simple cycle"),
        (design("", PCycle(tuple("ABCADC"), 1)), "not a simple cycle"),
        (design("", replace(RING, copies=0)), "0 copies"),
        (design("BD:1"), "no span"),
        (design("AB:1", unprotected=SQUARE.spans[:1]), "no bridge"),
        (design("", RING, limits=Limits(max_hops=3)), "more than 3 hops"),
        (design("", RING, limits=Limits(max_length_km=9.9)), "longer than 9.9 km"),
        (design("", replace(RING, copies=2), limits=Limits(arc_capacity=1)), "holds 2 units"),
        (Design(SQUARE, (Working("B", "A", 1, 0),), (replace(RING, wavelength=1),)), "0 of 1"),
    ],
)
def test_each_kind_of_fault_is_found(faulty, fault):
    assert fault in verify(faulty).faults[0]


@given(loaded_graphs())
def test_an_optimal_design_fails_without_any_one_copy(case):
    whole = solve(case[0], working=case[1], method="colgen").design
    for index, cycle in enumerate(whole.cycles):
        fewer = [replace(cycle, copies=cycle.copies - 1)] * (cycle.copies > 1)
        cycles = (*whole.cycles[:index], *fewer, *whole.cycles[index + 1 :])
        assert "restores" in verify(replace(whole, cycles=cycles)).faults[0]


@pytest.mark.parametrize(
    ("outcome", "cause"),
    [
        (Outcome({tuple("ABCD"): 1}), "fails verification"),
        (Outcome({tuple("DCBA"): 1}, lower_bound=5), "above its own cost"),
    ],
)
def test_a_method_cannot_report_what_is_not_so(outcome, cause):
    with pytest.raises(SolverError, match=cause):
        solve(SQUARE, working=units("AB:1"), method=lambda problem, search: outcome)
