"""The integer program over the best cycles by a score (Grover and Doucette, 2002)."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from pcycle_lab.cycles import Cycles
from pcycle_lab.errors import some
from pcycle_lab.kernel import Floats
from pcycle_lab.methods.ilp import solve_over
from pcycle_lab.options import require_whole
from pcycle_lab.problem import Outcome, Problem, Search

# Lengths added in another order differ in their last bits, yet are ties.
_LENGTH_DECIMALS, _SCORE_DECIMALS = 6, 12


@dataclass(frozen=True)
class Ts:
    """Keep the ``count`` cycles of highest topological score: on-cycle + 2 × straddling spans.

    Each is offered both ways; with ``directed`` each direction counts as one of ``count``.
    Ties go to the shorter cycle, then by node names.
    """

    count: int = 500
    directed: bool = False

    uses: ClassVar = frozenset({"solver", "gap", "time_limit_s"})

    def __post_init__(self) -> None:
        require_whole("method.count", self.count)

    def __call__(self, problem: Problem, search: Search) -> Outcome:
        assert problem.candidates is not None
        columns = self.preselect(problem, problem.candidates)
        if len(columns) == problem.directions * len(problem.candidates):
            return solve_over(problem, problem.columns, search)
        remedy = "Raise method.count, or use another method."
        protected = np.zeros(len(problem.need), bool)
        protected[problem.protection_of(columns).indices] = True
        if len(missed := np.flatnonzero((problem.need > 0) & ~protected)):
            spans = np.unique(missed * problem.arcs_per_row // 2)
            names = some(str(problem.topology.network.spans[span]) for span in spans)
            return Outcome(message=f"The preselected cycles do not protect {names}. {remedy}")
        outcome = solve_over(problem, columns, search)
        if outcome.infeasible:
            return Outcome(message=f"The preselected cycles do not fit the capacity. {remedy}")
        return replace(outcome, lower_bound=None)

    def preselect(self, problem: Problem, cycles: Cycles) -> Cycles:
        topology = problem.topology
        length = cycles.sums(topology.km) if topology.has_lengths else cycles.hops
        score = self._score(problem, cycles)
        # The sort is stable, and candidates come in the order of their node names.
        ranked = np.lexsort((length.round(_LENGTH_DECIMALS), -score.round(_SCORE_DECIMALS)))
        picks = (2 * ranked[: self.count, None] + np.arange(problem.directions)).ravel()
        return cycles.directed(np.sort(picks[: self.count] if self.directed else picks))

    def _score(self, problem: Problem, cycles: Cycles) -> Floats:
        return cycles.hops + 2.0 * np.diff(cycles.straddling(problem.topology)[0])


@dataclass(frozen=True)
class Ae(Ts):
    """As :class:`Ts`, by a priori efficiency: the topological score over the cycle's cost."""

    def _score(self, problem: Problem, cycles: Cycles) -> Floats:
        with np.errstate(divide="ignore"):
            return super()._score(problem, cycles) / cycles.sums(problem.unit_cost)
