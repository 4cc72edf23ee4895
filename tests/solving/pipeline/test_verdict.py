"""A method cannot change the question, and a row claims only what was proved."""

import math
import time
from dataclasses import replace

import numpy as np
import pytest

from pcycle_lab import Er, Ilp, Model, Outcome, SolverError, Ts, read_runs, solve
from pcycle_lab.model.method import Search, is_proved
from pcycle_lab.solving.pipeline.search import LayerSearch
from pcycle_lab.solving.pipeline.stages import Interrupted
from tests.graphs import graph, units
from tests.problems import question_for

TRIANGLE = graph("AB:1 BC:2 AC:2")
CHORDED = graph("AB BC CD DA AC")
BACK = ("A", "C", "B")  # The cycle that protects A→B.
NO_CONVERSION = Model(conversion="none")


def giving(outcome, traffic="AB:2", **options):
    return solve(TRIANGLE, units(traffic), lambda problem, search: outcome, **options)


@pytest.mark.parametrize(
    ("outcome", "status", "bound", "set_proved"),
    [
        (Outcome({BACK: 2}), "feasible", None, False),
        (Outcome({BACK: 2}, 6), "optimal", 6, False),
        (Outcome({BACK: 2}, 5.01), "optimal", 6, False),
        (Outcome({BACK: 2}, 5.0000001), "feasible", 5, False),
        (Outcome({BACK: 2}, 5), "feasible", 5, False),
        (Outcome({BACK: 2}, 0), "feasible", 0, False),
        (Outcome({BACK: 2}, 6, hit_time_limit=True), "feasible", 6, False),
        (Outcome({BACK: 2}, set_bound=6), "feasible", None, True),
        (Outcome({BACK: 2}, set_bound=5), "feasible", None, False),
        (Outcome({BACK: 2}, set_bound=6, hit_time_limit=True), "feasible", None, False),
        (Outcome(lower_bound=4.5, hit_time_limit=True), "no_solution", 5, False),
        (Outcome(infeasible=True), "infeasible", None, False),
    ],
)
def test_the_status_follows_from_the_proof(outcome, status, bound, set_proved):
    result = giving(outcome)
    assert (result.status, result.lower_bound, result.set_proved) == (status, bound, set_proved)
    assert result.hit_time_limit == outcome.hit_time_limit


def test_gap_and_cost_are_those_of_the_objective():
    result = giving(Outcome({BACK: 2}, 8), model=Model(cost="km"))
    assert (result.objective, result.cost, result.gap) == ("spare_km", 10, pytest.approx(0.2))
    both_ways = giving(Outcome({BACK: 2}), "AB:2 BA:2", model=Model("bidirectional"))
    assert (both_ways.objective, both_ways.cost) == ("spare_units", 12)


def test_a_bound_may_pass_a_large_cost_by_rounding_errors_only():
    far, by_km = graph("AB:1000.5 BC:2000 AC:2000"), Model(cost="km")

    def claiming(bound):
        outcome = Outcome({BACK: 1000}, bound)
        return solve(far, working=units("AB:1000"), method=lambda *_: outcome, model=by_km)

    assert claiming(5_000_500.001).lower_bound == 5_000_500
    with pytest.raises(SolverError, match="above its own cost"):
        claiming(5_000_501)


def test_a_proof_leaves_room_for_rounding_errors_only():
    assert is_proved(100, 100 - 1e-7) and not is_proved(100, 100 - 1e-4)
    assert is_proved(100, 99, gap=0.01) and not is_proved(100, 98.9, gap=0.01)
    assert not is_proved(1e12, 1e12 - 1) and not is_proved(3e-9, 1e-9)


@pytest.mark.parametrize(
    ("outcome", "message"),
    [
        (Outcome({BACK: 1}), "restores 1 of 2"),
        (Outcome({BACK[::-1]: 2}), "restores 0 of 2"),
        (Outcome({BACK: 2}, 7), "above its own cost"),
        (Outcome({BACK: 2}, set_bound=7), "above its own cost"),
        (Outcome({BACK: 2}, math.nan), "not a number"),
        ({BACK: 2}, "not an Outcome"),
        (Outcome({}, lower_bound=0, working={}), "lost or invented"),
        (Outcome({BACK: 1}, working=units("AB:1")), "lost or invented"),
        (Outcome({BACK: 3}, working=units("AB:3")), "lost or invented"),
        (Outcome({BACK: 3}, working=units("AB:3 BA:1")), "lost or invented"),
        (Outcome({}, working=units("AB:-2")), "whole number"),
        (Outcome({}, working=units("AX:2")), "no node 'X'"),
        (Outcome({BACK: 1}, working=units("AB:1"), routes={("A", "B"): 1}), "lost"),
        (Outcome({BACK: 1}, working=units("AB:1"), routes={("A", "B"): 2}), "not the sum"),
    ],
)
def test_a_wrong_outcome_is_never_reported(outcome, message):
    with pytest.raises(SolverError, match=message):
        giving(outcome)


@pytest.mark.parametrize("routes", [None, {("A", "B"): 1, ("A", "C", "B"): 1}])
def test_a_true_rerouting_stands_and_counts_its_working_units(routes):
    cycles = {BACK: 1, BACK[::-1]: 1}
    result = giving(Outcome(cycles, working=units("AB:1 AC:1 CB:1"), routes=routes))
    assert (result.objective, result.cost) == ("total_units", 9)
    assert (result.failures.mean_restored_hops is None) == (routes is None)


def test_rerouting_needs_lightpaths_conversion_and_room():
    moved = Outcome({BACK[::-1]: 2}, working=units("AC:2 CB:2"))
    with pytest.raises(SolverError, match="nothing can be rerouted"):
        solve(TRIANGLE, working=units("AB:2"), method=lambda *_: moved)
    with pytest.raises(SolverError, match="nothing can be rerouted"):
        giving(moved, model=NO_CONVERSION)
    with pytest.raises(SolverError, match="more than the 1 that fit"):
        giving(moved, wavelengths=1)
    assert giving(moved, wavelengths=2).cost == 10


def vandal(problem, search):
    outcome = Er()(problem, search)
    topology = problem.topology
    for array in (problem.need, problem.working, problem.unit_cost, problem.cost, topology.km):
        array[:] = 0
    problem.candidates.arcs[:] = 0
    topology.on_bridge[:] = True
    return outcome


@pytest.mark.long
def test_changing_the_arrays_harms_neither_the_check_nor_a_later_run(cli, tmp_path):
    (tmp_path / "method").mkdir()
    (tmp_path / "method/a_vandal.yaml").write_text(f"_target_: {__name__}.vandal\n")
    words = "method=a_vandal,er method.disjoint=false,true max_hops=4 model.cost=km"
    done = cli("run", "-m", "--config-dir", ".", *words.split(), "hydra/launcher=basic")
    assert done.code == 0, done.err
    rows, alone = read_runs("out"), solve("cost239", max_hops=4, model=Model(cost="km"))
    assert rows["cost"].tolist()[:2] == [alone.cost] * 2
    assert set(rows["working_units"]) == {alone.design.working_units}


def test_zeroing_the_need_fails_verification():
    def lazy(problem, search):
        problem.working[:] = 0
        return Outcome({}, lower_bound=0)

    with pytest.raises(SolverError, match="restores 0 of 2"):
        solve(TRIANGLE, units("AB:2"), lazy)


@pytest.mark.parametrize("method", ["ilp", "colgen"])
def test_a_proof_over_given_cycles_is_no_proof_over_all(method):
    load = units("AC:1")
    given = solve(CHORDED, working=load, method=method, cycles=["ABCD", "DCBA", "BCDA"])
    assert (given.status, given.cost, given.lower_bound) == ("feasible", 4, None)
    assert (given.set_proved, given.candidates) == (True, 1)
    assert solve(CHORDED, working=load, method=method).cost == 3


def test_given_cycles_that_fall_short_prove_nothing_infeasible():
    short = solve(CHORDED, working=units("CD:1"), cycles=["ABC", "ABCD"], max_hops=3)
    assert (short.status, short.candidates) == ("no_solution", 1) and "C–D" in short.message
    tight = {"wavelengths": 1, "fibres": 1, "model": Model(capacity="enforce")}
    crowded = solve(CHORDED, working=units("AC:1 AB:1"), method="ilp", cycles=["ABC"], **tight)
    assert crowded.status == "no_solution"
    ring = graph("AB BC CD DA")
    assert solve(ring, working=units("AB:1"), cycles=["ABCD"], max_hops=3).status == "infeasible"


def test_a_preselected_set_is_proved_but_not_optimal():
    result = solve(CHORDED, working=units("AC:1"), method=Ts(count=1))
    assert (result.status, result.set_proved, result.cost) == ("feasible", True, 4)
    assert not solve(CHORDED, working=units("AC:1"), method=Ilp()).set_proved


def test_without_conversion_every_wavelength_needs_its_proof():
    calls = []

    def second_unproved(problem, search):
        calls.append(search.remaining_s)
        return Outcome({BACK: 1}, lower_bound=3 if len(calls) == 1 else 2)

    result = solve(TRIANGLE, units("AB:2"), second_unproved, model=NO_CONVERSION)
    assert (result.status, result.cost, result.lower_bound) == ("feasible", 6, 5)
    assert calls[0] <= 30 < calls[1]  # The second gets what the first saved.


def test_a_wavelength_that_timed_out_searches_again_and_keeps_its_best():
    late = Outcome({BACK: 1}, 1, hit_time_limit=True)
    outcomes = iter([late, Outcome({BACK: 1}, 3), replace(late, cycles={BACK: 5}, lower_bound=2)])
    result = solve(TRIANGLE, units("AB:2"), lambda *_: next(outcomes), model=NO_CONVERSION)
    assert (result.cost, result.lower_bound, result.hit_time_limit) == (6, 5, True)


def in_a_kernel(error):
    """What numba makes of an exception that comes while it returns two arrays."""
    for _ in range(2):
        cause, error = error, SystemError("returned a result with an exception set")
        error.__cause__ = cause
    return error


@pytest.mark.parametrize("ctrl_c", [KeyboardInterrupt(), in_a_kernel(KeyboardInterrupt())])
def test_ctrl_c_keeps_the_best_verified_design_and_never_calls_it_optimal(ctrl_c):
    def interrupted(problem, search):
        for report in (Outcome({BACK: 2}), Outcome({BACK: 3}), Outcome(lower_bound=6)):
            search.report(report)
        raise ctrl_c

    with pytest.raises(Interrupted) as caught:
        solve(TRIANGLE, units("AB:2"), interrupted)
    result = caught.value.result
    assert (result.status, result.interrupted, result.cost) == ("feasible", True, 6)


def test_ctrl_c_before_any_design_is_plain():
    def interrupted(problem, search):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as caught:
        solve(TRIANGLE, units("AB:2"), interrupted)
    assert not isinstance(caught.value, Interrupted)


@pytest.mark.parametrize(
    ("cause", "raised"), [(KeyboardInterrupt, KeyboardInterrupt), (MemoryError, SystemError)]
)
def test_ctrl_c_in_a_kernel_before_the_search_is_no_error(monkeypatch, cause, raised):
    def listing(*_):
        raise in_a_kernel(cause())

    monkeypatch.setattr("pcycle_lab.solving.pipeline.instance.find_candidates", listing)
    with pytest.raises(raised):
        solve(TRIANGLE, units("AB:2"))


def test_the_method_gets_the_users_settings():
    def spy(problem, search):
        assert (search.gap, search.solver) == (0.25, "highs")
        assert 500 < search.deadline - time.perf_counter() <= 1000
        return Outcome({BACK: 2})

    assert solve(TRIANGLE, units("AB:2"), spy, gap=0.25, solver="highs", time_limit_s=1000).design


def by_wavelength(*outcomes, traffic="AB:2", network=TRIANGLE):
    """The result if the method's calls give these outcomes in turn, and no more."""
    left = list(outcomes)
    result = solve(network, units(traffic), lambda *_: left.pop(0), model=NO_CONVERSION)
    assert not left
    return result


def test_working_units_that_did_not_move_are_accepted_everywhere():
    same = Outcome({BACK: 2}, working=units("AB:2"))
    assert solve(TRIANGLE, working=units("AB:2"), method=lambda *_: same).cost == 8
    with pytest.raises(SolverError, match="lost"):
        giving(replace(same, routes={("A", "B"): 1}))
    # The second wavelength carries only A→B.
    first = Outcome({BACK: 1}, working=units("AB:1 BC:1"))
    second = Outcome({BACK: 1}, working=units("AB:1"))
    assert by_wavelength(first, second, traffic="AB:2 BC:1").cost == 9
    with pytest.raises(SolverError, match="nothing can be rerouted"):
        by_wavelength(first, first, traffic="AB:2 BC:1")


def test_a_bidirectional_rerouting_moves_both_directions():
    run = {"traffic": "AB:1 BA:1", "model": Model("bidirectional")}
    moved = Outcome({BACK: 1}, working=units("AC:1 CB:1 BC:1 CA:1"), routes={BACK: 1})
    assert giving(moved, **run).cost == 10
    with pytest.raises(SolverError, match="symmetric"):
        giving(Outcome({BACK: 1}, working=units("AC:1 CB:1 BA:1")), **run)


def test_one_infeasible_wavelength_decides_and_is_named():
    result = by_wavelength(Outcome(), Outcome(infeasible=True, message="Full."), traffic="AB:3")
    assert (result.status, result.message) == ("infeasible", "Wavelength 1: Full.")
    assert giving(Outcome()).message == "The method found no design."


def test_a_set_is_proved_if_each_wavelength_is_by_either_bound():
    result = by_wavelength(Outcome({BACK: 1}, set_bound=3), Outcome({BACK: 1}, lower_bound=3))
    assert (result.status, result.set_proved, result.lower_bound) == ("feasible", True, None)


def test_a_finished_second_search_stands_alone():
    late = Outcome({BACK: 1}, hit_time_limit=True)
    result = by_wavelength(late, Outcome({BACK: 1}), Outcome({BACK: 2}))
    assert (result.cost, result.hit_time_limit) == (9, False)


def test_a_second_search_without_a_design_loses_none():
    late, nothing = Outcome({BACK: 1}, hit_time_limit=True), Outcome(hit_time_limit=True)
    assert by_wavelength(late, nothing, nothing, late).cost == 6


def test_a_single_search_is_not_repeated_and_a_report_does_not_replace_its_answer():
    calls = []

    def late(problem, search):
        calls.append(search.report(Outcome({BACK: 2}, lower_bound=6)))
        return Outcome({BACK: 3}, hit_time_limit=True)

    result = solve(TRIANGLE, units("AB:2"), late)
    assert (len(calls), result.cost, result.lower_bound) == (1, 9, None)


def test_with_nothing_to_protect_no_method_is_called():
    result = solve(graph("AB BC AC CD"), units("CD:1"), lambda *_: pytest.fail("It was called."))
    assert (result.status, result.cost, result.lower_bound) == ("optimal", 0, 0)


def test_the_watch_hears_the_best_cost_and_bound():
    def improving(problem, search):
        for report in (Outcome(lower_bound=2.5), Outcome(cost_found=12), Outcome({BACK: 5})):
            search.report(report)
        return Outcome({BACK: 2}, lower_bound=6)

    heard, question = [], question_for(TRIANGLE, units("AB:2"))
    search = LayerSearch(question, improving, lambda *figures: heard.append(figures))
    search.run(Search(np.random.default_rng(0), math.inf))
    assert heard == [(None, 3), (12, 3), (12, 3), (6, 6)]


def test_a_design_that_is_changed_in_place_is_costed_again():
    def improving(problem, search):
        cycles = {}
        for copies in (5, 2):
            cycles[BACK] = copies
            search.report(Outcome(cycles))
        return Outcome(cycles)

    heard, question = [], question_for(TRIANGLE, units("AB:2"))
    search = LayerSearch(question, improving, lambda cost, _: heard.append(cost))
    search.run(Search(np.random.default_rng(0), math.inf))
    assert heard == [15, 6, 6]


def test_no_time_is_left_after_the_deadline():
    assert Search(np.random.default_rng(0), time.perf_counter() - 1).remaining_s == 0


def test_a_cost_that_is_not_the_designs_is_refused():
    counted = Outcome({BACK: 1}, working=units("AB:1"))
    with pytest.raises(SolverError, match="costs 8, and not 7"):
        by_wavelength(counted, Outcome({BACK: 1}))
    # One short span left out of a large cost is no rounding error.
    uneven, left = graph("AB:1 BC:1000000 AC:1000000"), [counted, Outcome({BACK: 1})]
    model = Model(cost="km", conversion="none")
    with pytest.raises(SolverError, match="holds capacity that costs"):
        solve(uneven, units("AB:2"), lambda *_: left.pop(0), model=model, routing="hops")
