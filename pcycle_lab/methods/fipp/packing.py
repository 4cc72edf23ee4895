"""The heaviest set of lightpaths that one copy of a cycle can protect.

A cycle makes an *offer* to each demand whose stretch on it has no banned span. An offer is a row
(item, first place, hops): its stretch is that many arcs of the cycle from that place on. The item
is the demand's number, or in the bidirectional mode 2 · demand + (1 if against the cycle). Two
offers *clash* if one failure hits both and their stretches meet. So the best packing is a heaviest
independent set, which is found greedily and then, if asked, by branch and bound.
"""

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from pcycle_lab.model.kernel import Flags, Floats, Ints, kernel


@kernel("i4[] i4[] i4[,] b1[,] int i8[]")
def offers_of(
    cycle: Ints, tail: Ints, ends: Ints, banned: Flags, sides: int, demands: Ints
) -> Ints:
    """The offers that ``cycle`` makes to ``demands``, in their order."""
    size, place_of = len(cycle), np.full(tail.max() + 1, -1)
    for place, arc in enumerate(cycle):
        place_of[tail[arc]] = place
    offers, count = np.empty((sides * len(demands), 3), np.int32), 0
    for demand in demands:
        for side in range(sides):
            first, last = place_of[ends[demand, side]], place_of[ends[demand, 1 - side]]
            if first < 0 or last < 0:
                break
            place, hops = first, 0
            while place != last and not banned[demand, cycle[place] >> 1]:
                place, hops = place + 1 if place + 1 < size else 0, hops + 1
            offers[count, 0], offers[count, 1], offers[count, 2] = (
                sides * demand + side,
                first,
                hops,
            )
            count += place == last
    return offers[:count]


@kernel("i4[,] int int int i8[,]")
def _clash(offers: Ints, one: int, other: int, size: int, risks: Ints) -> bool:
    """``risks`` has a row for each item, with a bit for each failure that hits it."""
    shared = 0
    for word in range(risks.shape[1]):
        shared |= risks[offers[one, 0], word] & risks[offers[other, 0], word]
    ahead = offers[other, 1] - offers[one, 1]
    ahead += size * (ahead < 0)
    return (shared != 0) & ((ahead < offers[one, 2]) | (size - ahead < offers[other, 2]))


@kernel("i4[,] int i8[,]")
def _first_fit(offers: Ints, size: int, risks: Ints) -> Ints:
    """Take each offer in turn unless it clashes with one that is taken."""
    taken, count = np.empty(len(offers), np.int64), 0
    for offer in range(len(offers)):
        earlier = 0
        while earlier < count and not _clash(offers, offer, taken[earlier], size, risks):
            earlier += 1
        if earlier == count:
            taken[count], count = offer, count + 1
    return taken[:count]


@kernel("i4[,] int i8[,]")
def _clashes(offers: Ints, size: int, risks: Ints) -> Ints:
    """For each offer, the set of the others that it clashes with, as bits."""
    clashes = np.zeros((len(offers), (len(offers) + 63) >> 6), np.int64)
    for one in range(len(offers)):
        for other in range(one):
            clash = np.int64(_clash(offers, one, other, size, risks))
            clashes[one, other >> 6] |= clash << (other & 63)
            clashes[other, one >> 6] |= clash << (one & 63)
    return clashes


@kernel("i8[,] f8[] i8[] i8[] f8[] i8[,] f8[]")
def _cover(
    clashes: Ints,
    weight: Floats,
    free: Ints,
    order: Ints,
    ceiling: Floats,
    scratch: Ints,
    unpaid: Floats,
) -> int:
    """Put the ``free`` offers in an ``order`` such that no packing of the first i + 1 of them
    weighs more than ``ceiling[i]``. Returns how many there are.

    A packing has at most one offer of a clique, a set in which all clash. So each clique is given
    a price, and an offer joins the order once its cliques' prices add up to its weight.
    """
    waiting, joinable, words = scratch[0], scratch[1], len(free)
    waiting[:], unpaid[:] = free, weight
    count, total = 0, 0.0
    for first_word in range(words):
        while waiting[first_word]:
            joinable[:] = waiting
            price, end = np.inf, count
            for word in range(first_word, words):
                while joinable[word]:
                    offer = 64 * word + trailing_zeros(joinable[word])  # type: ignore[call-arg]
                    order[end], end, price = offer, end + 1, min(price, unpaid[offer])
                    for each in range(word, words):
                        joinable[each] &= clashes[offer, each]
            total += price
            for place in range(count, end):
                offer = order[place]
                unpaid[offer] -= price
                if unpaid[offer] <= 0:
                    waiting[offer >> 6] ^= 1 << (offer & 63)
                    order[count], ceiling[count], count = offer, total, count + 1
    return count


@kernel("i8[,] f8[] float int")
def _search(clashes: Ints, weight: Floats, floor: float, effort: int) -> tuple[Ints, float]:
    """The heaviest packing above ``floor`` that ``effort`` branches find, and a proved ceiling.

    At each depth the offers are tried from the end of their order. Invariant: every packing
    heavier than ``floor`` extends the path to some depth by offers that are still ``left`` there.
    """
    count, words = clashes.shape
    free, scratch = np.zeros((count + 1, words), np.int64), np.empty((2, words), np.int64)
    order, ceiling = np.empty((count + 1, count), np.int64), np.empty((count + 1, count))
    left, path, carried = (
        np.zeros(count + 1, np.int64),
        np.empty(count, np.int64),
        np.zeros(count + 1),
    )
    unpaid, best, depth = np.empty(count), path[:0].copy(), 0
    for offer in range(count):
        free[0, offer >> 6] |= 1 << (offer & 63)
    left[0] = _cover(clashes, weight, free[0], order[0], ceiling[0], scratch, unpaid)
    while depth >= 0 and effort > 0:
        if not left[depth] or carried[depth] + ceiling[depth, left[depth] - 1] <= floor:
            depth -= 1
            continue
        left[depth], effort = left[depth] - 1, effort - 1
        path[depth] = offer = order[depth, left[depth]]
        free[depth, offer >> 6] ^= 1 << (offer & 63)
        for word in range(words):
            free[depth + 1, word] = free[depth, word] & ~clashes[offer, word]
        depth += 1
        carried[depth] = carried[depth - 1] + weight[offer]
        if carried[depth] > floor:
            best, floor = path[:depth].copy(), carried[depth]
        at = free[depth], order[depth], ceiling[depth]
        left[depth] = _cover(clashes, weight, *at, scratch, unpaid)
    for unfinished in range(depth + 1):
        if left[unfinished]:
            floor = max(floor, carried[unfinished] + ceiling[unfinished, left[unfinished] - 1])
    return best, floor


@kernel("i8[] i4[] i8[] i4[] i4[,] b1[,] i8[,] i8[] f8[] f8[] int")
def pack(
    starts: Ints,
    arcs: Ints,
    cycles: Ints,
    tail: Ints,
    ends: Ints,
    banned: Flags,
    risks: Ints,
    demands: Ints,
    weight: Floats,
    floors: Floats,
    effort: int,
) -> tuple[Floats, Floats, Ints, Ints]:
    """Pack each of ``cycles``: first fit in the order of ``demands``, then search above its floor.

    ``weight`` is by demand. Returns each packing's weight, a proved ceiling on any packing's
    weight, and the packings' items with their offsets.
    """
    values, ceilings = np.empty(len(cycles)), np.empty(len(cycles))
    item_starts, items = np.zeros(len(cycles) + 1, np.int64), [np.int32(0)][:0]
    sides = len(risks) // len(ends)
    for index, cycle in enumerate(cycles):
        ring = arcs[starts[cycle] : starts[cycle + 1]]
        offers = offers_of(ring, tail, ends, banned, sides, demands)
        weights = weight[offers[:, 0] // sides]
        taken, ceilings[index] = _first_fit(offers, len(ring), risks), weights.sum()
        floor = max(floors[index], weights[taken].sum())
        if effort and ceilings[index] > floor:
            order = np.arange(len(offers))[::-1]
            clashes = _clashes(offers[order], len(ring), risks)
            better, ceilings[index] = _search(clashes, weights[order], floor, effort)
            if len(better):
                taken = order[better]
        values[index] = weights[taken].sum()
        for offer in taken:
            items.append(offers[offer, 0])
        item_starts[index + 1] = len(items)
    return values, ceilings, item_starts, np.array(items, np.int32)
