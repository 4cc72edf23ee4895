"""A local search for a design within a budget.

Lightpaths bid for places on a fixed set of copies. One without a place raises its bid, and takes
the place where it displaces the least, unless those bid more together. So bids rise where room is
short. They then show which copy is worth least, and which cycle should replace it.
"""

import numpy as np

from pcycle_lab.methods.fipp.catalogue import Catalogue, Copies, Packing
from pcycle_lab.model.kernel import Floats, Ints, kernel

_RAISE = 0.02  # Of the mean bid.
_BIDS_PER_ROUND = 150
_CYCLES_PER_SWAP = 60
_EFFORT = 20  # Branches spent on packing a new copy.
_WEIGHT_OF_COST = 0.9  # Below 1, so that a swap would rather spend the budget than save it.
_CHANCE_OF_TWO = 0.3  # That a swap takes out two copies, so that one can grow as the other shrinks.


class Auction:
    """Copies whose lightpaths change, in search of places for ``need`` lightpaths of each demand.

    Row m of the tables is for one copy: its cycle (-1 if the row is free), the items that it
    holds, and the stretch that it offers each item (its first place, then its hops or 0).
    """

    def __init__(
        self,
        catalogue: Catalogue,
        need: Ints,
        start: Copies,
        bids: Floats,
        rng: np.random.Generator,
    ) -> None:
        self._catalogue, self._rng = catalogue, rng
        rows, items = start.total() + 8, len(catalogue.risks)
        self._cycle, self._size = np.full(rows, -1), np.zeros(rows, np.int64)
        self._held, self._held_count = np.zeros((rows, items), np.int32), np.zeros(rows, np.int64)
        self._stretch = np.zeros((rows, 2 * items), np.int16)
        self._short = need.astype(np.int64)
        """Lightpaths without a place, by demand. It is negative where there are places to spare."""
        self._need = need
        self._bids = bids / (bids[need > 0].mean() or 1.0) + _RAISE
        for column in start.elements():
            self._put(column)

    def copies(self) -> Copies:
        """The copies as they stand."""
        return Copies(map(self._column, np.flatnonzero(self._cycle >= 0).tolist()))

    def settle(self, bids: int) -> bool:
        """Let up to so many bids be made. True if every lightpath then has a place."""
        self._bids /= self._bids[self._need > 0].mean()
        tables = self._size, self._held, self._held_count, self._stretch, self._catalogue.risks
        seed = int(self._rng.integers(2**31))
        return bool(_bid(*tables, self._short, self._bids, _RAISE, bids, seed))

    def search(self, budget: float, cycles: Ints, rounds: int) -> bool:
        """Bid and swap copies for ``cycles``. True if all have a place within the ``budget``."""
        if self._cost() > budget:
            while self._cost() > budget:
                self._take(self._least_worth())
            self._fill(budget, cycles)
        for _ in range(rounds):
            if self.settle(_BIDS_PER_ROUND):
                return True
            self._swap(budget, cycles)
        return False

    def _swap(self, budget: float, cycles: Ints) -> None:
        """Replace a copy or two by the best that the budget allows, unless that is worse."""
        before, rows = self._badness(budget), np.flatnonzero(self._cycle >= 0)
        count = 2 if self._rng.random() < _CHANCE_OF_TWO else 1
        taken = [self._take(row) for row in self._rng.permutation(rows)[:count]]
        added = self._fill(budget, cycles)
        if self._badness(budget) > before:
            for row in added:
                self._take(row)
            for column in taken:
                self._put(column)

    def _fill(self, budget: float, cycles: Ints) -> list[int]:
        """Add the copies that gain most, while any fits the budget. Returns their rows."""
        catalogue, added = self._catalogue, []
        while (self._cycle < 0).any() and (self._short > 0).any():
            fitting = cycles[catalogue.cost[cycles] <= budget - self._cost()]
            if not len(fitting):
                break
            tried = self._rng.permutation(fitting)[:_CYCLES_PER_SWAP]
            weight = np.where(self._short > 0, self._bids, 0.0)
            charge = self._rate(budget) * catalogue.cost[tried]
            best = int((catalogue.pack(tried, weight).weight - charge).argmax())
            packing = catalogue.pack(tried[best : best + 1], weight, effort=_EFFORT)
            if not packing.weight[0]:
                break
            added.append(self._put(packing.column(0)))
        return added

    def _rate(self, budget: float) -> float:
        """What a unit of cost that is saved counts for, in bids."""
        return _WEIGHT_OF_COST * float((self._bids * self._need).sum()) / budget

    def _badness(self, budget: float) -> float:
        unplaced = float((self._bids * np.maximum(self._short, 0)).sum())
        return unplaced + self._rate(budget) * self._cost()

    def _least_worth(self) -> int:
        """The copy whose loss would leave the least bids without a place, for its cost."""
        at_stake = np.where(self._short >= 0, self._bids, 0.0)

        def worth(row: int) -> float:
            loss = at_stake[self._catalogue.demands_of(self._column(row))].sum()
            return (loss + 1e-9) / max(self._catalogue.cost[self._cycle[row]], 1e-200)

        return min(np.flatnonzero(self._cycle >= 0).tolist(), key=worth)

    def _cost(self) -> float:
        return float(self._catalogue.cost[self._cycle[self._cycle >= 0]].sum())

    def _column(self, row: int) -> Packing:
        items = self._held[row, : self._held_count[row]]
        return Packing(int(self._cycle[row]), tuple(sorted(items.tolist())))

    def _put(self, column: Packing) -> int:
        row, offers = int(self._cycle.argmin()), self._catalogue.offers(column.cycle)
        self._cycle[row], self._size[row] = column.cycle, len(self._catalogue.cycles[column.cycle])
        self._stretch[row].reshape(-1, 2)[offers[:, 0]] = offers[:, 1:]
        self._held[row, : len(column.items)], self._held_count[row] = (
            column.items,
            len(column.items),
        )
        np.subtract.at(self._short, self._catalogue.demands_of(column), 1)
        return row

    def _take(self, row: int) -> Packing:
        column = self._column(row)
        self._cycle[row], self._held_count[row], self._stretch[row] = -1, 0, 0
        np.add.at(self._short, self._catalogue.demands_of(column), 1)
        return column


@kernel("i2[,] int int int int i8[,]")
def _clash(stretch: Ints, row: int, size: int, one: int, other: int, risks: Ints) -> bool:
    """The rule of ``offers``, by item. An item also clashes with itself."""
    shared = 0
    for word in range(risks.shape[1]):
        shared |= risks[one, word] & risks[other, word]
    if not shared:
        return False
    ahead = stretch[row, 2 * other] - stretch[row, 2 * one]
    ahead += size * (ahead < 0)
    return ahead < stretch[row, 2 * one + 1] or size - ahead < stretch[row, 2 * other + 1]


@kernel("i8[] i4[,] i8[] i2[,] i8[,] i8[] f8[] int")
def _cheapest_place(
    size: Ints,
    held: Ints,
    held_count: Ints,
    stretch: Ints,
    risks: Ints,
    short: Ints,
    bids: Floats,
    demand: int,
) -> tuple[int, int]:
    """The copy and item by which ``demand`` displaces the least, if less than it bids; else -1."""
    shift = len(risks) // len(short) - 1  # From an item to its demand.
    best, least, first_row = (-1, -1), bids[demand], np.random.randint(len(size))
    for turn in range(len(size)):
        row = (first_row + turn) % len(size)
        for item in range(demand << shift, (demand + 1) << shift):
            if not stretch[row, 2 * item + 1]:
                continue
            displaced = 0.0
            for place in range(held_count[row]):
                other = held[row, place]
                if _clash(stretch, row, size[row], item, other, risks):
                    displaced += bids[other >> shift] * (short[other >> shift] >= 0)
                    if displaced >= least:
                        break
            if displaced < least:
                best, least = (row, item), displaced
    return best


@kernel("i8[] i4[,] i8[] i2[,] i8[,] i8[] f8[] float int int")
def _bid(
    size: Ints,
    held: Ints,
    held_count: Ints,
    stretch: Ints,
    risks: Ints,
    short: Ints,
    bids: Floats,
    rise: float,
    steps: int,
    seed: int,
) -> bool:
    """Invariant: no two items of a copy clash, and ``short`` is the need less what copies hold."""
    np.random.seed(seed)
    shift = len(risks) // len(short) - 1
    waiting = [demand for demand in range(len(short)) if short[demand] > 0]
    for _ in range(steps):
        if len(waiting) == 0:
            break
        turn = np.random.randint(len(waiting))
        demand = waiting[turn]
        bids[demand] += rise
        row, item = _cheapest_place(size, held, held_count, stretch, risks, short, bids, demand)
        if row < 0:
            continue
        short[demand] -= 1
        if not short[demand]:
            waiting.pop(turn)
        kept = 0
        for other in held[row, : held_count[row]]:
            if _clash(stretch, row, size[row], item, other, risks):
                short[other >> shift] += 1
                if short[other >> shift] == 1:
                    waiting.append(int(other >> shift))
            else:
                held[row, kept], kept = other, kept + 1
        held[row, kept], held_count[row] = item, kept + 1
    return len(waiting) == 0
