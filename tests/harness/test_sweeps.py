"""Whole sweeps, as separate processes."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from pcycle_lab import read_runs

VARYING = ["routing_s", "candidates_s", "solve_s", "solve_cpu_s", "workers"]
SMALL = ["method=er,ts,colgen", "max_hops=4", "seed=0,1", "traffic=centralized"]
MOODY = """
import os
from pcycle_lab import Er
from helper import GREETING

def moody(problem, search, mood):
    print(GREETING)
    if mood == "raise":
        raise RuntimeError("not today")
    if mood == "die":
        os._exit(3)
    return Er()(problem, search)
"""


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


def test_every_launcher_and_hash_seed_gives_the_same_rows(start, tmp_path):
    launchers = {
        "serial": ["hydra/launcher=basic"],
        "two [2] ${x} é": ["hydra.launcher.n_jobs=2"],
        "submitit 50%": ["hydra/launcher=submitit_local"],
    }
    for number, (out, launcher) in enumerate(launchers.items()):
        err = finish(start(*SMALL, *launcher, f"out={out}", PYTHONHASHSEED=str(number)))
        assert err == f"Rows: {out}/runs.csv\n"
    serial, *others = (read_runs(tmp_path / out) for out in launchers)
    assert len(serial) == 6 and (set(serial.workers), set(others[0].workers)) == ({1}, {2})
    assert all(rows.drop(columns=VARYING).equals(serial.drop(columns=VARYING)) for rows in others)
    assert sorted(path.name for path in tmp_path.iterdir()) == sorted(launchers)
    written = "".join(path.read_text() for path in tmp_path.rglob("*") if path.is_file())
    assert str(tmp_path) not in written


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
@pytest.mark.parametrize("ending", ["Ctrl-C", "kill -9"])
def test_an_ended_sweep_does_only_what_is_missing(start, tmp_path, ending):
    arguments = ["seed=range(300)", "max_hops=4", "hydra.launcher.n_jobs=2"]
    process = start(*arguments)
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
    assert len(stored) < 300
    assert f"{len(stored)} of 300 runs are already stored" in finish(start(*arguments))
    assert all(path.read_bytes() == content for path, content in stored.items())
    assert list(read_runs(tmp_path / "out").seed) == list(range(300))
    assert not list(tmp_path.glob("out/store/jobs/*"))


def test_two_sweeps_share_a_folder(start, tmp_path):
    both = [start(f"seed=range({a},{a + 40})", "hydra.launcher.n_jobs=1") for a in (0, 20)]
    for process in both:
        finish(process)
    assert list(read_runs(tmp_path / "out").seed) == list(range(60))


def test_a_failing_run_gives_a_row_and_an_edited_method_is_run_again(start, tmp_path):
    Path(tmp_path, "mine/method").mkdir(parents=True)
    Path(tmp_path, "mine/method/moody.yaml").write_text("_target_: moody.moody\nmood: fine\n")
    Path(tmp_path, "mine/moody.py").write_text(MOODY)
    Path(tmp_path, "mine/helper.py").write_text("GREETING = 'hello'")
    arguments = ["--config-dir", "mine", "method=er,moody", "hydra.launcher.n_jobs=1"]
    assert "not today" in finish(start(*arguments, "method.mood=raise,die,fine"), 1)
    rows = read_runs(tmp_path / "out").fillna({"method.mood": "-"})
    statuses = dict(zip(rows["method.mood"], rows.status, strict=True))
    assert statuses == {"-": "feasible", "raise": "error", "die": "error", "fine": "feasible"}
    Path(tmp_path, "mine/helper.py").write_text("GREETING = 'good day'")
    err = finish(start(*arguments))
    assert "good day" in err and "1 of 2 runs are already stored" in err
    assert len(read_runs(tmp_path / "out")) == 2


def test_memory_is_measured_on_request(start, tmp_path):
    finish(start("measure_memory=true"))
    assert 50 < read_runs(tmp_path / "out").peak_memory_mb[0] < 2000
