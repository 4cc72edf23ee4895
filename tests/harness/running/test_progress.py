"""A single run that takes long: what it shows, and what Ctrl-C leaves."""

import sys
import time
from pathlib import Path

import pytest

from pcycle_lab import load_design, read_runs, verify
from pcycle_lab.harness.designs.execution import search_line
from pcycle_lab.harness.running import progress
from tests.harness.folders import superseded

PATIENT = """
from pathlib import Path
from pcycle_lab import Er

def method(problem, search, found):
    outcome = Er()(problem, search)
    if found:
        search.report(outcome)
    if Path("press Ctrl-C").exists():
        raise KeyboardInterrupt
    return outcome
"""
RUN = ("run", "--config-dir", "mine", "method=patient", "network=fig1", "traffic=fig1")


@pytest.fixture
def ctrl_c(tmp_path):
    (tmp_path / "mine/method").mkdir(parents=True)
    (tmp_path / "mine/method/patient.yaml").write_text("_target_: patient.method\nfound: true\n")
    (tmp_path / "mine/patient.py").write_text(PATIENT)
    (tmp_path / "press Ctrl-C").touch()
    return tmp_path / "press Ctrl-C"


def test_ctrl_c_saves_the_best_design_which_is_never_reused(cli, computed, ctrl_c):
    done = cli(*RUN)
    (row,) = read_runs("out").itertuples()
    assert (done.code, row.status, row.interrupted) == (130, "feasible", True)
    assert not verify(load_design(f"out/designs/{row.run_id}.json")).faults
    cli("run", "network=fig1")
    assert read_runs("out").interrupted.sum() == 1
    ctrl_c.unlink()
    assert cli(*RUN).code == cli(*RUN).code == 0 and len(computed) == 3
    assert list(read_runs("out").interrupted) == [False, False]
    assert superseded("interrupted") == [True]


@pytest.mark.parametrize("word", ["-m", "method.found=false"])
def test_ctrl_c_in_a_sweep_or_before_any_design_leaves_no_row(cli, ctrl_c, word):
    assert cli(*RUN, word).code == 130
    assert read_runs("out").empty and not Path("out/designs").exists()


@pytest.mark.parametrize(
    ("state", "line"),
    [
        ((1250.0, 1200.0), "best cost 1,250  bound 1,200  gap 4.00%"),
        ((None, 10.25), "best cost -  bound 10.2  gap -"),
        ((0.0, 0.0), "best cost 0  bound 0  gap -"),
    ],
)
def test_the_line(state, line):
    assert search_line(*state) == line


@pytest.mark.parametrize("terminal", [True, False])
def test_only_a_terminal_is_shown_the_line(capsys, monkeypatch, terminal):
    asked = []
    monkeypatch.setattr(progress, "_TICK_S", 0.001)
    monkeypatch.setattr(progress, "_QUIET_S", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: asked.append(1) or terminal)
    with progress.run_progress() as show:
        show("gap 10.00%")
        asked.clear()
        while len(asked) < 2:
            time.sleep(0.001)
    shown = capsys.readouterr().err
    assert (
        ("gap 10.00%  elapsed 0:00" in shown and shown.endswith(" \r")) if terminal else shown == ""
    )


def test_a_message_does_not_run_into_the_line(capsys, monkeypatch):
    monkeypatch.setattr(progress, "_TICK_S", 0.001)
    monkeypatch.setattr(progress, "_QUIET_S", 0)
    asked = []
    monkeypatch.setattr(sys.stderr, "isatty", lambda: asked.append(1) or True)
    with progress.reading_progress(lambda message: print(message, file=sys.stderr)) as say:
        while len(asked) < 2:
            time.sleep(0.001)
        say("A note.")
    before = capsys.readouterr().err.partition("A note.\n")[0]
    assert "reading  elapsed 0:00" in before and before.endswith(" \r")


def test_a_worker_passes_on_only_its_latest_line(monkeypatch):
    monkeypatch.setattr(progress, "_TICK_S", 0.001)
    sent = []
    with progress.relayed_progress(sent.append) as show:
        show("routing")
        while not sent:
            time.sleep(0.001)
        show("")
    assert set(sent) == {"routing"}


def test_a_sweep_counts_its_workers_by_stage():
    activities = {0: "routing", 1: "solving", 2: "", 3: "solving"}
    assert progress.activities_line(activities) == "solving (2), routing"
