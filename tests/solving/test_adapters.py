"""Each installed solver for real, and what is believed of its claims."""

import math
from types import SimpleNamespace

import numpy as np
import pytest

from pcycle_lab import InputError, Model, SolverError, solve
from pcycle_lab.solving import pulp_adapter
from pcycle_lab.solving.adapters import cbc, glpk, interfaces, live_log
from pcycle_lab.solving.adapters.task import INFEASIBLE, Adapter, Statement
from pcycle_lab.solving.solvers import installed_solvers, require_solver, solver_version
from pcycle_lab.solving.tolerances import MAX_PROVED_UNITS
from tests.solving.programs import every_solver, hard_cover, solved, triangle


@every_solver
def test_an_optimum_and_an_infeasible_program_are_proved(solver):
    answer = solved(triangle(), solver)
    assert (answer.values.tolist(), answer.bound, answer.hit_time_limit) == ([1, 1, 0], 5, False)
    for most in (1.0, 1.5):  # The second has a relaxation that is feasible.
        assert solved(triangle(most=most), solver).bound == math.inf
    assert solver in solver_version(solver).lower()


@every_solver
def test_a_gap_gives_a_bound_and_no_proof(solver):
    program = hard_cover()
    answer = solved(program, solver, gap=0.6)
    cost = answer.values.sum()
    assert 0.4 * cost - 1e-6 <= answer.bound < min(cost, 10) and not answer.hit_time_limit


@pytest.mark.long
@every_solver
def test_a_time_out_gives_no_proof(solver):
    answer = solved(hard_cover(rows=120), solver, time_limit_s=0.4)
    assert answer.hit_time_limit
    assert answer.values is None or answer.bound < answer.values.sum()


@every_solver
@pytest.mark.parametrize("factor", [1e-12, 1e-6, 1e15])
def test_tiny_and_huge_costs_have_the_same_optimum(solver, factor):
    answer = solved(triangle(7, np.array([4.1, 3.3, 2.2]) * factor), solver)
    assert answer.values.tolist() == [3, 4, 4]
    assert answer.bound == pytest.approx(34.3 * factor, rel=1e-12, abs=0)


@every_solver
def test_units_up_to_the_limit_are_counted_exactly(solver):
    half = MAX_PROVED_UNITS // 2
    answer = solved(triangle(MAX_PROVED_UNITS - 1), solver)
    assert (answer.values.tolist(), answer.bound) == ([half, half, half - 1], 9 * half - 4)


@every_solver
@pytest.mark.parametrize("units", [123_456_789, 246_913_567, 999_999_999])
def test_beyond_the_limit_there_is_a_design_and_no_proof(solver, units):
    answer = solved(triangle(units), solver)
    assert answer.bound == 0 and "1,000,000" in answer.doubt and not answer.hit_time_limit
    assert answer.values @ [2, 3, 4] == pytest.approx(4.5 * units, rel=1e-5)


@every_solver
def test_beyond_the_limit_infeasibility_is_not_believed(solver):
    answer = solved(triangle(10**8, most=10**8), solver)
    assert answer.values is None and answer.bound == 0 and answer.doubt


@every_solver
def test_costs_too_far_apart_give_no_proof(solver):
    answer = solved(triangle(3, (1, 1e13, 1e13 + 1)), solver)
    assert answer.values is not None and answer.bound == 0 and "cannot tell" in answer.doubt


def test_a_solver_whose_status_we_cannot_read_gives_a_design_and_no_proof(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(pulp_adapter, "find_interface", lambda _: "HiGHS")
    monkeypatch.setattr(pulp_adapter, "ADAPTERS", {})
    answer = pulp_adapter.solve_with_pulp(triangle(), "other", 60, 0, print)
    assert answer.values.tolist() == [1, 1, 0] and answer.bound == 0
    assert "cannot read the status of solver=other" in answer.doubt


def answer_to(monkeypatch, claim, ends_at_s=1):
    """The answer when CBC, given 10 s, makes ``claim``."""
    clock = iter([0, 1, ends_at_s, ends_at_s])
    monkeypatch.setattr(pulp_adapter, "time", SimpleNamespace(perf_counter=lambda: next(clock)))
    monkeypatch.setitem(pulp_adapter.ADAPTERS, "COIN_CMD", Adapter(lambda _: claim, str))
    return pulp_adapter.solve_with_pulp(triangle(), "cbc", 10, 0, print)


@pytest.mark.parametrize("claim", [INFEASIBLE, Statement(np.ones(3), exhausted=True), Statement()])
def test_whatever_comes_after_the_limit_is_a_time_out(monkeypatch, claim):
    answer = answer_to(monkeypatch, claim, ends_at_s=11)
    assert answer.hit_time_limit and answer.bound == 0


@pytest.mark.parametrize("bound", [0.0, math.inf])
def test_a_solution_without_a_fitting_verdict_counts_as_cut_short(monkeypatch, bound):
    answer = answer_to(monkeypatch, Statement(np.ones(3), bound))
    assert answer.hit_time_limit and answer.bound == 0 and answer.values is not None


def test_a_solver_that_stops_at_a_gap_of_its_own_proves_only_its_bound(monkeypatch):
    answer = answer_to(monkeypatch, Statement(np.array([1.0, 0.0, 1.0]), bound=4.5))
    assert (answer.bound, answer.hit_time_limit) == (4.5, False)


@every_solver
def test_a_gap_of_zero_reaches_the_solver(solver):
    # At its own gap of 0.01%, Gurobi stops at 602,315.
    result = solve(
        "cost239", method="ilp", solver=solver, seed=5, max_hops=4, model=Model(cost="km")
    )
    assert (result.status, result.cost) == ("optimal", 602_285)


def test_an_optimum_that_breaks_a_constraint_is_an_error(monkeypatch):
    with pytest.raises(SolverError, match="no valid solution"):
        answer_to(monkeypatch, Statement(np.array([0.4, 0.4, 0.4]), exhausted=True))


CBC_CUT_SHORT = """Continuous objective value is 7.17992 - 0.01 seconds
Cbc0010I After 0 nodes, 1 on tree, 9 best solution, best possible 7.500 (1.20 seconds)
Cbc0010I After 100 nodes, 1 on tree, 9 best solution, best possible 9 (10.01 seconds)
Result - Stopped on time limit
Lower bound:                    9
"""
GLPK_LINE = "+   317: mip =   3.840000000e+02 >=   3.650000000e+02   4.9% (34; 0)\n"


@pytest.mark.parametrize(
    ("log", "expected"),
    [
        ("Result - Optimal solution found\n", (0, True, False)),
        (
            "Result - Optimal solution found (within gap tolerance)\nLower bound: 7.5",
            (7.45, False, False),
        ),
        (CBC_CUT_SHORT, (7.4995, False, True)),
        ("Result - Stopped on time limit\nNo feasible solution found\n", (0, False, True)),
        ("Result - Problem proven infeasible\n", (math.inf, False, False)),
        ("", (0, False, False)),
    ],
)
def test_cbc_logs(log, expected):
    claim = cbc.read_log(log, time_limit_s=10)
    assert (claim.bound, claim.exhausted, claim.stopped) == expected


@pytest.mark.parametrize(
    ("log", "expected"),
    [
        (GLPK_LINE + "TIME LIMIT EXCEEDED; SEARCH TERMINATED", (364.99999995, False, True)),
        ("RELATIVE MIP GAP TOLERANCE REACHED; SEARCH TERMINATED", (0, False, False)),
        ("OPTIMAL LP SOLUTION FOUND", (0, False, False)),
    ],
)
def test_glpk_logs(log, expected):
    claim = glpk.read_log(log)
    assert (claim.bound, claim.exhausted, claim.stopped) == expected


def test_without_a_terminal_the_log_is_a_file(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(live_log, "sys", SimpleNamespace(platform="win32"))
    assert pulp_adapter.solve_with_pulp(triangle(), "cbc", 60, 0, print).bound == 5


def test_a_missing_solver_is_refused_with_those_installed(monkeypatch):
    monkeypatch.setattr(interfaces, "_is_installed", lambda name: name == "SCIP_PY")
    assert installed_solvers() == ["cbc", "highs", "scip"]
    require_solver("scip")
    with pytest.raises(InputError, match=r"gurobi is not installed.*cbc, highs, scip.*gurobipy"):
        require_solver("gurobi")
    with pytest.raises(InputError, match=r"cbc, highs, scip\. Did you mean scip"):
        require_solver("SCIP")


def test_a_cbc_that_cannot_run_gives_way_to_the_next(monkeypatch):
    working = cbc.cbc_path()
    monkeypatch.setattr(cbc, "_places", lambda: [__file__, "no-such-cbc", working])
    assert cbc.cbc_path.__wrapped__() == working
