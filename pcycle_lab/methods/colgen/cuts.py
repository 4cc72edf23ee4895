"""Exact pricing on any network: an integer program with subtour cuts, and its relaxation.

A solution may be several disjoint cycles. The cuts stop it from claiming a span between two of
them, so it is worth just the sum of its cycles, and its minimum bounds that of any one cycle.
"""

from __future__ import annotations

import math

import highspy
import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

from pcycle_lab.cycles import Cycles
from pcycle_lab.enumeration import budgets
from pcycle_lab.errors import SolverError
from pcycle_lab.kernel import Floats, Ints
from pcycle_lab.methods.colgen.features import TOLERANCE, Features, Priced, Prices
from pcycle_lab.methods.colgen.highs import Status, check_time, new_highs, run_linear
from pcycle_lab.methods.colgen.labels import rings_of

_FLOW_UNITS = 10**5  # scipy's maximum flow needs whole capacities.
_VIOLATED = 0.01
_SOLVER_ERROR = 1e-6  # Taken off each bound, as HiGHS works to about this accuracy.


class CutPricer:
    """Its variables are a cycle's features: the arcs travelled, then the spans covered."""

    def __init__(self, features: Features, deadline: float) -> None:
        self._features, self._deadline = features, deadline
        self._topology = topology = features.problem.topology
        arcs, count = topology.arc_count, features.count - 1
        self._all = np.arange(count, dtype=np.int32)
        self._highs = new_highs(mip_rel_gap=0.0, mip_abs_gap=TOLERANCE)
        usable = np.append(~topology.on_bridge, ~topology.on_bridge[::2]).astype(float)
        self._highs.addVars(count, np.zeros(count), usable)
        for node in range(topology.node_count):
            out = topology.out_arcs[topology.out_start[node] : topology.out_start[node + 1]]
            self._add_row(out, out ^ 1, 0, 0)
            self._add_row(out, out[:0], 0, 1)
            for arc in out:
                self._add_row(out, np.array([arcs + arc // 2]), 0, math.inf)
        for span in range(topology.span_count):
            self._add_row(np.array([arcs + span]), np.array([2 * span, 2 * span + 1]), 0, math.inf)
        self._max_km, self._max_hops = budgets(topology, features.problem.limits)
        self._highs.addRow(0, self._max_km, arcs, self._all[:arcs], topology.km)
        self._add_row(self._all[:arcs], self._all[:0], 0, self._max_hops)

    def price(self, prices: Prices) -> Priced:
        """A bound from the linear relaxation. It finds no cycles."""
        self._aim(prices, highspy.HighsVarType.kContinuous)
        while True:
            if (status := run_linear(self._highs, self._deadline)) != Status.kOptimal:
                raise SolverError(f"HiGHS stopped with: {self._highs.modelStatusToString(status)}.")
            lowest, values = self._highs.getObjectiveValue(), self._values()
            if lowest > -TOLERANCE or not self._separate(values):
                cost = float(self._features.cost[:-1] @ values)
                return Priced(lowest + min(0, prices.fee) - _SOLVER_ERROR, Cycles.of([]), cost)

    def price_thoroughly(self, prices: Prices) -> Priced:
        self.price(prices)
        self._aim(prices, highspy.HighsVarType.kInteger)
        topology = self._topology
        while True:
            self._highs.setOptionValue("time_limit", check_time(self._deadline))
            self._highs.run()
            lowest = self._highs.getInfo().mip_dual_bound + min(0, prices.fee) - _SOLVER_ERROR
            if self._highs.getModelStatus() != Status.kOptimal:
                stopped = self._highs.getModelStatus() == Status.kTimeLimit
                return Priced(lowest if stopped else -math.inf, Cycles.of([]), None)
            values = self._values().round()
            rings = Cycles.of(rings_of(topology, np.flatnonzero(values[: topology.arc_count])))
            weights = np.concatenate([prices.toll, -prices.prize, [prices.fee]])
            good = self._features.of(rings) @ weights < -TOLERANCE
            good &= (rings.sums(topology.km) <= self._max_km) & (rings.hops <= self._max_hops)
            if not self._separate(values) or good.any():
                return Priced(lowest, rings.take(np.flatnonzero(good)), None)

    def _aim(self, prices: Prices, kind: highspy.HighsVarType) -> None:
        count = len(self._all)
        self._highs.changeColsCost(count, self._all, np.append(prices.toll, -prices.prize))
        self._highs.changeColsIntegrality(count, self._all, np.full(count, kind.value, np.uint8))

    def _values(self) -> Floats:
        return np.array(self._highs.getSolution().col_value)

    def _separate(self, values: Floats) -> int:
        """A cycle that covers a span leaves every set that holds just one of its ends."""
        topology, arcs = self._topology, self._topology.arc_count
        shape = (topology.node_count,) * 2
        capacity = np.rint(values[:arcs] * _FLOW_UNITS).astype(np.int32)
        graph = csr_array((capacity, (topology.tail, topology.head)), shape=shape)
        wanting, added = values[arcs:] > _VIOLATED, 0
        for span in np.argsort(-values[arcs:], kind="stable").tolist():
            if not wanting[span]:
                continue
            check_time(self._deadline)
            source, target = topology.tail[2 * span], topology.head[2 * span]
            flow = maximum_flow(graph, source, target)
            if flow.flow_value > (values[arcs + span] - _VIOLATED) * _FLOW_UNITS:
                continue
            inside = np.zeros(topology.node_count, bool)
            inside[breadth_first_order(graph - flow.flow > 0, source)[0]] = True
            leaving = np.flatnonzero(inside[topology.tail] & ~inside[topology.head])
            for crossing in leaving // 2:
                if values[arcs + crossing] > values[leaving].sum() + _VIOLATED / 2:
                    self._add_row(leaving, np.array([arcs + crossing]), 0, math.inf)
                    wanting[crossing], added = False, added + 1
        return added

    def _add_row(self, plus: Ints, minus: Ints, lower: float, upper: float) -> None:
        signs = np.append(np.ones(len(plus)), -np.ones(len(minus)))
        self._highs.addRow(lower, upper, len(signs), np.append(plus, minus).astype(np.int32), signs)
