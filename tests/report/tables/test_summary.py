import math

import pytest

from pcycle_lab.report.tables.comparisons import Footnote, methods_table
from pcycle_lab.report.tables.summary import summary_table
from tests.report.made_up import cells, failed, run, scheme_rows

REROUTING = run("mine", percent=30, objective="total_units", cost=1400, total_units=1400)
TWO_OBJECTIVES = [run("ilp", percent=45), run("er", percent=50), REROUTING]


def series(method, percents, **columns):
    return [run(method, seed, percent, **columns) for seed, percent in enumerate(percents)]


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
        ["no limit", "ER", "3", "30.0 ± 0.0", "–"],
    ]
    assert table.records[1]["difference_high"] == pytest.approx(2 + 4.302653 / math.sqrt(3))


@pytest.mark.parametrize("column", ["cost", "redundancy", "spare_units"])
def test_no_best_mixes_objectives(column):
    table = summary_table(cells(TWO_OBJECTIVES), column)
    best = {record["method"]: (record["objective"], record["best"]) for record in table.records}
    spare = ("spare_units", "ILP")
    assert best == {"ilp": spare, "er": spare, "mine": ("total_units", "mine")}
    assert table.header[0] == "Objective"


def test_total_units_are_one_yardstick_for_all():
    table = summary_table(cells(TWO_OBJECTIVES), "total_units")
    assert [row[-1] for row in table.body] == ["+50.0", "+100.0", "best"]


def test_costs_of_another_objective_get_their_own_row():
    assert methods_table(cells(TWO_OBJECTIVES), "cost").body == [
        ["spare units", "450.0", "500.0", "not run"],
        ["total units", "not run", "not run", "1,400.0"],
    ]


def test_a_method_without_a_rival_is_not_called_best():
    table = summary_table(cells(scheme_rows()), "total_units")
    assert table.header == ["Scheme", "Method", "Seeds", "Total units"]
    assert table.body[2] == ["Span restoration", "Greedy", "3", "1,420.0 ± 49.7"]


def test_a_stopped_run_is_shown_with_a_borrowed_bound_and_failures_are_counted():
    rows = [run("colgen", 0, 40), run("ts", 0, 44, hit_time_limit=True), failed(run("ts", 1))]
    table = summary_table(cells(rows), "redundancy")
    assert table.body[0][2:] == ["44.0† [≥ 40.0] (1 of 2)", "+4.0† (1 shared seed)"]
    assert table.records[0]["redundancy_pct_bound"] == 40
    assert "1 of 3 runs gave no design: 1 no_solution." in table.notes


@pytest.mark.parametrize("make", [summary_table, methods_table])
def test_a_table_says_if_it_mixes_releases(make):
    def notes(digest):
        old = run("ilp", version="0.1.0", code_digest="aaaa")
        return " ".join(make(cells([old, run(version="0.1.0", code_digest=digest)]), "cost").notes)

    assert "2 releases of pcycle-lab: 0.1.0 (code aaaa) and 0.1.0 (code bbbb)" in notes("bbbb")
    assert "releases" not in notes("aaaa")


def test_a_footnote_marks_only_its_entries():
    note = Footnote("§", "It is small.", lambda cell: cell["method"] == "er")
    table = methods_table(cells([run("ilp"), run("er")]), "redundancy", [note])
    assert table.body == [["50.0", "50.0§"]] and "§ It is small." in table.notes
