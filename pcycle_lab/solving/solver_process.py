"""Running solvers in a child process, so that the time limit holds whatever they do."""

import math
import shutil
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field, replace

import numpy as np

from pcycle_lab.errors import SolverError
from pcycle_lab.model.dot import dot
from pcycle_lab.model.method import CONTRADICTION, contradicts
from pcycle_lab.solving.program import Answer, Program
from pcycle_lab.solving.supervisor import ChildEnded, ChildProcess

MAX_ENTRIES = 20_000_000
"""PuLP takes over 200 bytes for each entry of the matrix."""

GRACE_S = 0.5
"""After the limit a solver gets this long to stop, then as long again once interrupted."""

GRACE_AFTER_CTRL_C_S = 5.0
"""How long a solver that has announced a solution may take to hand it over after Ctrl-C."""

_WORKER = "pcycle_lab.solving.solver_worker"
_START_WITHIN_S = 300.0


@dataclass(frozen=True)
class Reply:
    """A message from the solver process. The ``final`` one ends its work on a request."""

    answer: Answer = field(default_factory=Answer)
    error: str = ""
    final: bool = True
    commands_cpu_s: float = 0.0
    """In a final reply, the processor time of all solvers that have run as commands so far."""


class _Progress:
    """The best that a solver has handed over so far. It passes each report on."""

    def __init__(self, program: Program, report: Callable[[Answer], None] | None) -> None:
        self.best = Answer(hit_time_limit=True)
        self.withheld = False
        """Whether the solver's last solution was only announced."""
        self._cost, self._report = program.cost, report

    def hear(self, answer: Answer) -> None:
        """Keep ``answer`` as what a run that is cut off now would return, and pass it on."""
        if answer.values is not None or answer.cost_found is not None:
            self.withheld = answer.values is None
        self.best = self.completed(replace(answer, hit_time_limit=True))
        if self._report:
            self._report(answer)

    def completed(self, answer: Answer) -> Answer:
        """``answer``, with what was heard earlier where the solver says less at its end."""
        solutions = [each.values for each in (answer, self.best) if each.values is not None]
        values = min(solutions, key=lambda values: dot(self._cost, values), default=None)
        if answer.hit_time_limit:
            doubt = answer.doubt or self.best.doubt
            bound = 0.0 if doubt else max(answer.bound, self.best.bound)
            answer = Answer(values, bound, hit_time_limit=True, doubt=doubt)
        if values is not None and contradicts(answer.bound, dot(self._cost, values)):
            return Answer(values, hit_time_limit=answer.hit_time_limit, doubt=CONTRADICTION)
        return answer


class SolverProcess:
    """A child that solves one program after another, with a scratch folder of its own."""

    def __init__(self) -> None:
        self._child: ChildProcess | None = None
        self._folder = ""
        self._earlier_children_cpu_s = 0.0
        self._commands_cpu_s = 0.0

    def start(self) -> ChildProcess:
        """Start the child unless it runs, and wait until it has loaded PuLP."""
        if self._child is None:
            self._folder = tempfile.mkdtemp(prefix="pcycle-lab-")
            self._child = ChildProcess(_WORKER, self._folder, quiet=True)
            try:
                self._child.receive(time.perf_counter() + _START_WITHIN_S)
            except (ChildEnded, TimeoutError):
                self.stop()
                raise SolverError(
                    "The solver process did not start. Check that PuLP is installed."
                ) from None
            except KeyboardInterrupt:
                self.stop()
                raise
        return self._child

    def stop(self) -> None:
        """End the child and its solver at once, and remove their folder."""
        if self._child is None:
            return
        self._earlier_children_cpu_s, self._commands_cpu_s = self.cpu_s(), 0.0
        self._child.stop()
        self._child = None
        shutil.rmtree(self._folder, ignore_errors=True)

    def cpu_s(self) -> float:
        """Processor time that the child and its solvers have used so far."""
        living_s = self._child.cpu_s() if self._child else 0.0
        return self._earlier_children_cpu_s + self._commands_cpu_s + living_s

    def solve(
        self,
        program: Program,
        solver: str,
        deadline: float,
        gap: float,
        report: Callable[[Answer], None] | None = None,
    ) -> Answer:
        """See :func:`solve_program`."""
        child, progress = self.start(), _Progress(program, report)
        try:
            child.send((program, solver, deadline - time.perf_counter(), gap))
            reply = self._final_reply(child, progress, deadline + GRACE_S)
            if reply is None:
                return self._call_off(child, progress, GRACE_S)
        except KeyboardInterrupt:
            with suppress(ChildEnded):
                wait_s = GRACE_AFTER_CTRL_C_S if progress.withheld else GRACE_S
                progress.hear(self._call_off(child, progress, wait_s))
            raise
        except ChildEnded:
            self.stop()
            raise SolverError("The solver process died, most likely for lack of memory.") from None
        except BaseException:
            self.stop()
            raise
        if reply.error:
            raise SolverError(reply.error)
        return progress.completed(reply.answer)

    def _call_off(self, child: ChildProcess, progress: _Progress, wait_s: float) -> Answer:
        """Interrupt the solver, which most answer with their best solution, or else end it."""
        reply = None
        try:
            child.interrupt()
            reply = self._final_reply(child, progress, time.perf_counter() + wait_s)
        finally:
            if reply is None:
                self.stop()
        if reply is None or reply.error:
            return progress.best
        answer = reply.answer
        if not answer.hit_time_limit:  # An interrupted step can pass for a proof.
            answer = Answer(answer.values, hit_time_limit=True, doubt=answer.doubt)
        return progress.completed(answer)

    def _final_reply(
        self, child: ChildProcess, progress: _Progress, deadline: float
    ) -> Reply | None:
        """Listen to reports until the final reply comes. None if ``deadline`` comes first."""
        while True:
            try:
                reply: Reply = child.receive(deadline)
            except TimeoutError:
                return None
            if reply.final:
                self._commands_cpu_s = reply.commands_cpu_s
                return reply
            progress.hear(reply.answer)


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


def solve_program(
    program: Program,
    solver: str,
    deadline: float,
    gap: float,
    report: Callable[[Answer], None] | None = None,
) -> Answer:
    """Solve on one thread, and return by ``deadline`` plus twice the grace.

    ``report`` hears of each better solution, cost and bound along the way. After Ctrl-C it hears
    of the solver's best solution, and then the KeyboardInterrupt goes on.
    """
    # Solvers differ over a row without entries, so such rows are settled here.
    empty = np.diff(program.matrix.indptr) == 0
    if (program.lower[empty] > 0).any() or (program.upper[empty] < 0).any():
        return Answer(bound=math.inf)
    rows = np.flatnonzero(~empty)
    if not len(rows):
        return Answer(np.zeros(len(program.cost), np.int64))
    program = Program(program.cost, program.matrix[rows], program.lower[rows], program.upper[rows])
    with solver_session() as process:
        return process.solve(program, solver, deadline, gap, report)
