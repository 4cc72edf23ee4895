"""Pricing from a list of cycles."""

from __future__ import annotations

import numpy as np

from pcycle_lab.methods.colgen.features import TOLERANCE, Prices
from pcycle_lab.methods.colgen.master import Master, Solution
from pcycle_lab.model.kernel import Floats, Ints, kernel
from pcycle_lab.schemes.pcycle.cycles import Cycles
from pcycle_lab.schemes.pcycle.problem import Problem

_BATCH = 30


class Listed:
    """Column ``2i`` is cycle ``i``, and column ``2i + 1`` its reverse."""

    def __init__(self, problem: Problem, cycles: Cycles, reversible: bool = True) -> None:
        self._problem, self.cycles, self.reversible = problem, cycles, reversible
        self._is_two_way = reversible and problem.directions == 2
        self.straddling = cycles.straddling(problem.topology)

    @property
    def column_count(self) -> int:
        """The length of ``columns``."""
        return len(self.cycles) * (2 if self._is_two_way else 1)

    @property
    def columns(self) -> Cycles:
        """The cycles in each direction in which they may be taken."""
        step = 1 if self._is_two_way else 2
        return self.cycles.directed(np.arange(0, 2 * len(self.cycles), step))

    def reduced_costs(self, prices: Prices) -> Floats:
        """One for each column, and infinity for a reverse that may not be taken."""
        on_cycle = prices.toll - np.repeat(prices.prize, 2)
        packed = self.cycles.starts, self.cycles.arcs, *self.straddling
        reduced: Floats = _reduced_costs(*packed, on_cycle, prices.prize, prices.fee)
        if not self._is_two_way:
            reduced[1::2] = np.inf
        return reduced

    def feed(self, master: Master, reduced: Floats) -> int:
        """Add the cheapest columns to the pool, and return how many were new to it."""
        most = _BATCH
        while True:
            columns = self._cheapest(reduced, most)
            added = master.add(self.cycles.directed(columns)) if len(columns) else 0
            if added or len(columns) < most:
                return added
            most *= 4  # Cycles that the pool holds under a cap took all the places.

    def improve(self, master: Master, solution: Solution) -> int:
        """``feed`` at the prices of ``solution``."""
        return self.feed(master, self.reduced_costs(master.prices(solution)))

    def _cheapest(self, reduced: Floats, most: int) -> Ints:
        """Up to ``most`` columns that price out."""
        columns = np.flatnonzero(reduced < -TOLERANCE)
        if len(columns) > most:
            # Not argpartition, whose choice among ties depends on the processor.
            bar = np.partition(reduced[columns], most)[most]
            columns = columns[reduced[columns] <= bar]
            columns = columns[np.argsort(reduced[columns], kind="stable")[:most]]
        return columns

    def within(self, prices: Prices, allowance: float) -> Listed:
        """Only the cycles whose reduced cost is at most ``allowance`` in some direction."""
        better_way = self.reduced_costs(prices).reshape(-1, 2).min(axis=1)
        if len(kept := np.flatnonzero(better_way <= allowance)) == len(self.cycles):
            return self
        return Listed(self._problem, self.cycles.take(kept), self.reversible)


@kernel("i8[] i4[] i8[] i4[] f8[] f8[] float")
def _reduced_costs(
    starts: Ints,
    arcs: Ints,
    span_starts: Ints,
    spans: Ints,
    on_cycle: Floats,
    prize: Floats,
    fee: float,
) -> Floats:
    reduced = np.empty(2 * len(starts) - 2)
    for cycle in range(len(starts) - 1):
        forward = backward = straddled = 0.0
        for arc in arcs[starts[cycle] : starts[cycle + 1]]:
            forward += on_cycle[np.uint32(arc)]  # Unsigned, to skip the test for negatives.
            backward += on_cycle[np.uint32(arc ^ 1)]
        for span in spans[span_starts[cycle] : span_starts[cycle + 1]]:
            straddled += prize[np.uint32(span)]
        reduced[2 * cycle] = fee + forward - straddled
        reduced[2 * cycle + 1] = fee + backward - straddled
    return reduced
