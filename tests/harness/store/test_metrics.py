"""Adding, changing and editing a metric solves nothing again."""

import json
import sys
from pathlib import Path

import pytest

from pcycle_lab import read_runs
from pcycle_lab.harness.designs import execution
from pcycle_lab.report import table
from tests.harness.folders import superseded

SWEEP = ("run", "-m", "max_hops=4,5", "traffic=uniform")
OWN = (*SWEEP, "-cd", "mine", "metric=size")


@pytest.fixture
def solved(computed, monkeypatch):
    """The hop limit of each search that was made."""
    limits, solve_task = [], execution.solve_task

    def counting(task, *rest):
        limits.append(task.options.max_hops)
        return solve_task(task, *rest)

    monkeypatch.setattr(execution, "solve_task", counting)
    return limits


@pytest.fixture
def write_metric(cli, monkeypatch):
    def write(body, better="{size: higher}"):
        Path("mine/metric").mkdir(parents=True, exist_ok=True)
        Path("mine/sizes.py").write_text(f"def size(design, times):\n    {body}\n")
        config = f"_target_: sizes.size\ntimes: 1\nbetter: {better}\n"
        Path("mine/metric/size.yaml").write_text(config)
        monkeypatch.delitem(sys.modules, "sizes", raising=False)

    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    return write


def designs():
    return {file.stem: file.read_text() for file in Path("out/designs").iterdir()}


def test_a_row_with_a_metric_replaces_the_one_without(cli, solved):
    cli(*SWEEP)
    before, files = read_runs("out"), designs()
    done = cli(*SWEEP, "metric=availability", "metric.repair_h=6,12")
    rows = read_runs("out")
    assert solved == [4, 5] and "4 of 4 runs are already solved" in done.err
    assert list(rows.metric) == ["availability"] * 4 and "downtime_min_year" in done.out
    assert list(rows.solve_s) == list(before.solve_s.repeat(2))
    assert designs().keys() == set(rows.run_id) and set(designs().values()) == set(files.values())
    assert rows.unavailability[1] / rows.unavailability[0] == pytest.approx(4, rel=0.01)
    assert "is the same" in cli("rerun", "out", rows.run_id[0]).out

    # Asked for again without the metric, the runs are there, and get no second row.
    del solved[:]
    assert "2 of 2 runs are already stored" in cli(*SWEEP).err and not solved
    assert list(read_runs("out").run_id) == list(rows.run_id) and files.keys() < designs().keys()


def test_rows_that_differ_in_their_metric_share_a_new_search(cli, solved):
    cli(*SWEEP, "metric=none,availability")
    rows = read_runs("out")
    assert solved == [4, 5] and list(rows.metric) == ["availability", "none"] * 2
    assert rows.solve_s.nunique() == 2


def test_a_search_that_is_made_again_takes_its_measured_rows_with_it(cli, solved):
    cli(*SWEEP, "metric=availability")
    cli("run", "max_hops=4", "traffic=uniform", "recompute=true")
    assert solved == [4, 5, 4] and list(read_runs("out").metric) == ["none", "availability"]
    assert sorted(superseded("metric")) == ["availability", "none"]


def test_a_search_without_a_design_is_shared_too(cli, solved):
    cli("run", "-m", "max_length_km=100")
    assert cli("run", "-m", "max_length_km=100", "metric=availability").code == 0
    (row,) = read_runs("out").itertuples()
    assert (row.status, row.metric, len(solved)) == ("infeasible", "availability", 1)


def test_a_network_without_lengths_is_refused_before_anything_is_solved(cli, solved):
    done = cli("run", "network=nsfnet", "metric=availability")
    assert done.code == 2 and "needs span lengths" in done.err and not solved
    done = cli("run", "-m", "network=nsfnet,cost239", "metric=availability")
    assert done.code == 0 and "Left out 1 of 2" in done.err and len(solved) == 1


def test_an_edit_measures_again_even_what_was_not_asked_for_at_once(cli, solved, write_metric):
    write_metric("return {'size': times * design.limits.max_hops}")
    cli(*OWN, "metric.times=1,2")
    assert list(read_runs("out")["size"]) == [4, 8, 5, 10]
    write_metric("return {'size': -times * design.limits.max_hops}")
    cli("run", "max_hops=4", "traffic=uniform", "-cd", "mine", "metric=size")
    assert list(read_runs("out").metric) == ["size", "none"]
    cli(*OWN)
    rows = read_runs("out")
    assert list(rows["size"]) == [-4, -5] and solved == [4, 5]
    assert "is the same" in cli("rerun", "out", rows.run_id[0]).out


def test_the_stated_direction_marks_the_best_and_changes_no_row(cli, computed, write_metric):
    write_metric("return {'size': design.limits.max_hops, 'other': design.limits.max_hops}")
    cli(*OWN)
    shown = ("table", "out", "--columns", "max_hops", "--y")
    assert "**5" in cli(*shown, "size").out and "**" not in cli(*shown, "other").out
    Path("out/columns.json").write_text(json.dumps({"size": {"title": "Reach"}}))
    config = Path("mine/metric/size.yaml")
    config.write_text(config.read_text().replace("higher", "lower"))
    assert "2 of 2 runs are already stored" in cli(*OWN).err
    assert "**4" in (printed := cli(*shown, "size").out) and "Reach" in printed
    assert cli("plot", "out", "--y", "size", "--format", "svg").code == 0


@pytest.mark.parametrize("fault", ["raise OSError('no file')", "raise SystemExit"])
def test_a_metric_that_fails_keeps_the_row_and_is_tried_again(cli, solved, write_metric, fault):
    write_metric(
        f"import os\n    if not os.path.exists('mended'): {fault}\n    return {{'size': 1}}"
    )
    done = cli(*OWN)
    rows = read_runs("out")
    assert done.code == 0 and "metric (2 of 2 runs): The metric's columns are empty" in done.err
    assert set(rows.status) == {"feasible"} and designs().keys() == set(rows.run_id)
    assert rows.message.str.contains("columns are empty").all() and rows.redundancy.notna().all()
    Path("mended").touch()
    cli(*OWN)
    rows = read_runs("out")
    assert list(rows["size"]) == [1, 1] and rows.message.isna().all() and solved == [4, 5]


@pytest.mark.parametrize(
    ("better", "cause", "searches"),
    [
        ("{cost: lower}", "has the column cost", 0),
        ("{size: up}", "metric.better.size must be lower or higher", 0),
        ("lower", "metric.better names each column", 0),
        ("{}", "has the column cost", 2),
    ],
)
def test_a_column_of_ours_is_refused(cli, solved, write_metric, better, cause, searches):
    write_metric("return {'cost': 1}", better)
    done = cli(*OWN)
    assert done.code == 2 and cause in done.err and len(solved) == searches
    assert not searches or (read_runs("out").cost > 100).all()


def test_a_design_with_several_rows_counts_once(cli, computed, write_metric):
    write_metric("return {'size': 1}")
    keys = "method=er,greedy", "scheme=pcycle,span", "seed=0,1,2", "max_hops=5"
    cli("run", "-m", *keys, "-cd", "mine", "metric=size,availability", "metric.repair_h=6,12")
    rows = read_runs("out")

    def pairs(y):
        return list(table(rows, y, columns="scheme,method", baseline="pcycle", form="tests").pairs)

    assert len(rows) == 18
    assert pairs("redundancy") == pairs("size") == [3] and pairs("unavailability") == [6]
