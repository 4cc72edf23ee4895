"""Any other solver that PuLP drives. We take its design, and none of its claims."""

import inspect
import math
import time

import pulp

from pcycle_lab.solving.adapters.task import Adapter, PulpCall, Statement

_NEARLY_ALL = 0.9  # A solver that used this share of its time was most likely stopped by it.


def adapter_for(interface: str) -> Adapter:
    """An adapter for PuLP's ``interface``, about which nothing more is known."""
    return Adapter(_solve, lambda: f"{interface} of unknown version", precision=None)


def _solve(task: PulpCall) -> Statement:
    seconds = max(1, math.floor(task.time_limit_s))  # Some take only whole seconds.
    wanted = {"timeLimit": seconds, "gapRel": task.gap, "threads": 1}
    accepted = inspect.signature(type(pulp.getSolver(task.interface, msg=False))).parameters
    settings = {key: value for key, value in wanted.items() if key in accepted}
    solver = pulp.getSolver(task.interface, msg=False, **settings)
    solver.tmpDir = "."
    started = time.perf_counter()
    task.model.solve(solver)
    return Statement(task.values(), stopped=time.perf_counter() - started > _NEARLY_ALL * seconds)
