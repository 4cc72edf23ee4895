"""Quick pricing without a list: annealing the shapes of some cycles. It proves nothing."""

import numpy as np

from pcycle_lab.methods.colgen.features import TOLERANCE
from pcycle_lab.methods.colgen.master import Master, Solution
from pcycle_lab.methods.colgen.population.bench import Bench
from pcycle_lab.methods.colgen.population.moves import anneal
from pcycle_lab.methods.colgen.population.short_cycles import short_cycles
from pcycle_lab.methods.colgen.population.successors import as_cycles, as_successors
from pcycle_lab.methods.colgen.relaxation import WHOLE
from pcycle_lab.model.method import Search
from pcycle_lab.schemes.pcycle.cycles import Cycles
from pcycle_lab.schemes.pcycle.problem import Problem

_STARTS = 60
_HEATS = np.array([0.2, 0.1, 0.05, 0.02, 0.0])  # In mean arc costs.


class LocalSearch:
    """Finds cycles that price out near those that the master already uses."""

    def __init__(self, problem: Problem, search: Search) -> None:
        self._problem, self._rng = problem, search.rng
        self._short, self._bench = short_cycles(problem), Bench.of(problem, search.rng)

    def improve(self, master: Master, solution: Solution) -> int:
        """Start from cycles in use and a few short ones, and add the best found from each."""
        problem, topology, rng = self._problem, self._problem.topology, self._rng
        in_use = rng.permutation(np.flatnonzero(solution.copies > master.least + WHOLE))[:_STARTS]
        short_count = max(_STARTS // 10, _STARTS // 2 - len(in_use))
        short = self._short.take(rng.permutation(len(self._short))[:short_count])
        cycles = as_successors(topology, Cycles.joined([master.cycles(in_use.tolist()), short]))
        prices, mean_cost = master.prices(solution), float(problem.arc_cost.mean()) or 1.0
        bench = self._bench
        bench.toll[:-1], bench.prize[:] = prices.toll / mean_cost, prices.prize / mean_cost
        values = anneal(bench, cycles, _HEATS)
        pricing_out = values * mean_cost + prices.fee < -TOLERANCE
        return master.add(as_cycles(topology, cycles[pricing_out]))
