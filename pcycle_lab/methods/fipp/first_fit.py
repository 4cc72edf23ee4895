"""A design at once, at any size: the first of ``colgen``, and the end of one that runs out of time.

The waiting demand with the longest route opens a copy of the cycle that is known to protect it.
The other waiting demands with both ends on that cycle then take a place if one is left.
"""

import numpy as np

from pcycle_lab.methods.fipp.columns import Configurations
from pcycle_lab.methods.fipp.offers import Demands
from pcycle_lab.model.kernel import Floats, Ints, inlined, kernel
from pcycle_lab.schemes.fipp.problem import FippProblem
from pcycle_lab.schemes.pcycle.cycles import Cycles


def first_fit(
    problem: FippProblem, demands: Demands, homes: Cycles, need: Floats
) -> Configurations:
    """Copies of ``homes``, the problem's first cycles, for ``need`` lightpaths of each demand."""
    order = np.argsort(-np.diff(demands.hit_starts), kind="stable")
    order = order[need[order] > 0]
    leaders, copies, *items = _first_fit(
        demands, homes.starts, homes.arcs, order, need[order].astype(float)
    )
    return Configurations(problem, homes.take(leaders), Cycles(*items), copies)


@inlined
def _claim(demands: Demands, demand: int, cycle: Ints, first: int, last: int, busy: Ints) -> bool:
    """Reserve the stretch between two places, if the demand may use it and finds it free.

    ``busy`` has, for each failure, a bit for each place that it already needs.
    """
    hits = demands.hits[demands.hit_starts[demand] : demands.hit_starts[demand + 1]]
    for word in range(len(busy)):
        stretch = _places(first, last, word)
        for failure in hits:
            if busy[word, failure] & stretch:
                return False
    place = first
    while place != last:
        span = cycle[place] >> 1
        if demands.banned[demand, span >> 6] >> (span & 63) & 1:
            return False
        place = place + 1 if place + 1 < len(cycle) else 0
    for word in range(len(busy)):
        for failure in hits:
            busy[word, failure] |= _places(first, last, word)
    return True


@inlined
def _places(first: int, last: int, word: int) -> int:
    """One word of the bits from ``first`` on, round the cycle, up to but without ``last``."""
    between = _before(first - 64 * word) ^ _before(last - 64 * word)
    return between if first < last else ~between


@inlined
def _before(bit: int) -> int:
    return -1 if bit >= 64 else (1 << max(bit, 0)) - 1


@kernel("i4[,] i4[] i4[] f8[] i8[]")
def _waiting_on(
    first_between: Ints, following: Ints, nodes: Ints, need: Floats, found: Ints
) -> Ints:
    """The ranks that have a ``need`` and both ends among ``nodes``, the lowest first.

    The ranks between two nodes are a linked list that ends at -1. Finished ones leave its front.
    """
    count = 0
    for source in nodes:
        for target in nodes:
            rank = first_between[source, target]
            while rank >= 0:
                if need[rank] > 0:
                    found[count], count = rank, count + 1
                elif rank == first_between[source, target]:
                    first_between[source, target] = following[rank]
                rank = following[rank]
    lowest = found[:count].argmin()
    found[0], found[lowest] = found[lowest], found[0]
    return found[:count]


@kernel(Demands, "i8[] i4[] i8[] f8[]")
def _first_fit(
    demands: Demands, home_starts: Ints, home_arcs: Ints, order: Ints, need: Floats
) -> tuple[Ints, Floats, Ints, Ints]:
    """Returns the demand that opens each column, its copies, and its items with their offsets.

    A demand's *rank* is its place in ``order``, and ``need`` is by rank.
    """
    ends, sides, nodes = demands.ends[order], demands.sides, demands.tail.max() + 1
    first_between, following = np.full((nodes, nodes), -1, np.int32), np.empty(len(need), np.int32)
    for rank in range(len(order) - 1, -1, -1):
        source, target = ends[rank, 0], ends[rank, 1]
        following[rank], first_between[source, target] = first_between[source, target], rank
    leaders, copies, item_starts, items = [0][:0], [0.0][:0], [0], [np.int32(0)][:0]
    place_of, found = np.empty(nodes, np.int64), np.empty(len(order), np.int64)
    for leader in range(len(order)):
        if need[leader] <= 0:
            continue
        cycle = home_arcs[home_starts[order[leader]] : home_starts[order[leader] + 1]]
        place_of[demands.tail[cycle]] = np.arange(len(cycle))
        waiting = _waiting_on(first_between, following, demands.tail[cycle], need, found)
        while need[leader] > 0:
            busy = np.zeros(((len(cycle) + 63) >> 6, 64 * demands.risks.shape[1]), np.int64)
            placed, count = [0][:0], np.inf
            for rank in waiting:  # The leader comes first, so it fits.
                demand, places = order[rank], 0
                for side in range(sides):
                    first, last = place_of[ends[rank, side]], place_of[ends[rank, 1 - side]]
                    if places < need[rank] and _claim(demands, demand, cycle, first, last, busy):
                        items.append(np.int32(sides * demand + side))
                        placed.append(rank)
                        places += 1
                        count = min(count, need[rank] // places)
            for rank in placed:
                need[rank] -= count
            leaders.append(order[leader])
            copies.append(count)
            item_starts.append(len(items))
    return np.array(leaders), np.array(copies), np.array(item_starts), np.array(items, np.int32)
