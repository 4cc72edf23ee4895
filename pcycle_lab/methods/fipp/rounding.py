"""Designs by auction: on the copies that branch and price has settled, or on cheaper ones."""

import numpy as np

from pcycle_lab.methods.fipp.auction import Auction
from pcycle_lab.methods.fipp.best import BestCopies
from pcycle_lab.methods.fipp.catalogue import Catalogue, Copies, Packing
from pcycle_lab.methods.fipp.columns import Configurations
from pcycle_lab.methods.fipp.master import FractionalDesign
from pcycle_lab.model.kernel import Floats, Ints
from pcycle_lab.model.method import check_time

WHOLE = 1e-6
"""A count this near to a whole number is taken for it."""

_MOST_COPIES_AT_AUCTION = 200
_AUCTION_ROUNDS = 40
_AUCTION_CYCLES = 60
_LEAST_SAVING = 1e-3  # Of the cost at auction. Without it, costs in km would fall in tiny steps.
_BIDS_TO_FILL = 20_000


def cheapen(
    best: BestCopies, catalogue: Catalogue, start: Configurations, bids: Floats, shortlist: Ints
) -> None:
    """Auction places in a design under ever lower budgets, and offer each design found."""
    design, search = catalogue.copies(start), best.search
    part = _some(design, _MOST_COPIES_AT_AUCTION, search.rng)
    rest = design - part
    auction = Auction(catalogue, catalogue.unprotected(rest), part, bids, search.rng)
    cycles = np.union1d(shortlist[:_AUCTION_CYCLES], [column.cycle for column in part])
    while True:
        check_time(search.deadline)
        cost = catalogue.cost_of(auction.copies())
        budget = cost - max(catalogue.problem.cost_step, _LEAST_SAVING * cost)
        if budget <= 0 or not auction.search(budget, cycles, _AUCTION_ROUNDS):
            return
        best.offer(catalogue.columns(rest + auction.copies()))


def fill(best: BestCopies, catalogue: Catalogue, solution: FractionalDesign) -> None:
    """Look for a design on just the copies of ``solution``, whose cycles' counts are whole."""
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
            best.offer(catalogue.columns(rest + auction.copies()))


def _some(copies: Copies, most: int, rng: np.random.Generator) -> Copies:
    """``most`` of the copies at random, or all of them, from as many columns as can be."""
    part, left = Copies(), +copies
    while left and part.total() < most:
        columns = list(left)
        drawn = Copies(columns[i] for i in rng.permutation(len(columns))[: most - part.total()])
        part, left = part + drawn, left - drawn
    return part
