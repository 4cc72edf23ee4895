"""The linear program over the totals of a design's features, tightened region by region.

Its rows are those that the master has, and others that hold for every single cycle and so for any
sum of cycles. It ignores the limits on length and hops, so it is tight only where they do not bind.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, vstack

from pcycle_lab.methods.colgen.compact.regions import Region, covering_regions
from pcycle_lab.methods.colgen.features import Features
from pcycle_lab.methods.colgen.pricing.subtours import violated_subtour_rows
from pcycle_lab.model.kernel import Floats
from pcycle_lab.model.memo import Slot
from pcycle_lab.model.method import check_time
from pcycle_lab.schemes.highs import Status, bound_from_duals, new_highs, run_linear
from pcycle_lab.schemes.pcycle.problem import Problem

REGION_SIZES = (8, 14, 22, 32, 32, 44, 44)
"""The nodes in a region, stage by stage. A size that comes again gets other regions."""

_ROUNDS_PER_STAGE = 8
_SLOW_PROGRESS = 1e-4
_IDLE_ROUNDS = 3  # An added row that stays slack for this long is dropped.
_KNOWN_ROWS = Slot[csr_array]()
_REGIONS = [Slot[list[Region]]() for _ in REGION_SIZES]
_LEAST_RECALLED, _MOST_RECALLED, _VIOLATED = 3, 20, 0.002


@dataclass(frozen=True, eq=False)
class Requirement:
    """What a design must achieve: ``lower <= rows @ values <= upper``, at the least ``cost``.

    The first variables are the totals of the features, and more may follow. Some best design has
    no variable above ``most``.
    """

    cost: Floats
    rows: csr_array
    lower: Floats
    upper: Floats
    most: float

    @classmethod
    def of(cls, features: Features) -> Requirement:
        """To protect the problem's working units. That never takes more copies than units."""
        return cls(features.cost, *features.design_rows, float(features.problem.need.sum()))


def stage_count(problem: Problem) -> int:
    """The stages worth trying. Exact pricing beats regions of over two thirds of the nodes."""
    return max(1, sum(3 * size <= 2 * problem.topology.node_count for size in REGION_SIZES))


class CompactProgram:
    """``bound`` is proved for every design, and ``values`` is the last solution, if any."""

    def __init__(self, features: Features, requirement: Requirement, deadline: float) -> None:
        self._features, self._requirement, self._deadline = features, requirement, deadline
        self.bound = 0.0
        self.values: Floats | None = None
        count = len(requirement.cost)
        self._most = np.full(count, requirement.most)
        self._most[: features.count][~features.usable] = 0.0
        self._scale = float(features.problem.arc_cost.mean()) or 1.0
        self._highs = new_highs(presolve="off", solver="simplex")
        self._highs.addVars(count, np.zeros(count), np.where(self._most, math.inf, 0.0))
        self._highs.changeColsCost(count, np.arange(count), requirement.cost / self._scale)
        self._rows, self._lower, self._upper = csr_array((0, count)), np.empty(0), np.empty(0)
        self._add(requirement.rows, requirement.lower, requirement.upper)
        self._add(*features.cycle_rows())
        self._fixed_rows = len(self._lower)
        self._idle = np.empty(0, int)

    def tighten(self, stage: int) -> Iterator[float]:
        """Add the rows that the stage's regions find, while that pays. Yields each new bound."""
        if self.values is None and self._solve():
            yield self.bound
        for _ in range(_ROUNDS_PER_STAGE):
            if self.values is None:
                return
            rows, before = self._violated_rows(self.values, stage), self.bound
            if not (count := rows.shape[0]):
                return
            self._drop_idle_rows(self.values)
            self._add(rows, np.zeros(count), np.full(count, math.inf))
            self._idle = np.append(self._idle, np.zeros(count, int))
            self._solve()
            yield self.bound
            if self.bound < before * (1 + _SLOW_PROGRESS):
                return

    def _violated_rows(self, values: Floats, stage: int) -> csr_array:
        totals = np.maximum(0.0, values[: self._features.count])
        shared, scaled = self._features.problem.shared, totals / (totals.max() or 1.0)
        # A row holds whatever the load, so those found for another wavelength are tried first.
        known = shared.once(_KNOWN_ROWS, lambda: csr_array((0, len(totals))))
        excess = known @ scaled
        worst = np.argsort(excess, kind="stable")[:_MOST_RECALLED]
        if len(recalled := worst[excess[worst] < -_VIOLATED]) >= _LEAST_RECALLED:
            return known[recalled]
        rows = violated_subtour_rows(self._features, scaled)
        for region in self._regions(stage):
            check_time(self._deadline)
            if (row := region.violated_row(totals)) is not None:
                rows.append(row)
        return shared.put(_KNOWN_ROWS, vstack([known, *rows], format="csr"))[known.shape[0] :]

    def _regions(self, stage: int) -> list[Region]:
        """They depend on the network alone, so all wavelengths share them."""
        problem, size = self._features.problem, REGION_SIZES[stage]
        return problem.shared.once(
            _REGIONS[stage], lambda: covering_regions(problem.topology, size, stage, self._deadline)
        )

    def _solve(self) -> bool:
        """Raise the bound from the duals, which is safe whatever their accuracy."""
        self.values = None
        if run_linear(self._highs, self._deadline) != Status.kOptimal:
            return False
        solution = self._highs.getSolution()
        self.values, duals = np.array(solution.col_value), self._scale * np.array(solution.row_dual)
        rows = self._rows, self._lower, self._upper
        self.bound = max(
            self.bound, bound_from_duals(duals, self._requirement.cost, self._most, *rows)
        )
        return True

    def _add(self, rows: csr_array, lower: Floats, upper: Floats) -> None:
        rows = csr_array((rows.data, rows.indices, rows.indptr), (len(lower), len(self._most)))
        self._highs.addRows(
            len(lower), lower, upper, rows.nnz, rows.indptr[:-1], rows.indices, rows.data
        )
        self._rows = vstack([self._rows, rows], format="csr")
        self._lower, self._upper = np.append(self._lower, lower), np.append(self._upper, upper)

    def _drop_idle_rows(self, values: Floats) -> None:
        is_slack = (self._rows @ values)[self._fixed_rows :] > 1e-6
        self._idle = np.where(is_slack, self._idle + 1, 0)
        dropped = self._fixed_rows + np.flatnonzero(self._idle >= _IDLE_ROUNDS)
        self._highs.deleteRows(len(dropped), dropped)
        kept = np.delete(np.arange(len(self._lower)), dropped)
        self._rows, self._lower, self._upper = (
            self._rows[kept],
            self._lower[kept],
            self._upper[kept],
        )
        self._idle = self._idle[self._idle < _IDLE_ROUNDS]
