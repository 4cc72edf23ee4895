"""The watchdog, against a stand-in for CBC that ignores its time limit and interrupts."""

import contextvars
import math
import os
import sys
import tempfile
import time

import numpy as np
import psutil
import pytest
from scipy.sparse import csr_array

from pcycle_lab import SolverError
from pcycle_lab.methods import pulp_adapter, solver_process
from pcycle_lab.methods.program import Program

pytestmark = pytest.mark.skipif(os.name != "posix", reason="the stand-in is a shell script")

PROGRAM = Program(np.ones(1), csr_array([[1]]), np.array([1.0]), np.array([math.inf]))
WORKER = """
import sys
from pcycle_lab.methods import pulp_adapter, solver_worker
pulp_adapter.cbc_path = lambda: {cbc!r}
solver_worker.main(sys.argv[1])
"""


@pytest.fixture
def solve_with(tmp_path, monkeypatch):
    def solve(script):
        cbc = tmp_path / "cbc"
        cbc.write_text(f"#!/bin/sh\necho $$ > '{tmp_path}/pid'\n{script}\n")
        cbc.chmod(0o755)
        (tmp_path / "worker_with_stand_in.py").write_text(WORKER.format(cbc=str(cbc)))
        (tmp_path / "scratch").mkdir()
        monkeypatch.setattr(sys, "path", [str(tmp_path), *sys.path])
        monkeypatch.setattr(solver_process, "_WORKER", "worker_with_stand_in")
        monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "scratch"))

        def in_a_session_of_its_own():
            with solver_process.solver_session() as process:
                process.start()
                return solver_process.solve_program(PROGRAM, "cbc", time.perf_counter() + 1, 0)

        return contextvars.Context().run(in_a_session_of_its_own)

    return solve


def test_a_solver_that_never_stops_is_ended_and_leaves_nothing(solve_with, tmp_path):
    answer = solve_with("trap '' INT TERM\nexec sleep 3600")
    assert answer.hit_time_limit and answer.values is None
    pid = int((tmp_path / "pid").read_text())
    assert not psutil.pid_exists(pid) or psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    assert not list((tmp_path / "scratch").iterdir())


def test_a_solver_that_cannot_run_names_highs(solve_with):
    with pytest.raises(SolverError, match="solver=highs"):
        solve_with("exit 126")


def test_a_missing_cbc_is_found_out_before_any_run(cli, monkeypatch, tmp_path):
    monkeypatch.setattr(pulp_adapter, "cbc_path", lambda: "no-such-cbc")
    done = cli("run", "-m", "method=er,ilp")
    assert done.code == 1 and "solver=highs" in done.err and not list(tmp_path.iterdir())
