"""The order of the stages, and how a run accounts for their time."""

import time

import pytest

from pcycle_lab import Model, Outcome, read_runs, solve
from pcycle_lab.errors import TooManyCyclesError
from pcycle_lab.harness.outcomes import say_notes
from pcycle_lab.harness.running.execution import Executor
from pcycle_lab.harness.store.records import Record
from pcycle_lab.model.result import LATE_FIRST_DESIGN
from pcycle_lab.solving.pipeline import instance
from pcycle_lab.solving.pipeline.clock import Stage, StageClock
from tests.graphs import graph, units
from tests.harness.planning.test_planner import planned

KITE = graph("AB AC AD BC BD CD DE EF")
BACK = ("A", "C", "B")
PARTS = ["startup_s", *(stage.column for stage in Stage)]


@pytest.fixture
def now(monkeypatch):
    """A clock that moves only when a test moves it."""
    seconds = [0.0]
    monkeypatch.setattr(time, "perf_counter", lambda: seconds[0])
    return seconds


@pytest.mark.parametrize("method", ["er", "ts", "ae", "ilp"])
@pytest.mark.parametrize("demand", ["AB:1", "CF:1"])
def test_too_many_cycles_are_refused_before_routing(monkeypatch, method, demand):
    monkeypatch.setattr(instance, "route", lambda *_: pytest.fail("It routed."))
    with pytest.raises(TooManyCyclesError):
        solve(KITE, units(demand), method, max_cycles=2)


@pytest.mark.parametrize("given", [{"traffic": units("DF:2 AB:0")}, {"working": units("DE:2")}])
def test_traffic_that_stays_on_bridges_needs_no_list(given):
    result = solve(KITE, max_cycles=2, **given)
    assert (result.status, result.cost) == ("optimal", 0)


def test_the_clock_charges_each_moment_once(now):
    clock = StageClock()
    for stage, seconds in [(Stage.ROUTING, 1), (Stage.PREPARING, 2), (Stage.SOLVING, 4)]:
        clock.enter(stage)
        now[0] += seconds
    assert clock.columns() == {"prepare_s": 2, "routing_s": 1, "solve_s": 4}


@pytest.mark.parametrize("first", [Outcome({BACK: 2}), Outcome(cost_found=6)])
@pytest.mark.parametrize(("limit_s", "is_told"), [(2, True), (5, False)])
def test_the_first_design_is_timed_and_an_overrun_is_told(now, first, limit_s, is_told):
    def slow(problem, search):
        for news in (Outcome(lower_bound=1), first, Outcome({BACK: 1})):
            now[0] += 1.5
            search.report(news)
        return news

    result = solve(graph("AB BC AC"), units("AB:1"), slow, time_limit_s=limit_s)
    assert (result.first_design_s, result.solve_s) == (3, 4.5)
    assert (
        "first design alone took 3.0 s, which is over time_limit_s" in result.message
    ) is is_told


def test_a_sweep_tells_of_late_first_designs():
    late = {"status": "feasible", "message": f"{LATE_FIRST_DESIGN} 3.0 s", "first_design_s": 3.0}
    said = []
    say_notes([Record(late), Record({"status": "feasible"})], said.append)
    assert len(said) == 1 and "1 of 2 runs" in said[0] and "up to 3.0 s" in said[0]


def test_the_first_design_needs_every_wavelength(now):
    def slow(problem, search):
        now[0] += 1
        return Outcome({BACK: 1})

    model = Model(conversion="none")
    assert solve(graph("AB BC AC"), units("AB:2"), slow, model=model).first_design_s == 2


def test_a_design_that_is_never_handed_over_has_no_time():
    def boasting(problem, search):
        search.report(Outcome(cost_found=3))
        return Outcome()

    assert solve(graph("AB BC AC"), units("AB:1"), boasting).first_design_s is None


@pytest.mark.parametrize("keys", ["scheme=pcycle", "scheme=shared", "metric=availability"])
def test_a_row_accounts_for_its_time(cli, keys):
    assert cli("run", "traffic=centralized", "max_hops=5", keys).code == 0
    (row,) = read_runs("out").to_dict("records")
    assert row["total_s"] == pytest.approx(sum(row[name] for name in PARTS))
    assert all(row[name] > 0 for name in PARTS if name != "candidates_s")
    assert 0 < row["first_design_s"] <= row["solve_s"]


def test_a_refused_row_accounts_for_its_time_too():
    row = Executor().execute(planned("max_cycles=2")[0]).row
    assert row["status"] == "no_solution" and "routing_s" not in row
    assert row["total_s"] == pytest.approx(row["prepare_s"] + row["candidates_s"])


def test_each_stage_is_named_as_it_begins():
    shown = []
    Executor().execute(planned("max_hops=4")[0], show=shown.append)
    order = ["preparing", "listing cycles", "routing", "solving", "verifying", "writing"]
    assert list(dict.fromkeys(shown)) == [*order, "measuring"]
