"""A folder that version 0.1.0 wrote: ``er`` with seeds 0 and 1, ``ilp``, and a user's method."""

import csv
import shutil
from pathlib import Path

import pytest

from pcycle_lab import load_design, read_runs
from pcycle_lab.harness.config.configs import Configs
from pcycle_lab.harness.config.overrides import parse_overrides
from pcycle_lab.harness.planning.planner import Planner
from pcycle_lab.harness.running.execution import Executor
from pcycle_lab.harness.running.launching import Launcher
from pcycle_lab.harness.running.sweep import run_sweep
from pcycle_lab.harness.store.code_digest import code_digest
from pcycle_lab.harness.store.collection import Collector
from pcycle_lab.model.kinds import DESIGN
from tests.harness.folders import change_depends, superseded

RELEASED = Path(__file__).with_name("released")
FILE = ("network=file", "network.path=net.csv")
OLD = "a3880665228b756a"


@pytest.fixture(autouse=True)
def folder(tmp_path):
    shutil.copytree(RELEASED, tmp_path, dirs_exist_ok=True)


@pytest.fixture(params=["with its store", "rows alone"])
def either_folder(request, tmp_path):
    if request.param == "rows alone":
        shutil.rmtree(tmp_path / "out/store")


def cells(folder):
    with Path(folder, "runs.csv").open() as file:
        return {row["run_id"]: row for row in csv.DictReader(file)}


def old_rows():
    return sorted(f"{r['method']} {r['seed']}" for r in cells("out").values() if OLD in r.values())


def test_a_new_run_leaves_every_old_cell_and_design_in_place(cli, either_folder):
    done = cli("run", *FILE, "seed=2")
    assert "keeps 4 earlier rows (version 0.1.0)" in done.err and not superseded()
    now, released = cells("out"), cells(RELEASED / "out")
    assert released
    for run_id, row in released.items():
        assert {k: v for k, v in row.items() if v}.items() <= now[run_id].items()
        design = f"out/designs/{run_id}.json"
        assert Path(design).read_bytes() == (RELEASED / design).read_bytes()
    assert len(now) == 5
    assert {(row["scheme"], row["objective"]) for row in now.values()} == {
        ("pcycle", "spare_units")
    }


def test_the_same_run_replaces_its_row_once(cli, computed, either_folder):
    for _ in range(2):
        assert cli("run", "-m", *FILE, "seed=1,2").code == 0
    assert computed == [1, 2] and old_rows() == ["er 0", "ilp 0", "own 0"]
    assert len(cells("out")) == 5 and superseded("code_digest") == [OLD]
    (design,) = Path("out").glob("superseded/*/designs/*")
    assert design.read_bytes() == (RELEASED / "out/designs" / design.name).read_bytes()
    assert load_design(design).spare_units == cells_of(design.stem).spare_units == 33


def cells_of(run_id):
    row = read_runs("out").set_index("run_id").loc[run_id]
    assert row.code_digest == code_digest(DESIGN)
    return row


def test_a_row_stays_until_its_replacement_is_there(cli, computed, monkeypatch):
    execute = Executor.execute

    def first_only(self, run, *rest, **keys):
        if run.settings["seed"] == 1:
            raise KeyboardInterrupt
        return execute(self, run, *rest, **keys)

    monkeypatch.setattr(Executor, "execute", first_only)
    assert cli("run", "-m", *FILE, "seed=0,1").code == 130
    assert old_rows() == ["er 1", "ilp 0", "own 0"] and superseded() == [0]


def test_replaced_rows_outlive_killed_commands(cli, computed, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(Collector, "_archive_replaced", lambda _: None)
        cli("run", *FILE)
        change_depends({"code": "in between"})
        cli("run", *FILE)
    cli("run", *FILE)
    assert computed == [0, 0] and sorted(superseded("code_digest")) == sorted(
        [OLD, code_digest(DESIGN)]
    )
    assert len(list(Path("out").glob("superseded/*/designs/*"))) == 2


def test_a_changed_input_still_supersedes_its_rows(cli, either_folder):
    Path("net.csv").write_text("source,target\nA,B\nB,C\nC,D\nD,A\n")
    cli("run", *FILE, "seed=2")
    assert old_rows() == [] and len(superseded()) == 4


@pytest.mark.parametrize("edit", ["", "# edited\n"])
def test_an_own_method_supersedes_its_rows_only_if_it_changed(cli, edit):
    with Path("mine/stored_method.py").open("a") as file:
        file.write(edit)
    assert cli("run", *FILE, "--config-dir", "mine", "method=own", "seed=2").code == 0
    assert superseded("method") == (["own"] if edit else [])


def test_rows_that_can_have_no_record_are_set_aside(cli):
    shutil.rmtree("out/store")
    header, first, *_ = Path("out/runs.csv").read_text().splitlines()
    Path("out/runs.csv").write_text("\n".join([header, first, first, "../x" + first[16:], ""]))
    cli("run", "seed=2")
    assert len(cells("out")) == 2 and sorted(superseded("run_id")) == ["../x", first[:16]]
    assert not Path("out/x.json").exists()


def test_an_experiment_shows_only_its_own_runs_of_this_release(cli, computed, either_folder):
    def exclusive(*seeds):
        configs = Configs()
        words = [*FILE, f"seed={','.join(map(str, seeds))}"]
        axes = parse_overrides(words, configs, sweep=True).axes
        runs = Planner(configs, print).plan([axes], Path("out"), {"machine": "this"}).runs
        run_sweep(runs, Path("out"), Launcher(configs, []), print, exclusive=True)
        return list(read_runs("out").seed)

    assert exclusive(0, 2) == [0, 2] and old_rows() == [] and len(superseded()) == 4
    assert exclusive(2) == [2] and exclusive(0) == [0] and computed == [0, 2]
    change_depends({"machine": "another"})
    assert exclusive(0) == [0] and computed == [0, 2, 0] and len(superseded()) == 6
