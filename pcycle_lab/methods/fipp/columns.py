"""Many configurations in a few arrays: a design, a part of one, or a fractional solution."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from pcycle_lab.model.kernel import Flags, Floats, Ints, kernel
from pcycle_lab.schemes.fipp.problem import Configuration, FippPlan, FippProblem
from pcycle_lab.schemes.pcycle.cycles import Cycles, offsets


@dataclass(frozen=True, eq=False)
class Configurations:
    """Column ``j`` is ``copies[j]`` copies of ``cycles[j]``, each of which protects ``items[j]``.

    The items (see ``offers``) are packed as cycles are, so ``items.arcs`` holds them all and
    ``items.hops`` counts them. In a design, the copies are whole numbers.
    """

    problem: FippProblem
    cycles: Cycles
    items: Cycles
    copies: Floats

    @classmethod
    def joined(cls, parts: Sequence[Configurations]) -> Configurations:
        """The columns of one or more ``parts``, in order."""
        return cls(
            parts[0].problem,
            Cycles.joined([part.cycles for part in parts]),
            Cycles.joined([part.items for part in parts]),
            np.concatenate([part.copies for part in parts]),
        )

    def __len__(self) -> int:
        return len(self.copies)

    @property
    def demands(self) -> Ints:
        """The demand of each entry of ``items.arcs``."""
        return self.items.arcs // self.problem.arcs_per_row

    def take(self, indices: Ints) -> Configurations:
        """The columns at ``indices``."""
        cycles, items = self.cycles.take(indices), self.items.take(indices)
        return Configurations(self.problem, cycles, items, self.copies[indices])

    def with_copies(self, copies: Floats) -> Configurations:
        """The same columns with other ``copies``, less those that then have none."""
        return replace(self, copies=copies).take(np.flatnonzero(copies))

    def only_for(self, wanted: Flags) -> Configurations:
        """The columns that protect some ``wanted`` demand, without their other items."""
        kept = wanted[self.demands]
        items = Cycles(offsets(kept)[self.items.starts], self.items.arcs[kept])
        return replace(self, items=items).take(np.flatnonzero(items.hops))

    def cost_of_each(self) -> Floats:
        """The cost of one copy of each column."""
        return self.cycles.sums(self.problem.arc_cost)

    def worth_of_each(self, prices: Floats) -> Floats:
        """What the lightpaths on one copy of each column pay at ``prices``, which are by demand."""
        return self.items.sums(prices.repeat(self.problem.arcs_per_row))

    def cost(self) -> float:
        """The cost of all the copies, the same on any machine."""
        return math.fsum((self.copies * self.cost_of_each()).tolist())

    def protected(self) -> Floats:
        """How many lightpaths of each demand the copies have room for."""
        room = self.copies.repeat(self.items.hops)
        return np.bincount(self.demands, room, len(self.problem.units)).astype(float)

    def unprotected(self) -> Floats:
        """The lightpaths of each demand that the copies leave without a backup."""
        return np.maximum(self.problem.units - self.protected(), 0.0)

    def without_surplus(self) -> Configurations:
        """A design less the copies that it does not need. The dearest go first."""
        surplus, copies = self.protected() - self.problem.units, self.copies.copy()
        dearest_first = np.argsort(-self.cost_of_each(), kind="stable")
        _drop_surplus(self.items.starts, self.demands, dearest_first, surplus, copies)
        return self.with_copies(copies)

    def plan(self) -> FippPlan:
        """A design as the scheme takes it."""
        is_against = self.items.arcs % self.problem.arcs_per_row == 1
        along, against = (
            _as_tuples(Cycles(offsets(side)[self.items.starts], self.demands[side]))
            for side in (~is_against, is_against)
        )
        copies = map(int, self.copies.tolist())
        return list(map(Configuration, _as_tuples(self.cycles), copies, along, against))


def _as_tuples(lists: Cycles) -> list[tuple[int, ...]]:
    entries, starts = lists.arcs.tolist(), lists.starts.tolist()
    return [tuple(entries[start:end]) for start, end in pairwise(starts)]


@kernel("i8[] i4[] i8[] f8[] f8[]")
def _drop_surplus(
    starts: Ints, demands: Ints, order: Ints, surplus: Floats, copies: Floats
) -> None:
    """A column that protects a demand both ways round holds two ``places`` for it."""
    places = np.zeros(len(surplus))
    for column in order:
        held, dropped = demands[starts[column] : starts[column + 1]], copies[column]
        for demand in held:
            places[demand] += 1
            dropped = min(dropped, surplus[demand] // places[demand])
        for demand in held:
            surplus[demand] -= dropped
            places[demand] = 0
        copies[column] -= dropped
