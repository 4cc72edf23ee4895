"""The problem of giving backups to demands, which the methods of four schemes receive.

For ``span``, ``dedicated`` and ``shared``, with x[k, p] the units of demand k on its path p:

    minimise    Σ cost(r) · spare[r]
    subject to  Σ_p x[k, p] = units[k]                                  for each demand k
                Σ_{k hit by f} Σ_{p over r} x[k, p] <= spare[r]         for each failure f, row r

The three differ only in their demands. In ``span`` a demand is an arc's working units, hit by the
cut of its span. In ``shared`` it is the lightpaths of one route. In ``dedicated`` it is the same,
but one imagined failure hits them all, so that nothing is shared. ``fipp`` adds cycles.
"""

import math
from collections.abc import Mapping, Sequence, Sized
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np

from pcycle_lab.model.design import Limits, Route
from pcycle_lab.model.kernel import Flags, Floats, Ints, kernel
from pcycle_lab.model.topology import Topology
from pcycle_lab.schemes.costs import CostedRows
from pcycle_lab.schemes.paths.detours import cheapest_detours
from pcycle_lab.schemes.paths.search import Path, PathFinder

Backups = Sequence[Mapping[Path, int]]
"""The plan of ``span``, ``dedicated`` and ``shared``: for each demand, the units on each path."""


@dataclass(frozen=True, eq=False)
class BackupProblem(CostedRows):
    """Demands that need backups. Each has at least one that the limits allow.

    A row is an arc. In the bidirectional mode it is a span: a demand then stands for itself and
    its opposite, which takes the same path backwards.

    Attributes:
        scheme: The name of the scheme.
        topology, limits: The network, and the limits on each backup (in ``fipp``, on each cycle).
        unit_cost: The cost of one spare unit on each arc.
        arcs_per_row: 1, or 2 in the bidirectional mode.
        routes, units: Each demand's working route, and its units (1 or more).
        hits, failure_count: For each demand, the numbers of the failures that hit it; and how many
            failures there are.
        banned: Demands by spans: True where one of those failures takes the span down.
    """

    scheme: str
    topology: Topology
    limits: Limits
    unit_cost: Floats
    arcs_per_row: int
    routes: tuple[Route, ...]
    units: Ints
    hits: tuple[Ints, ...]
    failure_count: int
    banned: Flags

    @cached_property
    def ends(self) -> list[tuple[int, int]]:
        """Each demand's source and target, by node index."""
        return list(zip(*end_nodes(self.topology, self.routes).T.tolist(), strict=True))

    @cached_property
    def packed_hits(self) -> tuple[Ints, Ints]:
        """For kernels: where each demand's ``hits`` start in one array of all, and that array."""
        return _starts(self.hits), np.concatenate([np.zeros(0, np.int32), *self.hits])

    @property
    def row_count(self) -> int:
        """The number of arcs, or in the bidirectional mode of spans."""
        return self.topology.arc_count // self.arcs_per_row

    @cached_property
    def row_cost(self) -> Floats:
        """The cost of one spare unit on each row."""
        return self.arc_cost[:: self.arcs_per_row].copy()

    @cached_property
    def finder(self) -> PathFinder:
        """Finds paths within the limits."""
        return PathFinder(self.topology, self.limits)

    def allowed(self, demand: int, weight: Floats) -> Floats:
        """``weight`` by arc, made infinite on the arcs that the demand's backup may not use."""
        return np.where(self.banned[demand].repeat(2), np.inf, weight)

    def cheapest_paths(self) -> list[Path]:
        """Each demand's cheapest backup within the limits, or no arcs if it has none."""
        limits = self.limits

        def within_limits(demand: int) -> Path:
            return self.finder.cheapest(*self.ends[demand], self.allowed(demand, self.arc_cost))[1]

        if limits.max_length_km is not None:  # Length then decides ties too.
            return list(map(within_limits, range(len(self.routes))))
        ends, most_hops = end_nodes(self.topology, self.routes), limits.max_hops or math.inf
        paths = cheapest_detours(self.topology, ends, self.arc_cost, self.banned)
        return [p if len(p) <= most_hops else within_limits(k) for k, p in enumerate(paths)]

    def load_of(self, backups: Backups) -> Ints:
        """Rows by failures: the units that each failure sends over each row."""
        if len(backups) > len(self.routes):
            raise IndexError(f"The plan is for {len(backups)} demands, not {len(self.routes)}.")
        paths = list(chain.from_iterable(backups))
        units = np.array([count for of_demand in backups for count in of_demand.values()], np.int64)
        rows = self.row_of_arc[np.fromiter(chain.from_iterable(paths), np.intp)]
        load = np.zeros((self.row_count, self.failure_count), np.int64)
        _add_up(_starts(backups), _starts(paths), rows, units, *self.packed_hits, load)
        return load

    def spare_for(self, backups: Backups) -> Ints:
        """The units that each row needs: the most that any one failure sends over it."""
        return self.load_of(backups).max(axis=1)

    def cost_of(self, plan: Any) -> float:
        """The cost of the spare units that a plan needs."""
        return self.cost_of_spare(self.spare_for(plan))

    def cost_of_spare(self, spare: Ints) -> float:
        """The cost of so many spare units on each row, the same on any machine."""
        return math.fsum((spare * self.row_cost).tolist())


def end_nodes(topology: Topology, routes: Sequence[Route]) -> Ints:
    """A row for each route: its source and its target, by node index."""
    index = topology.network.node_index
    ends = [index[route[end]] for route in routes for end in (0, -1)]
    return np.array(ends, np.int64).reshape(-1, 2)


def _starts(parts: Sequence[Sized]) -> Ints:
    """Where each part starts if all are laid end to end, and where the last one ends."""
    return np.append(0, np.fromiter(map(len, parts), np.int64, len(parts)).cumsum())


@kernel("i8[] i8[] i4[] i8[] i8[] i4[] i8[,]", allocates=False)
def _add_up(
    path_starts: Ints,
    row_starts: Ints,
    rows: Ints,
    units: Ints,
    hit_starts: Ints,
    hits: Ints,
    load: Ints,
) -> None:
    """Add each path's units to its rows, in each failure that hits its demand."""
    for demand in range(len(path_starts) - 1):
        for path in range(path_starts[demand], path_starts[demand + 1]):
            for row in rows[row_starts[path] : row_starts[path + 1]]:
                for failure in hits[hit_starts[demand] : hit_starts[demand + 1]]:
                    load[row, failure] += units[path]
