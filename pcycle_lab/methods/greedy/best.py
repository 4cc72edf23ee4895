"""The best backups and the best bound of a search, and when that search is over."""

from __future__ import annotations

import math

from pcycle_lab.model.method import Outcome, Search, is_proved
from pcycle_lab.schemes.paths.problem import BackupProblem, Backups


class Finished(Exception):
    """Ends a search: the gap is reached, or the time is up."""


class Best:
    """Keeps and reports each improvement, and raises ``Finished`` when the search should stop."""

    def __init__(self, problem: BackupProblem, search: Search, gap: float = 0.0) -> None:
        self.problem, self.search, self.gap = problem, search, gap
        self.backups: Backups | None = None
        self.cost = math.inf
        self.bound: float | None = None
        self.out_of_time = False

    def offer(self, backups: Backups, cost: float) -> None:
        """Keep a copy of ``backups`` if they are the cheapest so far."""
        if cost < self.cost:
            self.backups, self.cost = [dict(paths) for paths in backups], cost
            self.search.report(self.outcome())
            self.stop_if_proved()

    def raise_bound(self, bound: float) -> None:
        """Take note that no design over any allowed paths costs less than ``bound``."""
        bound = self.problem.round_up(bound)
        if self.bound is None or bound > self.bound:
            self.bound = bound
            self.search.report(Outcome(lower_bound=bound))
            self.stop_if_proved()

    def check_time(self) -> None:
        """End the search if its time is up. This is the clock's only say in it."""
        if self.out_of_time or not self.search.remaining_s:
            self.out_of_time = True
            raise Finished

    def outcome(self) -> Outcome:
        """What the search has found so far."""
        return Outcome(plan=self.backups, lower_bound=self.bound, hit_time_limit=self.out_of_time)

    def stop_if_proved(self) -> None:
        """End the search if the best design is within the gap of the best bound."""
        known = self.backups is not None and self.bound is not None
        if known and is_proved(self.cost, self.bound or 0.0, self.gap):
            raise Finished
