"""The steps of ``colgen`` for a pool of spare units. Each runs only while the gap is open.

1. ``greedy`` gives a first design.
2. The relaxation proves a bound, and now and then its flows are rounded to a design.
3. An integer program over the generated paths looks for a better design near those flows.
4. An integer program over every path that a better design could use closes the gap.

Sizes and counts decide when a step ends, and never the clock.
"""

import math
from contextlib import nullcontext, suppress

from pcycle_lab.methods.backups.candidates import CheapPaths
from pcycle_lab.methods.backups.program import FlowProgram
from pcycle_lab.methods.backups.relaxation import Relaxation
from pcycle_lab.methods.greedy.pool import SparePool
from pcycle_lab.methods.greedy.rerouting import BestBackups, improve_cheapest, polish
from pcycle_lab.model.design import Limits
from pcycle_lab.model.kernel import Floats
from pcycle_lab.model.method import CONTRADICTION, Outcome, Search, StopSearch
from pcycle_lab.schemes.costs import allowance
from pcycle_lab.schemes.paths.problem import BackupProblem
from pcycle_lab.schemes.paths.search import Path
from pcycle_lab.solving.program import Answer
from pcycle_lab.solving.solver_process import solve_program

_ROUNDS_TO_ROUND_AT = (5, 10, 20, 40, 80, 160)
_RELAXATION_GAP = 1e-4
_UNITS_SET_FREE = 2  # Of each flow, besides its fraction.
_MOST_ENTRIES = 400_000  # In an integer program's matrix. HiGHS gains nothing on larger ones.
_MOST_PATHS_UNDER_LIMITS = 2_000  # For one demand.


def design(problem: BackupProblem, search: Search) -> Outcome:
    """A design, and a bound that holds over all allowed paths."""
    best = BestBackups(problem, search)
    message = ""
    with best.until_stopped():
        message = _search(best)
    return best.outcome(message)


def _search(best: BestBackups) -> str:
    """Run until ``StopSearch`` is raised, or return why the gap stays open."""
    first = improve_cheapest(best)
    best.raise_bound(0.0)  # A design that costs nothing needs no search.
    best.check_time()
    relaxation = Relaxation(best.problem, first, best.check_time)
    prices, bound = _relax(best, relaxation)
    _solve_near(best, relaxation)
    pieces = _all_that_could_win(best, prices, bound)
    if pieces is None:
        return "The gap stays open: the integer program that would close it is too large."
    answer = _solve(best, FlowProgram(best.problem, pieces))
    if answer.bound == math.inf:  # Each demand has its cheapest path among the pieces.
        return CONTRADICTION
    best.raise_bound(min(answer.bound, best.cost))
    best.check_time()
    return answer.doubt or "The gap stays open: too many paths within the limits could close it."


def _relax(best: BestBackups, relaxation: Relaxation) -> tuple[Floats, float]:
    """Generate paths until the bound cannot rise. Return the best prices and their bound."""
    problem = best.problem
    prices, bound = relaxation.prices, 0.0
    for rounds in range(1, _ROUNDS_TO_ROUND_AT[-1] + 1):
        relaxation.balance(best.search.rng)
        if (proved := relaxation.generate()) > bound:
            prices, bound = relaxation.prices, proved
            best.raise_bound(bound)
        solved = relaxation.cost <= max(problem.round_up(bound), bound * (1 + _RELAXATION_GAP))
        if solved or rounds in _ROUNDS_TO_ROUND_AT:
            rounded = relaxation.rounded()
            best.check_time()
            pool = SparePool(problem, rounded)
            best.offer(pool.backups, pool.cost)
            polish(pool, best)
        if solved:
            break
    return prices, bound


def _solve_near(best: BestBackups, relaxation: Relaxation) -> None:
    """Keep all but a few units of each flow where they are, and place those exactly."""
    generated = [list(flows) for flows in relaxation.flows]
    if sum(_entries(best.problem, *each) for each in enumerate(generated)) <= _MOST_ENTRIES:
        kept = [
            {path: max(0, int(flow) - _UNITS_SET_FREE) for path, flow in flows.items()}
            for flows in relaxation.flows
        ]
        _solve(best, FlowProgram(best.problem, generated, kept))


def _solve(best: BestBackups, flows: FlowProgram) -> Answer:
    """Offer each design that HiGHS finds.

    It runs in the solver's process, because on these programs it can overrun its limit by minutes.
    """
    search = best.search

    def offer(answer: Answer) -> None:
        if answer.values is not None and (backups := flows.backups(answer.values)):
            best.offer(backups, best.problem.cost_of(backups))

    def hear(answer: Answer) -> None:
        # Leaving a solver costs a new process. With an optimum in hand it soon ends by itself.
        with nullcontext() if search.gap else suppress(StopSearch):
            offer(answer)

    best.check_time()
    answer = solve_program(flows.program(), "highs", search.deadline, search.gap, hear)
    offer(answer)
    if best.is_settled:
        raise StopSearch
    best.late = answer.hit_time_limit
    return answer


def _all_that_could_win(best: BestBackups, prices: Floats, bound: float) -> list[list[Path]] | None:
    """For each demand, the pieces of any design that beats the best. None if they are too many."""
    problem = best.problem
    margin = allowance(best.cost - problem.cost_step, bound)
    pieces, entries = [], 0
    for demand in range(len(problem.routes)):
        best.check_time()
        candidates = CheapPaths(problem, prices, demand, margin)
        arcs: list[Path] = [(arc,) for arc in candidates.arcs]
        # Single arcs can make a path that is over a limit, so there whole paths are worth more.
        at_most = len(arcs) if problem.limits == Limits() else _MOST_PATHS_UNDER_LIMITS
        pieces.append(candidates.paths(at_most) or arcs)
        entries += _entries(problem, demand, pieces[-1])
        if entries > _MOST_ENTRIES:
            return None
    return pieces


def _entries(problem: BackupProblem, demand: int, pieces: list[Path]) -> int:
    return len(problem.hits[demand]) * sum(map(len, pieces))
