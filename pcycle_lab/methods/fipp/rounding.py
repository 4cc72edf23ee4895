"""From fractional copies to designs, and from a design to a cheaper one."""

import numpy as np

from pcycle_lab.methods.fipp.auction import Auction
from pcycle_lab.methods.fipp.best import BestCopies
from pcycle_lab.methods.fipp.catalogue import Catalogue, Copies, Packing
from pcycle_lab.methods.fipp.efficiency import protect
from pcycle_lab.methods.fipp.master import FractionalDesign, PackingMaster
from pcycle_lab.model.kernel import Floats, Ints
from pcycle_lab.model.method import check_time

WHOLE = 1e-6
"""A count this near to a whole number is taken for it."""

_PRICING_ROUNDS_PER_STEP = 4
_MOST_COPIES_AT_AUCTION = 200
_AUCTION_ROUNDS = 40
_AUCTION_CYCLES = 60
_LEAST_SAVING = 1e-3  # Of the cost at auction. Without it, costs in km would fall in tiny steps.
_BIDS_TO_FILL = 20_000
_PART_COPIES, _PART_DEMANDS = (4, 40), 120
_PART_GAP = 0.01


def dive(best: BestCopies, master: PackingMaster, solution: FractionalDesign, kept: Copies) -> None:
    """Add to ``kept`` a design that follows ``solution``, and offer the whole to ``best``.

    Each step fixes the whole copies, or else one of the largest fractions, and solves again for
    the lightpaths that are left.
    """
    catalogue, rng = best.catalogue, best.search.rng
    fixed, prices = kept.copy(), solution.prices
    need = catalogue.unprotected(fixed)
    while need.any():
        useful = {c: n for c, n in solution.copies.items() if need[catalogue.demands_of(c)].any()}
        step = _next_copies(useful, rng)
        fixed += step or protect(catalogue, need, catalogue.working_cost, rng)
        need = catalogue.unprotected(fixed)
        if need.any():
            master.ask(need, {})
            solution = master.improve(_PRICING_ROUNDS_PER_STEP)
    best.offer(fixed)
    cheapen(best, fixed - kept, kept, prices, master.shortlist[:_AUCTION_CYCLES])


def _next_copies(fractions: dict[Packing, float], rng: np.random.Generator) -> Copies:
    whole = +Copies({column: int(count + WHOLE) for column, count in fractions.items()})
    if whole or not fractions:
        return whole
    return Copies([max(fractions, key=lambda column: fractions[column] * rng.uniform(0.7, 1))])


def cheapen(best: BestCopies, free: Copies, kept: Copies, bids: Floats, cycles: Ints) -> None:
    """Auction the places on ``free`` under ever lower budgets, and offer each design so found."""
    catalogue, search = best.catalogue, best.search
    part = _some(free, _MOST_COPIES_AT_AUCTION, search.rng)
    rest = kept + (free - part)
    need = catalogue.unprotected(rest)
    if not need.any():
        return
    auction = Auction(catalogue, need, part, bids, search.rng)
    cycles = np.union1d(cycles, [column.cycle for column in part])
    while True:
        check_time(search.deadline)
        cost = catalogue.cost_of(auction.copies())
        budget = cost - max(catalogue.problem.cost_step, _LEAST_SAVING * cost)
        if budget <= 0 or not auction.search(budget, cycles, _AUCTION_ROUNDS):
            return
        best.offer(rest + auction.copies())


def fill(best: BestCopies, solution: FractionalDesign) -> None:
    """Look for a design on just the copies of ``solution``, whose cycles' counts are whole."""
    catalogue = best.catalogue
    start = Copies({column: int(count + WHOLE) for column, count in solution.copies.items()})
    missing = np.rint(solution.by_cycle(len(catalogue))).astype(np.int64)
    for column, count in start.items():
        missing[column.cycle] -= count
    part = _some(start, _MOST_COPIES_AT_AUCTION, best.search.rng)
    rest = start - part
    for cycle in np.flatnonzero(missing > 0).tolist():
        part[Packing(cycle, ())] += int(missing[cycle])
    need = catalogue.unprotected(rest)
    if need.any():
        auction = Auction(catalogue, need, part, solution.prices, best.search.rng)
        if auction.settle(_BIDS_TO_FILL):
            best.offer(rest + auction.copies())


def redesign_a_part(best: BestCopies) -> None:
    """Take a few copies out of the best design, and protect their lightpaths anew."""
    catalogue, search = best.catalogue, best.search
    part = _a_part(catalogue, best.design, search.rng)
    kept = best.design - part
    master = PackingMaster(catalogue, catalogue.unprotected(kept), part, search.deadline)
    solution = master.solve(lambda cost, bound: bound >= cost * (1 - _PART_GAP), most_passes=3)
    dive(best, master, solution, kept)


def _a_part(catalogue: Catalogue, copies: Copies, rng: np.random.Generator) -> Copies:
    """Random copies, and no more than leave a small program to solve."""
    part, demands = Copies(), set[int]()
    columns = list(_some(copies, int(rng.integers(*_PART_COPIES)), rng).elements())
    for place in rng.permutation(len(columns)):
        if part.total() >= _PART_COPIES[0] and len(demands) > _PART_DEMANDS:
            break
        part[columns[place]] += 1
        demands.update(catalogue.demands_of(columns[place]).tolist())
    return part


def _some(copies: Copies, most: int, rng: np.random.Generator) -> Copies:
    """``most`` of the copies at random, or all of them, from as many columns as can be."""
    part, left = Copies(), +copies
    while left and part.total() < most:
        columns = list(left)
        drawn = Copies(columns[i] for i in rng.permutation(len(columns))[: most - part.total()])
        part, left = part + drawn, left - drawn
    return part
