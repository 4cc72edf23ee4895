"""The linear program over configurations, solved nearly but fast by the method of multipliers.

The simplex method is slow with thousands of demands, and its prices jump about. Here each demand
has a price that follows its shortage,

    price = max(0, anchor + stiffness · (need - lightpaths that the columns have room for)).

A column gains copies while its lightpaths pay more than it costs, and else loses them. The anchor
is then moved to the price, and so on. New columns descend from those in use: ``ears`` changes the
cycle a little, and ``tabu`` packs it again. So no list of cycles is needed, and nothing is proved.
"""

import math
from dataclasses import replace

import numpy as np

from pcycle_lab.methods.fipp.best import BestCopies
from pcycle_lab.methods.fipp.columns import Configurations
from pcycle_lab.methods.fipp.ears import with_ears
from pcycle_lab.methods.fipp.offers import offers_to
from pcycle_lab.methods.fipp.tabu import new_columns
from pcycle_lab.model.kernel import Floats, Ints, kernel
from pcycle_lab.schemes.pcycle.cycles import Cycles

_STIFFNESS = 0.4  # A typical demand with no room at all adds this share to a typical price.
_FIRST_PRICES = 0.5  # They add up to this share of the first design's cost.
_STEADY = 1e-4  # Of a typical price. If no price moves by more, further rounds gain little.
_LEAST_TYPICAL_NEED = 4.0  # So that single lightpaths do not make prices jump.
_USUAL_TRIALS, _MOST_TRIALS = 300, 600  # Cycles that are packed in one round.
_DEMANDS_PER_TRIAL = 10
_PAIRS_PER_CALL = 10_000_000  # Of cycles and demands. The deadline is only noticed between calls.
_EARS = (0, 0, 1, 1, 2, 4)  # How many a new column's cycle gets, at random.
_CHANCE_OF_REVERSAL = 0.03
_TRIALS_PER_HOME = 30
_MOVES = 20  # Of the tabu search, for each cycle.
_SWEEPS = 10  # Over all columns, between two moves of the anchor.
_IDLE_LOSS = 0.02  # A column without copies goes if it would lose this share of its cost.


class Pool:
    """Columns with fractional copies that nearly meet a need, and prices to go with them.

    Attributes:
        need: The lightpaths of each demand that are to be protected.
        prices: What one lightpath of each demand pays. It is 0 where there is no need.
    """

    def __init__(
        self, best: BestCopies, columns: Configurations, need: Floats, prices: Floats
    ) -> None:
        self.best, self.need = best, need
        self.columns, self.prices = columns.only_for(need > 0), np.where(need > 0, prices, 0.0)
        typical_need = max(need.sum() / np.count_nonzero(need), _LEAST_TYPICAL_NEED)
        typical_price = best.cost / best.problem.units.sum(dtype=float)
        self._steady = _STEADY * typical_price
        self._stiffness = _STIFFNESS * typical_price / np.sqrt(typical_need * np.maximum(need, 1))

    @classmethod
    def for_all(cls, best: BestCopies) -> "Pool":
        """The pool of the whole problem. It starts from the best design, and prices by hops."""
        need, hits = best.problem.units.astype(float), np.diff(best.demands.hit_starts)
        return cls(
            best, best.design, need, hits * (_FIRST_PRICES * best.cost / math.fsum(hits * need))
        )

    def improve(self, rounds: int) -> None:
        """In each round, try new columns, shift copies among all, and move the anchor."""
        demands = int(np.count_nonzero(self.need))
        trials = min(_USUAL_TRIALS, _TRIALS_PER_HOME + demands)
        trials = max(trials, min(_MOST_TRIALS, demands // _DEMANDS_PER_TRIAL))
        for _ in range(rounds):
            anchor, pressure = self.prices, self._pressure()
            self._try([self._homes(pressure, trials), self._offspring(trials)], pressure)
            self._settle(pressure)
            if np.abs(self.prices - anchor).max() <= self._steady:
                return

    def adopt(self, columns: Configurations) -> None:
        """Try columns that another search has found."""
        self._try([columns], self._pressure())

    def _pressure(self) -> Floats:
        """The formula for the price at the top of this file, before negative ones become 0."""
        return self.prices + self._stiffness * (self.need - self.columns.protected())

    def _homes(self, pressure: Floats, trials: int) -> Configurations:
        """The homes of the demands that are shortest of room, in case no cycle in use suits."""
        problem = self.best.problem
        short = np.flatnonzero(pressure > self.prices)
        short = short[np.argsort((self.prices - pressure)[short], kind="stable")]
        short = short[: trials // _TRIALS_PER_HOME]
        items = Cycles(np.arange(len(short) + 1), (short * problem.arcs_per_row).astype(np.int32))
        return Configurations(problem, self.best.homes.take(short), items, np.zeros(len(short)))

    def _offspring(self, count: int) -> Configurations:
        """Columns drawn by their copies, with changed cycles that may not suit all their items."""
        problem, rng = self.best.problem, self.best.search.rng
        if not self.columns.copies.any():
            return self.columns
        shares = np.cumsum(self.columns.copies)
        parents = self.columns.take(np.searchsorted(shares, rng.random(count) * shares[-1]))
        is_reversed = rng.random(count) < _CHANCE_OF_REVERSAL
        cycles = parents.cycles.directed(2 * np.arange(count) + is_reversed)
        return replace(parents, cycles=with_ears(problem, cycles, rng.choice(_EARS, count), rng))

    def _try(self, parts: list[Configurations], pressure: Floats) -> None:
        """Pack the cycles of ``parts`` again, and add those that pay. That lowers ``pressure``."""
        best, wanted, trials = self.best, np.flatnonzero(self.need), Configurations.joined(parts)
        found, per_call = [self.columns], 1 + _PAIRS_PER_CALL // len(wanted)
        for start in range(0, len(trials), per_call):
            best.check_time()
            some = trials.take(np.arange(start, min(start + per_call, len(trials))))
            copies, *items = new_columns(
                best.demands,
                offers_to(best.demands, wanted, some.cycles),
                some.cost_of_each(),
                some.items.starts,
                some.items.arcs,
                pressure,
                self._stiffness,
                _MOVES,
                int(best.search.rng.integers(2**31)),
            )
            found.append(replace(some, items=Cycles(*items)).with_copies(copies))
        self.columns = Configurations.joined(found)

    def _settle(self, pressure: Floats) -> None:
        """Shift copies, take the new prices, and drop the columns that are far from paying."""
        columns, cost = self.columns, self.columns.cost_of_each()
        slope = columns.worth_of_each(self._stiffness) * self.best.problem.arcs_per_row
        rows = columns.items.starts, columns.demands
        _shift_copies(*rows, cost, slope, self._stiffness, columns.copies, pressure)
        self.prices = np.maximum(pressure, 0.0)
        nearly_pays = columns.worth_of_each(self.prices) > (1 - _IDLE_LOSS) * cost
        kept = np.flatnonzero((columns.copies > 0) | nearly_pays)
        self.columns = columns.take(self.best.search.rng.permutation(kept))


@kernel("i8[] i4[] f8[] f8[] f8[] f8[] f8[]")
def _shift_copies(
    starts: Ints,
    demands: Ints,
    cost: Floats,
    slope: Floats,
    stiffness: Floats,
    copies: Floats,
    pressure: Floats,
) -> None:
    """Change each column's copies in turn, until it pays just what it costs or has none.

    One more copy lowers what it pays by at most its ``slope``, so a change never overshoots.
    """
    for _ in range(_SWEEPS):
        for column in range(len(cost)):
            worth = 0.0
            for entry in range(starts[column], starts[column + 1]):
                worth += max(pressure[demands[entry]], 0.0)
            change = max((worth - cost[column]) / slope[column], -copies[column])
            if change:
                copies[column] += change
                for entry in range(starts[column], starts[column + 1]):
                    pressure[demands[entry]] -= change * stiffness[demands[entry]]
