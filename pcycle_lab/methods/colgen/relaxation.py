"""Solving the linear relaxation over a list of cycles, with a bound that is safe."""

import math

import numpy as np

from pcycle_lab.methods.colgen.best import BestCover
from pcycle_lab.methods.colgen.features import TOLERANCE
from pcycle_lab.methods.colgen.master import Master, Solution
from pcycle_lab.methods.colgen.pricing.listed import Listed
from pcycle_lab.model.dot import dot

WHOLE = 1e-6
"""Values this near to a whole number count as whole."""


def relax(
    master: Master, listed: Listed, best: BestCover, deadline: float
) -> tuple[Solution | None, float]:
    """The optimum within the master's present bounds, and a bound on every design within them."""
    while solution := master.solve(deadline):
        reduced = listed.reduced_costs(master.prices(solution))
        if listed.feed(master, reduced):
            continue
        # Each cycle that still prices out is in the pool, and there it may be held by a cap.
        pooled, capped = master.reduced_costs(solution), master.most < math.inf
        lowest = min(
            reduced.min(initial=0.0, where=reduced >= -TOLERANCE),
            pooled.min(initial=0.0, where=~capped),
        )
        at = np.where(capped & (pooled < 0), master.most, master.least)
        bound = solution.worth + dot(pooled, at) + lowest * best.most_copies
        if solution.shortfall < WHOLE or best.rules_out(bound) or not master.raise_penalty():
            return solution, bound
    return None, math.inf
