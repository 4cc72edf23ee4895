"""The steps of ``colgen`` for FIPP. Each runs only while the gap is open.

1. First fit gives a design at once.
2. In each stage the pool comes nearer to the linear optimum, a dive rounds it, and parts of the
   best design are redone. Where the cycles can be listed, the pool's prices prove a bound over all
   of them. Where they cannot, or the problem is large, shared backup paths give one.
3. On a small problem, branch and price then closes the gap.

Sizes and counts decide when a step ends, and never the clock.
"""

from itertools import count

from pcycle_lab.errors import TooManyCyclesError
from pcycle_lab.methods.fipp.best import BestCopies
from pcycle_lab.methods.fipp.bounds import CycleBound, SharedBound
from pcycle_lab.methods.fipp.catalogue import Catalogue, most_listed
from pcycle_lab.methods.fipp.diving import dive, redesign_a_part, rounded_in_haste
from pcycle_lab.methods.fipp.master import PackingMaster
from pcycle_lab.methods.fipp.plunge import plunge
from pcycle_lab.methods.fipp.pool import Pool
from pcycle_lab.methods.fipp.rounding import cheapen
from pcycle_lab.methods.fipp.totals import Totals
from pcycle_lab.methods.fipp.tree import TotalsTree
from pcycle_lab.model.method import Outcome, Search, StopSearch
from pcycle_lab.schemes.fipp.problem import FippProblem
from pcycle_lab.schemes.pcycle.cycles import Cycles
from pcycle_lab.schemes.pcycle.enumeration import list_cycles

_MOST_CYCLES, _MOST_PAIRS = 300_000, 300_000_000  # Listed, and their number times the demands'.
_MOST_DEMANDS_TO_LIST = 6000  # The packing search takes room by the square of a cycle's offers.
_MANY_DEMANDS, _TOO_MANY_TO_BRANCH = 400, 1500
_STAGES, _STAGES_IF_FEW_DEMANDS = 6, 2
_ROUNDS_PER_SPELL, _DEMANDS_PER_SPELL = 10, 1500
_FIRST_SPELLS, _FIRST_PARTS = 6, 5  # They double from stage to stage.
_FIRST_MARGIN = 0.02
_FRUITLESS_PARTS = 100
_BRANCHES_PER_DIVE = 4

_SHARED_BOUND_ONLY = (
    "The bound is that of shared backup paths, and may be well below the optimum of FIPP: there "
    "are too many cycles or routes to price them all. A limit on hops or length leaves fewer."
)
_TOO_LARGE = "The gap stays open: there are too many cycles or routes to close it by branching."
_UNSETTLED = "The gap stays open: the bound's cycles could not be given all their lightpaths."


def design(problem: FippProblem, search: Search) -> Outcome:
    """A design, and a bound that holds over all allowed cycles."""
    best, cycles, message = BestCopies(problem, search), None, ""
    with best.until_stopped():
        best.check_time()
        best.raise_bound(0.0)  # A design that costs nothing needs no search.
        cycles = _all_cycles(best)
        message = _search(best, cycles)
    if cycles is None and best.bound > 0 and not best.is_settled:
        message = _SHARED_BOUND_ONLY
    return best.outcome(message)


def _all_cycles(best: BestCopies) -> Cycles | None:
    """Every cycle that the limits allow, unless they are too many to go through."""
    problem, demands = best.problem, len(best.problem.units)
    if demands > _MOST_DEMANDS_TO_LIST:
        return None
    most = min(_MOST_CYCLES, _MOST_PAIRS // demands)
    try:
        return list_cycles(problem.topology, problem.limits, most, best.search.remaining_s)
    except TooManyCyclesError:
        best.check_time()
        return None


def _search(best: BestCopies, cycles: Cycles | None) -> str:
    """Run until ``StopSearch`` is raised, or return why the gap stays open."""
    demands = len(best.problem.units)
    can_branch = (
        cycles is not None
        and demands <= _TOO_MANY_TO_BRANCH
        and len(cycles) <= most_listed(demands)
    )
    is_small = can_branch and demands <= _MANY_DEMANDS
    pool, shared = Pool.for_all(best), SharedBound(best)
    over_cycles = None if cycles is None else CycleBound(best, cycles)
    for stage in range(_STAGES_IF_FEW_DEMANDS if is_small else _STAGES):
        _design(pool, over_cycles, stage)
        if not is_small:
            shared.tighten()
        if over_cycles:
            over_cycles.prove(pool.prices, _FIRST_MARGIN / 4**stage)
        for _ in range(_FIRST_PARTS * 2**stage):
            redesign_a_part(pool)
    if can_branch:
        _branch_and_price(best, pool)
    fruitless = 0
    while fruitless < _FRUITLESS_PARTS:
        before = best.cost
        redesign_a_part(pool)
        fruitless = 0 if best.cost < before else fruitless + 1
    return _UNSETTLED if can_branch else _TOO_LARGE


def _design(pool: Pool, over_cycles: CycleBound | None, stage: int) -> None:
    """Improve the pool and round it, with more care from stage to stage."""
    spells = max(_FIRST_SPELLS, len(pool.need) // _DEMANDS_PER_SPELL) * 2**stage
    try:
        for _ in range(spells):
            if over_cycles:
                pool.adopt(over_cycles.suggest(pool.prices))
            pool.improve(_ROUNDS_PER_SPELL)
    except StopSearch:
        pool.best.offer(rounded_in_haste(pool))
        raise
    dive(pool, 1 + stage)


def _branch_and_price(best: BestCopies, pool: Pool) -> None:
    catalogue = Catalogue(best.problem)
    start = catalogue.copies(best.design)
    master = PackingMaster(catalogue, best.problem.units, start, best.search.deadline)
    totals = Totals(catalogue)
    tree = TotalsTree(best, master, totals)
    for branches in count():
        if not tree.is_open:
            return
        solution = tree.step()
        if branches % _BRANCHES_PER_DIVE == 0:
            for design in (dive(pool, 2), best.design):
                cheapen(best, catalogue, design, solution.prices, master.shortlist)
            redesign_a_part(pool)
        if branches.bit_count() <= 1:  # Ever more seldom, so that a proof gets most of the time.
            plunge(best, catalogue, totals, solution, master.shortlist)
