"""What is asked of Slurm, whose commands are stand-ins here, and what SIGTERM does to a job."""

import os
import pickle
import re
import signal
from pathlib import Path
from types import SimpleNamespace

import pytest

from pcycle_lab.harness.config.configs import Configs
from pcycle_lab.harness.planning.planner import Planner
from pcycle_lab.harness.running.cluster import Job
from pcycle_lab.harness.running.execution import Executor
from pcycle_lab.harness.running.run_process import Preempted
from pcycle_lab.harness.store.records import Store
from tests.harness.folders import failed

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs sh and signals")

REFUSING = 'cp "$1" asked; echo "sbatch: error: AssocMaxSubmitJobLimit" >&2; exit 1'


@pytest.fixture
def submit(cli, tmp_path, monkeypatch):
    """Sweeps on a Slurm that refuses all, and returns the jobs and minutes that were asked for."""
    pytest.importorskip("submitit")
    for name, body in {"sbatch": REFUSING, "srun": ""}.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{body}\n")
        (tmp_path / name).chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}:{os.environ['PATH']}")

    def call(text):
        words = text.replace("L.", "hydra.launcher.").split()
        done = cli("run", "-m", "method=ts", "hydra/launcher=slurm", *words)
        if Path("asked").exists():
            script = Path("asked").read_text()
            done.jobs = int(re.search(r"--array=0-(\d+)", script)[1]) + 1
            done.minutes = int(re.search(r"--time=(\d+)", script)[1])
        return done

    return call


def test_a_refused_array_says_that_nothing_was_submitted(submit):
    done = submit("seed=range(11) time_limit_s=3600 L.array_parallelism=2")
    assert (done.code, done.jobs, done.minutes) == (1, 11, 120)
    assert "Nothing was submitted: sbatch: error: AssocMaxSubmitJobLimit" in done.err
    assert "11 jobs" in done.err and "max_jobs" in done.err and "go on" not in done.err
    assert not list(Path("out/store/jobs").iterdir())


def test_fewer_jobs_are_longer(submit):
    done = submit("seed=range(11) time_limit_s=3600 L.max_jobs=3")
    assert done.jobs == 3 and 4 * 60 < done.minutes < 5 * 60


def test_a_job_outlasts_its_runs_time_limit(submit):
    assert 182 < submit("seed=0,1 time_limit_s=10800").minutes < 240


def test_a_users_job_time_is_never_changed(submit):
    done = submit("seed=0,1 time_limit_s=10800 L.timeout_min=120")
    assert done.code == 2 and "does not fit" in done.err and not Path("asked").exists()
    done = submit("seed=range(6) time_limit_s=3600 L.timeout_min=120 L.max_jobs=2")
    assert done.minutes == 120 and "Warning: a job may need" in done.err


@pytest.mark.parametrize("words", ["max_jobs=5", "max_jobs=0 hydra/launcher=slurm"])
def test_max_jobs_is_checked(cli, words):
    done = cli("run", *f"hydra.launcher.{words}".split())
    assert done.code == 2 and "max_jobs" in done.err


@pytest.mark.parametrize(
    ("disturbances", "status"),
    [(["child"], "feasible"), (["solver", "child"], "feasible"), (["child"] * 3, "error")],
)
def test_a_run_that_sigterm_spoils_is_started_again(
    computed, tmp_path, monkeypatch, disturbances, status
):
    execute, left, heard = Executor.execute, list(disturbances), []

    def disturbed(self, run, show=None):
        if not left:
            return execute(self, run)
        if left.pop() == "child":
            raise Preempted
        signal.raise_signal(signal.SIGTERM)
        return failed(run)

    monkeypatch.setattr(Executor, "execute", disturbed)
    runs = Planner(Configs(), print).plan([{"max_hops": (4,)}], tmp_path).runs
    (tmp_path / "0.pickle").write_bytes(pickle.dumps(runs))
    earlier = signal.signal(signal.SIGTERM, lambda *_: heard.append("solver"))  # As submitit does.
    try:
        for _ in ("first", "requeued"):
            Job(Store(tmp_path), tmp_path, 1, ())(SimpleNamespace(job=0))
    finally:
        signal.signal(signal.SIGTERM, earlier)
    assert Store(tmp_path).read(runs[0].run_id).row["status"] == status
    assert len(computed) == (status == "feasible") and len(heard) == disturbances.count("solver")
