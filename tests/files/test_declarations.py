"""What a folder's columns.json says of a column that its user added."""

import json

import pytest

from pcycle_lab import InputError, read_runs
from pcycle_lab.files.runs_csv import to_csv, to_frame
from pcycle_lab.report import plot_sweep, table
from pcycle_lab.report.selection import read_folders
from tests.report.made_up import run

DELAY = {"title": "Delay", "unit": "ms", "better": "higher"}


def folder_with(folder, declared, seed=0):
    rows = [run(method, seed=seed) | {"delay": n} for n, method in enumerate(("er", "ilp"))]
    folder.mkdir(exist_ok=True)
    (folder / "runs.csv").write_text(to_csv(to_frame(rows)), encoding="utf-8")
    text = declared if isinstance(declared, str) else json.dumps(declared)
    (folder / "columns.json").write_text(text, encoding="utf-8")
    return folder


def best(rows):
    tidy = table(rows, y="delay", form="tidy")
    return list(tidy.method[tidy.best.fillna(False).astype(bool)])


def test_it_gives_the_label_and_the_direction(tmp_path):
    rows = read_runs(folder_with(tmp_path, {"delay": DELAY, "redundancy": {"title": "Mine"}}))
    assert plot_sweep(rows[rows.seed == 0], y="delay").get_ylabel() == "Delay (ms)"
    assert plot_sweep(rows, y="redundancy").get_ylabel() == "Redundancy (%)"
    assert best(rows) == ["ilp"]


def test_folders_that_disagree_on_the_direction_have_no_best(tmp_path):
    one = folder_with(tmp_path / "a", {"delay": DELAY})
    other = folder_with(tmp_path / "b", {"delay": DELAY | {"better": "lower"}}, seed=1)
    assert best(read_folders([other], {}, keep_apart=False)) == ["er"]
    assert best(read_folders([one, other], {}, keep_apart=False)) == []


@pytest.mark.parametrize(
    ("declared", "cause"),
    [
        ("{", "must be JSON"),
        ("[]", "must be JSON"),
        ({"delay": "ms"}, "must be JSON"),
        ({"delay": {"label": "Delay"}}, "title or unit or better"),
        ({"delay": {"better": "more"}}, "lower or higher"),
        ({"delay": {"unit": 5}}, "must be text"),
    ],
)
def test_a_wrong_declaration_is_named(tmp_path, declared, cause):
    with pytest.raises(InputError, match=cause):
        read_runs(folder_with(tmp_path, declared))
