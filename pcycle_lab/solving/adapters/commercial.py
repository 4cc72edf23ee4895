"""Gurobi and CPLEX, through their Python packages."""

from importlib import metadata

import pulp

from pcycle_lab.errors import SolverError
from pcycle_lab.solving.adapters.task import INFEASIBLE, Adapter, PulpCall, Statement

# CPLEX's status codes, whose names in its C library begin with CPXMIP_.
_OPTIMAL_OR_WITHIN_GAP = (101, 102)
_INFEASIBLE_OR_UNBOUNDED = (103, 119)
_TIME_LIMIT_OR_ABORT = (107, 108, 113, 114)


def _solve_with_gurobi(task: PulpCall) -> Statement:
    from gurobipy import GRB

    # Gurobi's own name for the gap, because PuLP 3 drops gapRel=0.
    task.model.solve(
        pulp.GUROBI(msg=False, timeLimit=task.time_limit_s, MIPGap=task.gap, Threads=1)
    )
    gurobi = task.model.solverModel
    if gurobi.Status in (GRB.INFEASIBLE, GRB.INF_OR_UNBD):
        return INFEASIBLE
    if gurobi.Status == GRB.OPTIMAL:
        return Statement(task.values(), gurobi.ObjBound)
    if gurobi.Status in (GRB.TIME_LIMIT, GRB.INTERRUPTED):
        return Statement(task.values(), getattr(gurobi, "ObjBound", 0.0), stopped=True)
    raise SolverError(f"Gurobi stopped with status {gurobi.Status}.")


def _solve_with_cplex(task: PulpCall) -> Statement:
    task.model.solve(
        pulp.CPLEX_PY(msg=False, timeLimit=task.time_limit_s, gapRel=task.gap, threads=1)
    )
    solution = task.model.solverModel.solution
    status = solution.get_status()
    if status in _INFEASIBLE_OR_UNBOUNDED:
        return INFEASIBLE
    if status in _OPTIMAL_OR_WITHIN_GAP + _TIME_LIMIT_OR_ABORT:
        bound = solution.MIP.get_best_objective()
        return Statement(task.values(), bound, stopped=status in _TIME_LIMIT_OR_ABORT)
    raise SolverError(f"CPLEX stopped with: {solution.get_status_string()}.")


GUROBI = Adapter(_solve_with_gurobi, lambda: f"Gurobi {metadata.version('gurobipy')}")
CPLEX = Adapter(_solve_with_cplex, lambda: f"CPLEX {metadata.version('cplex')}")
