"""A cycle as a vector of features, in which every row of the master is linear.

The features are: each arc that it travels, each span that it *covers* (has both ends of), and 1.
It protects an arc whose span it covers, unless it travels that arc itself. A ring protects
only the arcs opposite to its own.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array, vstack

from pcycle_lab.model.kernel import Flags, Floats, Ints, kernel
from pcycle_lab.schemes.pcycle.cycles import Cycles, offsets
from pcycle_lab.schemes.pcycle.problem import Problem

TOLERANCE = 1e-7


@dataclass(frozen=True, eq=False)
class Prices:
    """Reduced cost = ``toll`` of the arcs travelled - ``prize`` of the spans covered + ``fee``."""

    toll: Floats
    prize: Floats
    fee: float

    @property
    def per_feature(self) -> Floats:
        """The same prices as one vector over the features."""
        return np.concatenate([self.toll, -self.prize, [self.fee]])


@dataclass(frozen=True, eq=False)
class Priced:
    """No allowed cycle has a reduced cost below both 0 and ``lowest``.

    ``cycles`` price out, and ``cost`` is the true cost of the best solution, if one is known.
    """

    lowest: float
    cycles: Cycles
    cost: float | None


class Features:
    """Each matrix turns a vector of features into rows: what is protected, visited, and so on."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self._topology = problem, problem.topology
        topology, rows = problem.topology, len(problem.need)
        arcs, spans = topology.arc_count, topology.span_count
        self.count = arcs + spans + 1
        self.cost = np.concatenate([problem.arc_cost, np.zeros(spans + 1)])
        every_arc, every_span = np.arange(arcs), np.arange(spans)
        self.occupancy = self._sums(problem.row_of_arc, every_arc, rows)
        covered = self._sums(problem.row_of_arc, arcs + every_arc // 2, rows)
        self.protection = covered - self.occupancy
        if not problem.protects_straddling:
            self.protection = self._sums(problem.row_of_arc, every_arc ^ 1, rows)
        self.visits = self._sums(topology.tail, every_arc, topology.node_count)
        self.covers = self._sums(every_span, arcs + every_span, spans)
        self._degree = np.bincount(topology.tail, ~topology.on_bridge, topology.node_count)
        cuts = [self.visits, self.covers] if problem.arcs_per_row == 2 else [self.visits]
        self.rounding = vstack(cuts, format="csr")

    @property
    def usable(self) -> Flags:
        """The features that a cycle can have: none of a bridge's."""
        on_bridge = self._topology.on_bridge
        return ~np.concatenate([on_bridge, on_bridge[::2], [False]])

    @cached_property
    def design_rows(self) -> tuple[csr_array, Floats, Floats]:
        """Protection, rounding, and capacity if enforced, with their lower and upper bounds."""
        need, room = self.problem.need, self.problem.room
        lower = np.concatenate([need, self.rounding_floors(need)])
        parts, upper = [self.protection, self.rounding], np.full(len(lower), math.inf)
        if room is not None:
            parts.append(self.occupancy)
            lower, upper = np.append(lower, np.zeros(len(room))), np.append(upper, room)
        return vstack(parts, format="csr"), lower, upper

    def cycle_rows(self) -> tuple[csr_array, Floats, Floats]:
        """Rows, with their bounds, that hold for any one cycle and so for any sum of cycles.

        A node is entered as often as it is left. A span is covered at least as often as it is
        travelled, and at most as often as either end is visited.
        """
        topology, every_arc = self._topology, np.arange(self._topology.arc_count)
        balance = self.visits - self._sums(topology.head, every_arc, topology.node_count)
        travels = self._sums(every_arc // 2, every_arc, topology.span_count)
        unclaimed_visits = self.visits[topology.tail] - self.covers[every_arc // 2]
        rows = vstack([balance, self.covers - travels, unclaimed_visits], format="csr")
        upper = np.full(rows.shape[0], math.inf)
        upper[: topology.node_count] = 0.0
        return rows, np.zeros(len(upper)), upper

    def of(self, cycles: Cycles) -> Floats:
        """A row of features for each cycle."""
        return _features(cycles.starts, cycles.arcs, self._topology.head, self._topology.node_count)

    def prices(self, per_feature: Floats) -> Prices:
        """A vector over the features, parted into tolls, prizes and the fee."""
        arcs = self._topology.arc_count
        return Prices(per_feature[:arcs], -per_feature[arcs:-1], float(per_feature[-1]))

    def rounding_floors(self, need: Ints) -> Floats:
        """What whole cycles must give each rounding row to protect ``need``.

        A visit to a node protects each arc out of it but the one travelled, and whole visits
        round that up. A bidirectional cycle protects twice as much, and at most 2 on a span.
        A ring protects one arc out of the node for each way that it is travelled.
        """
        per_row, topology = self.problem.arcs_per_row, self._topology
        leaving = need[self.problem.row_of_arc]
        units = np.bincount(topology.tail, leaving, topology.node_count)
        loaded = np.bincount(topology.tail, leaving > 0, topology.node_count)
        per_visit = np.full(topology.node_count, per_row)
        if self.problem.protects_straddling:
            per_visit = per_row * np.maximum(1, np.minimum(self._degree - 1, loaded))
        visits = np.ceil(units / per_visit)
        return np.concatenate([visits, np.ceil(need / 2)]) if per_row == 2 else visits

    def _sums(self, rows: Ints, features: Ints, row_count: int) -> csr_array:
        """Each of ``features`` counts once in its row. This form is the quickest for scipy."""
        starts = offsets(np.bincount(rows, minlength=row_count))
        by_row = features[np.argsort(rows, kind="stable")]
        return csr_array((np.ones(len(rows)), by_row, starts), shape=(row_count, self.count))


@kernel("i8[] i4[] i4[] int")
def _features(starts: Ints, arcs: Ints, head: Ints, nodes: int) -> Floats:
    features = np.zeros((len(starts) - 1, len(head) + len(head) // 2 + 1))
    visited_by = np.full(nodes, -1)
    for cycle in range(len(starts) - 1):
        for arc in arcs[starts[cycle] : starts[cycle + 1]]:
            features[cycle, arc], visited_by[head[arc]] = 1, cycle
        for span in range(len(head) // 2):
            ends = visited_by[head[2 * span]], visited_by[head[2 * span + 1]]
            features[cycle, len(head) + span] = ends[0] == cycle and ends[1] == cycle
        features[cycle, -1] = 1
    return features
