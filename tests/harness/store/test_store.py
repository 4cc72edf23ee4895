"""What is reused, recomputed and set aside."""

import csv
import errno
import json
import os
import shutil
import threading
from pathlib import Path

import pytest

from pcycle_lab import read_runs
from pcycle_lab.harness.running.execution import Executor
from pcycle_lab.harness.store.locking import locked
from pcycle_lab.harness.store.table import table_text
from tests.harness.folders import failed, superseded

TRIANGLE = "source,target\nA,B\nB,C\nA,C\n"
FILE = ("network=file", "network.path=net.csv")


def test_a_stored_run_is_reused_and_others_are_added(cli, computed):
    for seed in (1, 0, 1):
        assert cli("run", f"seed={seed}").code == 0
    assert computed == [1, 0] and list(read_runs("out").seed) == [0, 1]


def test_recompute_sets_the_old_row_aside(cli, computed):
    cli("run"), cli("run", "recompute=true")
    assert computed == [0, 0] and len(read_runs("out")) == 1 and superseded() == [0]


def test_a_changed_input_supersedes_every_row_that_read_it(cli, computed):
    Path("net.csv").write_text(TRIANGLE)
    cli("run", *FILE), cli("run", *FILE, "seed=1"), cli("run", "seed=2")
    Path("net.csv").write_text(TRIANGLE + "C,D\nD,A\n")
    assert "Moved 2 superseded rows" in cli("run", *FILE).err
    assert sorted(read_runs("out").spans) == [5, 26] and superseded() == [0, 1]
    assert len(list(Path("out").glob("superseded/*/designs/*.json"))) == 2
    assert len(list(Path("out").glob("designs/*.json"))) == 2


def test_two_files_of_one_name_do_not_supersede_each_other(cli):
    for folder, text in (("a", TRIANGLE), ("b", TRIANGLE + "C,D\n")):
        Path(folder).mkdir()
        Path(folder, "net.csv").write_text(text)
        cli("run", "network=file", f"network.path={folder}/net.csv")
    assert sorted(read_runs("out").spans) == [3, 4]


def test_a_moved_input_is_reused_and_then_watched_in_its_new_place(cli, computed):
    Path("net.csv").write_text(TRIANGLE)
    cli("run", *FILE)
    Path("data").mkdir()
    moved = Path(shutil.move("net.csv", "data"))
    cli("run", "network=file", f"network.path={moved.absolute()}")
    assert computed == [0]
    moved.write_text(TRIANGLE + "C,D\n")
    cli("run", "network=file", f"network.path={moved}")
    assert list(read_runs("out").spans) == [4]


def test_an_error_is_retried_and_not_kept(cli, computed, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(Executor, "execute", lambda _, run, **__: failed(run))
        assert cli("run").code == 1
    assert list(read_runs("out").status) == ["error"]
    assert cli("run").code == 0
    assert list(read_runs("out").status) == ["feasible"] and computed == [0] and not superseded()


@pytest.mark.parametrize("damaged", ["store/*.json", "designs/*.json"])
def test_a_damaged_record_or_design_is_made_again(cli, computed, damaged):
    cli("run")
    (file,) = Path("out").glob(damaged)
    file.write_text(file.read_text()[:100])
    assert cli("run").code == 0 and computed == [0, 0] and json.loads(file.read_text())


def test_a_full_disk_loses_no_finished_run(cli, computed, monkeypatch):
    cli("run", "seed=1")

    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr("os.replace", full)
        done = cli("run", "seed=2")
    assert done.code == 1 and "No space left" in done.err and "same command" in done.err
    assert list(read_runs("out").seed) == [1] and not list(Path("out").rglob("*.tmp"))
    cli("run", "seed=2")
    assert list(read_runs("out").seed) == [1, 2] and computed == [1, 2, 2]


def test_rows_without_a_store_are_kept_but_not_taken_as_done(cli, computed):
    cli("run")
    shutil.rmtree("out/store")
    cli("run")
    assert computed == [0, 0] and superseded() == [0]


def test_someone_elses_runs_csv_is_not_overwritten(cli):
    Path("out").mkdir()
    Path("out/runs.csv").write_text("day,km\nMonday,5\n")
    assert cli("run").code == 2 and Path("out/runs.csv").read_text() == "day,km\nMonday,5\n"


def test_a_newer_releases_runs_csv_is_not_overwritten(cli):
    cli("run")
    rows = read_runs("out").assign(format_version=99)
    rows.to_csv("out/runs.csv", index=False)
    done = cli("run", "seed=1")
    assert done.code == 2 and "newer" in done.err and ",99," in Path("out/runs.csv").read_text()


def test_a_runs_csv_that_excel_holds_is_named_and_nothing_is_lost(cli, computed, monkeypatch):
    Path("net.csv").write_text(TRIANGLE)
    cli("run", *FILE)
    replace = os.replace

    def refusing(source, target):
        if Path(target) == Path("out/runs.csv"):
            raise PermissionError(errno.EACCES, "Access is denied", str(source))
        replace(source, target)

    with monkeypatch.context() as patch:
        patch.setattr("os.replace", refusing)
        done = cli("run", "seed=1")
        assert done.code == 1 and "runs.csv" in done.err and "close it" in done.err
        Path("net.csv").write_text(TRIANGLE + "C,D\nD,A\n")
        assert cli("run", *FILE, "seed=2").code == 1 and not superseded()
    cli("run", *FILE, "seed=2")
    assert sorted(read_runs("out").seed) == [1, 2] and superseded() == [0] and computed == [0, 1, 2]


@pytest.mark.skipif(os.name != "posix", reason="needs flock")
@pytest.mark.parametrize("code", [errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP])
def test_a_file_system_without_locks_works_even_after_a_killed_job(cli, monkeypatch, code):
    def flock(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr("fcntl.flock", flock)
    Path("out/store").mkdir(parents=True)
    Path("out/store/.collect.lock").write_text("4711\nnode17\n")
    assert cli("run").code == 0 and len(read_runs("out")) == 1


def test_a_lock_keeps_others_out_until_it_is_left(tmp_path):
    entered = threading.Event()

    def enter():
        with locked(tmp_path / "lock"):
            entered.set()

    with locked(tmp_path / "lock"):
        threading.Thread(target=enter).start()
        assert not entered.wait(0.2)
    assert entered.wait(60)


def test_runs_csv_is_sorted_by_settings_whatever_their_types():
    values = [10, "shortest", None, 9, "=1+1"]
    rows = [{"run_id": "x", "method.own": value, "seed": -n} for n, value in enumerate(values)]
    lines = list(csv.DictReader(table_text(rows).splitlines()))
    assert [line["method.own"] for line in lines] == ["9", "10", "'=1+1", "shortest", ""]


def test_a_run_whose_model_file_is_gone_is_made_again(cli, computed):
    words = ("run", "network=fig1", "write_model=lp")
    cli(*words), cli(*words)
    (file,) = Path("out/models").iterdir()
    file.unlink()
    assert cli(*words).code == 0 and file.exists() and computed == [0, 0]


def test_an_outdated_record_that_arrives_during_a_run_is_not_shown(cli, monkeypatch):
    Path("net.csv").write_text(TRIANGLE)
    cli("run", *FILE)
    (file,) = Path("out").glob("store/*.json")
    record, execute = file.read_bytes(), Executor.execute

    def with_a_late_job(self, run, **keys):
        file.write_bytes(record)  # As a job of an earlier sweep would.
        return execute(self, run, **keys)

    monkeypatch.setattr(Executor, "execute", with_a_late_job)
    Path("net.csv").write_text(TRIANGLE + "C,D\nD,A\n")
    cli("run", *FILE)
    assert file.exists() and list(read_runs("out").spans) == [5]
