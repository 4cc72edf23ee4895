"""The letter's integer program, written out in PuLP.

No run uses this file: ``solving.covering_program`` builds the same from arrays, far faster. The
tests check that both have the same optimum.
"""

from collections.abc import Mapping

import pulp

from pcycle_lab.methods.er.plain import Cycle, protected_by
from pcycle_lab.model.network import Arc


def integer_program(working: Mapping[Arc, int], cost: Mapping[Cycle, int]) -> pulp.LpProblem:
    """With n(p) whole copies of each directed candidate p in ``cost``::

    minimise    Σ cost(p) · n(p)
    subject to  Σ n(p) over the p that protect a ≥ working(a)    on every arc a
    """
    program = pulp.LpProblem("p_cycles", pulp.LpMinimize)
    variable = getattr(program, "add_variable", pulp.LpVariable)  # PuLP 3.3.0 lacks the first.
    copies = {p: variable(f"n{i}", 0, cat="Integer") for i, p in enumerate(cost)}
    program += pulp.lpSum(cost[p] * copies[p] for p in cost)
    for arc, units in working.items():
        if protectors := [p for p in cost if protected_by(p, [arc])]:  # A bridge has none.
            program += pulp.lpSum(copies[p] for p in protectors) >= units
    return program
