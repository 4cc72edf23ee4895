"""The best design and the best bound of a search, and the test that ends it."""

from __future__ import annotations

from pcycle_lab.methods.fipp.catalogue import Catalogue, Copies
from pcycle_lab.model.method import Outcome, Search, is_proved


class GapReached(Exception):
    """Ends a search whose design is proved to be within the gap."""


class Best:
    """Keeps and reports each improvement, and raises ``GapReached`` once that is enough."""

    def __init__(self, catalogue: Catalogue, search: Search, first: Copies) -> None:
        self.catalogue, self.search = catalogue, search
        self.copies = catalogue.without_surplus(first)
        self.cost, self.bound = catalogue.cost_of(self.copies), 0.0
        search.report(self.outcome())

    def offer(self, copies: Copies) -> None:
        """Take a design unless it is dearer. One of equal cost gives the search a new start."""
        copies = self.catalogue.without_surplus(copies)
        cost = self.catalogue.cost_of(copies)
        if cost > self.cost:
            return
        is_news, self.copies, self.cost = cost < self.cost, copies, cost
        if is_news:
            self.search.report(self.outcome())
            self._end_if_proved()

    def raise_bound(self, bound: float) -> None:
        """Take a bound that holds for every design which is cheaper than the best."""
        bound = min(self.catalogue.problem.round_up(bound), self.cost)
        if bound > self.bound:
            self.bound = bound
            self.search.report(Outcome(lower_bound=bound))
        self._end_if_proved()

    def would_prove(self, bound: float) -> bool:
        """Whether ``bound`` puts the best design within the gap."""
        return is_proved(self.cost, self.catalogue.problem.round_up(bound), self.search.gap)

    def outcome(self) -> Outcome:
        """The best so far. A bound of 0 says nothing, unless the design is free."""
        bound = self.bound if self.bound or not self.cost else None
        return Outcome(plan=self.catalogue.plan(self.copies), lower_bound=bound)

    def _end_if_proved(self) -> None:
        if self.would_prove(self.bound):
            raise GapReached
