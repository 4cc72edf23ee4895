"""A design from a short depth-first search that rounds only how many copies each cycle has.

A dive also fixes what each copy protects, and so ends with a last copy that is nearly empty. Here
the number of all copies is settled first, and the lightpaths stay fractional until the cycles are
whole. The auction then nearly always finds each a place. No bound rests on this search.
"""

import numpy as np

from pcycle_lab.methods.fipp.best import BestCopies
from pcycle_lab.methods.fipp.catalogue import Catalogue, Copies
from pcycle_lab.methods.fipp.master import FractionalDesign, PackingMaster
from pcycle_lab.methods.fipp.rounding import fill
from pcycle_lab.methods.fipp.totals import FRACTIONAL, Branch, Totals
from pcycle_lab.model.kernel import Ints

_MOST_BRANCHES = 60
_PRICING_ROUNDS = 2
_CYCLES_PRICED = 100


def plunge(
    best: BestCopies, catalogue: Catalogue, totals: Totals, root: FractionalDesign, shortlist: Ints
) -> None:
    """Search from ``root`` until a better design is found, or the branches are used up."""
    problem, cost_to_beat = best.problem, best.cost
    # A program of its own, so that the tree's does not gain a row for each cycle that is rounded.
    master = PackingMaster(
        catalogue, problem.units, Copies(list(root.copies)), best.search.deadline
    )
    master.shortlist = np.union1d(master.shortlist, shortlist[:_CYCLES_PRICED])
    waiting: list[Branch] = [{}]
    for _ in range(_MOST_BRANCHES):
        if not waiting or best.cost < cost_to_beat:
            return
        branch = waiting.pop()
        master.ask(problem.units, branch)
        solution = master.improve(_PRICING_ROUNDS)
        if problem.round_up(solution.cost) < cost_to_beat:
            waiting += _split(best, catalogue, totals, branch, solution)


def _split(
    best: BestCopies,
    catalogue: Catalogue,
    totals: Totals,
    branch: Branch,
    solution: FractionalDesign,
) -> list[Branch]:
    """The halves of ``branch``, the more promising last. A whole solution is filled instead."""
    rng = best.search.rng
    for kind in ("all", "cycle"):
        values = totals.of(solution, kind)
        fractions = values - np.floor(values + FRACTIONAL)
        if fractions.max() < FRACTIONAL:
            continue
        which = int((fractions * rng.uniform(0.7, 1, len(fractions))).argmax())
        halves = totals.halves(branch, kind, which, values[which])
        return halves if kind == "cycle" or rng.random() < fractions[which] else halves[::-1]
    fill(best, catalogue, solution)
    return []
