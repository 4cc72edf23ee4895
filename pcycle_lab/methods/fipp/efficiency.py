"""``er`` for FIPP: keep taking the copy that protects the most working capacity for its cost.

    ER = cost of the working units of the unprotected lightpaths that it protects / its own cost

Each cycle is packed greedily, longest routes first.
"""

import math

import numpy as np

from pcycle_lab.methods.fipp.catalogue import Catalogue, Copies, Packing
from pcycle_lab.model.kernel import Floats, Ints
from pcycle_lab.model.method import Outcome, Search
from pcycle_lab.schemes.fipp.problem import FippProblem

_BATCH = 32


def design(problem: FippProblem, search: Search) -> Outcome:
    """A design by efficiency ratios, ties at random. It always runs to its end."""
    catalogue = Catalogue(problem)
    copies = protect(catalogue, problem.units, catalogue.working_cost, search.rng)
    return Outcome(plan=catalogue.columns(copies).without_surplus().plan())


def protect(catalogue: Catalogue, need: Ints, worth: Floats, rng: np.random.Generator) -> Copies:
    """Copies that protect ``need`` lightpaths of each demand, each of which has some ``worth``.

    Ratios fall as lightpaths are protected, so only the cycles that last had the highest are
    packed again.
    """
    need, copies = need.astype(np.int64), Copies()
    shuffled = rng.permutation(len(catalogue))
    ratios = np.full(len(catalogue), math.inf)
    waiting = np.argsort(-worth, kind="stable")
    while len(waiting := waiting.compress((need > 0).take(waiting))):
        column = _most_efficient(catalogue, shuffled, ratios, waiting, worth)
        demands, each = np.array(list(catalogue.places_in(column).items())).T
        count = max(1, int((need[demands] // each).min()))  # The ratio holds for so many copies.
        copies[column] += count
        need[demands] = np.maximum(0, need[demands] - count * each)
    return copies


def _most_efficient(
    catalogue: Catalogue, cycles: Ints, ratios: Floats, demands: Ints, worth: Floats
) -> Packing:
    """Renew the highest of ``ratios``, which go with ``cycles``, until a renewed one leads."""
    best, best_ratio = None, 0.0
    ranked = np.argsort(-ratios, kind="stable")
    for start in range(0, len(ranked), _BATCH):
        batch = ranked[start : start + _BATCH]
        if ratios[batch[0]] <= best_ratio:
            break
        packings = catalogue.pack_in_order(cycles[batch], demands, worth)
        ratios[batch] = packings.weight / np.maximum(catalogue.cost[cycles[batch]], 1e-200)
        if ratios[batch].max() > best_ratio:
            best, best_ratio = packings.column(int(ratios[batch].argmax())), ratios[batch].max()
    assert best is not None  # Each demand's first cycle is in the catalogue.
    return best
