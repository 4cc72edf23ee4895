"""Whole sweeps, with real child processes and signals."""

import errno
import json
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil
import pytest

from pcycle_lab import read_runs
from pcycle_lab.harness.config.configs import Configs
from pcycle_lab.harness.planning.planner import Planner
from pcycle_lab.harness.running.launching import Launcher
from pcycle_lab.harness.running.sweep import run_sweep
from pcycle_lab.harness.store.records import Store
from pcycle_lab.model.kinds import DESIGN
from tests.harness.folders import superseded

VARYING = [name for name, column in DESIGN.results.items() if column.is_effort] + ["workers"]
SMALL = ["method=er,colgen", "max_hops=4", "seed=0,1,2", "traffic=centralized"]
MOODY = """
import os
from pcycle_lab import Er

def moody(problem, search, mood):
    print("What a method prints must not disturb the replies.")
    if mood == "raise":
        raise RuntimeError("not today")
    if mood == "die":
        os._exit(3)
    return Er()(problem, search)
"""


def hear_ctrl_c():
    """A shell's background job ignores SIGINT, and so would every process that it starts."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


@pytest.fixture
def start(tmp_path):
    def started(*arguments, **environment):
        return subprocess.Popen(
            [sys.executable, "-m", "pcycle_lab", "run", "-m", *arguments],
            cwd=tmp_path,
            env={**os.environ, "SWEEP_UNDER_TEST": str(tmp_path), **environment},
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            start_new_session=True,
            preexec_fn=hear_ctrl_c if os.name == "posix" else None,
        )

    return started


def finish(process, code=0):
    _, err = process.communicate(timeout=600)
    assert process.returncode == code and "Traceback" not in err, err
    return err


def wait_for(condition):
    give_up = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < give_up
        time.sleep(0.02)


def leftovers(folder):
    processes = psutil.process_iter(["environ"])
    return [
        p for p in processes if (p.info["environ"] or {}).get("SWEEP_UNDER_TEST") == str(folder)
    ]


@pytest.mark.long
def test_every_launcher_and_hash_seed_gives_the_same_rows(start, cli, monkeypatch, tmp_path):
    launchers = {
        "serial": ["hydra/launcher=basic"],
        "two [2] ${x} é": ["hydra.launcher.n_jobs=2", "+hydra.job.env_set.PYTHONHASHSEED='1'"],
        "submitit 50%": ["hydra/launcher=submitit_local", "hydra.launcher.max_jobs=1"],
    }
    first, *rest = ([*SMALL, *launcher, f"out={out}"] for out, launcher in launchers.items())
    assert finish(start(*first, PYTHONHASHSEED="0")) == "Rows: serial/runs.csv\n"
    monkeypatch.setenv("PYTHONHASHSEED", "2")
    for arguments in rest:
        done = cli("run", "-m", *arguments)
        assert done.code == 0 and len(done.err.splitlines()) == 1
    serial, *others = (read_runs(tmp_path / out) for out in launchers)
    assert len(serial) == 6 and (set(serial.workers), set(others[0].workers)) == ({1}, {2})
    assert all(rows.drop(columns=VARYING).equals(serial.drop(columns=VARYING)) for rows in others)
    assert sorted(path.name for path in tmp_path.iterdir()) == sorted(launchers)
    written = "".join(path.read_text() for path in tmp_path.rglob("*") if path.is_file())
    assert str(tmp_path) not in written


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
@pytest.mark.parametrize("ending", ["Ctrl-C", "kill -9"])
@pytest.mark.long
def test_an_ended_sweep_does_only_what_is_missing(start, cli, computed, tmp_path, ending):
    process = start("seed=range(2000)", "max_hops=4", "hydra.launcher.n_jobs=1")
    wait_for(lambda: len(list(tmp_path.glob("out/store/*.json"))) >= 5)
    if ending == "Ctrl-C":
        os.killpg(process.pid, signal.SIGINT)
        assert "same command" in finish(process, 130)
        assert len(read_runs(tmp_path / "out")) >= 5
    else:
        process.kill()
        process.communicate()
    wait_for(lambda: not leftovers(tmp_path))
    stored = {path: path.read_bytes() for path in tmp_path.glob("out/store/*.json")}
    seeds = [*sorted(json.loads(record)["row"]["seed"] for record in stored.values()), 2000]
    done = cli("run", "-m", "max_hops=4", f"seed={','.join(map(str, seeds))}")
    assert len(stored) < 2000 and computed == [2000] and "are already stored" in done.err
    assert all(path.read_bytes() == content for path, content in stored.items())
    rows = read_runs(tmp_path / "out")
    assert list(rows.seed) == seeds and set(rows.status) == {"feasible"}


def test_a_failure_to_store_ends_every_worker(cli, computed, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Store, "save", full)
    done = cli("run", "-m", "seed=range(50)", "max_hops=4", "hydra.launcher.n_jobs=2")
    assert done.code == 1 and "No space left" in done.err and len(computed) <= 2


def test_two_sweeps_share_a_folder(cli, computed, tmp_path):
    sweeps = [{"max_hops": (4,), "seed": tuple(range(a, a + 20))} for a in (0, 10)]
    runs = [Planner(Configs(), print).plan([axes], Path("out")).runs for axes in sweeps]
    launcher = Launcher(Configs(), [])
    with ThreadPoolExecutor() as threads:  # Each opens the locks anew, as two processes would.
        done = threads.map(lambda part: run_sweep(part, Path("out"), launcher, print), runs)
        assert [len(records) for records in done] == [20, 20]
    assert list(read_runs("out").seed) == list(range(30)) and not superseded()


@pytest.mark.long
def test_a_run_that_raises_or_dies_gives_a_row_and_the_others_go_on(cli, tmp_path):
    Path("mine/method").mkdir(parents=True)
    Path("mine/method/moody.yaml").write_text("_target_: moody.moody\nmood: fine\n")
    Path("mine/moody.py").write_text(MOODY)
    arguments = ["--config-dir", "mine", "method=moody", "max_hops=4", "hydra.launcher.n_jobs=1"]
    done = cli("run", "-m", *arguments, "method.mood=raise,die,fine")
    assert done.code == 1 and "not today" in done.err and "status 3" in done.err
    rows = read_runs("out")
    statuses = dict(zip(rows["method.mood"], rows.status, strict=True))
    assert statuses == {"raise": "error", "die": "error", "fine": "feasible"}


def test_memory_is_measured_on_request(cli):
    assert cli("run", "measure_memory=true").code == 0
    assert 50 < read_runs("out").peak_memory_mb[0] < 2000
