"""Heavy packings by tabu search, for the columns of ``pool``.

A move takes the offer that gains the most, and drops those that clash with it. A dropped offer may
not return for some moves. Each move updates the gains of all offers in loops without a branch,
which the processor runs many offers at a time.
"""

from typing import NamedTuple

import numpy as np

from pcycle_lab.methods.fipp.offers import Demands, Offers
from pcycle_lab.model.kernel import Floats, Ints, inlined, kernel

# A gain is a whole number. Its low bits hold the offer's number, so the highest names its offer.
_OFFER_BITS = 22
_LEVELS = 2**20  # The weight of an offer that is worth a whole copy.
_BARRED = 2**60
_LEAST_TENURE, _MOST_TENURE = 4, 12
_LEAST_GAIN = 1e-4  # Of a column's cost.


class _Table(NamedTuple):
    """One cycle's offers, with ``risks`` as words by offers, and room for one of its rows."""

    size: int
    first: Ints
    hops: Ints
    risks: Ints
    shared: Ints


@inlined
def _meet(size: int, first: int, hops: int, other_first: int, other_hops: int) -> bool:
    ahead = other_first - first
    ahead += size * (ahead < 0)
    return (ahead < hops) | (size - ahead < other_hops)


@inlined
def _clash(table: _Table, one: int, other: int) -> bool:
    size, first, hops, risks, _ = table
    shared = 0
    for word in range(len(risks)):
        shared |= risks[word, one] & risks[word, other]
    return (shared != 0) & _meet(size, first[one], hops[one], first[other], hops[other])


@inlined
def _charge(table: _Table, offer: int, amount: int, gain: Ints) -> None:
    """Take ``amount`` from the gain of all that clash with ``offer``."""
    size, first, hops, risks, shared = table
    own = risks[0, offer]
    for other in range(len(gain)):
        shared[other] = risks[0, other] & own
    for word in range(1, len(risks)):
        own = risks[word, offer]
        for other in range(len(gain) if own else 0):
            shared[other] |= risks[word, other] & own
    own_first, own_hops = first[offer], hops[offer]
    for other in range(len(gain)):
        meet = _meet(size, own_first, own_hops, first[other], hops[other])
        gain[other] -= amount if meet & (shared[other] != 0) else 0


@inlined
def _highest(gain: Ints) -> int:
    highest = -_BARRED
    for offer in range(len(gain)):
        highest = max(highest, gain[offer])
    return highest


@kernel("int i8[] i8[] i8[,] i8[] i8[] int")
def _search(
    size: int, first: Ints, hops: Ints, risks: Ints, weight: Ints, start: Ints, moves: int
) -> Ints:
    """The heaviest packing seen in so many ``moves``, after those that take the ``start``."""
    count = len(weight)
    table, gain = _Table(size, first, hops, risks, np.empty(count, np.int64)), weight.copy()
    for offer in range(count):
        gain[offer] += offer
    taken, best = np.empty(count, np.int64), np.empty(count, np.int64)
    held = carried = best_held = best_carried = 0
    # The dropped offers wait in a ring, each with the move at which it may return.
    dropped, oldest, newest = np.empty((count + 1, 2), np.int64), 0, 0
    tenure = np.random.randint(_LEAST_TENURE, _MOST_TENURE)
    for move in range(-len(start), moves):
        while oldest != newest and dropped[oldest, 1] <= move:
            gain[dropped[oldest, 0]] += _BARRED
            oldest = oldest + 1 if oldest < count else 0
        key = gain[start[move]] if move < 0 else _highest(gain)
        if key < -_BARRED // 2:
            continue
        offer, kept = key & ((1 << _OFFER_BITS) - 1), 0
        for place in range(held):
            other = taken[place]
            if _clash(table, offer, other):
                _charge(table, other, -weight[other], gain)
                carried -= weight[other]
                dropped[newest, 0], dropped[newest, 1] = other, move + tenure
                newest = newest + 1 if newest < count else 0
            else:
                taken[kept], kept = other, kept + 1
        _charge(table, offer, weight[offer], gain)
        gain[offer] -= _BARRED
        taken[kept], held, carried = offer, kept + 1, carried + weight[offer]
        if carried > best_carried:
            best_held, best_carried = held, carried
            for place in range(held):
                best[place] = taken[place]
    return best[:best_held]


@kernel(Demands, Offers, "f8[] i8[] i4[] f8[] f8[] int int")
def new_columns(
    demands: Demands,
    offers: Offers,
    cost: Floats,
    hint_starts: Ints,
    hints: Ints,
    pressure: Floats,
    stiffness: Floats,
    moves: int,
    seed: int,
) -> tuple[Floats, Ints, Ints]:
    """Pack each cycle, starting from its ``hints``, which are items.

    A packing that is worth more than its ``cost`` gets copies at once, and ``pressure`` falls, so
    that the next one serves other demands. Returns each packing's copies, and the packings'
    items with their offsets.
    """
    np.random.seed(seed)
    shift, words = demands.sides - 1, demands.risks.shape[1]
    copies = np.zeros(len(cost))
    item_starts, items = np.zeros(len(cost) + 1, np.int64), [np.int32(0)][:0]
    hinted_by = np.full(len(pressure) << shift, -1)
    scale = _LEVELS / max(cost.max(), pressure.max(), 1e-200)
    for cycle in range(len(cost)):
        rows = offers.rows[offers.starts[cycle] : offers.starts[cycle + 1]]
        hinted_by[hints[hint_starts[cycle] : hint_starts[cycle + 1]]] = cycle
        count, hinted, salt = len(rows), 0, np.random.randint(2**20)
        first, hops = np.empty(count, np.int64), np.empty(count, np.int64)
        weight, start = np.empty(count, np.int64), np.empty(count, np.int64)
        risks = np.empty((words, count), np.int64)
        for offer in range(count):
            item, first[offer], hops[offer] = rows[offer, 0], rows[offer, 1], rows[offer, 2]
            # A demand without a price weighs a little, at random, so it fills the room left over.
            level = int(max(pressure[item >> shift], 0.0) * scale) + 1 + (item * salt >> 10 & 63)
            weight[offer] = level << _OFFER_BITS
            for word in range(words):
                risks[word, offer] = demands.risks[item >> shift, word]
            start[hinted] = offer
            hinted += hinted_by[item] == cycle
        worth = slope = 0.0
        taken = _search(offers.size[cycle], first, hops, risks, weight, start[:hinted], moves)
        for offer in taken:
            items.append(rows[offer, 0])
            worth += max(pressure[rows[offer, 0] >> shift], 0.0)
            slope += stiffness[rows[offer, 0] >> shift] * demands.sides
        item_starts[cycle + 1] = len(items)
        if worth > cost[cycle] * (1 + _LEAST_GAIN):
            copies[cycle] = (worth - cost[cycle]) / slope
            for offer in taken:
                demand = rows[offer, 0] >> shift
                pressure[demand] -= copies[cycle] * stiffness[demand]
    return copies, item_starts, np.array(items, np.int32)
