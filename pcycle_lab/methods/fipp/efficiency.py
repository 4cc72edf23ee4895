"""``er`` for FIPP: keep taking the copy that protects the most working capacity for its cost.

    ER = cost of the working units of the unprotected lightpaths that it protects / its own cost

Each cycle is packed greedily, longest routes first.
"""

import heapq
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
    ranking = [(-math.inf, place) for place in range(len(catalogue))]
    waiting = np.argsort(-worth, kind="stable")
    while len(waiting := waiting.compress((need > 0).take(waiting))):
        column = _most_efficient(catalogue, shuffled, ranking, waiting, worth)
        demands, each = np.array(list(catalogue.places_in(column).items())).T
        count = max(1, int((need[demands] // each).min()))  # The ratio holds for so many copies.
        copies[column] += count
        need[demands] = np.maximum(0, need[demands] - count * each)
    return copies


def _most_efficient(
    catalogue: Catalogue,
    cycles: Ints,
    ranking: list[tuple[float, int]],
    demands: Ints,
    worth: Floats,
) -> Packing:
    """Renew the highest ratios until a renewed one leads.

    ``ranking`` is a heap of each cycle's last ratio, negated, with its place in ``cycles``.
    """
    best, best_ratio, renewed = None, 0.0, list[tuple[float, int]]()
    while ranking and -ranking[0][0] > best_ratio:
        batch = [heapq.heappop(ranking)[1] for _ in range(min(_BATCH, len(ranking)))]
        packings = catalogue.pack_in_order(cycles[batch], demands, worth)
        ratios = packings.weight / np.maximum(catalogue.cost[packings.cycles], 1e-200)
        renewed += zip((-ratios).tolist(), batch, strict=True)
        if ratios.max() > best_ratio:
            best, best_ratio = packings.column(int(ratios.argmax())), ratios.max()
    for entry in renewed:
        heapq.heappush(ranking, entry)
    assert best is not None  # Each demand's first cycle is in the catalogue.
    return best
