"""The process that computes a sweep's runs starts without needless work."""

import subprocess
import sys
from pathlib import Path

from pcycle_lab import read_runs
from pcycle_lab.model.kinds import TASK_KINDS

LOOKING = """
import gc, numba
from pcycle_lab import Outcome

def method(problem, search):
    searched = any(thing is vars(numba) for thing in gc.get_objects())
    return Outcome(message=f"collecting {gc.isenabled()}, libraries searched {searched}")
"""


def test_no_executor_imports_hydra():
    modules = [f"pcycle_lab.{kind.executor.partition(':')[0]}" for kind in TASK_KINDS.values()]
    imports = ", ".join(["sys", "pcycle_lab.harness.running.execution", *modules])
    command = [sys.executable, "-c", f"import {imports}; print(*sys.modules)"]
    loaded = subprocess.check_output(command, text=True).split()
    assert "numba" in loaded and "hydra" not in loaded


def test_a_worker_collects_garbage_but_not_among_its_libraries(cli):
    Path("mine/method").mkdir(parents=True)
    Path("mine/looking.py").write_text(LOOKING)
    Path("mine/method/looking.yaml").write_text("_target_: looking.method\n")
    keys = "method=looking", "network=fig1", "seed=0,1", "hydra.launcher.n_jobs=1"
    cli("run", "-m", "--config-dir", "mine", *keys)
    assert set(read_runs("out")["message"]) == {"collecting True, libraries searched False"}
