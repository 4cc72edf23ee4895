"""``er`` for FIPP: keep taking the copy that protects the most working capacity for its cost.

    ER = cost of the working units of the unprotected lightpaths that it protects / its own cost

Each cycle is packed greedily, longest routes first.
"""

import math
import time

import numpy as np

from pcycle_lab.methods.fipp.catalogue import Catalogue, Copies, Packing
from pcycle_lab.model.kernel import Floats, Ints
from pcycle_lab.model.method import Outcome, Search
from pcycle_lab.schemes.fipp.problem import FippProblem

_BATCH = 32
_DEMANDS_IN_HASTE = 1000  # Past the deadline, so that the work does not grow with their square.


def design(problem: FippProblem, search: Search) -> Outcome:
    """A design by efficiency ratios, ties at random. It always runs to its end."""
    catalogue = Catalogue(problem)
    copies = protect(catalogue, problem.units, catalogue.working_cost, search.rng)
    return Outcome(plan=catalogue.plan(catalogue.without_surplus(copies)))


def protect(
    catalogue: Catalogue,
    need: Ints,
    worth: Floats,
    rng: np.random.Generator,
    deadline: float = math.inf,
) -> Copies:
    """Copies that protect ``need`` lightpaths of each demand, each of which has some ``worth``.

    Ratios fall as lightpaths are protected, so only the cycles that last had the highest are
    packed again. Past the deadline, each demand that is left simply takes its home cycle.
    """
    need, copies = need.astype(np.int64), Copies()
    shuffled = rng.permutation(len(catalogue))
    ratios = np.full(len(catalogue), math.inf)
    waiting = np.argsort(-worth, kind="stable")
    while len(waiting := waiting.compress((need > 0).take(waiting))):
        column = None
        if time.perf_counter() <= deadline:
            column = _most_efficient(catalogue, shuffled, ratios, waiting, worth, deadline)
        if column is None:  # The first demand is packed first, so its home cycle takes it.
            home = catalogue.home[waiting[:1]]
            column = catalogue.pack_in_order(home, waiting[:_DEMANDS_IN_HASTE], worth).column(0)
        demands, each = np.array(list(catalogue.places_in(column).items())).T
        count = max(1, int((need[demands] // each).min()))  # The ratio holds for so many copies.
        copies[column] += count
        need[demands] = np.maximum(0, need[demands] - count * each)
    return copies


def _most_efficient(
    catalogue: Catalogue,
    cycles: Ints,
    ratios: Floats,
    demands: Ints,
    worth: Floats,
    deadline: float,
) -> Packing | None:
    """Renew the highest of ``ratios``, which go with ``cycles``, until a renewed one leads."""
    best, best_ratio = None, 0.0
    ranked = np.argsort(-ratios, kind="stable")
    for start in range(0, len(ranked), _BATCH):
        batch = ranked[start : start + _BATCH]
        if ratios[batch[0]] <= best_ratio or time.perf_counter() > deadline:
            break
        packings = catalogue.pack_in_order(cycles[batch], demands, worth)
        ratios[batch] = packings.weight / np.maximum(catalogue.cost[cycles[batch]], 1e-200)
        if ratios[batch].max() > best_ratio:
            best, best_ratio = packings.column(int(ratios[batch].argmax())), ratios[batch].max()
    return best
