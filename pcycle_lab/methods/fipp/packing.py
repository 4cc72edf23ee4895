"""The heaviest set of lightpaths that one copy of a cycle can protect, with a proved ceiling.

A *packing* is a set of offers of which no two clash (see ``offers``). So the best one is a heaviest
independent set, which is found greedily and then, if asked, by branch and bound.
"""

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from pcycle_lab.methods.fipp.offers import Demands, Offers
from pcycle_lab.model.kernel import Floats, Ints, inlined, kernel


@inlined
def _clash(offers: Ints, one: int, other: int, size: int, risks: Ints, shift: int) -> bool:
    """An item's demand is ``item >> shift``."""
    shared = 0
    for word in range(risks.shape[1]):
        shared |= risks[offers[one, 0] >> shift, word] & risks[offers[other, 0] >> shift, word]
    ahead = offers[other, 1] - offers[one, 1]
    ahead += size * (ahead < 0)
    return (shared != 0) & ((ahead < offers[one, 2]) | (size - ahead < offers[other, 2]))


@kernel(Demands, "i4[,] int")
def _first_fit(demands: Demands, offers: Ints, size: int) -> Ints:
    """Take each offer in turn unless it clashes with one that is taken."""
    risks, shift = demands.risks, demands.sides - 1
    taken, count = np.empty(len(offers), np.int64), 0
    for offer in range(len(offers)):
        earlier = 0
        while earlier < count and not _clash(offers, offer, taken[earlier], size, risks, shift):
            earlier += 1
        if earlier == count:
            taken[count], count = offer, count + 1
    return taken[:count]


@kernel(Demands, "i4[,] int")
def _clashes(demands: Demands, offers: Ints, size: int) -> Ints:
    """For each offer, the set of the others that it clashes with, as bits.

    Places are counted twice round the cycle. A stretch meets those that cover its first place,
    and those that start within it.
    """
    words, shift = (len(offers) + 63) >> 6, demands.sides - 1
    hit_starts, hits = demands.hit_starts, demands.hits
    hit_by = np.zeros((words, 64 * demands.risks.shape[1]), np.int64)
    started, covering = np.zeros((words, 2 * size), np.int64), np.zeros((words, 2 * size), np.int64)
    for offer in range(len(offers)):
        demand, first, hops = offers[offer, 0] >> shift, offers[offer, 1], offers[offer, 2]
        word, bit = offer >> 6, 1 << (offer & 63)
        for hit in range(hit_starts[demand], hit_starts[demand + 1]):
            hit_by[word, hits[hit]] |= bit
        started[word, first] ^= bit
        started[word, first + size] ^= bit
        covering[word, first] ^= bit
        covering[word, first + hops] ^= bit
    for word in range(words):
        for place in range(1, 2 * size):
            started[word, place] ^= started[word, place - 1]
            covering[word, place] ^= covering[word, place - 1]
    clashes = np.empty((len(offers), words), np.int64)
    for offer in range(len(offers)):
        demand, first, hops = offers[offer, 0] >> shift, offers[offer, 1], offers[offer, 2]
        for word in range(words):
            together = 0
            for hit in range(hit_starts[demand], hit_starts[demand + 1]):
                together |= hit_by[word, hits[hit]]
            within = started[word, first + hops - 1] ^ started[word, first]
            over_first = covering[word, first] | covering[word, first + size]
            clashes[offer, word] = together & (within | over_first)
        clashes[offer, offer >> 6] &= ~(1 << (offer & 63))
    return clashes


@kernel("i8[,] f8[] i8[]", allocates=False)
def _drop_dominated(clashes: Ints, weight: Floats, free: Ints) -> None:
    """Take from ``free`` each offer that a rival can replace in any packing, without loss.

    Such a rival clashes with it, weighs at least as much, and clashes with nothing more.
    """
    words = len(free)
    for offer in range(len(weight)):
        free[offer >> 6] ^= 1 << (offer & 63)
        dominated = False
        for word in range(words):
            rivals = clashes[offer, word] & free[word]
            while rivals and not dominated:
                rival = 64 * word + trailing_zeros(rivals)  # type: ignore[call-arg]
                rivals &= rivals - 1
                more = 0
                for each in range(words):
                    more |= clashes[rival, each] & free[each] & ~clashes[offer, each]
                dominated = (more == 0) & (weight[rival] >= weight[offer])
        if not dominated:
            free[offer >> 6] ^= 1 << (offer & 63)


@kernel("i8[,] f8[] i8[] i8[] f8[] i8[,] f8[]", allocates=False)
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
    for word in range(words):
        waiting[word] = free[word]
    for offer in range(len(weight)):
        unpaid[offer] = weight[offer]
    count, total = 0, 0.0
    for first_word in range(words):
        while waiting[first_word]:
            for word in range(first_word, words):
                joinable[word] = waiting[word]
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
    if count and ceiling[0, count - 1] > floor:
        _drop_dominated(clashes, weight, free[0])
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


@kernel(Demands, Offers, "f8[] f8[] int")
def pack(
    demands: Demands, offers: Offers, weight: Floats, floors: Floats, effort: int
) -> tuple[Floats, Floats, Ints, Ints]:
    """Pack each cycle: first fit in the order of its offers, then search above its floor.

    ``weight`` is by demand. Returns each packing's weight, a proved ceiling on any packing's
    weight, and the packings' items with their offsets.
    """
    values, ceilings = np.empty(len(floors)), np.empty(len(floors))
    item_starts, items = np.zeros(len(floors) + 1, np.int64), [np.int32(0)][:0]
    for cycle, size in enumerate(offers.size):
        rows = offers.rows[offers.starts[cycle] : offers.starts[cycle + 1]]
        weights = weight[rows[:, 0] >> (demands.sides - 1)]
        taken, ceilings[cycle] = _first_fit(demands, rows, size), weights.sum()
        floor = max(floors[cycle], weights[taken].sum())
        if effort and ceilings[cycle] > floor:
            clashes = _clashes(demands, rows[::-1].copy(), size)
            better, ceilings[cycle] = _search(clashes, weights[::-1].copy(), floor, effort)
            if len(better):
                taken = len(rows) - 1 - better
        values[cycle] = weights[taken].sum()
        for offer in taken:
            items.append(rows[offer, 0])
        item_starts[cycle + 1] = len(items)
    return values, ceilings, item_starts, np.array(items, np.int32)
