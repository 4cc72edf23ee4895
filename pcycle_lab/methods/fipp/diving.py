"""From the fractional copies of a pool to designs, and from a design to a cheaper one."""

import numpy as np

from pcycle_lab.methods.fipp.columns import Configurations
from pcycle_lab.methods.fipp.pool import Pool
from pcycle_lab.model.kernel import Floats, Ints, kernel
from pcycle_lab.model.method import StopSearch

_SHARE_PER_STEP = 0.03  # Of the copies that are still fractional.
_MOST_WASTE = 0.01  # Of a copy's worth, on lightpaths that the same step has already protected.
_LEAST_NOISE = 0.7  # Copies count for a random share, so that dives differ.
_WASTE_IN_HASTE = 0.5
_PART_COPIES = 4, 60
_ROUNDS_FOR_A_PART = 10


def dive(pool: Pool, rounds: int, kept: Configurations | None = None) -> Configurations:
    """Offer and return a design that follows ``pool``, with the copies that are ``kept``.

    Each step fixes the columns with the most copies, and then gives the rest so many ``rounds``
    to suit the lightpaths that are left. If time runs out, the rest is rounded as it stands.
    """
    best, fixed = pool.best, [] if kept is None else [kept]
    try:
        while True:
            need, columns = pool.need.copy(), pool.columns
            taken = _rounded(pool, need, _SHARE_PER_STEP * columns.copies.sum(), _MOST_WASTE)
            fixed.append(columns.with_copies(taken))
            if not (need.any() and taken.any()):
                break
            left = np.maximum(columns.copies - taken, 0.0)
            columns = Configurations(best.problem, columns.cycles, columns.items, left)
            pool = Pool(best, columns, need, pool.prices)
            pool.improve(rounds)
    except StopSearch:
        best.offer(Configurations.joined([*fixed, rounded_in_haste(pool)]))
        raise
    return best.offer(Configurations.joined(fixed))


def rounded_in_haste(pool: Pool) -> Configurations:
    """The columns of ``pool`` that are still about half full when their turn comes."""
    return pool.columns.with_copies(_rounded(pool, pool.need.copy(), np.inf, _WASTE_IN_HASTE))


def redesign_a_part(pool: Pool) -> None:
    """Take some copies out of the best design, and protect their lightpaths anew.

    The copies that pay least at the prices of ``pool`` are the likeliest to go.
    """
    design, rng = pool.best.design, pool.best.search.rng
    loss = np.maximum(design.cost_of_each() - design.worth_of_each(pool.prices), 0.0)
    urgency = (loss + loss.mean() + 1e-200) * rng.random(len(design))
    freed = np.zeros(len(design))
    freed[np.argsort(-urgency, kind="stable")[: rng.integers(*_PART_COPIES)]] = 1
    kept = design.with_copies(design.copies - freed)
    part = Pool(pool.best, design.with_copies(freed), kept.unprotected(), pool.prices)
    part.improve(_ROUNDS_FOR_A_PART)
    dive(part, 1, kept)


def _rounded(pool: Pool, need: Floats, enough: float, most_waste: float) -> Floats:
    """Whole copies of the pool's columns, the largest first. They are taken off ``need``."""
    columns = pool.columns
    noise = pool.best.search.rng.uniform(_LEAST_NOISE, 1, len(columns))
    order = np.argsort(-columns.copies * noise, kind="stable")
    weight = pool.prices + 1e-6 * pool.prices.max() + 1e-200  # A need without a price counts too.
    rows = columns.items.starts, columns.demands
    return _round(*rows, columns.copies, order, weight, need, enough, most_waste)


@kernel("i8[] i4[] f8[] i8[] f8[] f8[] float float")
def _round(
    starts: Ints,
    demands: Ints,
    copies: Floats,
    order: Ints,
    weight: Floats,
    need: Floats,
    enough: float,
    most_waste: float,
) -> Floats:
    """Round copies down, but to at least 1, until there are ``enough``.

    A column is passed over if more than ``most_waste`` of its weight is no longer needed.
    """
    taken, total = np.zeros(len(copies)), 0.0
    for column in order:
        held, worth, waste = demands[starts[column] : starts[column + 1]], 0.0, 0.0
        for demand in held:
            worth += weight[demand]
            waste += weight[demand] * (need[demand] == 0)
        if waste > most_waste * worth:
            continue
        taken[column] = max(1.0, np.floor(copies[column]))
        for demand in held:
            need[demand] = max(0.0, need[demand] - taken[column])
        total += taken[column]
        if total + 1 > enough and copies[column] < 2:
            break
    return taken
