"""Exact pricing on any network: an integer program with subtour constraints, and its relaxation.

A solution may be several disjoint cycles. The constraints stop it from claiming a span between
two of them, so it is worth just the sum of its cycles, and its minimum bounds that of any one.
"""

import math

import highspy
import numpy as np
from scipy.sparse import csr_array, vstack

from pcycle_lab.methods.colgen.features import TOLERANCE, Features, Priced, Prices
from pcycle_lab.methods.colgen.pricing.labels import rings_of
from pcycle_lab.methods.colgen.products import row_products
from pcycle_lab.model.dot import dot
from pcycle_lab.model.kernel import Flags, Floats, Ints, kernel
from pcycle_lab.schemes.highs import (
    Status,
    bound_from_duals,
    new_highs,
    run_integer,
    run_to_optimum,
)
from pcycle_lab.schemes.pcycle.cycles import Cycles
from pcycle_lab.schemes.pcycle.enumeration import budgets

_VIOLATED = 0.01
_SOLVER_ERROR = 1e-6  # In mean arc costs. HiGHS's bound on an integer program is good to this.


class SubtourPricer:
    """Its variables are a cycle's features."""

    def __init__(self, features: Features, deadline: float) -> None:
        self._features, self._deadline = features, deadline
        self._topology = topology = features.problem.topology
        self._scale = float(features.problem.arc_cost.mean()) or 1.0
        self._all = np.arange(features.count, dtype=np.int32)
        self._highs = new_highs(mip_rel_gap=0.0, mip_abs_gap=TOLERANCE)
        self._most = features.usable.astype(np.float64)
        self._highs.addVars(features.count, np.zeros(features.count), self._most)
        self._rows: list[tuple[csr_array, Floats, Floats]] = []
        self._add_rows(*features.cycle_rows())
        self._add_rows(features.visits, 0, 1)
        self._max_km, self._max_hops = budgets(topology, features.problem.limits)
        sizes = csr_array(np.array([topology.km, np.ones(topology.arc_count)]))
        self._add_rows(sizes, 0, np.array([self._max_km, self._max_hops]))

    def price(self, prices: Prices) -> Priced:
        """A bound from the duals of the linear relaxation. It finds no cycles."""
        self._aim(prices, highspy.HighsVarType.kContinuous)
        while True:
            run_to_optimum(self._highs, self._deadline)
            lowest, values = self._highs.getObjectiveValue(), self._values()
            if lowest > -TOLERANCE or not self._separate(values):
                cost = dot(self._features.cost, values)
                return Priced(self._proved_by_duals(prices), Cycles.of([]), cost)

    def price_thoroughly(self, prices: Prices) -> Priced:
        """Cycles that price out, or the integer program's proof that there are none."""
        self.price(prices)
        self._aim(prices, highspy.HighsVarType.kInteger)
        topology = self._topology
        while True:
            status = run_integer(self._highs, self._deadline)
            lowest = (self._highs.getInfo().mip_dual_bound - _SOLVER_ERROR) * self._scale
            if status != Status.kOptimal:
                stopped = status == Status.kTimeLimit
                return Priced(lowest if stopped else -math.inf, Cycles.of([]), None)
            values = self._values().round()
            rings = Cycles.of(rings_of(topology, np.flatnonzero(values[: topology.arc_count])))
            good = row_products(self._features.of(rings), prices.per_feature) < -TOLERANCE
            good &= (rings.sums(topology.km) <= self._max_km) & (rings.hops <= self._max_hops)
            if not self._separate(values) or good.any():
                return Priced(lowest, rings.take(np.flatnonzero(good)), None)

    def _proved_by_duals(self, prices: Prices) -> float:
        duals = self._scale * np.array(self._highs.getSolution().row_dual)
        blocks, lower, upper = zip(*self._rows, strict=True)
        rows = vstack(blocks, format="csr"), np.concatenate(lower), np.concatenate(upper)
        return bound_from_duals(duals, prices.per_feature, self._most, *rows)

    def _aim(self, prices: Prices, kind: highspy.HighsVarType) -> None:
        count = len(self._all)
        self._highs.changeColsCost(count, self._all, prices.per_feature / self._scale)
        self._highs.changeColsIntegrality(count, self._all, np.full(count, kind.value, np.uint8))

    def _values(self) -> Floats:
        return np.array(self._highs.getSolution().col_value)

    def _separate(self, values: Floats) -> bool:
        if rows := violated_subtour_rows(self._features, values):
            self._add_rows(vstack(rows, format="csr"), 0, math.inf)
        return bool(rows)

    def _add_rows(self, rows: csr_array, lower: Floats | float, upper: Floats | float) -> None:
        zeros = np.zeros(rows.shape[0])
        packed = rows.nnz, rows.indptr[:-1], rows.indices, rows.data
        self._highs.addRows(len(zeros), zeros + lower, zeros + upper, *packed)
        over_all_features = csr_array(
            (rows.data, rows.indices, rows.indptr), (len(zeros), len(self._all))
        )
        self._rows.append((over_all_features, zeros + lower, zeros + upper))


def violated_subtour_rows(features: Features, values: Floats) -> list[csr_array]:
    """Rows that are at least 0 for every cycle and below 0 at ``values``, which are at most 1.

    A cycle that covers a span leaves every set of nodes that holds just one of the span's ends.
    """
    topology, arcs = features.problem.topology, features.problem.topology.arc_count
    travelled, covered = values[:arcs], values[arcs:-1]
    wanting, rows = covered > _VIOLATED, []
    for span in np.argsort(-covered, kind="stable").tolist():
        if not wanting[span]:
            continue
        inside = _bottleneck(*topology.adjacency, travelled, span, covered[span] - _VIOLATED)
        if not inside.any():
            continue
        leaving = np.flatnonzero(inside[topology.tail] & ~inside[topology.head])
        for crossing in leaving // 2:
            if covered[crossing] > travelled[leaving].sum() + _VIOLATED / 2:
                row = np.zeros((1, features.count))
                row[0, leaving], row[0, arcs + crossing] = 1.0, -1.0
                rows.append(csr_array(row))
                wanting[crossing] = False
    return rows


@kernel("i4[] i4[] i4[] f8[] int float")
def _bottleneck(
    out_start: Ints, out_arcs: Ints, head: Ints, capacity: Floats, span: int, wanted: float
) -> Flags:
    """Nodes that hold the span's source and let less than ``wanted`` flow to its target, if any.

    This is Edmonds and Karp's maximum flow, which stops once it has enough.
    """
    source, target, spare = head[2 * span + 1], head[2 * span], capacity.copy()
    reached = np.zeros(len(out_start) - 1, np.bool_)
    via, queue = np.empty(len(reached), np.int32), np.empty(len(reached), np.int32)
    while wanted > 0:
        reached[source], queue[0], front, back = True, source, 0, 1
        while front < back and not reached[target]:
            for arc in out_arcs[out_start[queue[front]] : out_start[queue[front] + 1]]:
                if spare[arc] > 1e-9 and not reached[head[arc]]:
                    reached[head[arc]], via[head[arc]], queue[back] = True, arc, head[arc]
                    back += 1
            front += 1
        if not reached[target]:
            break
        sent, node = wanted, target
        while node != source:
            sent, node = min(sent, spare[via[node]]), head[via[node] ^ 1]
        node = target
        while node != source:
            spare[via[node]] -= sent
            spare[via[node] ^ 1] += sent
            node = head[via[node] ^ 1]
        wanted -= sent
        reached[:] = False
    return reached
