"""The one module that knows PuLP, in its versions 3 and 4. It runs in the solver process."""

from __future__ import annotations

import math
import re
import subprocess
import time
from collections.abc import Callable
from importlib import metadata
from pathlib import Path
from typing import Any

import highspy
import numpy as np
import pulp

from pcycle_lab.errors import SolverError
from pcycle_lab.methods.program import Answer, Program

_CBC_REMEDY = 'Use solver=highs, or install CBC with: pip install "pulp[cbc]"'
_CBC_FAILED = f"CBC could not run on this machine. {_CBC_REMEDY}"
_CBC_LOG = "cbc.log"


def solve_with_pulp(
    program: Program, solver: str, time_limit_s: float, gap: float, report: Callable[[Answer], None]
) -> Answer:
    """Solve in the current folder. ``report`` hears of each better solution along the way."""
    deadline = time.perf_counter() + time_limit_s
    model, variables = _build(program)
    remaining_s = deadline - time.perf_counter()
    if remaining_s <= 0:
        return Answer(hit_time_limit=True)
    try:
        if solver == "highs":
            answer = _highs(program, model, remaining_s, gap, report)
        else:
            answer = _cbc(program, model, variables, remaining_s, gap)
    except SolverError:
        if time.perf_counter() <= deadline:
            raise
        answer = Answer()  # Out of time in its first steps, CBC may end without a word.
    if not answer.hit_time_limit and time.perf_counter() > deadline:
        # CBC can take a step that its limit cut short for a proof, so no late proof is believed.
        return Answer(answer.values, hit_time_limit=True)
    return answer


def cbc_path() -> str:
    bundled = getattr(pulp, "PULP_CBC_CMD", None)
    return str(bundled.pulp_cbc_path if bundled else pulp.COIN_CMD().path)


def solver_version(solver: str) -> str:
    """The solver's name and version. Raises SolverError if it cannot run."""
    through = f"(PuLP {metadata.version('pulp')})"
    if solver == "highs":
        return f"HiGHS {metadata.version('highspy')} {through}"
    try:
        banner = subprocess.run(
            [cbc_path(), "-quit"], stdin=subprocess.DEVNULL, capture_output=True, check=True
        ).stdout.decode(errors="replace")
    except (OSError, subprocess.CalledProcessError):
        raise SolverError(_CBC_FAILED) from None
    number = re.search(r"(?:Version:|CBC) +(v?\d\S*|[Dd]evel\S*)", banner)
    return f"CBC {number[1] if number else 'of unknown version'} {through}"


def _build(program: Program) -> tuple[Any, list[Any]]:
    expression = getattr(pulp.LpAffineExpression, "from_list", pulp.LpAffineExpression)
    model = pulp.LpProblem("pcycles", pulp.LpMinimize)
    # PuLP 3 orders variables by name, and HiGHS reports them in that order.
    variables = [
        model.add_variable(f"n{index:09}", 0, None, pulp.LpInteger)
        for index in range(len(program.cost))
    ]
    model += expression(list(zip(variables, program.cost.tolist(), strict=True)))
    matrix = program.matrix
    for row, (lower, upper) in enumerate(zip(program.lower, program.upper, strict=True)):
        entries = slice(matrix.indptr[row], matrix.indptr[row + 1])
        terms = zip(matrix.indices[entries].tolist(), matrix.data[entries].tolist(), strict=True)
        total = expression([(variables[column], value) for column, value in terms])
        if lower == upper:
            model += total == float(lower)
        else:
            model += total >= float(lower) if upper == math.inf else total <= float(upper)
    return model, variables


def _highs(
    program: Program, model: Any, time_limit_s: float, gap: float, report: Callable[[Answer], None]
) -> Answer:
    def on_solution(_kind: Any, _text: str, found: Any, _input: Any, _data: Any) -> None:
        values = program.checked(np.array(found.mip_solution))
        if values is not None:
            report(Answer(values, max(0.0, found.mip_dual_bound), hit_time_limit=True))

    model.solve(
        pulp.HiGHS(
            msg=False,
            threads=1,
            timeLimit=time_limit_s,
            gapRel=gap,  # The default is not zero.
            callbackTuple=(on_solution, None),
            callbacksToActivate=[highspy.cb.HighsCallbackType.kCallbackMipImprovingSolution],
        )
    )
    highs, kinds = model.solverModel, highspy.HighsModelStatus
    status = highs.getModelStatus()
    if status in (kinds.kInfeasible, kinds.kUnboundedOrInfeasible):
        return Answer(bound=math.inf)
    if status not in (kinds.kOptimal, kinds.kTimeLimit):
        raise SolverError(f"HiGHS stopped with: {highs.modelStatusToString(status)}.")
    values = program.checked(np.array(highs.getSolution().col_value))
    bound = max(0.0, highs.getInfo().mip_dual_bound)
    if values is not None and status == kinds.kOptimal and not gap:
        bound = float(program.cost @ values)
    return Answer(values, bound, status == kinds.kTimeLimit)


def _cbc(
    program: Program, model: Any, variables: list[Any], time_limit_s: float, gap: float
) -> Answer:
    # No `threads`: CBC is serial without it, and can hang with it.
    command = pulp.COIN_CMD(
        path=cbc_path(), msg=False, timeLimit=time_limit_s, gapRel=gap, logPath=_CBC_LOG
    )
    command.tmpDir = "."  # PuLP splits its command line at spaces, even those in a path.
    try:
        model.solve(command)
    except (OSError, pulp.PulpSolverError):
        raise SolverError(_CBC_FAILED) from None
    values = program.checked(np.array([variable.varValue or 0.0 for variable in variables]))
    cost = None if values is None else float(program.cost @ values)
    bound, stopped = read_cbc_log(Path(_CBC_LOG).read_text(errors="replace"), cost, gap)
    return Answer(values, bound, stopped)


def read_cbc_log(log: str, cost: float | None, gap: float) -> tuple[float, bool]:
    """The bound that CBC proved, and whether it was stopped early.

    PuLP's status says "Optimal" after a time-out too, and carries no bound.
    """
    result = "".join(re.findall(r"^Result - (.*)", log, re.MULTILINE))
    # Cut short in preprocessing, CBC names no result, though its values may round to a solution.
    unfinished = cost is not None and not result.startswith("Optimal")
    stopped = unfinished or bool(re.search(r"Stopped|ctrl-c", result))
    if not stopped and cost is None:
        if re.search(r"infeasible", result or log, re.IGNORECASE):
            return math.inf, False
        raise SolverError(f"CBC gave no valid solution and no reason. {_CBC_REMEDY}")
    bounds = [0.0]
    for number in re.findall(r"^Lower bound:\s+(\d+\.?\d*)\s*$", log, re.MULTILINE):
        # The log rounds to its last digit, which may be upwards.
        bounds.append(float(number) - 0.5 * 10.0 ** -len(number.partition(".")[2]))
    if cost is not None and result.startswith("Optimal"):
        stopped_at_gap = gap > 0 and bool(re.search(r"gap tolerance|Exiting as integer gap", log))
        bounds.append(cost * (1 - gap) if stopped_at_gap else cost)
    return max(bounds), stopped
