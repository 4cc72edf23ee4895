"""Which covers by cycles are worth keeping, and which are still worth looking for."""

import math

import numpy as np

from pcycle_lab.methods.best import Best
from pcycle_lab.methods.er.covering import greedy
from pcycle_lab.methods.surplus import trimmed
from pcycle_lab.model.dot import dot
from pcycle_lab.model.kernel import Ints
from pcycle_lab.model.method import Outcome, Search, is_proved
from pcycle_lab.schemes.pcycle.cycles import Cycles
from pcycle_lab.schemes.pcycle.problem import Problem


class BestCover(Best[tuple[Cycles, Ints]]):
    """A design is cycles with their copies."""

    def __init__(self, problem: Problem, search: Search) -> None:
        super().__init__(search, problem.round_up, lambda design: Outcome(problem.named(*design)))
        self._problem, self.bound = problem, 0.0
        # If any design exists, one does in which each copy is needed by some unit.
        self._ceiling = float(problem.need.sum() * problem.arc_cost[::2].sum())
        if problem.room is not None:
            row_cost = problem.arc_cost[:: problem.arcs_per_row]
            self._ceiling = min(self._ceiling, dot(problem.room, row_cost))

    def offer(self, cycles: Cycles, copies: Ints) -> None:
        """Keep a design if it is valid and cheaper. The check is in whole numbers."""
        problem = self._problem
        copies, protects_all = trimmed(problem, cycles, copies)
        cost = math.fsum((cycles.sums(problem.arc_cost) * copies).tolist())
        if not protects_all or cost >= self.cost:
            return
        if problem.room is None or (problem.occupancy_of(cycles).T @ copies <= problem.room).all():
            used = np.flatnonzero(copies)
            self.keep((cycles.take(used), copies[used]), cost)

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
        elif rest := greedy(problem, pool, need, room, self.search.rng, reversible=reversible):
            self.offer(Cycles.joined([cycles, rest[0]]), np.concatenate([copies, rest[1]]))

    def raise_bound(self, bound: float) -> None:
        """Take a bound that holds for every design which is cheaper than the best."""
        super().raise_bound(min(bound, self.cost))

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

    def would_prove(self, bound: float) -> bool:
        """Without a design, a bound above the dearest possible one shows that none exists."""
        return self.rules_out(bound) if self.design is None else super().would_prove(bound)
