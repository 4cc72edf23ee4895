"""The linear program over a pool of cycles."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array, vstack

from pcycle_lab.methods.colgen.features import Features, Prices
from pcycle_lab.methods.colgen.linear.dense import DenseProgram
from pcycle_lab.methods.colgen.linear.program import LinearProgram, ProgramTerms
from pcycle_lab.methods.colgen.linear.sparse import SparseProgram
from pcycle_lab.methods.colgen.products import combined, row_products
from pcycle_lab.model.kernel import Floats, Ints
from pcycle_lab.schemes.pcycle.cycles import Cycles

_MOST_PENALTY = 1e8
_MOST_DENSE_ROWS = 250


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
    """Each row may fall short at a penalty, so the program has a solution with any pool.

    Dives and branches set ``lower`` and ``upper`` for the rows, and ``least`` and ``most`` for the
    copies of the pool's cycles.
    """

    def __init__(self, features: Features) -> None:
        self.features, problem = features, features.problem
        self.keys: list[bytes] = []
        self.place: dict[bytes, int] = {}
        self.pool = np.empty((0, features.count))
        self.least, self.most = np.empty(0), np.empty(0)
        self.lower, self.upper = np.empty(0), np.empty(0)
        self._pool_size = 100 + 2 * len(problem.need)
        self.penalty = 1.0 + float(problem.arc_cost.sum())
        self._free_rows = np.empty((2, 0))

        self.rounding_rows = len(problem.need) + np.arange(features.rounding.shape[0])
        rows, lower, upper = features.design_rows
        is_small = len(lower) <= _MOST_DENSE_ROWS
        self._program: LinearProgram = DenseProgram() if is_small else SparseProgram()
        self.add_rows(rows, lower, upper)

    def cycles(self, places: Iterable[int] | None = None) -> Cycles:
        """The cycles at these places of the pool, or all of them."""
        keys = self.keys if places is None else [self.keys[place] for place in places]
        return Cycles.of([np.frombuffer(key, np.int32) for key in keys])

    def places_of(self, cycles: Cycles) -> list[int]:
        """Where ``cycles``, which must be in the pool, lie in it."""
        return [self.place[key] for key in self._keys_of(cycles)]

    def features_of(self, copies: Floats) -> Floats:
        """The total of each feature over these copies of the pool's cycles."""
        totals: Floats = combined(copies.reshape(1, -1), self.pool)[0]
        return totals

    def add_rows(self, rows: csr_array, lower: Floats, upper: Floats) -> None:
        """Add rows over the features, each with a variable that pays for its shortfall."""
        self._program.add_rows(rows @ self.pool.T)
        self.rows: csr_array = vstack([self.rows, rows], format="csr") if len(self.lower) else rows
        self._by_feature = self.rows.T
        self.lower, self.upper = np.append(self.lower, lower), np.append(self.upper, upper)
        self._free_rows = np.hstack([self._free_rows, [lower, upper]])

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
            cost = cycles.sums(self.features.problem.arc_cost)[new]
            self._program.add_columns((self.rows @ features.T).T, cost)
            self.pool = np.concatenate([self.pool, features])
            self.least = np.concatenate([self.least, np.zeros(count)])
            self.most = np.concatenate([self.most, np.full(count, math.inf)])
        return count

    def in_use(self, solution: Solution) -> tuple[Cycles, Floats]:
        """The cycles that ``solution`` takes, and how much of each."""
        used = np.flatnonzero(solution.copies > 0)
        return self.cycles(used.tolist()), solution.copies[used]

    def _drop(self, places: Ints) -> None:
        self._program.drop_columns(places)
        kept = np.delete(np.arange(len(self.keys)), places)
        self.keys = [self.keys[place] for place in kept.tolist()]
        self.place = {key: place for place, key in enumerate(self.keys)}
        self.pool, self.least, self.most = self.pool[kept], self.least[kept], self.most[kept]

    def free_bounds(self) -> tuple[Floats, Floats, Floats, Floats]:
        """Fresh copies of the rows' and the cycles' bounds, as they are with nothing fixed."""
        lower, upper = self._free_rows.copy()
        return lower, upper, np.zeros(len(self.keys)), np.full(len(self.keys), math.inf)

    def release(self) -> None:
        """Undo whatever a dive or a branch has fixed."""
        self.lower, self.upper, self.least, self.most = self.free_bounds()

    def raise_penalty(self) -> bool:
        """False once the penalty is as high as floating point can bear."""
        if self.penalty > _MOST_PENALTY * self.features.cost.max():
            return False
        self.penalty *= 30
        return True

    def solve(self, deadline: float) -> Solution | None:
        """None if the bounds allow no solution, as when the fixed copies overfill a row."""
        if self.upper.min() < math.inf:
            fixed = self.rows @ self.features_of(self.least)
            if (np.maximum(self.lower, fixed) > self.upper).any():
                return None
        if (self.least > self.most).any():
            return None
        terms = ProgramTerms(self.lower, self.upper, self.least, self.most, self.penalty)
        value, copies, shortfall, duals = self._program.solve(terms, deadline)
        # The bound holds for any duals of the right sign, whatever the solver's accuracy.
        duals[(duals < 0) & (self.upper == math.inf)] = 0.0
        worth = math.fsum((duals * np.where(duals < 0, self.upper, self.lower)).tolist())
        return Solution(value, copies, shortfall, worth, self._by_feature @ duals, duals)

    def prices(self, solution: Solution) -> Prices:
        """The tolls and prizes that give any cycle's reduced cost."""
        return self.features.prices(self.features.cost - solution.earnings)

    def reduced_costs(self, solution: Solution) -> Floats:
        """Those of the pool's cycles."""
        return row_products(self.pool, self.features.cost - solution.earnings)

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

    def _keys_of(self, cycles: Cycles) -> list[bytes]:
        """Each cycle's arcs in travel order from the lowest, so equal cycles have equal keys."""
        if self.features.problem.directions == 1 and len(cycles):
            lowest = np.minimum.reduceat(cycles.arcs, cycles.starts[:-1])
            cycles = cycles.directed(2 * np.arange(len(cycles)) + lowest % 2)
        arcs, starts = cycles.from_lowest_arc().tobytes(), (4 * cycles.starts).tolist()
        return [arcs[starts[index] : starts[index + 1]] for index in range(len(cycles))]
