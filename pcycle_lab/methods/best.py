"""The best design and the best bound of a search, and when that search is over."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Generic, TypeVar

from pcycle_lab.model.method import (
    CONTRADICTION,
    Outcome,
    Search,
    StopSearch,
    contradicts,
    is_proved,
)

OUT_OF_TIME = "No design was found within the time limit. Raise time_limit_s."
OVER_CAPACITY = "No choice of the allowed cycles fits the capacity."

_Design = TypeVar("_Design")


class Best(Generic[_Design]):
    """Keeps and reports each improvement. Every search of ours has one.

    Attributes:
        design, cost, bound: The design in the search's own form, which ``as_outcome`` turns into
            the scheme's. Cost and bound are infinite while they are unknown.
        late: Whether the time limit ended the search.
        stops: Whether reaching the gap raises ``StopSearch``. Else the search asks ``is_settled``.
    """

    stops = False

    def __init__(
        self,
        search: Search,
        round_up: Callable[[float], float],
        as_outcome: Callable[[_Design], Outcome],
    ) -> None:
        self.search, self._round_up, self._as_outcome = search, round_up, as_outcome
        self.design: _Design | None = None
        self.cost, self.bound, self.late = math.inf, -math.inf, False

    def keep(self, design: _Design, cost: float) -> None:
        """Take a valid design if it is the cheapest so far."""
        if cost < self.cost:
            self.design, self.cost = design, cost
            self._announce(self.outcome())

    def raise_bound(self, bound: float) -> None:
        """Take note that no design costs less than ``bound``."""
        if (bound := self._round_up(bound)) > self.bound:
            self.bound = bound
            # Without a design, a bound may only say that none exists.
            if self.design is not None and bound < math.inf:
                self._announce(Outcome(lower_bound=bound))

    def would_prove(self, bound: float) -> bool:
        """Whether ``bound`` puts the best design within the gap, or shows that none exists."""
        if self.design is None:
            return bound == math.inf
        return is_proved(self.cost, self._round_up(bound), self.search.gap)

    @property
    def is_settled(self) -> bool:
        """Whether the search has nothing left to do."""
        return self.would_prove(self.bound)

    def check_time(self) -> None:
        """End the search if its time is up. This is the clock's only say in it."""
        if self.late or not self.search.remaining_s:
            raise StopSearch

    @contextmanager
    def until_stopped(self) -> Iterator[None]:
        """Search within this block. Only the clock stops a search that is not settled."""
        try:
            yield
        except StopSearch:
            self.late = self.late or not self.is_settled

    def outcome(self, message: str = "") -> Outcome:
        """What the search has found so far."""
        found = Outcome() if self.design is None else self._as_outcome(self.design)
        if contradicts(self.bound, self.cost):
            return replace(found, message=CONTRADICTION)
        bound = min(self.bound, self.cost) if self.bound > -math.inf else None
        return replace(found, lower_bound=bound, hit_time_limit=self.late, message=message)

    def conclusion(self, *, if_infeasible: str, if_unsolved: str, doubt: str = "") -> Outcome:
        """The last outcome of a search that may lack a design, with the message that applies."""
        if self.design is not None:
            return self.outcome("" if self.is_settled else doubt)
        if self.is_settled:
            return Outcome(infeasible=True, message=if_infeasible)
        return self.outcome(OUT_OF_TIME if self.late else if_unsolved)

    def _announce(self, news: Outcome) -> None:
        self.search.report(news)
        if self.stops and self.is_settled:
            raise StopSearch
