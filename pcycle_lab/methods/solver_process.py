"""Running solvers in a child process, so that the time limit holds whatever they do."""

from __future__ import annotations

import math
import os
import pickle
import queue
import shutil
import signal
import subprocess
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import IO, Any

import numpy as np
import psutil

from pcycle_lab.child import start_child
from pcycle_lab.errors import SolverError
from pcycle_lab.methods.program import Answer, Program

MAX_ENTRIES = 20_000_000
"""PuLP takes over 200 bytes for each entry of the matrix."""

GRACE_S = 0.5
"""After the limit a solver gets this long to stop, then as long again once interrupted."""

_WORKER = "pcycle_lab.methods.solver_worker"
_START_WITHIN_S = 300.0


class SolverProcess:
    """A child that solves one program after another, with a scratch folder of its own."""

    def __init__(self) -> None:
        self._child: subprocess.Popen[bytes] | None = None
        self._ended_cpu_s = 0.0

    def start(self) -> None:
        if self._child:
            return
        self._folder = tempfile.mkdtemp(prefix="pcycle-lab-")
        self._replies: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        self._child = start_child(_WORKER, self._folder, quiet=True)
        self._reader = threading.Thread(
            target=_read_replies, args=(self._child.stdout, self._replies), daemon=True
        )
        self._reader.start()
        if self._next_reply(time.perf_counter() + _START_WITHIN_S)[0] != "ready":
            self.stop()
            raise SolverError("The solver process did not start. Check that PuLP is installed.")

    def stop(self) -> None:
        if not self._child:
            return
        self._ended_cpu_s = self.cpu_s()
        solvers = self._family()[1:]
        self._child.kill()
        if hasattr(os, "killpg"):  # Also reaches a solver whose parent has died.
            with suppress(OSError):
                os.killpg(self._child.pid, signal.SIGKILL)
        for process in solvers:
            with suppress(psutil.Error):
                process.kill()
        self._child.wait()
        self._reader.join()
        for pipe in (self._child.stdin, self._child.stdout):
            with suppress(OSError):
                pipe.close() if pipe else None
        self._child = None
        shutil.rmtree(self._folder, ignore_errors=True)

    def cpu_s(self) -> float:
        """Processor time that the child and its solvers have used so far."""
        total = self._ended_cpu_s
        for process in self._family():
            with suppress(psutil.Error):
                total += sum(process.cpu_times()[:4])
        return total

    def solve(self, program: Program, solver: str, deadline: float, gap: float) -> Answer:
        self.start()
        try:
            return self._supervise(program, solver, deadline, gap)
        except BaseException:
            self.stop()
            raise

    def _supervise(self, program: Program, solver: str, deadline: float, gap: float) -> Answer:
        assert self._child and self._child.stdin
        with suppress(BrokenPipeError):  # The reader reports a child that has died.
            pickle.dump((program, solver, deadline - time.perf_counter(), gap), self._child.stdin)
            self._child.stdin.flush()
        best, interrupted = Answer(hit_time_limit=True), False
        while True:
            kind, content = self._next_reply(deadline + GRACE_S * (1 + interrupted))
            if kind == "done":
                return content if content.values is not None or best.values is None else best
            if kind == "better":
                best = content
            elif interrupted:
                self.stop()
                return best
            elif kind == "late":
                interrupted = True
                for process in self._family()[1:]:  # CBC answers this with its best solution.
                    with suppress(psutil.Error, ValueError):
                        process.send_signal(signal.SIGINT)
            else:
                raise SolverError(content)

    def _next_reply(self, deadline: float) -> tuple[str, Any]:
        wait_s = min(max(0.0, deadline - time.perf_counter()), threading.TIMEOUT_MAX)
        try:
            return self._replies.get(timeout=wait_s)
        except queue.Empty:
            return "late", None

    def _family(self) -> list[psutil.Process]:
        with suppress(psutil.Error):
            if self._child:
                child = psutil.Process(self._child.pid)
                return [child, *child.children(recursive=True)]
        return []


def _read_replies(pipe: IO[bytes], replies: queue.SimpleQueue[tuple[str, Any]]) -> None:
    with suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            replies.put(pickle.load(pipe))
    replies.put(("error", "The solver process died, most likely for lack of memory."))


_session: ContextVar[SolverProcess | None] = ContextVar("solver_session", default=None)


@contextmanager
def solver_session() -> Iterator[SolverProcess]:
    """Share one solver process within the block. It starts on first use and ends with the block."""
    if shared := _session.get():
        yield shared
        return
    process = SolverProcess()
    token = _session.set(process)
    try:
        yield process
    finally:
        _session.reset(token)
        process.stop()


def solve_program(program: Program, solver: str, deadline: float, gap: float) -> Answer:
    """Solve with CBC or HiGHS on one thread, and return by ``deadline`` plus twice the grace."""
    empty = np.diff(program.matrix.indptr) == 0
    if (program.lower[empty] > 0).any() or (program.upper[empty] < 0).any():
        return Answer(bound=math.inf)
    rows = np.flatnonzero(~empty)
    program = Program(program.cost, program.matrix[rows], program.lower[rows], program.upper[rows])
    with solver_session() as process:
        return process.solve(program, solver, deadline, gap)
