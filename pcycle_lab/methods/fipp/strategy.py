"""The steps of ``colgen`` for FIPP. Each runs only while the gap is open.

1. ``er`` gives a first design.
2. Where the linear program is large or its cycles are not all listed, shared backup paths give a
   bound: every FIPP design is also a design of that scheme. Parts of the design are then redone.
3. Where the cycles are listed, branch and price raises the bound. Its solutions are rounded to
   designs, in turn with redoing parts of the best.

Sizes and counts decide when a step ends, and never the clock.
"""

from itertools import count

from pcycle_lab.methods.backups.relaxation import Relaxation
from pcycle_lab.methods.fipp.best import BestCopies
from pcycle_lab.methods.fipp.catalogue import Catalogue, Copies
from pcycle_lab.methods.fipp.efficiency import protect
from pcycle_lab.methods.fipp.master import PackingMaster
from pcycle_lab.methods.fipp.plunge import plunge
from pcycle_lab.methods.fipp.rounding import cheapen, dive, redesign_a_part
from pcycle_lab.methods.fipp.totals import Totals
from pcycle_lab.methods.fipp.tree import TotalsTree
from pcycle_lab.methods.greedy.rerouting import cheapest_backups
from pcycle_lab.model.method import Outcome, Search
from pcycle_lab.schemes.fipp.problem import FippProblem

_MANY_DEMANDS, _TOO_MANY_DEMANDS = 400, 1500
_SHARED_ROUNDS = 40
_PARTS_BEFORE_THE_PROGRAM = 20
_FRUITLESS_PARTS = 100
_BRANCHES_PER_DIVE = 4

_SHARED_BOUND_ONLY = (
    "The bound is that of shared backup paths, and may be well below the optimum of FIPP: there "
    "are too many cycles or routes to price them all. A limit on hops or length leaves fewer."
)
_UNSETTLED = "The gap stays open: the bound's cycles could not be given all their lightpaths."


def design(problem: FippProblem, search: Search) -> Outcome:
    """A design, and a bound that holds over all allowed cycles."""
    catalogue = Catalogue(problem, search.deadline)
    first = protect(catalogue, problem.units, catalogue.working_cost, search.rng, search.deadline)
    best = BestCopies(catalogue, search, first)
    priceable = catalogue.complete and len(problem.units) <= _TOO_MANY_DEMANDS
    with best.until_stopped():
        best.check_time()
        _search(best, priceable)
    if best.is_settled or (best.late and (priceable or best.bound <= 0)):
        return best.outcome()
    return best.outcome(_UNSETTLED if priceable else _SHARED_BOUND_ONLY)


def _search(best: BestCopies, priceable: bool) -> None:
    catalogue = best.catalogue
    best.raise_bound(0.0)  # A design that costs nothing needs no search.
    if not priceable or len(catalogue.problem.units) > _MANY_DEMANDS:
        _bound_by_shared_backups(best)
        for _ in range(_PARTS_BEFORE_THE_PROGRAM):
            _improve(best)
    if priceable:
        _improve(best)  # So that a short time limit still finds a fair design.
        _branch_and_price(best)
    fruitless = 0
    while fruitless < _FRUITLESS_PARTS:
        before = best.cost
        _improve(best)
        fruitless = 0 if best.cost < before else fruitless + 1


def _improve(best: BestCopies) -> None:
    catalogue = best.catalogue
    cheapen(best, best.design, Copies(), catalogue.working_cost, catalogue.home[:0])
    redesign_a_part(best)


def _bound_by_shared_backups(best: BestCopies) -> None:
    """A stretch is a path within the limits, and a copy gives it spare units in every failure."""
    problem, search = best.catalogue.problem, best.search
    relaxation = Relaxation(problem, cheapest_backups(problem), best.check_time)
    for _ in range(_SHARED_ROUNDS):
        relaxation.balance(search.rng)
        best.raise_bound(relaxation.generate())


def _branch_and_price(best: BestCopies) -> None:
    master = PackingMaster(
        best.catalogue, best.catalogue.problem.units, best.design, best.search.deadline
    )
    totals = Totals(best.catalogue)
    tree = TotalsTree(best, master, totals)
    for branches in count():
        if not tree.is_open:
            return
        solution = tree.step()
        if branches % _BRANCHES_PER_DIVE == 0:
            dive(best, master, solution, Copies())
            _improve(best)
        if branches.bit_count() <= 1:  # Ever more seldom, so that a proof gets most of the time.
            plunge(best, totals, solution, master.shortlist)
