"""Handing the last few cycles that matter to HiGHS, as one integer program.

Our tree branches quickly but adds no cutting planes. Where the last unit of a gap hangs on parity,
the planes of a general solver settle in a moment what branching alone cannot.
"""

from __future__ import annotations

import math

import numpy as np
from scipy.sparse import csr_array

from pcycle_lab.methods.colgen.best import Best
from pcycle_lab.methods.colgen.features import Features
from pcycle_lab.methods.highs import Status, check_time, new_highs, run_integer
from pcycle_lab.schemes.pcycle.cycles import Cycles
from pcycle_lab.solving.program import Program
from pcycle_lab.solving.tolerances import cost_scale, doubt_about

MOST_CYCLES = 400
"""With more, the solver's first node alone takes longer than our own search."""

# Our dives already look for designs, and these small programs do not repay much thought a node.
_LEAN = {
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_detect_symmetry": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 1,
}


def solve_endgame(
    features: Features, columns: Cycles, best: Best, nodes: int, deadline: float
) -> None:
    """Search ``nodes`` nodes. Every design that beats ``best`` must consist of ``columns``."""
    of_columns, (rows, lower, upper) = features.of(columns), features.design_rows()
    cost, matrix, count = of_columns @ features.cost, csr_array(rows @ of_columns.T), len(columns)
    if not count or doubt_about(Program(cost, matrix, lower, upper), None, best.target):
        return
    scale, every = cost_scale(cost), np.arange(count, dtype=np.int32)
    highs = new_highs(mip_rel_gap=0.0, mip_abs_gap=0.0, mip_max_nodes=nodes, **_LEAN)
    highs.addVars(count, np.zeros(count), np.full(count, math.inf))
    highs.changeColsCost(count, every, cost / scale)
    highs.changeColsIntegrality(count, every, np.ones(count, np.uint8))
    highs.addRows(
        len(lower), lower, upper, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data
    )
    status = run_integer(highs, deadline)
    if (solution := highs.getSolution()).value_valid:
        copies = np.rint(solution.col_value).astype(np.int64)
        best.offer(columns, copies)
        # The proof counts only if the design behind it holds in whole numbers.
        totals = matrix @ copies
        if status == Status.kOptimal and ((lower <= totals) & (totals <= upper)).all():
            best.raise_bound(math.fsum(cost * copies))
    check_time(deadline)
