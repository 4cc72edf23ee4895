"""SCIP, through PySCIPOpt. It catches an interrupt itself, and then gives its best solution."""

from typing import Any

import pulp

from pcycle_lab.errors import SolverError
from pcycle_lab.solving.adapters.task import INFEASIBLE, Adapter, PulpCall, Statement


def _version() -> str:
    import pyscipopt

    return f"SCIP {pyscipopt.Model().version()} (PySCIPOpt {pyscipopt.__version__})"


def _solve(task: PulpCall) -> Statement:
    from pyscipopt import SCIP_EVENTTYPE

    def on_solution(scip: Any, _event: Any) -> None:
        task.report(Statement(cost=scip.getSolObjVal(scip.getBestSol()), bound=_bound(scip)))

    def optimize(model: Any, **_: Any) -> None:
        scip = model.solverModel
        # The tolerance is a share of each row, so the default would excuse one unit in a million.
        scip.setParam("numerics/feastol", 1e-7)
        scip.attachEventHandlerCallback(on_solution, [SCIP_EVENTTYPE.BESTSOLFOUND])
        scip.optimizeNogil()  # Lets the threads run that talk to our parent.

    solver = pulp.SCIP_PY(msg=False, timeLimit=min(task.time_limit_s, 1e19), gapRel=task.gap)
    solver.callSolver = optimize
    task.model.solve(solver)
    scip = task.model.solverModel
    status = scip.getStatus()
    if status in ("infeasible", "inforunbd"):
        return INFEASIBLE
    stopped = status in ("timelimit", "userinterrupt")
    if stopped or status in ("optimal", "gaplimit"):
        return Statement(task.values(), _bound(scip), stopped=stopped)
    raise SolverError(f"SCIP stopped with: {status}.")


def _bound(scip: Any) -> float:
    bound = float(scip.getDualbound())
    return 0.0 if scip.isInfinity(abs(bound)) else bound


ADAPTER = Adapter(_solve, _version)
