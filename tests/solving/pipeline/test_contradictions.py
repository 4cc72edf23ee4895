"""Where a solver rules out a design that is in hand, the design stays and nothing is claimed."""

import math

import numpy as np
import pytest

from pcycle_lab import Er, Model, Outcome, solve
from pcycle_lab.methods.backups import strategy as backups
from pcycle_lab.methods.joint import strategy as joint
from pcycle_lab.model.method import CONTRADICTION
from pcycle_lab.schemes.costs import allowance
from pcycle_lab.solving.program import Answer
from pcycle_lab.solving.solver_process import _Progress
from tests.graphs import graph, units
from tests.solving.programs import triangle

COMPLETE = "AB AC AD BC BD CD"


def claims_nothing(result):
    verdict = result.status, result.lower_bound
    return verdict == ("feasible", None) and CONTRADICTION in result.message


@pytest.mark.parametrize("bound", [math.inf, 1000.0])
def test_joint(monkeypatch, bound):
    monkeypatch.setattr(joint._JointSearch, "_relax_and_round", lambda *_: None)
    monkeypatch.setattr(joint, "solve_program", lambda *_: Answer(bound=bound))
    assert claims_nothing(solve(graph(COMPLETE), units("AB:1 CD:2"), "joint"))


def test_a_pool_of_spare_units(monkeypatch):
    monkeypatch.setattr(backups, "solve_program", lambda *_: Answer(bound=math.inf))
    demands = units("AB:1 CD:1 AC:1 BD:1 DA:1")
    result = solve(graph(COMPLETE), demands, "colgen", scheme="span", routing="hops")
    assert result.status == "feasible" and result.lower_bound < result.cost


@pytest.mark.parametrize("bound", [math.inf, 6.0])
def test_a_solver_that_takes_back_its_own_solution(bound):
    progress = _Progress(triangle(), None)
    progress.hear(Answer(np.array([1, 1, 0])))
    answer = progress.completed(Answer(bound=bound))
    assert (answer.values.tolist(), answer.bound, answer.doubt) == ([1, 1, 0], 0, CONTRADICTION)


def test_a_method_that_takes_back_its_own_design():
    def fickle(problem, search):
        search.report(Er()(problem, search))
        return Outcome(infeasible=True)

    assert claims_nothing(solve(graph(COMPLETE), units("AB:1"), fickle))


def test_the_margin_for_rounding_errors_grows_with_the_cost():
    assert allowance(5e10, 5e10) > 1000 * math.ulp(5e10)


@pytest.mark.parametrize(("count", "status"), [(1000, "optimal"), (10**8, "feasible")])
def test_no_proof_is_claimed_past_the_stated_cost(count, status):
    network, keys = graph("AB:10001 BC:10002 AC:10003"), {"model": Model(cost="km")}
    result = solve(network, working={("A", "B"): count}, method="colgen", **keys)
    assert (result.status, result.cost) == (status, count * 30_006)
    assert ("rounding errors" in result.message) == (status == "feasible")


@pytest.mark.parametrize("scheme", ["span", "shared", "dedicated"])
@pytest.mark.parametrize("demands", ["AB:1", "AC:1"])
def test_spans_of_no_length(scheme, demands):
    keys = {"scheme": scheme, "routing": "hops", "model": Model(cost="km")}
    result = solve(graph("AB:1 AC:0 BC:0"), units(demands), "colgen", **keys)
    assert (result.status, result.cost) == ("optimal", 0 if demands == "AB:1" else 1)
