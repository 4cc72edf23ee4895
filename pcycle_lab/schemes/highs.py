"""HiGHS in this process: on one thread, against a deadline, and open to Ctrl-C."""

import math
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import highspy
import numpy as np
from scipy.sparse import csr_array

from pcycle_lab.errors import SolverError
from pcycle_lab.model.kernel import Floats
from pcycle_lab.model.method import StopSearch, check_time

Status = highspy.HighsModelStatus
DUAL_SIMPLEX, PRIMAL_SIMPLEX = 1, 4
"""Values of the option ``simplex_strategy``."""

_PIVOTS_PER_CALL = 20_000  # Python notices Ctrl-C only between calls.


@contextmanager
def highs_session() -> Iterator[None]:
    """Run our models inside this, and the caller's own models still work before and after.

    HiGHS keeps one pool of threads, sized by the first model that runs, and refuses a later
    model that asks for another size. So the pool is dropped on the way in and on the way out.
    """
    highspy.Highs.resetGlobalScheduler(True)
    try:
        yield
    finally:
        highspy.Highs.resetGlobalScheduler(True)


def new_highs(**options: str | float) -> highspy.Highs:
    """An empty model that is silent and uses one thread. Run it inside a ``highs_session``."""
    highs = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, **options}.items():
        highs.setOptionValue(name, value)
    return highs


def run_linear(highs: highspy.Highs, deadline: float) -> highspy.HighsModelStatus:
    """Solve a linear program from its last basis. Raises ``StopSearch`` at the deadline."""
    highs.setOptionValue("simplex_iteration_limit", _PIVOTS_PER_CALL)
    while True:
        # For a linear program, HiGHS counts its limit over all runs of the model.
        highs.setOptionValue("time_limit", highs.getRunTime() + check_time(deadline))
        highs.run()
        if (status := highs.getModelStatus()) == Status.kTimeLimit:
            raise StopSearch
        if status != Status.kIterationLimit:
            return status


def run_to_optimum(highs: highspy.Highs, deadline: float) -> None:
    """Solve a linear program that has an optimum, starting afresh if HiGHS finds none.

    A second failure is a SolverError.
    """
    if run_linear(highs, deadline) == Status.kOptimal:
        return
    highs.clearSolver()  # Rounding errors can spoil a warm start.
    highs.setOptionValue("simplex_strategy", DUAL_SIMPLEX)
    if (status := run_linear(highs, deadline)) != Status.kOptimal:
        raise SolverError(f"HiGHS stopped with: {highs.modelStatusToString(status)}.")


def run_integer(highs: highspy.Highs, deadline: float) -> highspy.HighsModelStatus:
    """Solve an integer program. At the deadline it returns, so that its best can be read."""
    highs.clearSolver()  # With the basis of an earlier run, HiGHS can take twice its limit.
    highs.setOptionValue("simplex_iteration_limit", highspy.kHighsIInf)
    highs.setOptionValue("time_limit", check_time(deadline))
    with _stopped_by_ctrl_c(highs):
        highs.run()
    return highs.getModelStatus()


def bound_from_duals(
    duals: Floats, cost: Floats, most: Floats, rows: csr_array, lower: Floats, upper: Floats
) -> float:
    """A bound on cost · v for lower ≤ rows @ v ≤ upper and 0 ≤ v ≤ most, whatever the duals.

    For duals y of the right signs, cost · v = y · (rows @ v) + (cost − y · rows) · v. The rows'
    bounds limit the first term, and those of v the second.
    """
    sides = np.where(duals > 0, lower, upper)
    usable = np.isfinite(sides)
    reduced = cost - np.where(usable, duals, 0.0) @ rows
    bound = math.fsum([*(duals[usable] * sides[usable]), *(np.minimum(0.0, reduced) * most)])
    return bound - 1e-12 * abs(bound)


@contextmanager
def _stopped_by_ctrl_c(highs: highspy.Highs) -> Iterator[None]:
    """Hold Ctrl-C back until HiGHS has stopped, since no exception may pass through its code."""
    handler = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(handler):
        yield
        return
    pressed: list[int] = []

    def stop_if_pressed(event: Any) -> None:
        event.interrupt(bool(pressed))

    signal.signal(signal.SIGINT, lambda number, _frame: pressed.append(number))
    highs.cbMipInterrupt.subscribe(stop_if_pressed)
    try:
        yield
    finally:
        highs.cbMipInterrupt.unsubscribe(stop_if_pressed)
        signal.signal(signal.SIGINT, handler)
    if pressed:
        handler(signal.SIGINT, None)
