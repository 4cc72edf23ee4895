"""CBC, run as a command. Its verdict and its bound are only in its log."""

import re
import subprocess
from collections.abc import Iterator
from contextlib import nullcontext, suppress
from dataclasses import replace
from functools import cache
from importlib import import_module

import pulp

from pcycle_lab.errors import SolverError
from pcycle_lab.solving.adapters.live_log import at_least, live_log
from pcycle_lab.solving.adapters.task import INFEASIBLE, Adapter, PulpCall, Statement

_REMEDY = "Use solver=highs, or install another CBC: pip install cbcbox, or put cbc on the PATH."
_CANNOT_RUN = f"CBC could not run on this machine. {_REMEDY}"
_NUMBER = r"(\d+\.?\d*(?:e[-+]\d+)?)"
_SOLUTION = re.compile(rf"Integer solution of {_NUMBER}")  # Matches "Integer solution of 287"
_BOUND = re.compile(  # Matches "Continuous objective value is 280 - 0.01 sec"
    rf"^(?:Continuous objective value is|Cbc0010I .* best possible) {_NUMBER} [-( ]+{_NUMBER} sec"
)
_IN_GOOD_TIME = 0.9  # Of the time limit.


@cache
def cbc_path() -> str:
    """The first CBC that runs here. Raises SolverError if none does."""
    for path in _places():
        if _banner(path) is not None:
            return path
    raise SolverError(_CANNOT_RUN)


def _places() -> Iterator[str]:
    """PuLP 3 bundles a CBC, which not every Mac can run. PuLP 4 finds that of cbcbox."""
    if bundled := getattr(pulp, "PULP_CBC_CMD", None):
        yield str(bundled.pulp_cbc_path)
    yield str(pulp.COIN_CMD().path)
    with suppress(ImportError):
        yield str(import_module("cbcbox").cbc_bin_path())
    yield "cbc"


def _banner(path: str) -> str | None:
    """What the program at ``path`` prints as it starts, or None if it does not run."""
    try:
        return subprocess.run(
            [path, "-quit"], stdin=subprocess.DEVNULL, capture_output=True, check=True
        ).stdout.decode(errors="replace")
    except (OSError, subprocess.CalledProcessError):
        return None


def _version() -> str:
    banner = _banner(cbc_path())
    if banner is None:
        raise SolverError(_CANNOT_RUN)
    # Matches "Version: 2.10.3"
    number = re.search(r"(?:Version:|CBC) +(v?\d\S*|[Dd]evel\S*)", banner)
    return f"CBC {number[1] if number else 'of unknown version'}"


def _solve(task: PulpCall) -> Statement:
    def on_line(line: str) -> None:
        if claim := read_progress(line, task.time_limit_s):
            task.report(claim)

    # No `threads`: CBC is serial without it, and can hang with it.
    command = pulp.COIN_CMD(
        path=cbc_path(), msg=False, timeLimit=task.time_limit_s, gapRel=task.gap, gapAbs=0
    )
    command.tmpDir = "."  # PuLP splits its command line at spaces, even those in a path.
    command.capture_log = nullcontext  # PuLP 4 would take the output for a log of its own.
    with live_log(on_line) as log:
        command.get_pipe = log.open  # Not `logPath`, which PuLP 4 would try to read back.
        try:
            task.model.solve(command)
        except (OSError, pulp.PulpSolverError):
            raise SolverError(_CANNOT_RUN) from None
    return replace(read_log(log.text, task.time_limit_s), values=task.values())


def read_progress(line: str, time_limit_s: float) -> Statement | None:
    """The cost or the bound that one line of the log announces.

    CBC can take a relaxation that its time limit cut short for an infeasible one, and then
    prints a bound that is too high. So no bound is taken from near the limit.
    """
    if found := _SOLUTION.search(line):
        return Statement(cost=float(found[1]))
    found = _BOUND.search(line)
    if found and float(found[2]) < _IN_GOOD_TIME * time_limit_s:
        return Statement(bound=at_least(found[1]))
    return None


def read_log(log: str, time_limit_s: float) -> Statement:
    """CBC's verdict at the end of its log."""
    result = "".join(re.findall(r"^Result - (.*)", log, re.MULTILINE))  # Matches "Result - Stopped"
    if result.startswith("Optimal"):
        # Matches "Lower bound: 280"
        printed = re.findall(rf"^Lower bound:\s+{_NUMBER}\s*$", log, re.MULTILINE)
        # Matches "Exiting as integer gap"
        stopped_at_gap = re.search(r"gap tolerance|Exiting as integer gap", log)
        bound = max([0.0, *map(at_least, printed)])
        return Statement(bound=bound, exhausted=not stopped_at_gap)
    if re.search(r"Stopped|ctrl-c", result):  # Matches "Stopped on time"
        claims = filter(None, (read_progress(line, time_limit_s) for line in log.splitlines()))
        return Statement(bound=max((claim.bound for claim in claims), default=0.0), stopped=True)
    if re.search(r"infeasible", result or log, re.IGNORECASE):  # Matches "Infeasible"
        return INFEASIBLE
    return Statement()


ADAPTER = Adapter(_solve, _version)
