"""The best design so far, and the best proved bound."""

from __future__ import annotations

import math

import numpy as np

from pcycle_lab.methods.er.covering import greedy
from pcycle_lab.methods.surplus import without_surplus
from pcycle_lab.model.kernel import Ints
from pcycle_lab.model.method import Outcome, Search, is_proved
from pcycle_lab.schemes.pcycle.cycles import Cycles
from pcycle_lab.schemes.pcycle.problem import Problem


class Best:
    """Keeps both, and reports each improvement to whoever watches the search."""

    def __init__(self, problem: Problem, search: Search) -> None:
        self._problem, self._gap, self._report = problem, search.gap, search.report
        self._rng = search.rng
        self.design: tuple[Cycles, Ints] | None = None
        self.cost, self.bound = math.inf, 0.0
        # If any design exists, one does in which each copy is needed by some unit.
        self._ceiling = float(problem.need.sum() * problem.arc_cost[::2].sum())
        if problem.room is not None:
            row_cost = problem.arc_cost[:: problem.arcs_per_row]
            self._ceiling = min(self._ceiling, float(problem.room @ row_cost))

    def offer(self, cycles: Cycles, copies: Ints) -> None:
        """Keep a design if it is valid and cheaper. The check is in whole numbers."""
        problem = self._problem
        if (problem.protection_of(cycles).T @ copies < problem.need).any():
            return
        copies = without_surplus(problem, cycles, copies)
        cost = math.fsum(cycles.sums(problem.arc_cost) * copies)
        room = problem.room
        fits = room is None or (problem.occupancy_of(cycles).T @ copies <= room).all()
        if fits and cost < self.cost:
            used = np.flatnonzero(copies)
            self.design, self.cost = (cycles.take(used), copies[used]), cost
            self._report(Outcome(problem.named(*self.design), self.bound))

    def offer_completed(
        self, cycles: Cycles, copies: Ints, pool: Cycles, reversible: bool = True
    ) -> None:
        """Offer a part of a design, with what it leaves open covered greedily from ``pool``."""
        problem, room = self._problem, self._problem.room
        need = np.maximum(0, problem.need - problem.protection_of(cycles).T @ copies)
        if room is not None:
            room = np.maximum(0, room - problem.occupancy_of(cycles).T @ copies)
        if not need.any():
            self.offer(cycles, copies)
        elif rest := greedy(problem, pool, need, room, self._rng, reversible=reversible):
            self.offer(Cycles.joined([cycles, rest[0]]), np.concatenate([copies, rest[1]]))

    def raise_bound(self, bound: float) -> None:
        """Keep a proved bound if it is higher."""
        if (bound := min(self.cost, self._problem.round_up(bound))) > self.bound:
            self.bound = bound
            if self.design:  # Until then, a bound may only say that no design exists.
                self._report(Outcome(lower_bound=bound))

    @property
    def target(self) -> float:
        """The most that a design still worth finding can cost."""
        return self.cost - self._problem.cost_step if self.design else self._ceiling

    @property
    def most_copies(self) -> float:
        """How many copies, of all cycles together, a cheapest design can need."""
        cheapest_cycle = np.sort(self._problem.arc_cost[::2])[:3].sum()
        units = float(self._problem.need.sum())
        return min(units, self.target / cheapest_cycle) if cheapest_cycle else units

    def rules_out(self, bound: float) -> bool:
        """Whether no design that costs at least ``bound`` is worth finding."""
        if self.design is None:
            return bound > self._ceiling * (1 + 1e-9) + 1e-6
        return is_proved(self.cost, self._problem.round_up(bound))

    @property
    def is_settled(self) -> bool:
        """Whether the gap is reached, or it is proved that no design exists."""
        if self.design is None:
            return self.rules_out(self.bound)
        return is_proved(self.cost, self.bound, self._gap)
