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
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from pcycle_lab.model.design import Limits, Route
from pcycle_lab.model.kernel import Flags, Floats, Ints
from pcycle_lab.model.topology import Topology
from pcycle_lab.schemes.costs import CostedRows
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
        index = self.topology.network.node_index
        return [(index[route[0]], index[route[-1]]) for route in self.routes]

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

    def load_of(self, backups: Backups) -> Ints:
        """Rows by failures: the units that each failure sends over each row."""
        paths = [path for of_demand in backups for path in of_demand]
        units = [count for of_demand in backups for count in of_demand.values()]
        hits = [self.hits[demand] for demand, of_demand in enumerate(backups) for _ in of_demand]
        if not paths:
            return np.zeros((self.row_count, self.failure_count), np.int64)
        hops = list(map(len, paths))
        rows = self.row_of_arc[np.fromiter(chain.from_iterable(paths), np.int32)]
        holds = _matrix(np.repeat(units, hops), rows, hops, self.row_count)
        failures = np.concatenate(hits)
        ones = np.ones(len(failures), np.int64)
        started = _matrix(ones, failures, list(map(len, hits)), self.failure_count)
        return (holds.T @ started).toarray(order="C")

    def spare_for(self, backups: Backups) -> Ints:
        """The units that each row needs: the most that any one failure sends over it."""
        return self.load_of(backups).max(axis=1)

    def cost_of(self, plan: Any) -> float:
        """The cost of the spare units that a plan needs."""
        return self.cost_of_spare(self.spare_for(plan))

    def cost_of_spare(self, spare: Ints) -> float:
        """The cost of so many spare units on each row, the same on any machine."""
        return math.fsum((spare * self.row_cost).tolist())


def _matrix(values: Ints, columns: Ints, row_sizes: list[int], width: int) -> csr_array:
    starts = np.cumsum([0, *row_sizes])
    return csr_array((values, columns, starts), shape=(len(row_sizes), width))
