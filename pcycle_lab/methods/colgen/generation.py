"""Solving the linear relaxation without a list of cycles, with a true bound all the way."""

import math
from collections.abc import Callable, Iterator
from functools import cached_property

from pcycle_lab.methods.colgen.best import BestCover
from pcycle_lab.methods.colgen.diving import Diver
from pcycle_lab.methods.colgen.features import Priced, Prices
from pcycle_lab.methods.colgen.master import Master, Solution
from pcycle_lab.methods.colgen.population.short_cycles import short_cycles
from pcycle_lab.methods.colgen.pricing.labels import DiagramPricer
from pcycle_lab.methods.colgen.pricing.local_search import LocalSearch
from pcycle_lab.methods.colgen.pricing.subtours import SubtourPricer
from pcycle_lab.methods.colgen.relaxation import WHOLE
from pcycle_lab.model.method import Search

_FIRST_CHECK = 10
_SLOW_PROGRESS = 0.002
_SCALINGS = 5
_MARGINS = (0.02, 0.005, 0.001, 0.0)
_CONVERGED = 1e-5


class Generation:
    """Exact pricing gives the bound. Unless it is cheap, local search finds most of the cycles."""

    def __init__(
        self,
        master: Master,
        best: BestCover,
        diver: Diver,
        search: Search,
        diagram: DiagramPricer | None,
    ) -> None:
        self._master, self._best, self._diver, self._search = master, best, diver, search
        self._problem, self._diagram = master.features.problem, diagram
        self._local = LocalSearch(self._problem, search)
        self._margins = list(_MARGINS)
        self.prices: Prices | None = None
        self.bound = -math.inf
        """Every design costs at least ``bound`` plus its cycles' positive costs at ``prices``."""

    @cached_property
    def _subtours(self) -> SubtourPricer:
        return SubtourPricer(self._master.features, self._search.deadline)

    def improve(self, master: Master, solution: Solution) -> int:
        """Add cycles that price out by the quick ways only, and return how many."""
        if self._diagram and self._diagram.is_cheap:
            return master.add(self._diagram.price(master.prices(solution)).cycles)
        return self._local.improve(master, solution)

    def run(self) -> Iterator[None]:
        """Go on until no cycle prices out, diving along the way. Yields after each exact round."""
        master = self._master
        if not master.keys:
            master.add(short_cycles(self._problem))
        rounds, next_check, next_dive, checked_value = 0, _FIRST_CHECK, 0, math.inf
        while solution := master.solve(self._search.deadline):
            rounds += 1
            added = self.improve(master, solution)
            if not added or rounds >= next_check:
                self._diver.complete(solution.copies)
                quick = self._diagram or self._subtours
                found, converged = self._certify(quick.price, solution, 0.0)
                yield
                stalled = not added and not found
                slow = stalled or solution.value > checked_value * (1 - _SLOW_PROGRESS)
                next_check, checked_value = rounds + _FIRST_CHECK + rounds // 4, solution.value
                if slow and rounds >= next_dive:
                    self._diver.dive(self.improve)
                    yield
                    master.release()
                    next_dive = 3 * rounds
                    continue
                if stalled and self._is_finished(solution, converged):
                    return
            master.shrink(solution)

    def _is_finished(self, solution: Solution, converged: bool) -> bool:
        """Whether no cycle prices out, and no higher penalty is left to try on a short row."""
        if not converged and self._price_thoroughly(solution):
            return False
        return solution.shortfall < WHOLE or not self._master.raise_penalty()

    def _price_thoroughly(self, solution: Solution) -> int:
        """A proof that no cycle beats its cost by a margin is far quicker than one without."""
        while self._margins and not self._best.is_settled:
            found, converged = 0, False
            if self._diagram:
                price = self._diagram.price_thoroughly
                found, converged = self._certify(price, solution, self._margins[0], scalings=1)
            if not found and not converged:
                price = self._subtours.price_thoroughly
                found, _ = self._certify(price, solution, self._margins[0], scalings=1)
            if found or not self._margins[0]:
                return found
            del self._margins[0]
        return 0

    def _certify(
        self,
        price: Callable[[Prices], Priced],
        solution: Solution,
        margin: float,
        scalings: int = _SCALINGS,
    ) -> tuple[int, bool]:
        """Raise the bound. Returns the cycles added, and whether none at all prices out.

        If no cycle earns more than ``scale`` times its cost, then ``worth / scale`` is a bound.
        Each pass takes the ratio of the best cycle as the next scale (Dinkelbach's method).
        """
        master, best = self._master, self._best
        scale, added = 1.0 + margin, 0
        for attempt in range(scalings):
            prices = master.features.prices(scale * master.features.cost - solution.earnings)
            priced = price(prices)
            added += master.add(priced.cycles)
            lowest = min(0.0, priced.lowest)
            bound = (solution.worth + lowest * best.most_copies) / scale
            best.raise_bound(bound)
            if scale == 1.0 and bound > self.bound:
                self.prices, self.bound = prices, bound
            if lowest > -_CONVERGED:
                return added, attempt == 0
            if not priced.cost:
                break
            scale -= lowest / priced.cost
        return added, False
