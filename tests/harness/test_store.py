"""What is reused, recomputed and set aside. Single runs stay in this process."""

import errno
import json
import shutil
from pathlib import Path

import pytest

from pcycle_lab import read_runs
from pcycle_lab.harness import execution, provenance, store

TRIANGLE = "source,target\nA,B\nB,C\nA,C\n"
FILE = ("network=file", "network.path=net.csv")


@pytest.fixture
def computed(monkeypatch):
    """The seeds of the runs that were really computed."""
    seeds, execute = [], execution.Executor.execute

    def counting(self, run):
        seeds.append(run.options.seed)
        return execute(self, run)

    monkeypatch.setattr(execution.Executor, "execute", counting)
    return seeds


def superseded():
    return [
        row for file in Path("out").glob("superseded/*/runs.csv") for row in read_runs(file).seed
    ]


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


def test_changed_code_supersedes_all_rows(cli, monkeypatch):
    cli("run", "seed=1")
    for module in (provenance, execution):
        monkeypatch.setattr(module, "code_digest", lambda: "newer")
    cli("run", "seed=2")
    assert list(read_runs("out").seed) == [2] and superseded() == [1]


def test_an_error_is_retried(cli, computed, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(execution, "design_for", lambda *_: Path("/no/such/folder/x.txt").read_text())
        assert cli("run").code == 1
    assert read_runs("out").message[0].endswith("'x.txt'")
    assert cli("run").code == 0
    assert list(read_runs("out").status) == ["feasible"] and computed == [0, 0]


@pytest.mark.parametrize("damaged", ["store/*.json", "designs/*.json"])
def test_a_damaged_record_or_design_is_made_again(cli, computed, damaged):
    cli("run")
    (file,) = Path("out").glob(damaged)
    file.write_text(file.read_text()[:100])
    assert cli("run").code == 0 and computed == [0, 0] and json.loads(file.read_text())


def test_a_full_disk_loses_no_finished_run(cli, computed, monkeypatch):
    cli("run", "seed=1")

    def full(_descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr("os.fsync", full)
        done = cli("run", "seed=2")
    assert done.code == 1 and "No space left" in done.err and "same command" in done.err
    assert list(read_runs("out").seed) == [1] and not list(Path("out").rglob("*.tmp"))
    cli("run", "seed=2")
    assert list(read_runs("out").seed) == [1, 2] and computed == [1, 2, 2]


def test_rows_without_a_store_are_kept_but_not_taken_as_done(cli, computed):
    cli("run")
    shutil.rmtree(store.Store(Path("out")).folder)
    cli("run")
    assert computed == [0, 0] and superseded() == [0]


def test_someone_elses_runs_csv_is_not_overwritten(cli):
    Path("out").mkdir()
    Path("out/runs.csv").write_text("day,km\nMonday,5\n")
    assert cli("run").code == 2 and Path("out/runs.csv").read_text() == "day,km\nMonday,5\n"


def test_stages_are_shared_and_each_row_says_what_they_cost(monkeypatch):
    from tests.harness.test_settings import planned

    calls = []
    for name in ("route", "list_candidates"):
        stage = getattr(execution, name)
        counted = lambda *a, stage=stage, **k: calls.append(stage.__name__) or stage(*a, **k)  # noqa: E731
        monkeypatch.setattr(execution, name, counted)
    executor = execution.Executor()
    runs = planned("method=er,ts,ilp max_hops=4 seed=0,1")
    rows = [executor.execute(run).row for run in runs]
    assert sorted(calls) == ["list_candidates", "route", "route"]
    assert len({row["routing_s"] for row in rows}) == 2
    assert {row["candidates_s"] > 0 for row in rows} == {True}
