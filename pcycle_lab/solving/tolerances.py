"""Where a solver's arithmetic is fine enough for its proofs to be believed.

Solvers compute in floating point, with tolerances that suit numbers of ordinary size. Costs can
be rescaled to that size. Counts of units cannot, and nor can the ratio of two costs.
"""

import numpy as np

from pcycle_lab.model.kernel import Floats, Ints
from pcycle_lab.solving.program import Program

MAX_PROVED_UNITS = 10**6
"""The most units in a constraint, or copies in a solution, under which a proof is believed.

CBC prints eight digits of a value, and solvers take a shortfall of 1e-7 of a row for none.
"""

PRECISION = 1e-9
"""Unless its adapter says otherwise, a solver tells apart costs that differ by this share."""

_ORDINARY_STEPS = (1e-3, 1e3)
_LARGEST_COST = 1e12


def cost_step(cost: Floats) -> float:
    """The difference in cost that a solver has to see.

    That is the greatest common divisor of whole costs, and else a thousandth of the least cost.
    """
    positive = cost[cost > 0]
    if not len(positive):
        return 1.0
    if (positive == np.rint(positive)).all() and positive.max() < 2**53:
        return float(np.gcd.reduce(positive.astype(np.int64)))
    return float(positive.min()) / 1000


def cost_scale(cost: Floats) -> float:
    """What to divide the costs by so that a solver's absolute tolerances do no harm."""
    step = cost_step(cost)
    least, most = _ORDINARY_STEPS
    scale = 1.0 if least <= step <= most else step
    return max(scale, float(cost.max(initial=0.0)) / _LARGEST_COST)


def doubt_about(
    program: Program, values: Ints | None, bound: float, precision: float = PRECISION
) -> str:
    """Why no proof is believed that comes with this solution and bound, or "" if it is."""
    units = program.lower.max(initial=0.0)
    total = max(program.cost.max(initial=0.0), bound if bound < np.inf else 0.0)
    if values is not None:
        units = max(units, values.max(initial=0))
    if units > MAX_PROVED_UNITS:
        return (
            f"No proof is claimed: {units:,.0f} units in one place are more than the "
            f"{MAX_PROVED_UNITS:,} that a solver counts exactly. Count traffic in larger units."
        )
    step = cost_step(program.cost)
    if total * precision > step:
        return (
            f"No proof is claimed: the solver cannot tell a difference of {step:.3g} in a cost "
            f"of {total:.3g}. Round the lengths, or count traffic in larger units."
        )
    return ""
