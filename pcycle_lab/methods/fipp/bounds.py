"""Two lower bounds that need no linear program to be solved exactly.

``CycleBound`` goes through every allowed cycle. Take any prices y[k] >= 0 for the demands. If no
copy of any cycle can protect lightpaths whose prices add up to more than ratio · its cost, then
every design has

    cost >= Σ y[k] · units[k] / ratio        (Farley's bound).

``SharedBound`` needs no list of cycles, and is weaker.
"""

import math

import numpy as np

from pcycle_lab.methods.backups.relaxation import Relaxation
from pcycle_lab.methods.fipp.best import BestCopies
from pcycle_lab.methods.fipp.columns import Configurations
from pcycle_lab.methods.fipp.offers import offers_to
from pcycle_lab.methods.fipp.packing import pack
from pcycle_lab.model.kernel import Floats, Ints
from pcycle_lab.schemes.pcycle.cycles import Cycles

_QUICK_EFFORT, _DEEP_EFFORT = 300, 200_000  # Branches for each cycle.
_CYCLES_PER_CALL = 64  # The deadline is only noticed between calls of the kernel.
_SHORTLIST, _NEWCOMERS = 300, 700  # Cycles that are packed for a suggestion.
_NEGLIGIBLE = 0.02  # Of the mean price.
_LEAST_GAIN = 0.005
_ROUNDING = 1e-12
_SHARED_ROUNDS = 10
_SHARED_GAP = 1e-3


class CycleBound:
    """Farley's bound over ``cycles``, which must be all that the limits allow, each one way."""

    def __init__(self, best: BestCopies, cycles: Cycles) -> None:
        self._best = best
        is_ring_each_way = best.problem.arcs_per_row == 2
        self._cycles = cycles if is_ring_each_way else cycles.directed(np.arange(2 * len(cycles)))
        self._cost = np.maximum(self._cycles.sums(best.problem.arc_cost), 1e-200)
        self._shortlist = np.empty(0, np.int64)
        """The cycles that came nearest to paying when they were last packed."""

    def suggest(self, prices: Floats) -> Configurations:
        """Columns that gain at ``prices``, and so would hold a bound down. It tries few cycles."""
        drawn = self._best.search.rng.permutation(len(self._cycles))[:_NEWCOMERS]
        cycles, prices = np.union1d(self._shortlist, drawn), _without_smallest(prices, _NEGLIGIBLE)
        found, _, items = self._pack(cycles, prices, 1 + _LEAST_GAIN, _QUICK_EFFORT)
        leaders = np.argsort(-found, kind="stable")[:_SHORTLIST]
        self._shortlist = cycles[leaders]
        columns = Configurations(
            self._best.problem, self._cycles.take(cycles), items, np.zeros_like(found)
        )
        return columns.take(leaders[found[leaders] > 1])

    def prove(self, prices: Floats, margin: float) -> None:
        """Raise the bound by ``prices``.

        No ratio below 1 + ``margin`` is sought, since the last of it is the hardest to prove.
        """
        prices, ratio = _without_smallest(prices, margin), 1 + margin
        paid = math.fsum(prices * self._best.problem.units)
        ratio = self._pack(self._shortlist, prices, ratio, _QUICK_EFFORT)[0].max(initial=ratio)
        if paid / ratio <= max(self._best.bound, 0.0):
            return
        found, ceiling, _ = self._pack(np.arange(len(self._cycles)), prices, ratio, _QUICK_EFFORT)
        ratio = max(ratio, found.max())
        # A cycle that stays unfinished raises the ratio, and so spares the search of the others.
        for cycle in np.argsort(-ceiling, kind="stable"):
            if ceiling[cycle] <= ratio * (1 + _ROUNDING):
                break
            deep_found, deep_ceiling, _ = self._pack(np.array([cycle]), prices, ratio, _DEEP_EFFORT)
            found[cycle], ceiling[cycle] = deep_found[0], min(ceiling[cycle], deep_ceiling[0])
            ratio = max(ratio, ceiling[cycle])
        self._shortlist = np.argsort(-found, kind="stable")[:_SHORTLIST]
        self._best.raise_bound(paid / (ceiling.max() * (1 + _ROUNDING)))

    def _pack(
        self, cycles: Ints, prices: Floats, ratio: float, effort: int
    ) -> tuple[Floats, Floats, Cycles]:
        """For each of ``cycles`` the ratio found, a proved ceiling on any, and the items found.

        The search only looks for packings above ``ratio``.
        """
        demands, cost = self._best.demands, self._cost[cycles]
        # The search is quickest if the demands that most failures hit come first.
        wanted = np.lexsort((-prices, -np.diff(demands.hit_starts)))
        wanted = wanted[prices[wanted] > 0]
        weight, ceiling, items = np.empty(len(cycles)), np.empty(len(cycles)), []
        for start in range(0, len(cycles), _CYCLES_PER_CALL):
            self._best.check_time()
            some = slice(start, start + _CYCLES_PER_CALL)
            offers = offers_to(demands, wanted, self._cycles.take(cycles[some]))
            packed = pack(demands, offers, prices, ratio * cost[some], effort)
            weight[some], ceiling[some] = packed[:2]
            items.append(Cycles(*packed[2:]))
        return weight / cost, ceiling / cost, Cycles.joined(items)


def _without_smallest(prices: Floats, share: float) -> Floats:
    """Prices below this ``share`` of the mean add little to a bound, and much to its search."""
    return np.where(prices > share * math.fsum(prices) / len(prices), prices, 0.0)


class SharedBound:
    """The bound of shared backup paths, for the lightpaths that FIPP protects.

    A stretch is a path within the limits, and a copy gives it spare units in every failure.
    """

    def __init__(self, best: BestCopies) -> None:
        self._best = best
        self._relaxation: Relaxation | None = None

    def tighten(self) -> None:
        """Go on for some rounds, while this bound could still pass the best one."""
        best = self._best
        self._relaxation = relaxation = self._relaxation or self._start()
        for _ in range(_SHARED_ROUNDS):
            if relaxation.cost <= best.bound * (1 + _SHARED_GAP):
                return
            relaxation.balance(best.search.rng)
            best.raise_bound(relaxation.generate())

    def _start(self) -> Relaxation:
        """Each demand starts on its cheapest backup."""
        best, problem, backups = self._best, self._best.problem, []
        for demand, units in enumerate(problem.units.tolist()):
            best.check_time()
            weight = problem.allowed(demand, problem.arc_cost)
            backups.append({problem.finder.cheapest(*problem.ends[demand], weight)[1]: units})
        return Relaxation(problem, backups, best.check_time)
