"""The full integer program, handed to the solver that the user chose. ``plain`` states it."""

import math
from dataclasses import dataclass, replace

from pcycle_lab.methods.best import OUT_OF_TIME, OVER_CAPACITY
from pcycle_lab.methods.surplus import without_surplus
from pcycle_lab.model.method import Outcome, Search
from pcycle_lab.model.parts.methods import IlpKeys
from pcycle_lab.schemes.pcycle.cycles import Cycles
from pcycle_lab.schemes.pcycle.problem import Problem
from pcycle_lab.solving.covering_program import covering_program
from pcycle_lab.solving.program import Answer
from pcycle_lab.solving.solver_process import MAX_ENTRIES, solve_program

TOO_LARGE = Outcome(
    message=f"The integer program would have over {MAX_ENTRIES:,} entries and exhaust memory. "
    "Tighten max_hops or max_length_km, or use cycles=grow or method=colgen."
)


@dataclass(frozen=True)
class Ilp(IlpKeys):
    """Minimise the cost over all candidates, subject to protecting every working unit."""

    def __call__(self, problem: Problem, search: Search) -> Outcome:
        return solve_over(problem, problem.columns, search)


def solve_over(problem: Problem, columns: Cycles, search: Search) -> Outcome:
    """The integer program over ``columns``. Its proofs hold for those columns only.

    What the solver finds along the way goes to ``search.report``.
    """
    if len(columns.arcs) > MAX_ENTRIES:
        return TOO_LARGE
    program = covering_program(problem, columns)
    if program.matrix.nnz > MAX_ENTRIES:
        return TOO_LARGE

    def report(answer: Answer) -> None:
        news = Outcome(lower_bound=answer.bound or None, cost_found=answer.cost_found)
        if answer.values is not None:
            copies = without_surplus(problem, columns, answer.values)
            news = replace(news, cycles=problem.named(columns, copies))
        search.report(news)

    answer = solve_program(program, search.solver, search.deadline, search.gap, report)
    if answer.values is not None and (answer.hit_time_limit or answer.doubt):
        # A solver's first solutions can hold thousands of needless copies.
        answer = replace(answer, values=without_surplus(problem, columns, answer.values))
    return outcome_of(problem, columns, answer)


def outcome_of(problem: Problem, columns: Cycles, answer: Answer) -> Outcome:
    """Read an answer whose first variables are the copies of ``columns``."""
    if answer.bound == math.inf:
        return Outcome(infeasible=True, message=OVER_CAPACITY)
    outcome = Outcome(
        lower_bound=answer.bound or None, hit_time_limit=answer.hit_time_limit, message=answer.doubt
    )
    if answer.values is not None:
        return replace(outcome, cycles=problem.named(columns, answer.values[: len(columns)]))
    cause = OUT_OF_TIME if answer.hit_time_limit else "The solver found no design."
    return replace(outcome, message=f"{cause} {answer.doubt}".strip())
