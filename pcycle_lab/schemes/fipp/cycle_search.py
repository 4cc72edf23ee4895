"""Deciding whether any cycle can protect a lightpath.

That asks for two paths with no inner node in common: a stretch from source to target that avoids
the banned spans, and a way back that may use any span. Such questions are NP-complete. Quick
guesses find most cycles, a quick proof rules out most others, and an integer program does the rest.
"""

import math
from itertools import pairwise

import highspy
import networkx as nx
import numpy as np

from pcycle_lab.errors import SolverError
from pcycle_lab.model.design import LENGTH_TOLERANCE_KM, Limits, Route
from pcycle_lab.model.kernel import Flags, Floats
from pcycle_lab.model.topology import Topology
from pcycle_lab.schemes.fipp.obstruction import must_meet
from pcycle_lab.schemes.highs import Status, highs_session, new_highs, run_integer
from pcycle_lab.schemes.paths.search import Path, PathFinder

_MOST_BRANCHES = 20_000  # A count, so that every machine gives up alike.
_MOST_DETOURS = 30


class CycleSearch:
    """Finds protecting cycles in one network, within one set of limits."""

    def __init__(self, topology: Topology, limits: Limits) -> None:
        self._topology = topology
        self._finder = PathFinder(topology, limits)
        self._most_hops = limits.max_hops or np.inf
        self._most_km = (limits.max_length_km or np.inf) + LENGTH_TOLERANCE_KM
        # The guesses are short in whatever is limited, and so likely to fit.
        by_km = limits.max_length_km is not None
        self._length = topology.km if by_km else np.ones(topology.arc_count)
        blocks = nx.biconnected_components(topology.network.to_graph())
        self._blocks = [nodes for nodes in blocks if len(nodes) > 2]

    def protecting(self, route: Route, banned: Flags) -> Path | None:
        """A cycle from the route's source whose stretch to its target avoids the banned spans."""
        if not any(route[0] in nodes and route[-1] in nodes for nodes in self._blocks):
            return None
        network = self._topology.network
        source, target = network.node_index[route[0]], network.node_index[route[-1]]
        allowed = np.where(banned.repeat(2), np.inf, self._length)
        if not (shortest := self._finder.cheapest(source, target, allowed)[1]):
            return None
        if cycle := self._closed(shortest):
            return cycle
        # A stretch that keeps off the route can always come back along it.
        own_arcs = tuple(network.arc_index[arc] for arc in pairwise(route))
        apart = self._finder.cheapest(source, target, self._keeping_off(own_arcs, allowed))[1]
        if apart and (cycle := self._closed(apart)):
            return cycle
        if cycle := self._by_detours(shortest, allowed):
            return cycle
        if must_meet(self._graph(~banned), self._graph(np.ones_like(banned)), source, target):
            return None
        with highs_session():
            return self._by_program(source, target, banned)

    def _by_detours(self, stretch: Path, allowed: Floats) -> Path | None:
        """Let the stretch and the way back avoid each other in turn, as far as they can.

        A node at which they still meet gets a toll, so that they next try to pass elsewhere.
        """
        head, usual = self._topology.head, float(self._length.max()) or 1.0
        source, target = self._topology.tail[stretch[0]], head[stretch[-1]]
        toll = np.zeros(self._topology.node_count)

        def cheapest(start: int, end: int, weight: Floats, other: Path) -> Path:
            meets = np.isinf(self._keeping_off(other, self._length))
            return self._finder.cheapest(
                start, end, weight + toll[head] + meets * len(toll) * usual
            )[1]

        for _ in range(_MOST_DETOURS):
            back = cheapest(target, source, self._length, stretch)
            stretch = cheapest(source, target, allowed, back)
            if cycle := self._closed(stretch):
                return cycle
            met = np.intersect1d(head[list(stretch[:-1])], head[list(back[:-1])])
            if not len(met):  # They keep apart, but are over the limits.
                break
            toll[met] += len(toll) * usual
        return None

    def _graph(self, spans: Flags) -> nx.Graph:
        """These spans, between the nodes' numbers."""
        tails, heads = self._topology.tail[::2][spans], self._topology.head[::2][spans]
        return nx.Graph(zip(tails.tolist(), heads.tolist(), strict=True))

    def _closed(self, stretch: Path) -> Path | None:
        """The stretch and the shortest way back, if together they are within the limits."""
        source, target = self._topology.tail[stretch[0]], self._topology.head[stretch[-1]]
        back = self._finder.cheapest(target, source, self._keeping_off(stretch, self._length))[1]
        return stretch + back if back and self.fits(stretch + back) else None

    def fits(self, cycle: Path) -> bool:
        """Whether a cycle is within the limits."""
        km = sum(self._topology.km[list(cycle)].tolist())
        return len(cycle) <= self._most_hops and km <= self._most_km

    def _keeping_off(self, path: Path, weight: Floats) -> Floats:
        """``weight``, made infinite on the spans of ``path`` and into its inner nodes."""
        head, arcs = self._topology.head, np.array(path)
        inner = np.zeros(self._topology.node_count, bool)
        inner[head[arcs[:-1]]] = True
        weight = np.where(inner[head], np.inf, weight)
        weight[arcs] = weight[arcs ^ 1] = np.inf
        return weight

    def _by_program(self, source: int, target: int, banned: Flags) -> Path | None:
        highs = self._program(source, target, banned)
        arcs = self._topology.arc_count
        while (status := run_integer(highs, math.inf)) == Status.kOptimal:
            taken = np.flatnonzero(np.array(highs.getSolution().col_value) > 0.5)
            cycle = self._cycle_from(source, taken % arcs)
            if self.fits(cycle):
                return cycle
            # It is over the length limit by less than the solver's tolerance. Rule it out.
            columns = np.array([*cycle, *(arc + arcs for arc in cycle)], np.int32)
            highs.addRow(0, len(cycle) - 1, len(columns), columns, np.ones(len(columns)))
        if status != Status.kInfeasible:
            nodes = self._topology.network.nodes
            raise SolverError(
                f"HiGHS could not tell within {_MOST_BRANCHES:,} branches whether an allowed cycle "
                f"protects the route from {nodes[source]} to {nodes[target]}. "
                "Try another routing, or other limits on hops and length."
            )
        return None

    def _program(self, source: int, target: int, banned: Flags) -> highspy.Highs:
        """One unit of flow out and one back, which together leave each node at most once.

        The columns are the arcs of the stretch, and then the arcs of the way back.
        """
        topology, arcs = self._topology, self._topology.arc_count
        highs = new_highs(mip_rel_gap=1.0, mip_max_nodes=_MOST_BRANCHES)
        columns = np.arange(2 * arcs, dtype=np.int32)
        highs.addVars(2 * arcs, np.zeros(2 * arcs), np.append(~banned.repeat(2), np.ones(arcs)))
        highs.changeColsCost(2 * arcs, columns, np.tile(self._length, 2))
        highs.changeColsIntegrality(2 * arcs, columns, np.ones(2 * arcs, np.uint8))

        def add_row(least: float, most: float, out: Floats, back: Floats) -> None:
            row = np.append(out, back).astype(float)
            used = np.flatnonzero(row).astype(np.int32)
            highs.addRow(least, most, len(used), used, row[used])

        nothing, ones = np.zeros(arcs), np.ones(arcs)
        for node in range(topology.node_count):
            leaving = (topology.tail == node).astype(float)
            net_outflow = leaving - (topology.head == node)
            supply = (node == source) - (node == target)
            add_row(supply, supply, net_outflow, nothing)
            add_row(-supply, -supply, nothing, net_outflow)
            add_row(0, 1, leaving, leaving)
        add_row(0, self._most_hops, ones, ones)
        add_row(0, self._most_km, topology.km, topology.km)
        # There and back over one span is no cycle.
        direct = np.isin(topology.tail, (source, target)) & np.isin(topology.head, (source, target))
        add_row(0, 1, direct * ones, direct * ones)
        return highs

    def _cycle_from(self, source: int, arcs: np.ndarray) -> Path:
        """Follow ``arcs``, of which at most one leaves each node, until they close."""
        tail, head = self._topology.tail, self._topology.head
        leaving = dict(zip(tail[arcs].tolist(), arcs.tolist(), strict=True))
        cycle = [leaving[source]]
        while head[cycle[-1]] != source:
            cycle.append(leaving[head[cycle[-1]]])
        return tuple(cycle)
