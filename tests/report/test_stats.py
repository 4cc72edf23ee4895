import math

import pytest

from pcycle_lab.errors import InputError
from pcycle_lab.report import labels, stats
from pcycle_lab.report.cells import swept
from pcycle_lab.report.summary import best_of, summary_table
from tests.report.made_up import cells, failed, random_run, run

T_2, T_1 = 4.302653, 12.706205  # t(0.975) with 2 and 1 degrees of freedom


def series(method, percents, **columns):
    return [run(method, seed, percent, **columns) for seed, percent in enumerate(percents)]


def test_a_mean_has_a_t_interval():
    found = stats.mean(cells(series("er", [40, 50, 60]))[0], "redundancy")
    assert (found.mean, found.margin) == pytest.approx((50, T_2 * 10 / math.sqrt(3)))
    assert labels.estimate_text(found, 1) == "50.0 ± 24.8"


def test_one_seed_has_no_interval():
    assert labels.estimate_text(stats.mean(cells([run()])[0], "redundancy"), 1) == "50.0"


def test_differences_are_paired_by_seed_whatever_the_order_of_rows():
    ilp, er = cells(series("er", [41, 52, 63])[::-1] + series("ilp", [40, 50, 60]))
    found = stats.difference(er, ilp, "redundancy")
    assert (found.mean, found.margin) == pytest.approx((2, T_2 / math.sqrt(3)))


def test_a_ratio_is_a_geometric_mean():
    ilp, er = cells(
        [run("ilp", 0, solve_s=10), run("ilp", 1, solve_s=1000), *series("er", [50, 50])]
    )
    found = stats.ratio(ilp, er, "solve_s")
    assert (found.mean, math.log10(found.high)) == pytest.approx((100, 2 + T_1))


def test_failed_timed_out_and_unproved_runs_are_marked():
    rows = [run("er", 0, 40), run("er", 1, 42, hit_time_limit=True), failed(run("er", 2))]
    ilp, er = cells([*rows, run("ilp", status="feasible")])
    assert labels.estimate_text(stats.mean(er, "redundancy"), 1) == "41.0 ± 12.7† (2 of 3)"
    assert labels.estimate_text(stats.mean(ilp, "redundancy"), 1) == "50.0‡"


@pytest.mark.parametrize(
    "setting, value",
    [
        ("max_hops", 5),
        ("model.cost", "km"),
        ("network.digest", "abc"),
        ("traffic.hub", "Paris"),
        ("method.of_my_own", 3),
        ("network.seed", 7),
    ],
)
def test_no_setting_but_the_seed_is_averaged_over(setting, value):
    found = cells([run(seed=0, percent=40), run(seed=1, percent=60, **{setting: value})])
    assert sorted(stats.mean(cell, "redundancy").mean for cell in found) == [40, 60]
    assert swept(found) == [setting]


def test_random_networks_that_follow_the_seed_are_one_setting():
    (cell,) = cells(
        [random_run("er", seed, 50, 10, 18, network__digest=str(seed)) for seed in (0, 1)]
    )
    assert len(cell.runs) == 2


def test_a_draw_is_never_counted_twice():
    with pytest.raises(InputError, match="count one draw twice"):
        cells([run(), run()])


def test_a_stand_in_says_so_even_if_its_run_failed_early():
    (cell,) = cells([failed(run(network="net3", network_label=None), "error")])
    assert cell["network"] == "net3 (stand-in)"


def test_a_method_cannot_be_best_by_failing_on_the_hard_seed():
    rows = [*series("er", [50, 90]), run("ts", 0, 45), failed(run("ts", 1))]
    assert best_of(cells(rows), "redundancy")["method"] == "er"


def test_the_summary_compares_within_each_problem():
    rows = [
        *series("ilp", [40, 50, 60], max_hops=4),
        *series("er", [41, 52, 63], max_hops=4),
        *series("er", [30, 30, 30]),
    ]
    table = summary_table(cells(rows), "redundancy")
    assert table.body == [
        ["4", "ILP", "3", "50.0 ± 24.8", "best"],
        ["4", "ER", "3", "52.0 ± 27.3", "+2.0 ± 2.5"],
        ["no limit", "ER", "3", "30.0 ± 0.0", "best"],
    ]
    assert table.records[1]["difference_high"] == pytest.approx(2 + T_2 / math.sqrt(3))
