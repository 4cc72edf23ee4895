"""The watchdog, against a stand-in for CBC that ignores its time limit and interrupts."""

import contextvars
import math
import os
import signal
import subprocess
import sys
import tempfile
import time

import numpy as np
import psutil
import pytest
from scipy.sparse import csr_array

from pcycle_lab import SolverError
from pcycle_lab.solving import solver_process
from pcycle_lab.solving.adapters import cbc
from pcycle_lab.solving.program import Program
from pcycle_lab.solving.solver_worker import CommandClock
from pcycle_lab.solving.supervisor import ChildEnded, ChildProcess
from tests.solving.programs import hard_cover, solved

pytestmark = pytest.mark.skipif(os.name != "posix", reason="the stand-in is a shell script")

PROGRAM = Program(np.ones(1), csr_array([[1]]), np.array([1.0]), np.array([math.inf]))
WORKER = """
import sys
from pcycle_lab.solving import solver_worker
from pcycle_lab.solving.adapters import cbc
cbc.cbc_path = lambda: {cbc!r}
solver_worker.main(sys.argv[1])
"""


def ends_soon(pid):
    for _ in range(200):
        try:
            if psutil.Process(pid).status() == psutil.STATUS_ZOMBIE:
                return True
        except psutil.NoSuchProcess:
            return True
        time.sleep(0.05)
    return False


@pytest.fixture
def solve_with(tmp_path, monkeypatch):
    def solve(script):
        stand_in = tmp_path / "cbc"
        stand_in.write_text(f"#!/bin/sh\necho $$ > '{tmp_path}/pid'\n{script}\n")
        stand_in.chmod(0o755)
        (tmp_path / "worker_with_stand_in.py").write_text(WORKER.format(cbc=str(stand_in)))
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


@pytest.mark.long
def test_a_solver_that_never_stops_is_ended_and_leaves_nothing(solve_with, tmp_path):
    answer = solve_with("trap '' INT TERM\nexec sleep 3600")
    assert answer.hit_time_limit and answer.values is None
    assert ends_soon(int((tmp_path / "pid").read_text()))
    assert not list((tmp_path / "scratch").iterdir())


def test_a_solver_that_cannot_run_names_highs(solve_with):
    with pytest.raises(SolverError, match="solver=highs"):
        solve_with("exit 126")


def test_a_missing_cbc_is_found_out_before_any_run(cli, monkeypatch, tmp_path):
    monkeypatch.setattr(cbc, "cbc_path", lambda: "no-such-cbc")
    done = cli("run", "-m", "method=er,ilp")
    assert done.code == 1 and "solver=highs" in done.err and not list(tmp_path.iterdir())


@pytest.mark.parametrize("solver", ["cbc", "highs"])
def test_ctrl_c_reports_the_solvers_best_solution_and_goes_on(solver):
    program, reports = hard_cover(), []

    def interrupt_at_the_first_solution(answer):
        is_first = not any(each.cost_found or each.values is not None for each in reports)
        reports.append(answer)
        if is_first and (answer.cost_found or answer.values is not None):
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        solved(program, solver, report=interrupt_at_the_first_solution)
    assert program.checked(reports[-1].values) is not None and reports[-1].bound <= 10
    assert solved(PROGRAM, solver).bound == 1


@pytest.mark.long
def test_a_solvers_time_counts_where_psutil_hides_ended_children(monkeypatch):
    real = psutil.Process.cpu_times
    hidden = {"children_user": 0.0, "children_system": 0.0}
    monkeypatch.setattr(psutil.Process, "cpu_times", lambda self: real(self)._replace(**hidden))
    with solver_process.solver_session() as process:
        child = process.start()
        before_s = process.cpu_s() - child.cpu_s()
        solved(hard_cover(), "cbc", gap=0.5)
        assert process.cpu_s() - child.cpu_s() > before_s + 0.005


def test_where_the_system_keeps_no_account_commands_are_sampled(monkeypatch):
    monkeypatch.setattr(os, "times", lambda: os.times_result([0] * 5))
    clock = CommandClock()
    busy = "import time\nwhile time.process_time() < 0.3: pass"
    with subprocess.Popen([sys.executable, "-c", busy]) as command:
        while command.poll() is None:
            clock.sample()
            time.sleep(0.02)
    assert clock.cpu_s() > 0.1


ECHO = """
import os, time
from pcycle_lab.solving.child import Parent
parent = Parent()
while request := parent.request():
    try:
        with parent.interruptible():
            parent.reply(os.getpid())
            time.sleep(request)
    except KeyboardInterrupt:
        parent.reply("interrupted")
"""


def test_a_child_is_interrupted_and_its_death_is_told(tmp_path, monkeypatch):
    (tmp_path / "sleeper.py").write_text(ECHO)
    monkeypatch.syspath_prepend(tmp_path)
    child = ChildProcess("sleeper")
    child.send(600)
    pid = child.receive()
    with pytest.raises(TimeoutError):
        child.receive(time.perf_counter() + 0.05)
    child.interrupt()
    assert child.receive() == "interrupted"
    os.kill(pid, signal.SIGTERM)
    with pytest.raises(ChildEnded) as ended:
        child.receive()
    assert ended.value.status == child.stop() == -signal.SIGTERM
