"""The integer program over the best cycles by a score (Grover and Doucette, 2002).

``plain`` has the two scores as formulas.
"""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from importlib import import_module

import numpy as np

from pcycle_lab.errors import InputError, require_choice, some
from pcycle_lab.methods.ilp import solve_over
from pcycle_lab.model.kernel import Flags, Floats, Ints
from pcycle_lab.model.method import Outcome, Search
from pcycle_lab.model.options import require_positive, require_whole
from pcycle_lab.model.parts.methods import AeKeys, TsKeys
from pcycle_lab.schemes.pcycle.cycles import Cycles
from pcycle_lab.schemes.pcycle.problem import Problem
from pcycle_lab.solving.covering_program import named_program
from pcycle_lab.solving.program import Program

# Lengths added in another order differ in their last bits, yet are ties.
_LENGTH_DECIMALS, _SCORE_DECIMALS = 6, 12
_REMEDY = "Raise method.count, or use another method."


@dataclass(frozen=True)
class Ts(TsKeys):
    """Keep the cycles of highest topological score, and find the best design among them.

    TS = on-cycle spans + 2 × straddling spans, where straddling spans are protected. Ties go to
    the shorter cycle, then by node names.

    Attributes:
        count: The most cycles to keep. Each is offered both ways.
        directed: Whether each direction of a cycle is ranked, counted and kept by itself.
        share: If given, keep no more than this fraction of the candidates, rounded up.
        cover: Whether to add, for each loaded arc that is still unprotected, in name order, the
            best-ranked cycle that protects it.
        engine: What solves over the kept cycles: ``"pulp"`` (the run's solver) or ``"colgen"``.
    """

    def __post_init__(self) -> None:
        require_whole("method.count", self.count)
        require_choice("method.engine", self.engine, "pulp", "colgen")
        if self.share is not None:
            require_positive("method.share", self.share)
            if self.share > 1:
                raise InputError(
                    f"method.share must be a fraction up to 1 (0.07 is 7%), not {self.share!r}."
                )

    def prepare(self, _scheme: str) -> None:
        """Load the engine's kernels, so that no timed stage pays for them."""
        if self.engine == "colgen":
            import_module("pcycle_lab.methods.colgen.strategy")

    def __call__(self, problem: Problem, search: Search) -> Outcome:
        """Preselect and solve. A proof over fewer than all cycles is only a ``set_bound``."""
        assert problem.candidates is not None
        columns = self.preselect(problem, problem.candidates)
        if len(columns) == problem.directions * len(problem.candidates):
            outcome = self._solve(problem, problem.columns, search)
            return replace(outcome, set_bound=outcome.lower_bound)
        if len(missed := np.flatnonzero(_unprotected(problem, columns))):
            spans = np.unique(missed * problem.arcs_per_row // 2)
            names = some(str(problem.topology.network.spans[span]) for span in spans)
            remedy = _REMEDY if self.share is None else "Set method.cover=true, or keep more."
            return Outcome(message=f"The preselected cycles do not protect {names}. {remedy}")
        watched = replace(search, report=lambda outcome: search.report(_over_a_set(outcome)))
        return _over_a_set(self._solve(problem, columns, watched))

    def program(self, problem: Problem) -> Program:
        """The integer program over the preselected cycles, with readable names."""
        assert problem.candidates is not None
        return named_program(problem, self.preselect(problem, problem.candidates))

    def preselect(self, problem: Problem, cycles: Cycles) -> Cycles:
        """The directed columns that are kept, in the order of ``cycles``."""
        ranked = self._ranked(problem, cycles)
        if self.directed:
            ranked = ranked.reshape(-1, 1)
        kept = ranked[: self._how_many(len(ranked))].ravel()
        if self.cover:
            kept = _with_cover(problem, cycles, ranked, kept)
        return cycles.directed(np.sort(kept))

    def _ranked(self, problem: Problem, cycles: Cycles) -> Ints:
        """A row for each cycle, best first, that holds its picks (see ``Cycles.directed``)."""
        topology = problem.topology
        by_km = topology.has_lengths and topology.network.ties_by_length
        length = cycles.sums(topology.km) if by_km else cycles.hops
        score = self._score(problem, cycles)
        # The sort is stable, and candidates come in the order of their node names.
        order = np.lexsort((length.round(_LENGTH_DECIMALS), -score.round(_SCORE_DECIMALS)))
        return 2 * order[:, None] + np.arange(problem.directions)

    def _how_many(self, candidates: int) -> int:
        if self.share is None:
            return self.count
        # The share as it was written: in floating point, 0.07 × 100 is just above 7.
        return min(self.count, math.ceil(Fraction(str(self.share)) * candidates))

    def _score(self, problem: Problem, cycles: Cycles) -> Floats:
        if not problem.protects_straddling:
            return cycles.hops.astype(float)
        return cycles.hops + 2.0 * np.diff(cycles.straddling(problem.topology)[0])

    def _solve(self, problem: Problem, columns: Cycles, search: Search) -> Outcome:
        if self.engine == "pulp":
            return solve_over(problem, columns, search)
        from pcycle_lab.methods.colgen.strategy import design_over

        return design_over(problem, columns, search)


@dataclass(frozen=True)
class Ae(Ts, AeKeys):
    """As :class:`Ts`, by a priori efficiency: AE = TS / the cycle's cost.

    With ``score_per="km"`` the score is divided by the cycle's length, whatever a design costs.
    """

    def __post_init__(self) -> None:
        super().__post_init__()
        require_choice("method.score_per", self.score_per, "cost", "km")

    def _score(self, problem: Problem, cycles: Cycles) -> Floats:
        per_arc = problem.topology.km if self.score_per == "km" else problem.unit_cost
        with np.errstate(divide="ignore"):
            return super()._score(problem, cycles) / cycles.sums(per_arc)


def _unprotected(problem: Problem, columns: Cycles) -> Flags:
    """The loaded rows that none of ``columns`` protects."""
    unprotected: Flags = problem.need > 0
    unprotected[problem.protection_of(columns).indices] = False
    return unprotected


def _with_cover(problem: Problem, cycles: Cycles, ranked: Ints, kept: Ints) -> Ints:
    """``kept``, and for each arc that it leaves open the first row of ``ranked`` to protect it."""
    unprotected = _unprotected(problem, cycles.directed(kept))
    if not unprotected.any():
        return kept
    protectors = problem.protection_of(cycles.directed(ranked.ravel())).tocsc()
    # Nodes are numbered by name, so ``out_arcs`` lists the arcs in name order.
    for row in problem.row_of_arc[problem.topology.out_arcs].tolist():
        places = protectors.indices[protectors.indptr[row] : protectors.indptr[row + 1]]
        if unprotected[row] and len(places):
            added = ranked[places.min() // ranked.shape[1]]
            kept = np.append(kept, added)
            unprotected &= _unprotected(problem, cycles.directed(added))
    return kept


def _over_a_set(outcome: Outcome) -> Outcome:
    """Restate what was proved over some of the cycles, so that it claims nothing about all."""
    if outcome.infeasible:
        return Outcome(message=f"The preselected cycles do not fit the capacity. {_REMEDY}")
    return replace(outcome, lower_bound=None, set_bound=outcome.lower_bound)
