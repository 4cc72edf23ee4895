"""The full integer program, solved by CBC or HiGHS."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np
from scipy.sparse import csr_array, vstack

from pcycle_lab.cycles import Cycles
from pcycle_lab.methods.program import Answer, Program
from pcycle_lab.methods.solver_process import MAX_ENTRIES, solve_program
from pcycle_lab.methods.surplus import without_surplus
from pcycle_lab.problem import Outcome, Problem, Search

OUT_OF_TIME = "No design was found within the time limit. Raise time_limit_s."
OVER_CAPACITY = "No choice of the allowed cycles fits the capacity. Raise wavelengths or fibres."
TOO_LARGE = Outcome(
    message=f"The integer program would have over {MAX_ENTRIES:,} entries and exhaust memory. "
    "Tighten max_hops or max_length_km, or use method=colgen."
)


@dataclass(frozen=True)
class Ilp:
    """Minimise the cost over all candidates, subject to protecting every working unit."""

    uses: ClassVar = frozenset({"solver", "gap", "time_limit_s"})

    def __call__(self, problem: Problem, search: Search) -> Outcome:
        return solve_over(problem, problem.columns, search)


def solve_over(problem: Problem, columns: Cycles, search: Search) -> Outcome:
    """The integer program over ``columns``. Its proofs hold for those columns only."""
    if len(columns.arcs) > MAX_ENTRIES:
        return TOO_LARGE
    program = covering_program(problem, columns)
    if program.matrix.nnz > MAX_ENTRIES:
        return TOO_LARGE
    answer = solve_program(program, search.solver, search.deadline, search.gap)
    if answer.values is not None and answer.hit_time_limit:
        # A solver's first solutions can hold thousands of needless copies.
        answer = replace(answer, values=without_surplus(problem, columns, answer.values))
    return outcome_of(problem, columns, answer)


def covering_program(problem: Problem, columns: Cycles) -> Program:
    loaded = np.flatnonzero(problem.need)
    matrix = problem.protection_of(columns).T.tocsr()[loaded]
    lower, upper = problem.need[loaded].astype(float), np.full(len(loaded), math.inf)
    if problem.room is not None:
        matrix = csr_array(vstack([matrix, problem.occupancy_of(columns).T]))
        lower = np.concatenate([lower, np.full(len(problem.room), -math.inf)])
        upper = np.concatenate([upper, problem.room])
    return Program(columns.sums(problem.arc_cost), matrix, lower, upper)


def outcome_of(problem: Problem, columns: Cycles, answer: Answer) -> Outcome:
    """Read an answer whose first variables are the copies of ``columns``."""
    if answer.bound == math.inf:
        return Outcome(infeasible=True, message=OVER_CAPACITY)
    outcome = Outcome(lower_bound=answer.bound or None, hit_time_limit=answer.hit_time_limit)
    if answer.values is None:
        return replace(outcome, message=OUT_OF_TIME)
    return replace(outcome, cycles=problem.named(columns, answer.values[: len(columns)]))
