"""The covering problem that every method receives, and what a method gives back.

    minimise    cost · n
    subject to  protection.T @ n >= need,   occupancy.T @ n <= room,   n whole and >= 0

The model variants differ only in these arrays, so no method has a branch for them.
"""

from __future__ import annotations

import math
import time
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Protocol

import numpy as np
from scipy.sparse import csr_array

from pcycle_lab.cycles import Cycles
from pcycle_lab.design import Limits
from pcycle_lab.kernel import Floats, Ints, kernel
from pcycle_lab.network import Arc
from pcycle_lab.routing import Path
from pcycle_lab.topology import Topology


@dataclass(frozen=True)
class Outcome:
    """What a method found. Its status follows from this, and is never the method's to claim.

    Attributes
    ----------
    cycles
        Copies of each cycle, by its nodes in travel order. None if there is no design.
    lower_bound
        A proved bound on the cost over every allowed cycle.
    infeasible
        True only if it is proved that the allowed cycles give no design.
    working
        The new working units of a method that reroutes. Their cost then counts too.
    """

    cycles: Mapping[tuple[str, ...], int] | None = None
    lower_bound: float | None = None
    infeasible: bool = False
    hit_time_limit: bool = False
    message: str = ""
    working: Mapping[Arc, int] | None = None


@dataclass(frozen=True)
class Search:
    """How a method may search: its random numbers, when to stop, and with which solver."""

    rng: np.random.Generator
    deadline: float
    gap: float = 0.0
    solver: str = "cbc"

    @property
    def remaining_s(self) -> float:
        return max(0.0, self.deadline - time.perf_counter())


class Method(Protocol):
    def __call__(self, problem: Problem, search: Search, /) -> Outcome: ...


@dataclass(frozen=True, eq=False)
class Problem:
    """Rows are arcs and columns are directed cycles, two for each candidate.

    In the bidirectional model both arcs of a span share a row, and a candidate is one column.
    ``need``, ``room``, ``cost``, ``protection``, ``occupancy`` and ``outcome`` are public.
    """

    topology: Topology
    working: Ints
    unit_cost: Floats
    limits: Limits
    candidates: Cycles | None
    arcs_per_row: int = 1
    capacity: int | None = None
    """The most working plus spare units on an arc, where that is enforced."""
    working_capacity: int | None = None
    paths: Counter[Path] = field(default_factory=Counter)
    shared: dict[str, Any] = field(default_factory=dict)
    """What a method builds from the network alone, kept for the other wavelengths of this run."""

    @property
    def directions(self) -> int:
        """Columns per candidate."""
        return 2 // self.arcs_per_row

    @cached_property
    def row_of_arc(self) -> Ints:
        return np.arange(self.topology.arc_count, dtype=np.int32) // self.arcs_per_row

    @cached_property
    def need(self) -> Ints:
        """Working units to protect on each row; none on a bridge."""
        return np.where(self.topology.on_bridge, 0, self.working)[:: self.arcs_per_row].copy()

    @cached_property
    def room(self) -> Ints | None:
        """Spare units that fit on each row, or None if capacity is not enforced."""
        return None if self.capacity is None else self.capacity - self.working[:: self.arcs_per_row]

    @cached_property
    def arc_cost(self) -> Floats:
        """What a column pays for travelling each arc."""
        return self.unit_cost * self.arcs_per_row

    @cached_property
    def cost_step(self) -> int:
        """A whole number that divides every design's cost, or 0 if costs are not whole."""
        whole = np.rint(self.arc_cost)
        exact = (whole == self.arc_cost).all() and whole.max(initial=0) < 2**53
        return int(np.gcd.reduce(whole.astype(np.int64))) if exact else 0

    @cached_property
    def columns(self) -> Cycles:
        if self.candidates is None:
            raise ValueError("The cycles of this problem were not listed.")
        if self.directions == 1:
            return self.candidates
        return self.candidates.directed(np.arange(2 * len(self.candidates)))

    @cached_property
    def cost(self) -> Floats:
        """The cost of one copy of each column."""
        return self.columns.sums(self.arc_cost)

    @cached_property
    def protection(self) -> csr_array:
        """Columns by rows: the working units that one copy protects."""
        return self.protection_of(self.columns)

    @cached_property
    def occupancy(self) -> csr_array:
        """Columns by rows: the spare units that one copy holds."""
        return self.occupancy_of(self.columns)

    def protection_of(self, columns: Cycles) -> csr_array:
        straddling = columns.straddling(self.topology)
        entries = _protection(columns.starts, columns.arcs, *straddling, self.arcs_per_row)
        return self._matrix(*entries)

    def occupancy_of(self, columns: Cycles) -> csr_array:
        ones = np.ones(len(columns.arcs), np.int8)
        return self._matrix(ones, self.row_of_arc[columns.arcs], columns.starts)

    def outcome(self, copies: Ints, *, lower_bound: float | None = None) -> Outcome:
        """The outcome of taking ``copies[j]`` of each column ``j``."""
        return Outcome(self.named(self.columns, copies), lower_bound)

    def named(self, columns: Cycles, copies: Ints) -> dict[tuple[str, ...], int]:
        named: Counter[tuple[str, ...]] = Counter()
        for column in np.flatnonzero(copies).tolist():
            named[self.topology.nodes_along(columns[column])] += copies[column].item()
        return dict(named)

    def round_up(self, bound: float) -> float:
        """The least cost that a design can have at or above ``bound``, given rounding errors."""
        if not self.cost_step or not math.isfinite(bound):
            return bound
        steps = bound / self.cost_step
        return float(self.cost_step * math.ceil(steps - min(0.5, 1e-6 + 1e-11 * abs(steps))))

    def _matrix(self, values: Ints, rows: Ints, starts: Ints) -> csr_array:
        # scipy widens every index to 64 bits unless the offsets are narrow too.
        narrow = starts.astype(np.int32) if starts[-1] < 2**31 else starts
        return csr_array((values, rows, narrow), shape=(len(starts) - 1, len(self.need)))


def is_proved(cost: float, bound: float, gap: float = 0.0) -> bool:
    """Whether ``bound`` puts ``cost`` within the relative ``gap`` of the optimum."""
    return cost - bound <= gap * cost + min(1e-3, 1e-6 + 1e-9 * cost)


@kernel("i8[] i4[] i8[] i4[] int")
def _protection(
    starts: Ints, arcs: Ints, span_starts: Ints, spans: Ints, arcs_per_row: int
) -> tuple[Ints, Ints, Ints]:
    rows_per_span = 2 // arcs_per_row
    rows = np.empty(len(arcs) + rows_per_span * len(spans), np.int32)
    units = np.empty(len(rows), np.int8)
    row_starts = np.zeros(len(starts), np.int64)
    count = 0
    for column in range(len(starts) - 1):
        for place in range(starts[column], starts[column + 1]):
            rows[count], units[count] = (arcs[place] ^ 1) >> (arcs_per_row - 1), 1
            count += 1
        for place in range(span_starts[column], span_starts[column + 1]):
            for side in range(rows_per_span):
                rows[count], units[count] = rows_per_span * spans[place] + side, arcs_per_row
                count += 1
        row_starts[column + 1] = count
    return units, rows, row_starts
