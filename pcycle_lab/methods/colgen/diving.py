"""Rounding the relaxation into a design, one cycle at a time."""

from collections.abc import Callable
from itertools import count

import numpy as np

from pcycle_lab.methods.colgen.best import BestCover
from pcycle_lab.methods.colgen.master import Master, Solution
from pcycle_lab.methods.colgen.relaxation import WHOLE
from pcycle_lab.model.kernel import Floats
from pcycle_lab.model.method import Search, StopSearch

_PRICING_ROUNDS = 3
_RETRIES = 4
_NOISE = 0.5
_FRACTIONAL_PER_STEP = 25  # A large program rounds several cycles at once.

Feed = Callable[[Master, Solution], int]
"""Adds cycles that price out to the pool, and returns how many."""


class Diver:
    """Fix the whole part of each cycle's copies, round one cycle up, and price the remainder."""

    def __init__(
        self, master: Master, best: BestCover, search: Search, reversible: bool = True
    ) -> None:
        self._reversible = reversible
        self._master, self._best, self._search = master, best, search
        self._dives = 0

    def dive(self, feed: Feed) -> None:
        """The first dive is greedy. Later ones are random, and every other starts from a random
        part of the best design."""
        master, rng = self._master, self._search.rng
        master.release()
        if self._dives % 2 and self._best.design:
            cycles, copies = self._best.design
            master.add(cycles)
            freed = np.zeros(len(copies), np.int64)
            draws = int(rng.integers(4, 8 + len(copies) // 2))
            np.add.at(freed, rng.integers(len(copies), size=draws), 1)
            fixed = np.zeros(len(master.keys))
            fixed[master.places_of(cycles)] = np.maximum(0, copies - freed)
            self._fix(fixed)
        noise = _NOISE if self._dives else 0.0
        self._dives += 1
        try:
            self._descend(feed, noise)
        except StopSearch:
            self.complete(master.least)
            raise

    def complete(self, copies: Floats) -> None:
        """Offer the whole parts of ``copies``, with what they leave open covered greedily."""
        whole = np.floor(copies + WHOLE).astype(np.int64)
        pool, used = self._master.cycles(), np.flatnonzero(whole)
        self._best.offer_completed(pool.take(used), whole[used], pool, self._reversible)

    def _descend(self, feed: Feed, noise: float) -> None:
        master, rng = self._master, self._search.rng
        others: list[int] = []
        fixed, retries = np.empty(0), _RETRIES if noise else 0
        while True:
            solution = self._solve(feed)
            if solution is None or self._best.rules_out(solution.value):
                if not others or not retries:
                    return
                retries, together = retries - 1, 1
            else:
                solution = master.shrink(solution)
                fixed = np.floor(solution.copies + WHOLE)
                parts = solution.copies - fixed
                fractional = np.flatnonzero(parts > WHOLE)
                if not len(fractional):
                    used = np.flatnonzero(fixed)
                    self._best.offer(master.cycles(used.tolist()), fixed[used].astype(np.int64))
                    return
                appeal = parts[fractional] + noise * rng.random(len(fractional))
                others = fractional[np.argsort(appeal, kind="stable")].tolist()
                together = 1 + len(fractional) // _FRACTIONAL_PER_STEP
            rounded = np.append(fixed, np.zeros(len(master.keys) - len(fixed)))
            rounded[[others.pop() for _ in range(together)]] += 1
            self._fix(rounded)

    def _solve(self, feed: Feed) -> Solution | None:
        master = self._master
        for rounds in count():
            solution = master.solve(self._search.deadline)
            if solution is None:
                return None
            stuck = solution.shortfall > WHOLE or self._best.rules_out(solution.value)
            if (rounds >= _PRICING_ROUNDS and not stuck) or not feed(master, solution):
                break
        return solution

    def _fix(self, copies: Floats) -> None:
        """Hold these copies, and round the rounding rows anew for the units that they leave."""
        master, features = self._master, self._master.features
        held = master.features_of(copies)
        left = np.maximum(0, features.problem.need - features.protection @ held)
        floors = features.rounding @ held + features.rounding_floors(left)
        master.lower[master.rounding_rows], master.least = floors, copies
