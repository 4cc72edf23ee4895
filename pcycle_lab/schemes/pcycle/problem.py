"""The covering problem that a method receives for p-cycles and for rings.

    minimise    cost · n
    subject to  protection.T @ n >= need,   occupancy.T @ n <= room,   n whole and >= 0

The variants of the model differ only in these arrays, so a method that reads nothing else serves
them all. Those that score or make cycles by themselves also read ``arcs_per_row`` and
``protects_straddling``.
"""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import dataclass, field, replace
from functools import cached_property

import networkx as nx
import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from pcycle_lab.errors import SolverError
from pcycle_lab.model.design import Limits, ring_arcs
from pcycle_lab.model.kernel import Floats, Ints, kernel
from pcycle_lab.model.memo import Memo
from pcycle_lab.model.method import Outcome
from pcycle_lab.model.network import Arc
from pcycle_lab.model.topology import Topology
from pcycle_lab.routing.load import Path
from pcycle_lab.schemes.costs import CostedRows
from pcycle_lab.schemes.pcycle.cycles import Cycles


@dataclass(frozen=True, eq=False)
class Problem(CostedRows):
    """Rows are arcs and columns are directed cycles, two for each candidate.

    In the bidirectional model both arcs of a span share a row, and a candidate is one column.
    ``need``, ``room``, ``cost``, ``protection``, ``occupancy``, ``outcome``, ``graph``, ``arcs``
    and ``nodes_of`` are public.

    Attributes:
        working, unit_cost: The working units on each arc, and what one unit costs there.
        candidates: The undirected cycles, or None if the method is to find its own.
        arcs_per_row: 2 in the bidirectional model, else 1.
        capacity: The most working plus spare units on an arc, where that is enforced.
        working_capacity, paths: For a method that reroutes: the most working units on an arc, and
            the present routes.
        shared: What a method builds from the network alone, kept for the run's other wavelengths.
        protects_straddling: False for rings, which protect only their own spans.
        candidates_are_all: False if the method must keep to ``candidates`` where more are allowed.
        scheme: The name of the scheme that posed it.
    """

    topology: Topology
    working: Ints
    unit_cost: Floats
    limits: Limits
    candidates: Cycles | None
    arcs_per_row: int = 1
    capacity: int | None = None
    working_capacity: int | None = None
    paths: Counter[Path] = field(default_factory=Counter)
    shared: Memo = field(default_factory=Memo)
    protects_straddling: bool = True
    candidates_are_all: bool = True
    scheme: str = "pcycle"

    @property
    def directions(self) -> int:
        """Columns per candidate."""
        return 2 // self.arcs_per_row

    @cached_property
    def need(self) -> Ints:
        """Working units to protect on each row; none on a bridge."""
        return np.where(self.topology.on_bridge, 0, self.working)[:: self.arcs_per_row].copy()

    @cached_property
    def room(self) -> Ints | None:
        """Spare units that fit on each row, or None if capacity is not enforced."""
        return None if self.capacity is None else self.capacity - self.working[:: self.arcs_per_row]

    @cached_property
    def columns(self) -> Cycles:
        """The candidates as directed cycles: each followed by its reverse, unless bidirectional."""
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

    @cached_property
    def graph(self) -> nx.Graph:
        """The network, with the edge attribute ``length_km`` where it is known."""
        return self.topology.network.to_graph()

    @property
    def arcs(self) -> tuple[Arc, ...]:
        """The (source, target) of each row. A bidirectional row stands for its opposite too."""
        return self.topology.network.arcs[:: self.arcs_per_row]

    def nodes_of(self, column: int) -> tuple[str, ...]:
        """A column's nodes in travel order, without the first one again at the end."""
        return self.topology.nodes_along(self.columns[range(len(self.columns))[column]])

    def protection_of(self, columns: Cycles) -> csr_array:
        """:attr:`protection` for any directed cycles."""
        straddling = np.zeros(len(columns) + 1, np.int64), np.empty(0, np.int32)
        if self.protects_straddling:
            straddling = columns.straddling(self.topology)
        entries = _protection(columns.starts, columns.arcs, *straddling, self.arcs_per_row)
        return self._matrix(*entries)

    def occupancy_of(self, columns: Cycles) -> csr_array:
        """:attr:`occupancy` for any directed cycles."""
        ones = np.ones(len(columns.arcs), np.int8)
        return self._matrix(ones, self.row_of_arc[columns.arcs], columns.starts)

    def outcome(self, copies: ArrayLike, *, lower_bound: float | None = None) -> Outcome:
        """The outcome of taking ``copies[j]`` of each column ``j``."""
        counts = np.asarray(copies)
        if counts.dtype == object:
            counts = np.array(counts.tolist())
        if counts.shape != (len(self.columns),) or counts.dtype.kind not in "biuf":
            raise SolverError(
                f"problem.outcome needs a number of copies for each of the {len(self.columns):,} "
                f"columns, but got {type(copies).__name__} of shape {counts.shape}."
            )
        return Outcome(self.named(self.columns, counts), lower_bound)

    def named(self, columns: Cycles, copies: Ints) -> dict[tuple[str, ...], int]:
        """The columns that have copies, by their node names, as an ``Outcome`` holds them."""
        named: Counter[tuple[str, ...]] = Counter()
        for column in np.flatnonzero(copies).tolist():
            named[self.topology.nodes_along(columns[column])] += copies[column].item()
        return dict(named)

    def cost_of(self, outcome: Outcome) -> float:
        """The objective: spare capacity, plus working capacity if the method chose that too."""
        if outcome.cycles is None:
            return math.inf
        index = self.topology.network.arc_index
        arc_cost, unit_cost = self.arc_cost.tolist(), self.unit_cost.tolist()
        spare = [
            copies * arc_cost[index[arc]]
            for nodes, copies in outcome.cycles.items()
            for arc in ring_arcs(nodes)
        ]
        working = [units * unit_cost[index[arc]] for arc, units in (outcome.working or {}).items()]
        return math.fsum(spare + working)

    def with_own_arrays(self) -> Problem:
        """The same problem, sharing no array with this one."""
        cycles = self.candidates
        return replace(
            self,
            topology=self.topology.copy(),
            working=self.working.copy(),
            unit_cost=self.unit_cost.copy(),
            candidates=None if cycles is None else Cycles(cycles.starts.copy(), cycles.arcs.copy()),
            paths=self.paths.copy(),
        )

    def _matrix(self, values: Ints, rows: Ints, starts: Ints) -> csr_array:
        # scipy widens every index to 64 bits unless the offsets are narrow too.
        narrow = starts.astype(np.int32) if starts[-1] < 2**31 else starts
        return csr_array((values, rows, narrow), shape=(len(starts) - 1, len(self.need)))


@kernel("i8[] i4[] i8[] i4[] int")
def _protection(
    starts: Ints, arcs: Ints, span_starts: Ints, spans: Ints, arcs_per_row: int
) -> tuple[Ints, Ints, Ints]:
    """The protection matrix in CSR form: its values, their rows, and where each column starts.

    A cycle protects one unit against each of its arcs, and one each way on a straddling span.
    Where both arcs of a span share a row, those two become one entry of 2.
    """
    rows_per_span = 2 // arcs_per_row
    rows = np.empty(len(arcs) + rows_per_span * len(spans), np.int32)
    units = np.empty(len(rows), np.int8)
    row_starts = np.zeros(len(starts), np.int64)
    count = 0
    for column in range(len(starts) - 1):
        for place in range(starts[column], starts[column + 1]):
            rows[count], units[count] = (arcs[place] ^ 1) // arcs_per_row, 1
            count += 1
        for place in range(span_starts[column], span_starts[column + 1]):
            for side in range(rows_per_span):
                rows[count], units[count] = rows_per_span * spans[place] + side, arcs_per_row
                count += 1
        row_starts[column + 1] = count
    return units, rows, row_starts
