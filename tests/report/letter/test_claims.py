import pytest

from pcycle_lab.errors import InputError
from pcycle_lab.report.analysis.cells import NETWORK_KEY, STAND_INS
from pcycle_lab.report.analysis.stats import Estimate
from pcycle_lab.report.letter import claim_tables, claims
from pcycle_lab.report.letter.verdicts import FAILS, HOLDS, IN_PART, UNTESTED, Band, Check, verdict
from tests.report.made_up import (
    FIG2,
    TABLE2,
    cells,
    changed,
    failed,
    fig2_rows,
    raised,
    table2_rows,
)


def judge(number, rows, published=None):
    """A claim's checks under each reading."""
    found = cells(rows)
    if number <= 5:
        judged = claims.fig2_claims(found, found, published or FIG2)
    else:
        networks = {key: {NETWORK_KEY: key} for key in STAND_INS}
        judged = claims.table2_claims(found, networks, published or TABLE2)
    return next(list(claim.readings.values()) for claim in judged if claim.number == number)


def verdicts(number, rows, published=None):
    return [verdict(checks) for checks in judge(number, rows, published)]


def rows_for(number, seeds=3):
    return fig2_rows(seeds) if number <= 5 else table2_rows(seeds)


def preselection_raised(rows, points):
    return raised(raised(rows, points, method="ts"), points, method="ae")


def times_reversed(rows):
    slowing = {3000: 1, 4000: 1, 5000: 2, None: 4}
    return [
        row | {"solve_s": slowing[row["max_length_km"]] if row["method"] in ("ts", "ae") else 1}
        for row in rows
    ]


SPOILERS = {  # what spoils some of a claim's checks, and what spoils all
    1: (
        lambda r: raised(r, 1.1, method="er", max_length_km=4000),
        lambda r: raised(r, 2, method="er"),
    ),
    2: (lambda r: raised(r, 3, method="ts"), lambda r: raised(r, 4, method="er")),
    3: (lambda r: raised(r, -6, method="ts"), lambda r: preselection_raised(r, 7)),
    4: (
        lambda r: raised(r, 21, method="ts", max_length_km=None),
        lambda r: raised(r, 20, max_length_km=None),
    ),
    5: (lambda r: changed(r, lambda row: row | {"solve_s": 1}, method="er"), times_reversed),
    6: (lambda r: raised(r, -0.5, method="er"), lambda r: raised(r, 3, method="er")),
    7: (lambda r: raised(r, 3, method="ts"), lambda r: preselection_raised(r, 4)),
    8: (lambda r: raised(r, 1, method="ts"), lambda r: preselection_raised(r, -4)),
}


@pytest.mark.long
@pytest.mark.parametrize("number", SPOILERS)
def test_each_claim_can_get_each_verdict(number):
    rows, (some, every) = rows_for(number), SPOILERS[number]
    assert set(verdicts(number, rows)) == {HOLDS}
    assert set(verdicts(number, some(rows))) == {IN_PART}
    assert set(verdicts(number, every(rows))) == {FAILS}
    assert set(verdicts(number, rows_for(number, seeds=2))) == {UNTESTED}


def scaled_time(rows, factor, **where):
    return changed(rows, lambda row: row | {"solve_s": factor * row["solve_s"]}, **where)


DISTRIBUTED, CENTRALIZED = {"traffic": "distributed"}, {"traffic": "centralized"}
TS_ALONE = {"method": "ts", **CENTRALIZED}
LOOSEST = {"max_length_km": None, **DISTRIBUTED}

# The claim, the runs to move, the points that bring the named check exactly to an end of its
# rule, which way is outside, and whether that end itself meets the rule.
THRESHOLDS = [
    (1, {"method": "er"}, "ER − ILP, centralized", 1, +1, True),  # 5
    (2, {"method": "er"}, "ER − TS, distributed", 2.4, +1, True),  # 5.4
    (2, {"method": "er"}, "ER − TS, distributed", -3, -1, False),  # 0
    (3, TS_ALONE, "TS − ILP, centralized", 5, +1, True),  # 20
    (3, TS_ALONE, "TS − ILP, centralized", -5, -1, True),  # 10
    (3, TS_ALONE, "TS − ER, centralized", 40 / 3 - 11, +1, True),
    (3, TS_ALONE, "TS − ER, centralized", 20 / 3 - 11, -1, True),
    (6, {"method": "er"}, "ER − ILP, distributed", 1.8, +1, True),  # 7.8
    (6, {"method": "er"}, "ER − ILP, distributed", -0.7, -1, True),  # 5.3
    (7, {"method": "er"}, "ER − AE, distributed", 2.4, +1, True),  # 5.4
    (7, {"method": "er"}, "ER − AE, distributed", -3, -1, False),  # 0
    (8, TS_ALONE, "TS − ILP, centralized", 0, +1, True),  # 15
    (8, TS_ALONE, "TS − ILP, centralized", -3, -1, True),  # 12
    (8, TS_ALONE, "TS − ER, centralized", 0.5, +1, True),  # 10
    (8, TS_ALONE, "TS − ER, centralized", -1.5, -1, True),  # 8
]


@pytest.mark.parametrize("number, moved, name, to_the_end, outwards, end_counts", THRESHOLDS)
def test_each_threshold_from_both_sides(number, moved, name, to_the_end, outwards, end_counts):
    for beyond, expected in ((-0.01, True), (0, end_counts), (0.01, False)):
        rows = raised(rows_for(number), to_the_end + outwards * beyond, **moved)
        assert {check.met for check in judge(number, rows)[0] if check.name == name} == {expected}


@pytest.mark.parametrize("points, met", [(19.99, True), (20, False), (20.01, False)])
def test_claim_4_needs_a_fall_however_small(points, met):
    rows = raised(fig2_rows(limits=[4000, None]), points, method="er", **LOOSEST)
    assert verdict(judge(4, rows)[0]) == (HOLDS if met else IN_PART)


@pytest.mark.parametrize(
    "method, case, to_the_end, outwards",
    [
        ("er", "ER, no limit / 4,000 km", 2 / 16, -1),
        ("ilp", "ILP, no limit / 4,000 km", 2 / 16, -1),
        ("ts", "TS, no limit / 4,000 km", 2, +1),
        ("ae", "AE, no limit / 4,000 km", 1 / 2, -1),
        ("er", "ILP / ER, no limit", 2, +1),
    ],
)
def test_claim_5s_thresholds_from_both_sides(method, case, to_the_end, outwards):
    for beyond, expected in ((-0.01, True), (0.01, False)):
        factor = to_the_end * (1 + outwards * beyond)
        checks = judge(5, scaled_time(fig2_rows(), factor, method=method, **LOOSEST))[0]
        assert [c.met for c in checks if (c.case, c.name) == (case, "distributed")] == [expected]


def test_a_run_that_timed_out_without_a_design_still_counts_as_a_time():
    rows = changed(fig2_rows(), lambda row: failed(row) | {"hit_time_limit": True}, method="ilp")
    assert verdicts(5, rows) == [HOLDS, HOLDS]


def test_a_finding_gives_the_lowest_and_highest_mean_of_each_topic():
    rows = raised(fig2_rows(), 2.5, method="er", max_length_km=5000, **CENTRALIZED)
    first, *_, fifth = claims.fig2_claims(cells(rows), cells(rows), FIG2)
    assert claim_tables.finding(first, first.readings[""]) == (
        "From 4,000 km on, 4.0 points above (distributed), 4.0 to 6.5 (centralized)"
    )
    assert claim_tables.finding(fifth, fifth.readings["500 undirected cycles"]) == (
        "ILP 16× (letter 29×), ER 16× (letter 13×), preselection 1× (letter 1×). "
        "ER is 20× as fast (letter 13× to 28×)"
    )


def test_a_share_of_the_cycles_is_the_main_reading_and_no_full_ilp():
    few = [row | {"candidates": 60} for row in table2_rows() if not row["method.directed"]]
    shared = [row | {"method.share": 0.07} for row in few if row["method"] in ("ts", "ae")]
    assert verdicts(7, few + shared) == [HOLDS, UNTESTED]


def test_the_letters_own_table_meets_claim_7_but_not_all_of_claim_6():
    values = TABLE2["redundancy"]
    rows = [
        row | {"redundancy": values[row["traffic"]][row["network"]][row["method"]] / 100}
        for row in table2_rows()
    ]
    assert verdicts(7, rows) == [HOLDS, HOLDS]
    assert [check.met for check in judge(6, rows)[0]] == [True] * 3 + [False] * 3


def test_the_letters_figures_come_from_the_experiment():
    assert verdicts(1, fig2_rows(), FIG2 | {"er_above_optimum_max": 3}) == [FAILS]
    with pytest.raises(InputError, match="lack er_above_optimum_max"):
        judge(1, fig2_rows(), TABLE2)


def test_limits_under_4000_km_are_not_judged():
    (checks,) = judge(1, raised(fig2_rows(), 30, method="er", max_length_km=3000))
    assert verdict(checks) == HOLDS
    assert [check.case for check in checks[:3]] == ["4,000 km", "5,000 km", "no limit"]
    assert verdicts(1, fig2_rows(limits=[3000])) == [UNTESTED]


def test_a_time_that_peaks_between_the_ends_is_not_steady():
    rows = scaled_time(fig2_rows(), 10, method="ts", max_length_km=5000)
    assert verdicts(5, rows) == [IN_PART, IN_PART]


def test_a_reading_is_judged_where_it_was_run():
    rows = [r for r in fig2_rows() if not (r["method.directed"] and r["max_length_km"] == 5000)]
    assert verdicts(2, rows) == [HOLDS, HOLDS]


def test_the_two_readings_are_judged_apart():
    assert verdicts(2, raised(fig2_rows(), 10, method__directed=True)) == [HOLDS, FAILS]
    undirected = [row for row in fig2_rows() if not row["method.directed"]]
    assert verdicts(2, undirected) == [HOLDS]


@pytest.mark.parametrize("number", [7, 8])  # Preselection is on either side of a difference.
@pytest.mark.parametrize(
    "candidates, expected",
    [(250, [UNTESTED] * 2), (251, [UNTESTED, HOLDS]), (500, [UNTESTED, HOLDS]), (501, [HOLDS] * 2)],
)
def test_the_full_ilp_is_no_test_of_preselection(number, candidates, expected):
    rows = [row | {"candidates": candidates} for row in table2_rows()]
    assert verdicts(number, rows) == expected


def test_a_rise_on_the_way_spoils_a_fall():
    checks = judge(4, raised(fig2_rows(), 10.2, method="ae", max_length_km=5000))[0]
    missed = [check for check in checks if not check.met]
    assert [check.found.value for check in missed] == pytest.approx([-20, -20])
    assert missed[0].objection == "AE, distributed, rises by 0.2 ± 0.0 from 4,000 km to 5,000 km"


@pytest.mark.parametrize("gap, close", [(0.01, False), (0.1, True), (None, True)])
def test_an_unproved_ilp_that_could_turn_a_check_makes_it_a_close_call(gap, close):
    rows = changed(fig2_rows(), lambda row: row | {"status": "feasible", "gap": gap}, method="ilp")
    assert {(check.met, check.close) for check in judge(1, rows)[0]} == {(True, close)}


def test_a_trend_needs_two_limits():
    assert verdicts(4, fig2_rows(limits=[3000, 4000])) == [UNTESTED] * 2


def test_a_missing_pattern_or_network_cannot_let_a_claim_hold():
    distributed = [row for row in fig2_rows() if row["traffic"] == "distributed"]
    assert verdicts(1, distributed) == [IN_PART]
    assert verdicts(3, distributed) == [UNTESTED] * 2
    assert verdicts(6, [row for row in table2_rows() if row["network"] != "net3"]) == [IN_PART]


@pytest.mark.parametrize(
    "other",
    [
        {"network": "nsfnet", "network_label": "NSFNET"},
        {"model.cost": "km"},
        {"max_hops": 6},
        {"routing": "hops"},
        {"scheme": "ring"},
        {"traffic.scale": 2},
    ],
)
def test_runs_outside_the_letters_setting_are_not_judged(other):
    outside = [row | other for row in raised(fig2_rows(), 30, method="er")]
    assert verdicts(1, outside) == [UNTESTED]
    assert verdicts(1, outside + fig2_rows()) == [HOLDS]


def test_an_open_choice_is_judged_at_its_default_and_any_other_sweep_not_at_all():
    rows = changed(fig2_rows(), lambda row: row | {"method.disjoint": False}, method="er")
    worse = [row for row in raised(rows, 30, method="er") if row["method"] == "er"]
    assert verdicts(1, rows + [row | {"method.disjoint": True} for row in worse]) == [HOLDS]
    (checks,) = judge(1, rows + [row | {"time_limit_s": 5} for row in worse])
    assert verdict(checks) == UNTESTED
    assert "differ in time_limit_s" in checks[0].why_not_made


def test_methods_on_different_problems_are_not_compared():
    rows = changed(fig2_rows(), lambda row: row | {"traffic.symmetric": True}, method="er")
    assert verdicts(1, rows) == [UNTESTED]


def test_runs_without_a_design_are_counted_and_named():
    one = judge(7, changed(table2_rows(seeds=4), failed, method="ts", seed=0))[0][0]
    assert (one.met, one.found.used, one.found.asked) == (True, 3, 4)
    none = judge(7, changed(table2_rows(), failed, method="ts"))[0][0]
    assert none.why_not_made == "TS gave a design on too few seeds"


@pytest.mark.parametrize(
    "mean, margin, met, close",
    [
        (3, 1, True, False),
        (5, 0, True, False),
        (4.5, 1, True, True),
        (5.5, 1, False, True),
        (-1, 9, False, True),
        (7, 1, False, False),
        (0, 0, False, False),
    ],
)
def test_the_mean_decides_and_the_interval_marks_close_calls(mean, margin, met, close):
    check = Check("", "", "", Band(0, 5), Estimate(mean, mean - margin, mean + margin, 9, 9))
    assert (check.met, check.close) == (met, close)
