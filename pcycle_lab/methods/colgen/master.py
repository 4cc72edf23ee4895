"""The linear program over a pool of cycles, kept warm in HiGHS."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array, vstack

from pcycle_lab.methods.colgen.features import Features, Prices
from pcycle_lab.model.kernel import Floats, Ints
from pcycle_lab.schemes.highs import new_highs, run_to_optimum
from pcycle_lab.schemes.pcycle.cycles import Cycles

_MOST_PENALTY = 1e8
_DUAL_SIMPLEX, _PRIMAL_SIMPLEX = 1, 4


@dataclass(frozen=True, eq=False)
class Solution:
    """``worth`` is the duals times the rows' bounds: the bound if no cycle prices out."""

    value: float
    copies: Floats
    shortfall: float
    worth: float
    earnings: Floats
    """What each feature earns at the duals."""
    duals: Floats
    """One for each row, in the order of ``Features.design_rows``."""


class Master:
    """Each row may fall short at a penalty, so the program has a solution with any pool."""

    def __init__(self, features: Features) -> None:
        self.features, problem = features, features.problem
        self.keys: list[bytes] = []
        self.place: dict[bytes, int] = {}
        self.pool = np.empty((0, features.count))
        self.least, self.most = np.empty(0), np.empty(0)
        self.rows = csr_array((0, features.count))
        self.lower, self.upper = np.empty(0), np.empty(0)
        self._pool_size = 100 + 2 * len(problem.need)
        self.penalty = 1.0 + float(problem.arc_cost.sum())
        self._highs = new_highs(presolve="off", solver="simplex", simplex_scale_strategy=0)
        self._is_cycle = np.empty(0, bool)
        self._free_rows = np.empty((2, 0))
        self._bounds_moved = False

        self.rounding_rows = len(problem.need) + np.arange(features.rounding.shape[0])
        self.add_rows(*features.design_rows())

    def cycles(self, places: Iterable[int] | None = None) -> Cycles:
        """The cycles at these places of the pool, or all of them."""
        keys = self.keys if places is None else [self.keys[place] for place in places]
        return Cycles.of([np.frombuffer(key, np.int32) for key in keys])

    def places_of(self, cycles: Cycles) -> list[int]:
        """Where ``cycles``, which must be in the pool, lie in it."""
        return [self.place[key] for key in self._keys_of(cycles)]

    def add_rows(self, rows: csr_array, lower: Floats, upper: Floats) -> None:
        """Add rows over the features, each with a variable that pays for its shortfall."""
        count, first = rows.shape[0], len(self.lower)
        starts, places, values = _packed(rows @ self.pool.T)
        columns = self._columns[places] if len(places) else places
        self._highs.addRows(count, lower, upper, len(values), starts, columns, values)
        own = np.arange(count, dtype=np.int32)
        cost, ones = np.full(count, self.penalty), np.ones(count)
        self._highs.addCols(count, cost, 0 * ones, math.inf * ones, count, own, first + own, ones)
        self.rows = vstack([self.rows, rows], format="csr") if first else rows
        self._by_feature = self.rows.T.tocsr()
        self.lower, self.upper = np.append(self.lower, lower), np.append(self.upper, upper)
        self._free_rows = np.hstack([self._free_rows, [lower, upper]])
        self._set_kinds(np.append(self._is_cycle, np.zeros(count, bool)))

    def add(self, cycles: Cycles) -> int:
        """Add those of ``cycles`` that the pool lacks, and return how many they were."""
        new = []
        for index, key in enumerate(self._keys_of(cycles)):
            if key not in self.place:
                self.place[key] = len(self.keys)
                self.keys.append(key)
                new.append(index)
        if count := len(new):
            features = self.features.of(cycles)[new]
            starts, rows, values = _packed((self.rows @ features.T).T)
            least, most = np.zeros(count), np.full(count, math.inf)
            cost = features @ self.features.cost
            self._highs.addCols(count, cost, least, most, len(values), starts, rows, values)
            self.pool = np.concatenate([self.pool, features])
            self.least, self.most = np.append(self.least, least), np.append(self.most, most)
            self._set_kinds(np.append(self._is_cycle, np.ones(count, bool)))
        return count

    def in_use(self, solution: Solution) -> tuple[Cycles, Floats]:
        """The cycles that ``solution`` takes, and how much of each."""
        used = np.flatnonzero(solution.copies > 0)
        return self.cycles(used.tolist()), solution.copies[used]

    def _drop(self, places: Ints) -> None:
        self._highs.deleteCols(len(places), np.sort(self._columns[places]))
        kept = np.delete(np.arange(len(self.keys)), places)
        self.keys = [self.keys[place] for place in kept.tolist()]
        self.place = {key: place for place, key in enumerate(self.keys)}
        self.pool, self.least, self.most = self.pool[kept], self.least[kept], self.most[kept]
        self._set_kinds(np.delete(self._is_cycle, self._columns[places]))

    def free_bounds(self) -> tuple[Floats, Floats, Floats, Floats]:
        """Fresh copies of the rows' and the cycles' bounds, as they are with nothing fixed."""
        lower, upper = self._free_rows.copy()
        return lower, upper, np.zeros(len(self.keys)), np.full(len(self.keys), math.inf)

    def release(self) -> None:
        """Undo whatever a dive or a branch has fixed."""
        lower, upper, least, most = self.free_bounds()
        self.bound_rows(lower, upper)
        self.bound_copies(least, most)

    def bound_rows(self, lower: Floats, upper: Floats) -> None:
        """Set the bounds of all rows. HiGHS hears only of those that move."""
        for row in np.flatnonzero((lower != self.lower) | (upper != self.upper)).tolist():
            self._highs.changeRowBounds(row, lower[row], upper[row])
            self._bounds_moved = True
        self.lower, self.upper = lower.copy(), upper.copy()

    def bound_copies(self, least: Floats, most: Floats) -> None:
        """Set the fewest and the most copies of each cycle of the pool."""
        if len(moved := np.flatnonzero((least != self.least) | (most != self.most))):
            columns = self._columns[moved]
            self._highs.changeColsBounds(len(moved), columns, least[moved], most[moved])
            self._bounds_moved = True
        self.least, self.most = least.copy(), most.copy()

    def raise_penalty(self) -> bool:
        """False once the penalty is as high as floating point can bear."""
        if self.penalty > _MOST_PENALTY * self.features.cost.max():
            return False
        self.penalty *= 30
        columns = np.flatnonzero(~self._is_cycle).astype(np.int32)
        self._highs.changeColsCost(len(columns), columns, np.full(len(columns), self.penalty))
        return True

    def solve(self, deadline: float) -> Solution | None:
        """None if the copies that are fixed already pass a row's upper bound."""
        if (self.lower > self.upper).any():
            return None
        strategy = _DUAL_SIMPLEX if self._bounds_moved else _PRIMAL_SIMPLEX
        self._highs.setOptionValue("simplex_strategy", strategy)
        self._bounds_moved = False
        if not run_to_optimum(self._highs, deadline, self._may_retry):
            return None
        solution = self._highs.getSolution()
        values, duals = np.array(solution.col_value), np.array(solution.row_dual)
        # The bound holds for any duals of the right sign, whatever HiGHS's accuracy.
        duals[(duals < 0) & (self.upper == math.inf)] = 0.0
        return Solution(
            self._highs.getObjectiveValue(),
            values[self._columns],
            float(values[~self._is_cycle].sum()),
            float(duals @ np.where(duals < 0, self.upper, self.lower)),
            self._by_feature @ duals,
            duals,
        )

    def prices(self, solution: Solution) -> Prices:
        """The tolls and prizes that give any cycle's reduced cost."""
        return self.features.prices(self.features.cost - solution.earnings)

    def reduced_costs(self, solution: Solution) -> Floats:
        """Those of the pool's cycles."""
        return self.pool @ (self.features.cost - solution.earnings)

    def shrink(self, solution: Solution) -> Solution:
        """Drop the dearest unused cycles of a crowded pool. Returns ``solution`` without them."""
        if len(self.keys) < 2 * self._pool_size:
            return solution
        added_since = len(self.keys) - len(solution.copies)
        needed = np.append(solution.copies > 0, np.ones(added_since, bool)) | (self.most < math.inf)
        reduced = np.where(needed, -math.inf, self.reduced_costs(solution))
        dearest = np.argsort(-reduced, kind="stable")[: len(reduced) - self._pool_size]
        dropped = dearest[~needed[dearest]]
        self._drop(dropped)
        return replace(solution, copies=np.delete(solution.copies, dropped))

    def _may_retry(self) -> bool:
        """Whether the fixed copies leave a solution. A fresh start then takes the dual simplex."""
        self._highs.setOptionValue("simplex_strategy", _DUAL_SIMPLEX)
        return not (self.rows @ (self.least @ self.pool) > self.upper).any()

    def _keys_of(self, cycles: Cycles) -> list[bytes]:
        """Each cycle's arcs in travel order from the lowest, so equal cycles have equal keys."""
        if self.features.problem.directions == 1 and len(cycles):
            lowest = np.minimum.reduceat(cycles.arcs, cycles.starts[:-1])
            cycles = cycles.directed(2 * np.arange(len(cycles)) + lowest % 2)
        arcs, starts = cycles.from_lowest_arc().tobytes(), (4 * cycles.starts).tolist()
        return [arcs[starts[index] : starts[index + 1]] for index in range(len(cycles))]

    def _set_kinds(self, is_cycle: np.ndarray) -> None:
        self._is_cycle, self._columns = is_cycle, np.flatnonzero(is_cycle).astype(np.int32)


def _packed(dense: Floats) -> tuple[Ints, Ints, Floats]:
    outer, inner = np.nonzero(dense)
    starts = np.searchsorted(outer, np.arange(len(dense)))
    return starts.astype(np.int32), inner.astype(np.int32), dense[outer, inner]
