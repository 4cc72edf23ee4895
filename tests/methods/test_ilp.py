import math
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from scipy.sparse import csr_array

from pcycle_lab import Ae, Outcome, Ts, solve
from pcycle_lab.methods import ilp, pulp_adapter
from pcycle_lab.methods.program import Answer, Program
from pcycle_lab.methods.pulp_adapter import read_cbc_log
from tests.graphs import graph, limits, loaded_graphs, units


@given(loaded_graphs(6), limits)
def test_bound_is_at_most_ilp_is_at_most_every_other_method(case, within):
    run = {"working": case[1], **within}
    exact = solve(case[0], method="ilp", **run)
    others = [solve(case[0], method=method, **run) for method in ("er", Ts(3), Ae(3, True))]
    highs = solve(case[0], method="ilp", solver="highs", **run)
    assert (highs.status, highs.cost) == (exact.status, exact.cost)
    if exact.design:
        assert exact.status == "optimal" and exact.lower_bound == exact.cost
        assert all(other.cost >= exact.cost for other in others if other.design)
    else:
        assert {other.status for other in others} == {"infeasible"}


@pytest.mark.parametrize("solver", ["cbc", "highs"])
def test_stopping_at_a_gap_is_no_proof(solver):
    result = solve("cost239", method="ilp", solver=solver, max_length_km=4500, gap=0.2)
    optimum = solve("cost239", method="colgen", max_length_km=4500).cost
    assert result.lower_bound <= optimum < result.cost and result.gap <= 0.2
    assert (result.status, result.hit_time_limit) == ("feasible", False)


@pytest.mark.parametrize("solver", ["cbc", "highs"])
def test_a_time_out_is_never_optimal_or_infeasible(solver):
    result = solve("cost239", method="ilp", solver=solver, time_limit_s=0.3)
    assert result.hit_time_limit and result.status in ("feasible", "no_solution")
    assert (result.lower_bound or 0) <= 287


@pytest.mark.parametrize(
    "ending",
    [
        lambda *_: Answer(bound=math.inf),
        lambda *_: Answer(np.ones(1, int), bound=1.0),
        lambda *_: read_cbc_log("", None, 0),
    ],
)
def test_whatever_comes_after_the_limit_is_a_time_out(monkeypatch, ending):
    clock = iter([0, 1, 11, 11])
    monkeypatch.setattr(pulp_adapter, "time", SimpleNamespace(perf_counter=lambda: next(clock)))
    monkeypatch.setattr(pulp_adapter, "_cbc", ending)
    program = Program(np.ones(1), csr_array([[1]]), np.array([1.0]), np.array([math.inf]))
    answer = pulp_adapter.solve_with_pulp(program, "cbc", 10, 0, print)
    assert answer.hit_time_limit and answer.bound == 0


def test_a_timed_out_design_is_rid_of_needless_copies(monkeypatch):
    crude = Answer(np.array([50, 50]), hit_time_limit=True)
    monkeypatch.setattr(ilp, "solve_program", lambda *_: crude)
    assert solve(graph("AB BC AC"), working=units("AB:2"), method="ilp").cost == 6


def test_a_time_out_is_not_optimal_even_at_its_bound():
    late = Outcome({tuple("ACB"): 1}, lower_bound=3, hit_time_limit=True)
    result = solve(graph("AB BC AC"), working=units("AB:1"), method=lambda *_: late)
    assert result.status == "feasible"


def test_a_relaxations_values_are_not_taken_for_a_solution():
    program = Program(np.ones(2), csr_array([[1, 1]]), np.array([1.0]), np.array([math.inf]))
    assert program.checked(np.array([0.4, 0.4])) is None
    assert program.checked(np.array([1e-9, 1 - 1e-9])).tolist() == [0, 1]


@pytest.mark.parametrize(
    ("log", "cost", "gap", "expected"),
    [
        ("Result - Optimal solution found\n", 10, 0, (10, False)),
        ("Result - Optimal solution found (within gap tolerance)\n", 10, 0.1, (9, False)),
        ("Result - Stopped on time limit\nLower bound:    8.500\n", 10, 0, (8.4995, True)),
        ("Result - Stopped on time limit\nNo feasible solution found\n", None, 0, (0, True)),
        ("Pre-processing says infeasible or unbounded\n", 10, 0, (0, True)),
        ("Result - Problem proven infeasible\n", None, 0, (math.inf, False)),
    ],
)
def test_cbc_logs(log, cost, gap, expected):
    assert read_cbc_log(log, cost, gap) == pytest.approx(expected)
