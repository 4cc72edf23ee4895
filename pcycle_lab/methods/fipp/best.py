"""Which designs of FIPP are worth keeping."""

from pcycle_lab.methods.best import Best
from pcycle_lab.methods.fipp.catalogue import Catalogue, Copies
from pcycle_lab.model.method import Outcome, Search


class BestCopies(Best[Copies]):
    """A design is copies of packings, and there is one from the start."""

    stops = True
    design: Copies

    def __init__(self, catalogue: Catalogue, search: Search, first: Copies) -> None:
        round_up = catalogue.problem.round_up
        super().__init__(search, round_up, lambda copies: Outcome(plan=catalogue.plan(copies)))
        self.catalogue = catalogue
        self.offer(first)

    def offer(self, copies: Copies) -> None:
        """Take a design unless it is dearer. One of equal cost gives the search a new start."""
        copies = self.catalogue.without_surplus(copies)
        if (cost := self.catalogue.cost_of(copies)) == self.cost:
            self.design = copies
        self.keep(copies, cost)

    def raise_bound(self, bound: float) -> None:
        """Take a bound that holds for every design which is cheaper than the best."""
        if bound > 0 or not self.cost:  # A bound of 0 says nothing, unless the design is free.
            super().raise_bound(min(bound, self.cost))
