"""Whatever a user's code or an analysis does, the sweep and its designs survive."""

from pathlib import Path

import pytest

from pcycle_lab import load_design, read_runs, verify

UNRULY = """
import os
from pcycle_lab import Er, Outcome
from pcycle_lab.solving.pipeline import analysis

def method(problem, search, act):
    if act == "chdir":
        os.chdir("mine")
    if act == "input":
        input()
    if act == "crash":
        analysis.with_dual_cuts = lambda *_: os._exit(9)
        return Er()(problem, search)
    messages = {"return": "50%\\r100%", "long": "x" * 10**6, "error": ValueError("no")}
    return Outcome(message=messages.get(act, "none"))
"""
RUN = ("run", "--config-dir", "mine", "method=unruly", "network=fig1", "traffic=fig1")


@pytest.fixture(autouse=True)
def unruly(tmp_path):
    (tmp_path / "mine/method").mkdir(parents=True)
    (tmp_path / "mine/method/unruly.yaml").write_text("_target_: unruly.method\nact: none\n")
    (tmp_path / "mine/unruly.py").write_text(UNRULY)


def test_each_run_of_a_sweep_gets_its_row(cli):
    acts = "method.act=chdir,input,return,long,error,crash"
    assert cli(*RUN, "-m", acts, "hydra.launcher.n_jobs=1").code == 1
    rows = read_runs("out").set_index("method.act")
    assert rows.message["return"] == "50% 100%" and rows.message["error"] == "no"
    assert len(rows.message["long"]) < 3000 and rows.message["input"].startswith("EOFError")
    crashed = rows.loc["crash"]
    assert crashed.status == "feasible" and "died with status 9" in crashed.message
    assert verify(load_design(f"out/designs/{crashed.run_id}.json")).ok


def test_a_single_run_stays_in_its_folder(cli, tmp_path):
    cli(*RUN, "method.act=chdir")
    assert Path.cwd() == tmp_path and len(read_runs("out")) == 1


def test_a_single_run_stores_its_design_before_it_is_analysed(cli, monkeypatch):
    stored = []

    def look(metrics, _):
        stored.extend(Path("out/designs").iterdir())
        return metrics

    monkeypatch.setattr("pcycle_lab.solving.pipeline.analysis.with_dual_cuts", look)
    assert cli("run", "network=fig1").code == 0 and len(stored) == 1
    assert read_runs("out").message.isna().all() and not Path("out/superseded").exists()


def test_a_method_that_leaves_the_folder_while_it_prepares_moves_nothing(cli, tmp_path):
    Path("mine/method/early.yaml").write_text("_target_: early.Early\n")
    Path("mine/early.py").write_text(
        "import os\nfrom pcycle_lab import Er\n\n"
        "class Early(Er):\n    def prepare(self, scheme):\n        os.chdir('mine')\n"
    )
    assert cli("run", "--config-dir", "mine", "method=early", "network=fig1").code == 0
    assert not Path("mine/out").exists() and read_runs(tmp_path / "out").message.isna().all()
