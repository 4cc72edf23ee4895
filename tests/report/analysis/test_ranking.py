import math

import pytest

from pcycle_lab.errors import InputError
from pcycle_lab.report.analysis.profile import performance_profile
from pcycle_lab.report.analysis.ranking import best_of, main_results, split_by_objective
from tests.report.made_up import cells, failed, run, scheme_rows


def timed(method, seconds, **columns):
    """A run a seed. None stands for a failure."""
    return [
        run(method, seed, solve_s=time, **columns) if time else failed(run(method, seed, **columns))
        for seed, time in enumerate(seconds)
    ]


def best(rivals, column, **options):
    return [cell["method"] for cell in best_of(rivals, column, **options)]


def profile(rows, column="solve_s", problems=()):
    return performance_profile(cells(rows), ["method"], problems, column)


def test_a_method_cannot_be_best_by_failing_on_the_hard_seed():
    assert best(cells(timed("er", [5, 9]) + timed("ts", [4, None])), "solve_s") == ["er"]


def test_a_method_cannot_be_best_by_running_only_the_easy_seed():
    assert best(cells(timed("ts", [4, 90]) + timed("er", [5])), "solve_s") == ["ts"]


def test_the_best_is_the_highest_where_higher_is_better():
    found = cells([run("er", 0, 40, dual_restorability=0.5), run("ts", dual_restorability=0.6)])
    assert best(found, "redundancy") == ["er"]
    assert best(found, "dual_restorability") == ["ts"]
    assert best(found, "peak_load") == []


def test_ties_are_all_best_and_nothing_is_by_an_unknown_direction():
    found = cells([run("er", score=1), run("ts", score=2)])
    assert best(found, "redundancy") == ["er", "ts"]
    assert best(found, "score") == best(found, "candidates") == []
    assert best(found, "score", better="higher") == ["ts"]


def test_a_time_that_was_cut_short_is_never_best():
    assert best(cells(timed("er", [5]) + timed("ts", [1], hit_time_limit=True)), "solve_s") == []


@pytest.mark.parametrize(
    "rows, results",
    [
        ([run("er"), run("ilp")], ["redundancy"]),
        ([run(model__cost="km")], ["redundancy_km"]),
        ([run(model__cost="km"), run()], ["redundancy"]),
        ([run("mine", objective="total_km"), run("ilp")], ["total_units"]),
        ([run("joint", objective="spare_units")], ["redundancy"]),
        (scheme_rows(), ["total_units", "redundancy"]),
        ([run(routing="km"), run(routing="hops")], ["total_units", "redundancy"]),
    ],
)
def test_the_main_result_follows_the_objective_and_the_routes(rows, results):
    assert main_results(cells(rows)) == results


def test_a_method_whose_objective_changes_with_the_seed_is_split():
    total = {"objective": "total_units"}
    rows = [failed(run("mine", 0)), run("mine", 1, **total), run("mine", 2)]
    parts = {cell["objective"]: list(cell.runs) for cell in split_by_objective(cells(rows))}
    assert parts == {"total_units": [0, 1], "spare_units": [2]}


def test_a_profile_counts_failures_and_problems_that_none_solved():
    found = profile(timed("a", [1, 6, 3, None]) + timed("b", [4, 2, None, None]))
    a, b = found.curves["a",], found.curves["b",]
    assert (found.problems, a.failed, b.failed) == (4, 1, 2)
    assert a.steps() == [(1, 0.5), (3, 0.75)]
    assert b.steps() == [(1, 0.25), (4, 0.5)]
    assert (b.share_within(3.99), b.share_within(1e9)) == (0.25, 0.5)


def test_a_profile_pairs_by_setting_as_well_as_by_seed():
    rows = timed("a", [1], max_hops=4) + timed("b", [2], max_hops=4)
    rows += timed("a", [100], max_hops=5) + timed("b", [20], max_hops=5)
    curves = profile(rows, problems=["max_hops"]).curves
    assert (curves["a",].ratios, curves["b",].ratios) == ((1, 5), (1, 2))


def test_a_stopped_run_has_no_time_but_its_design_counts():
    rows = [run("a", percent=40, solve_s=1, hit_time_limit=True), run("b", percent=50, solve_s=2)]
    assert [curve.ratios for curve in profile(rows).curves.values()] == [(math.inf,), (1,)]
    assert [curve.ratios for curve in profile(rows, "cost").curves.values()] == [(1,), (1.25,)]


def test_a_problem_that_some_were_not_run_on_is_left_out_if_others_remain():
    found = profile(timed("a", [1, 1, 1]) + timed("b", [2]))
    assert (found.problems, found.left_out, found.curves["b",].failed) == (1, 2, 0)
    found = profile([run("a", 0), run("b", 1)])
    assert (found.problems, found.uneven, found.curves["b",].failed) == (2, 2, 1)


def test_ratios_where_higher_is_better_or_the_best_is_zero():
    rows = [run("a", dual_restorability=0.8, gap=0.0), run("b", dual_restorability=0.4, gap=0.1)]
    assert [c.ratios for c in profile(rows, "dual_restorability").curves.values()] == [(1,), (2,)]
    assert [c.ratios for c in profile(rows, "gap").curves.values()] == [(1,), (math.inf,)]
    with pytest.raises(InputError, match="negative"):
        profile([run(of_my_own=-1)], "of_my_own")


def test_a_failed_run_stays_with_the_objective_of_its_own_method():
    total = {"objective": "total_units"}
    rows = [run("er"), failed(run("mine", 0)), run("mine", 1, **total)]
    parts = [(c["method"], c["objective"], list(c.runs)) for c in split_by_objective(cells(rows))]
    assert parts == [("er", "spare_units", [0]), ("mine", "total_units", [0, 1])]
