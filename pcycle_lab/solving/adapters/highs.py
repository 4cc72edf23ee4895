"""HiGHS, through highspy. It hands over each better solution as it finds it."""

from importlib import metadata
from typing import Any

import highspy
import numpy as np
import pulp

from pcycle_lab.errors import SolverError
from pcycle_lab.solving.adapters.task import INFEASIBLE, Adapter, PulpCall, Statement

_EVENTS = highspy.cb.HighsCallbackType
_BOUND_STEP = 1e-4  # A bound is news once it has risen by this share.


def _solve(task: PulpCall) -> Statement:
    reported_bound = 0.0

    def on_event(kind: Any, _text: str, found: Any, _input: Any, _data: Any) -> None:
        nonlocal reported_bound
        if kind == _EVENTS.kCallbackMipImprovingSolution:
            task.report(Statement(np.array(found.mip_solution), found.mip_dual_bound))
        elif reported_bound * (1 + _BOUND_STEP) < found.mip_dual_bound:
            reported_bound = found.mip_dual_bound
            task.report(Statement(bound=reported_bound))

    task.model.solve(
        pulp.HiGHS(
            msg=False,
            threads=1,
            timeLimit=task.time_limit_s,
            gapRel=task.gap,  # Neither default is zero.
            gapAbs=0.0,
            callbackTuple=(on_event, None),
            callbacksToActivate=[
                _EVENTS.kCallbackMipImprovingSolution,
                _EVENTS.kCallbackMipInterrupt,
            ],
        )
    )
    highs, statuses = task.model.solverModel, highspy.HighsModelStatus
    status = highs.getModelStatus()
    if status in (statuses.kInfeasible, statuses.kUnboundedOrInfeasible):
        return INFEASIBLE
    values, bound = np.array(highs.getSolution().col_value), highs.getInfo().mip_dual_bound
    if status in (statuses.kOptimal, statuses.kTimeLimit):
        return Statement(values, bound, stopped=status == statuses.kTimeLimit)
    raise SolverError(f"HiGHS stopped with: {highs.modelStatusToString(status)}.")


ADAPTER = Adapter(_solve, lambda: f"HiGHS {metadata.version('highspy')}")
