"""GLPK, run as the command glpsol. Its verdict and its bound are only in its log."""

import re
import subprocess
from dataclasses import replace

import pulp

from pcycle_lab.errors import SolverError
from pcycle_lab.solving.adapters.live_log import at_least, live_log
from pcycle_lab.solving.adapters.task import INFEASIBLE, Adapter, PulpCall, Statement

_CANNOT_RUN = "GLPK could not run on this machine. Use solver=highs."
_LONGEST_LIMIT_S = 2_000_000  # glpsol counts milliseconds in 32 bits.
# Matches "mip = 287 >= 280"
_PROGRESS = re.compile(r"(?:mip =|>>>>>) +(?:(\d\S+)|not found yet) >= +(\d\S+)")


def _version() -> str:
    try:
        banner = subprocess.run(["glpsol", "--version"], capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        raise SolverError(_CANNOT_RUN) from None
    number = re.search(rb"\d+\.\d+", banner)  # Matches b"5.0"
    return f"GLPK {number[0].decode() if number else 'of unknown version'}"


def _solve(task: PulpCall) -> Statement:
    def on_line(line: str) -> None:
        if found := _PROGRESS.search(line):
            cost = float(found[1]) if found[1] else None
            task.report(Statement(bound=at_least(found[2]), cost=cost))

    # glpsol takes whole seconds. Rounding up would have it ended before it wrote its solution.
    seconds = int(min(max(1, task.time_limit_s), _LONGEST_LIMIT_S))
    with live_log(on_line) as log:
        options = ["--mipgap", repr(float(task.gap)), "--log", log.path]
        command = pulp.GLPK_CMD(msg=False, timeLimit=seconds, options=options)
        command.tmpDir = "."
        try:
            task.model.solve(command)
        except (OSError, pulp.PulpSolverError):
            raise SolverError(_CANNOT_RUN) from None
    return replace(read_log(log.text), values=task.values())


def read_log(log: str) -> Statement:
    """GLPK's verdict at the end of its log."""
    bound = max([0.0, *(at_least(bound) for _, bound in _PROGRESS.findall(log))])
    if "TIME LIMIT EXCEEDED" in log:
        return Statement(bound=bound, stopped=True)
    if "RELATIVE MIP GAP TOLERANCE REACHED" in log:
        return Statement(bound=bound)
    if "INTEGER OPTIMAL SOLUTION FOUND" in log:
        return Statement(bound=bound, exhausted=True)
    # Matches "HAS NO FEASIBLE SOLUTION"
    if re.search(r"HAS NO (PRIMAL |INTEGER )?FEASIBLE SOLUTION", log):
        return INFEASIBLE
    return Statement()


# GLPK drops a branch whose bound is within 1e-7 of the best cost, and glpsol cannot change that.
ADAPTER = Adapter(_solve, _version, precision=2e-7)
