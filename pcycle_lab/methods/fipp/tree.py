"""Branch and price: raising the bound above that of the linear program, by rounding totals."""

import heapq
import math
from dataclasses import dataclass, field
from itertools import count

import numpy as np

from pcycle_lab.methods.fipp.best import BestCopies
from pcycle_lab.methods.fipp.master import FractionalDesign, PackingMaster
from pcycle_lab.methods.fipp.rounding import fill
from pcycle_lab.methods.fipp.totals import FRACTIONAL, Branch, Totals
from pcycle_lab.model.method import is_proved

_SHARE_OF_GAP = 0.2  # How much of the run's gap a linear program may leave unsolved.


@dataclass(order=True, frozen=True)
class _Open:
    """The designs within ``limits``. The lowest bound comes first, and of equal ones the newest."""

    bound: float
    age: int
    limits: Branch = field(compare=False)


class TotalsTree:
    """Invariant: every design lies in an open branch, or costs at least ``_closed_bound``."""

    def __init__(self, best: BestCopies, master: PackingMaster, totals: Totals) -> None:
        self._best, self._master, self._totals = best, master, totals
        self._open = [_Open(0.0, 0, {})]
        self._closed_bound = math.inf
        self._ages = count(-1, -1)

    @property
    def is_open(self) -> bool:
        """Whether some branch is left that could hold a design good enough to matter."""
        return bool(self._open) and not self._best.would_prove(self._open[0].bound)

    def step(self) -> FractionalDesign:
        """Solve the branch of lowest bound, and split or close it. Returns its solution."""
        best, branch = self._best, self._open[0]
        problem = best.problem

        def enough(cost: float, bound: float) -> bool:
            bound = max(problem.round_up(bound), branch.bound)
            if self._is_alone():
                best.raise_bound(bound)
            return best.would_prove(bound) or is_proved(
                cost, bound, _SHARE_OF_GAP * best.search.gap
            )

        self._master.ask(problem.units, branch.limits)
        solution = self._master.solve(enough)
        heapq.heappop(self._open)
        bound = max(problem.round_up(solution.bound), branch.bound)
        if best.would_prove(bound) or not self._split(branch, bound, solution):
            self._closed_bound = min(self._closed_bound, bound)
        best.raise_bound(min([self._closed_bound, *(each.bound for each in self._open[:1])]))
        return solution

    def _is_alone(self) -> bool:
        """Whether the one open branch holds every design."""
        return len(self._open) == 1 and self._closed_bound == math.inf

    def _split(self, branch: _Open, bound: float, solution: FractionalDesign) -> bool:
        """Split on the most fractional total of the first kind that has one, if any has."""
        for kind in self._totals.kinds:
            values = self._totals.of(solution, kind)
            distance = np.abs(values - np.rint(values))
            if distance.max() < FRACTIONAL:
                continue
            which = int(distance.argmax())
            halves = self._totals.halves(branch.limits, kind, which, values[which])
            for limits in halves:
                heapq.heappush(self._open, _Open(bound, next(self._ages), limits))
            return bool(halves)
        fill(self._best, self._master.catalogue, solution)
        return False
