from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given

from pcycle_lab import Ae, Ilp, Outcome, Ts, solve
from pcycle_lab.methods import ilp
from pcycle_lab.solving.program import Answer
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
    result = solve("cost239", method="ilp", solver=solver, max_hops=5, gap=0.2)
    optimum = solve("cost239", method="colgen", max_hops=5).cost
    assert result.lower_bound <= optimum < result.cost and result.gap <= 0.2
    assert (result.status, result.hit_time_limit) == ("feasible", False)


@pytest.mark.parametrize("solver", ["cbc", "highs"])
def test_a_time_out_is_never_optimal_or_infeasible(solver):
    result = solve("cost239", method="ilp", solver=solver, time_limit_s=0.3)
    assert result.hit_time_limit and result.status in ("feasible", "no_solution")
    assert (result.lower_bound or 0) <= 287


def test_a_timed_out_design_is_rid_of_needless_copies(monkeypatch):
    crude = Answer(np.array([50, 50]), hit_time_limit=True)
    monkeypatch.setattr(ilp, "solve_program", lambda *_: crude)
    assert solve(graph("AB BC AC"), working=units("AB:2"), method="ilp").cost == 6


def test_a_time_out_is_not_optimal_even_at_its_bound():
    late = Outcome({tuple("ACB"): 1}, lower_bound=3, hit_time_limit=True)
    result = solve(graph("AB BC AC"), working=units("AB:1"), method=lambda *_: late)
    assert result.status == "feasible"


@pytest.mark.parametrize(("method", "holds_for_all"), [(Ilp(), True), (Ts(12), False)])
def test_a_reported_bound_is_called_a_lower_bound_only_over_all_columns(method, holds_for_all):
    reports = []

    def watched(problem, search):
        return method(problem, replace(search, report=reports.append))

    result = solve(graph("AB BC CD DE EF AF AC AD BE CF DF BF"), method=watched)
    bounds = [report.lower_bound if holds_for_all else report.set_bound for report in reports]
    assert 0 < max(filter(None, bounds)) <= result.cost + 1e-6
    assert holds_for_all or not any(report.lower_bound for report in reports)
