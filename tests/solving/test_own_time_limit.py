import time
from dataclasses import replace

import pytest

from pcycle_lab import Er, Ilp, Outcome, solve


def until_the_deadline(finish):
    def method(problem, search):
        outcome = finish(problem, search)
        time.sleep(search.remaining_s)
        return outcome

    return method


@pytest.mark.parametrize(
    "method, is_marked",
    [
        (until_the_deadline(Er()), True),
        (until_the_deadline(lambda *_: Outcome()), True),
        (until_the_deadline(lambda *_: Outcome(infeasible=True)), False),
    ],
)
def test_a_method_that_uses_up_its_time_is_marked(method, is_marked):
    assert solve("fig1", method=method, time_limit_s=0.05).hit_time_limit is is_marked


def test_a_method_that_ends_early_is_not():
    assert not solve("fig1", method=lambda problem, search: Er()(problem, search)).hit_time_limit


def test_nor_is_one_that_has_its_proof():
    def proving(problem, search):
        return Ilp()(problem, replace(search, deadline=time.perf_counter() + 60))

    result = solve("fig1", method=until_the_deadline(proving), time_limit_s=0.01)
    assert (result.status, result.hit_time_limit) == ("optimal", False)
