"""A folder survives being merged, moved, cloned on Windows, edited and damaged."""

import json
import os
import shutil
import sys
from pathlib import Path

import pytest

from pcycle_lab import formats, read_runs
from tests.harness.folders import superseded

TRIANGLE = b"source,target\nA,B\nB,C\nA,C\n"
FILE = ("network=file", "network.path=net.csv")
SMALL = ("network=fig1", "traffic=fig1")


def with_line_ends(file, end):
    file.write_bytes(file.read_bytes().replace(b"\r\n", b"\n").replace(b"\n", end))


def test_a_merged_folder_says_what_its_table_lacks_until_a_sweep_lists_it(cli, computed, caplog):
    cli("run", "-m", *SMALL, "seed=0,1,2", "out=a"), cli("run", *SMALL, "seed=3", "out=b")
    shutil.copytree("b", "a", dirs_exist_ok=True)
    assert len(read_runs("a")) == 1 and "stores 3 more" in caplog.text
    caplog.clear()
    cli("run", *SMALL, "seed=3", "out=a")
    assert len(read_runs("a")) == len(computed) == 4 and not caplog.text


def test_runs_that_an_experiment_leaves_out_on_purpose_are_not_missed(cli, computed, caplog):
    cli("reproduce", "table1", "seed=1", "--out", "r"), cli("reproduce", "table1", "--out", "r")
    assert len(list(Path("r/table1/store").glob("*.json"))) > len(read_runs("r/table1"))
    assert "incomplete" not in caplog.text


@pytest.mark.parametrize("typed", ["net.csv", "elsewhere/net.csv"])
def test_rows_of_an_edited_input_do_not_pass_unnoticed_in_a_moved_folder(cli, computed, typed):
    Path("net.csv").write_bytes(TRIANGLE)
    cli("run", "-m", *FILE, "seed=0,1", "out=far/away")
    shutil.move("far/away", "out")
    Path("net.csv").unlink(), Path("elsewhere").mkdir()
    Path(typed).write_bytes(TRIANGLE + b"C,D\nD,A\n")
    done = cli("run", "network=file", f"network.path={typed}")
    if typed == "net.csv":
        assert superseded() == [0, 1] and list(read_runs("out").spans) == [5]
    else:
        assert "keeps 2 rows from an earlier version of net.csv" in done.err


def test_two_files_of_one_name_keep_their_rows(cli, computed, monkeypatch):
    for folder, more in (("one", b""), ("two", b"C,D\nD,A\n")):
        Path(folder).mkdir(), monkeypatch.chdir(folder)
        Path("net.csv").write_bytes(TRIANGLE + more)
        done = cli("run", *FILE, "out=../out")
        monkeypatch.chdir("..")
    assert len(read_runs("out")) == 2 and "earlier version" not in done.err


@pytest.mark.parametrize("first", [TRIANGLE, TRIANGLE.replace(b"\n", b"\r\n", 2)])
@pytest.mark.parametrize("end", [b"\n", b"\r\n"])
def test_other_line_ends_compute_nothing_and_evict_nothing(cli, computed, first, end):
    Path("net.csv").write_bytes(first)
    cli("run", "-m", *FILE, "seed=0,1")
    for file in [Path("net.csv"), *filter(Path.is_file, Path("out").rglob("*"))]:
        with_line_ends(file, end)
    cli("run", "-m", *FILE, "seed=0,1,2")
    rows = read_runs("out")
    assert computed == [0, 1, 2] and rows["network.digest"].nunique() == 1
    assert not Path("out/superseded").exists()


def test_a_run_repeats_from_a_file_with_other_line_ends(cli, computed):
    Path("net.csv").write_bytes(TRIANGLE)
    cli("run", *FILE)
    with_line_ends(Path("net.csv"), b"\r\n")
    assert cli("rerun", "out", read_runs("out").run_id[0]).code == 0


@pytest.mark.parametrize(
    "edit",
    [
        lambda head, row: [f"{head},remark", f"{row},precious"],
        lambda head, row: [f"{head},", f"{row},precious"],
        lambda head, row: ["precious", head, row],
        lambda head, row: [head, row, "precious,,,,12"],
        lambda head, row: [head, row.replace("feasible,", "feasible,precious")],
    ],
    ids=["column", "margin", "title", "totals", "cell"],
)
def test_what_a_user_wrote_into_the_table_is_kept_and_blocks_nothing(cli, computed, edit):
    cli("run", *SMALL)
    table = Path("out/runs.csv")
    table.write_text("\n".join(edit(*table.read_text().splitlines())) + "\n")
    done = cli("run", "-m", *SMALL, "seed=0,1")
    (copy,) = Path("out/superseded").rglob("*.csv")
    assert done.code == 0 and str(copy) in done.err and "precious" in copy.read_text()
    assert computed == [0, 1] and len(read_runs("out")) == 2


@pytest.mark.parametrize(
    "damage",
    [
        lambda record: record.update(places=None),
        lambda record: record["row"].update(spare_units=13),
        lambda record: record.pop("checksum"),
        lambda record: [record.pop("checksum"), record.pop("texts"), record.update(places=None)],
        lambda record: [record.pop("checksum"), record.pop("texts"), record["row"].update(cost=[])],
    ],
)
def test_a_damaged_record_is_set_aside_and_its_run_is_made_again(cli, computed, damage):
    cli("run", *SMALL)
    (file,) = Path("out/store").glob("*.json")
    damage(record := json.loads(file.read_text()))
    file.write_text(json.dumps(record))
    done = cli("run", *SMALL)
    assert done.code == 0 and "1 damaged record" in done.err and computed == [0, 0]
    assert list(read_runs("out").spare_units) == [12]
    assert len(list(Path("out/superseded").glob(f"*/damaged/{file.name}"))) == 1


@pytest.mark.skipif(sys.platform != "linux", reason="Other systems have no such names.")
def test_a_file_whose_name_is_not_utf8_is_read_drawn_and_repeated(cli):
    name = os.fsdecode(b"r\xe9seau.csv")
    Path(name).write_bytes(TRIANGLE)
    assert cli("run", "network=file", f"network.path={name}").code == 0
    (row,) = read_runs("out").itertuples()
    assert row.network == "r\\xe9seau" and cli("inspect", name).code == 0
    assert cli("draw", f"out/designs/{row.run_id}.json").code == 0
    assert cli("rerun", "out", row.run_id).code == 0


def test_a_demand_file_is_read_once_for_all_scales(cli, computed, monkeypatch):
    Path("net.csv").write_bytes(TRIANGLE)
    Path("d.csv").write_text("source,target,demand\nA,B,2\n")
    calls, read = [], formats.read_demands
    monkeypatch.setattr(formats, "read_demands", lambda *a, **k: calls.append(1) or read(*a, **k))
    cli("run", "-m", *FILE, "traffic=file", "traffic.path=d.csv", "traffic.scale=1,2,3")
    assert len(calls) == 1 and list(read_runs("out").working_units) == [2, 4, 6]


def test_a_glob_of_paths_is_swept(cli, computed):
    for name in ("a.csv", "b.csv"):
        Path(name).write_bytes(TRIANGLE)
    assert "Add -m" in cli("run", "network=file", "network.path=glob(*.csv)").err
    assert "matches no file" in cli("run", "-m", "network=file", "network.path=glob(*.gml)").err
    assert cli("run", "-m", "network=file", "network.path=glob(*.csv)").code == 0
    assert list(read_runs("out").network) == ["a", "b"]


@pytest.mark.parametrize(
    "words", [["seed=range(1000000)"], ["seed=range(999)", "max_hops=range(3,999)"]]
)
def test_too_large_a_sweep_is_refused(cli, words):
    done = cli("run", "-m", *words)
    assert done.code == 2 and "more than 250,000 runs" in done.err
