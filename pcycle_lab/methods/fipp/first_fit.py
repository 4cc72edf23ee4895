"""A design at once, at any size: the first of ``colgen``, and the end of one that runs out of time.

The waiting demand with the longest route opens a copy of the cycle that is known to protect it.
The other waiting demands with both ends on that cycle then take a place if one is left.
"""

import numpy as np

from pcycle_lab.methods.fipp.columns import Columns
from pcycle_lab.methods.fipp.offers import Demands
from pcycle_lab.model.kernel import Flags, Floats, Ints, inlined, kernel
from pcycle_lab.schemes.fipp.problem import FippProblem
from pcycle_lab.schemes.pcycle.cycles import Cycles


def first_fit(problem: FippProblem, demands: Demands, homes: Cycles, need: Floats) -> Columns:
    """Copies of ``homes``, the problem's first cycles, for ``need`` lightpaths of each demand."""
    order = np.argsort(-np.diff(demands.hit_starts), kind="stable")
    leaders, copies, *items = _first_fit(
        demands, homes.starts, homes.arcs, order[need[order] > 0], need.astype(float)
    )
    return Columns(problem, homes.take(leaders), Cycles(*items), copies)


@inlined
def _claim(demands: Demands, demand: int, cycle: Ints, first: int, last: int, busy: Flags) -> bool:
    """Reserve the stretch between two places, if it is free in each failure of the demand."""
    hit_starts, hits, banned = demands.hit_starts, demands.hits, demands.banned
    for reserving in (False, True):
        place = first
        while place != last:
            if banned[demand, cycle[place] >> 7] >> (cycle[place] >> 1 & 63) & 1:
                return False
            for hit in range(hit_starts[demand], hit_starts[demand + 1]):
                if busy[place, hits[hit]]:
                    return False
                busy[place, hits[hit]] = reserving
            place = place + 1 if place + 1 < len(cycle) else 0
    return True


@kernel(Demands, "i8[] i4[] i8[] f8[]")
def _first_fit(
    demands: Demands, home_starts: Ints, home_arcs: Ints, order: Ints, need: Floats
) -> tuple[Ints, Floats, Ints, Ints]:
    """Returns the demand that opens each column, its copies, and its items with their offsets."""
    ends, sides, nodes = demands.ends, demands.sides, demands.tail.max() + 1
    # The ranks, in ``order``, of the demands between two nodes are a linked list that ends at -1.
    first_between, next_rank = np.full((nodes, nodes), -1), np.empty(len(order), np.int64)
    for rank in range(len(order) - 1, -1, -1):
        source, target = ends[order[rank], 0], ends[order[rank], 1]
        next_rank[rank], first_between[source, target] = first_between[source, target], rank
    leaders, copies, item_starts, items = [0][:0], [0.0][:0], [0], [np.int32(0)][:0]
    place_of = np.empty(nodes, np.int64)
    for leader in order:
        cycle = home_arcs[home_starts[leader] : home_starts[leader + 1]]
        on_cycle = demands.tail[cycle]
        place_of[on_cycle] = np.arange(len(cycle))
        while need[leader] > 0:
            ranks = []
            for source in on_cycle:
                for target in on_cycle:
                    rank = first_between[source, target]
                    while rank >= 0:
                        if need[order[rank]] > 0:
                            ranks.append(rank)
                        rank = next_rank[rank]
            busy, count = np.zeros((len(cycle), 64 * demands.risks.shape[1]), np.bool_), np.inf
            for demand in order[np.sort(np.array(ranks))]:  # The leader comes first, so it fits.
                places = 0
                for side in range(sides):
                    first, last = place_of[ends[demand, side]], place_of[ends[demand, 1 - side]]
                    if _claim(demands, demand, cycle, first, last, busy):
                        items.append(np.int32(sides * demand + side))
                        places += 1
                        count = min(count, need[demand] // places)
                    if places == need[demand]:
                        break
            for item in items[item_starts[-1] :]:
                need[item // sides] -= count
            leaders.append(leader)
            copies.append(count)
            item_starts.append(len(items))
    return np.array(leaders), np.array(copies), np.array(item_starts), np.array(items, np.int32)
