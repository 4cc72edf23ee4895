"""Which designs of FIPP are worth keeping."""

from pcycle_lab.methods.best import Best
from pcycle_lab.methods.fipp.columns import Configurations
from pcycle_lab.methods.fipp.first_fit import first_fit
from pcycle_lab.methods.fipp.offers import demands_in
from pcycle_lab.model.method import Outcome, Search
from pcycle_lab.schemes.fipp.problem import FippProblem
from pcycle_lab.schemes.pcycle.cycles import Cycles


class BestCopies(Best[Configurations]):
    """A design is whole copies of columns, and there is one from the start.

    Attributes:
        problem, demands: The problem, and its demands as kernels read them.
        homes: For each demand, a cycle that can protect it along its direction.
    """

    stops = True
    design: Configurations

    def __init__(self, problem: FippProblem, search: Search) -> None:
        super().__init__(search, problem.round_up, lambda design: Outcome(plan=design.plan()))
        self.problem, self.demands = problem, demands_in(problem)
        self.homes = Cycles.of(problem.first_cycles)
        first = first_fit(problem, self.demands, self.homes, problem.units).without_surplus()
        self.keep(first, first.cost())

    def offer(self, design: Configurations) -> Configurations:
        """Take a design unless it is dearer. One of equal cost gives the search a new start.

        Any lightpaths that it leaves unprotected get their cycles by first fit. Returns the
        design so completed.
        """
        if (need := design.unprotected()).any():
            rest = first_fit(self.problem, self.demands, self.homes, need)
            design = Configurations.joined([design, rest])
        design = design.without_surplus()
        if (cost := design.cost()) == self.cost:
            self.design = design
        self.keep(design, cost)
        self.raise_bound(0.0)  # A design that costs nothing ends the search.
        return design

    def raise_bound(self, bound: float) -> None:
        """Take a bound that holds for every design which is cheaper than the best."""
        if bound > 0 or not self.cost:  # A bound of 0 says nothing, unless the design is free.
            super().raise_bound(min(bound, self.cost))
