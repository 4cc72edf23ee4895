"""Every expected value is worked out by hand, with quantiles from a printed t table."""

import math

import pytest

from pcycle_lab.report.analysis import stats
from pcycle_lab.report.text import estimates
from tests.report.made_up import cells, failed, run

T_1, T_2, T_9 = 12.706205, 4.302653, 2.262157  # t(0.975) by degrees of freedom


def series(method, percents, **columns):
    return [run(method, seed, percent, **columns) for seed, percent in enumerate(percents)]


def mean_of(rows, column="redundancy"):
    (cell,) = cells(rows)
    return stats.mean(cell, column)


def ends(found):
    return pytest.approx((found.low, found.value, found.high))


def test_a_mean_has_a_t_interval():
    found = mean_of(series("er", [40, 50, 60]))
    margin = T_2 * 10 / math.sqrt(3)
    assert ends(found) == (50 - margin, 50, 50 + margin)
    assert estimates.estimate_text(found, 1) == "50.0 ± 24.8"


def test_the_mean_is_no_median_and_the_quantile_follows_the_seeds():
    found = mean_of(series("er", [50] * 9 + [60]))  # s² = (9 · 1 + 81) / 9 = 10, so s / √n = 1
    assert ends(found) == (51 - T_9, 51, 51 + T_9)


def test_one_seed_has_no_interval():
    found = mean_of([run()])
    assert math.isnan(found.low) and estimates.estimate_text(found, 1) == "50.0"


def test_a_failed_run_is_no_value_even_if_its_row_has_one():
    rows = [run("er", 0, solve_s=1), run("er", 1, solve_s=3), failed(run("er", 2, solve_s=50))]
    found = mean_of(rows, "solve_s")
    assert (found.value, found.used, found.asked, found.complete) == (2, 2, 3, False)


def test_time_spent_counts_a_run_that_the_limit_ended_without_a_design():
    late = failed(run("ilp", 1, solve_s=10, hit_time_limit=True))
    rows = [run("ilp", 0, solve_s=2), late, failed(run("ilp", 2, solve_s=0.1), "error")]
    assert (mean_of(rows, "spent_s").value, mean_of(rows, "solve_s").value) == (6, 2)


def test_an_interval_ends_where_the_possible_values_do():
    found = mean_of(series("er", [4, 6]))
    assert ends(found) == (0, 5, 5 + T_1)
    assert estimates.estimate_text(found, 1) == "5.0 (0.0–17.7)"
    shares = [run("er", seed, dual_restorability=share) for seed, share in enumerate([0.94, 0.96])]
    assert ends(mean_of(shares, "dual_restorability")) == (95 - T_1, 95, 100)


def test_what_can_be_negative_is_not_clipped():
    ilp, er = cells(series("ilp", [40, 40]) + series("er", [41, 43]))
    assert stats.difference(er, ilp, "redundancy").low == pytest.approx(2 - T_1)
    own = [run("er", seed, of_my_own=value) for seed, value in enumerate([1, 3])]
    assert mean_of(own, "of_my_own").low == pytest.approx(2 - T_1)
    below = [run("er", seed, above_optimum=value) for seed, value in enumerate([-3, -1])]
    assert mean_of(below, "above_optimum").low == pytest.approx(-2 - T_1)


def test_differences_are_paired_by_seed_whatever_the_order_of_rows():
    ilp, er = cells(series("er", [41, 52, 63])[::-1] + series("ilp", [40, 50, 60]))
    margin = T_2 / math.sqrt(3)
    assert ends(stats.difference(er, ilp, "redundancy")) == (2 - margin, 2, 2 + margin)
    assert stats.difference(ilp, er, "redundancy").value == pytest.approx(-2)


def test_a_pair_needs_a_design_on_both_sides():
    ilp_rows = [run("ilp", 1, 50), failed(run("ilp", 2)), run("ilp", 3, 70), run("ilp", 4, 1)]
    ilp, er = cells(ilp_rows + series("er", [99, 51, 99, 73]))
    found = stats.difference(er, ilp, "redundancy")
    assert (found.value, found.used, found.asked) == pytest.approx((2, 2, 3))


def test_a_change_is_a_share_of_each_seeds_baseline():
    ilp, er = cells(series("ilp", [10, 100, 0]) + series("er", [15, 110, 5]))
    found = stats.percent_change(er, ilp, "redundancy")  # +50% and +10%, and none of 0
    assert ends(found) == (30 - 20 * T_1, 30, 30 + 20 * T_1)


def test_a_ratio_is_a_geometric_mean():
    times = [run("ilp", seed, solve_s=seconds) for seed, seconds in enumerate([10, 1000, 0])]
    ilp, er = cells(times + series("er", [50, 50, 50]))
    found = stats.ratio(ilp, er, "solve_s")
    logarithms = [math.log10(value) for value in (found.low, found.value, found.high)]
    assert logarithms == pytest.approx([2 - T_1, 2, 2 + T_1])


def test_a_difference_as_a_result_keeps_the_stops_of_both_sides():
    optimum = [run("ilp", 0, 40), run("ilp", 1, 50, hit_time_limit=True)]
    ilp, er = cells(optimum + series("er", [43, 55, 70]))
    above = stats.with_difference(er, ilp, "redundancy", "above_optimum")
    assert stats.values_of(above, "above_optimum") == pytest.approx({0: 3, 1: 5})
    assert stats.mean(above, "above_optimum").timed_out


def test_quartiles_interpolate_between_the_sorted_values():
    (cell,) = cells([*series("er", [80, 10, 40, 20]), failed(run("er", 4))])
    assert stats.spread(cell, "redundancy") == pytest.approx((10, 17.5, 30, 50, 80))


@pytest.mark.parametrize(
    "ending, text",
    [
        ({}, "50.0"),
        ({"hit_time_limit": True}, "50.0†"),
        ({"interrupted": True}, "50.0¶"),
        ({"lower_bound": 450}, "50.0‡"),
        ({"lower_bound": 459.9, "hit_time_limit": True}, "50.0† [≥ 45.9]"),
        ({"lower_bound": 450, "interrupted": True}, "50.0¶ [≥ 45.0]"),
    ],
)
def test_marks_follow_the_row_whatever_the_method_is_called(ending, text):
    found = mean_of([run("mine", **ending)])
    assert estimates.estimate_text(found, 1) == text
    assert len(estimates.mark_notes([found])) == sum(symbol in text for symbol in "†‡¶≥")


def test_either_side_of_a_pair_marks_it():
    ilp, er = cells([run("ilp", hit_time_limit=True), run("er")])
    assert stats.difference(er, ilp, "cost").timed_out and stats.ratio(ilp, er, "cost").timed_out


def test_a_mean_has_a_bound_only_if_all_its_seeds_have():
    late = run("ilp", 1, 60, status="feasible", lower_bound=500, hit_time_limit=True)
    assert mean_of([run("ilp", 0, 40), late]).bound == pytest.approx(45)
    assert math.isnan(mean_of([run("ilp", 0, 40, lower_bound=None), late]).bound)


@pytest.mark.parametrize("ending", ["hit_time_limit", "interrupted"])
def test_either_ending_counts_as_a_stop(ending):
    assert mean_of([run(**{ending: True})]).stopped and not mean_of([run()]).stopped


def test_an_infinite_result_is_no_value():
    rows = [run("er", seed, of_my_own=value) for seed, value in enumerate([2, math.inf, 4])]
    found = mean_of(rows, "of_my_own")
    assert (found.value, found.used, found.asked) == (3, 2, 3)


def test_a_cell_without_a_design_has_no_quartiles():
    (cell,) = cells([failed(run())])
    assert all(map(math.isnan, stats.spread(cell, "redundancy")))


def test_an_interval_that_just_reaches_an_end_is_not_marked_as_clipped():
    whole = [run("er", seed, 0, dual_restorability=1.0) for seed in range(3)]
    assert not mean_of(whole, "dual_restorability").clipped and not mean_of(whole).clipped
