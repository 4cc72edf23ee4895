"""The shortest cycle through every node."""

import math

import highspy
import networkx as nx
import numpy as np

from pcycle_lab.model.topology import Topology
from pcycle_lab.schemes.highs import Status, highs_session, new_highs, run_integer
from pcycle_lab.schemes.pcycle.neighbours import undirected
from pcycle_lab.simulation.envelope.cover import Arcs
from pcycle_lab.simulation.paths import routing_km

# These count steps and not seconds, so that no machine gives up sooner than another.
_MOST_ROUNDS, _MOST_NODES = 100, 10_000
_EQUAL_WITHIN_KM = 1e-6


def shortest_hamiltonian(topology: Topology) -> Arcs | None:
    """Its arcs, or None if there is none, or none is found within a fixed effort.

    Of equally short cycles it is the first by its nodes' names, whichever the solver finds.
    """
    if topology.node_count < 3 or not nx.is_biconnected(topology.network.to_graph()):
        return None
    with highs_session():
        program = _TourProgram(topology)
        if (tour := program.shortest()) is None:
            return None
        program.require_as_short_as(tour)
        for hop in range(topology.node_count - 2):
            node, passed = topology.tail[tour[hop]], topology.tail[list(tour[:hop])]
            for arc in topology.out_arcs[topology.out_start[node] : topology.out_start[node + 1]]:
                if topology.head[arc] in passed:
                    continue
                program.require_span(arc >> 1, is_required=True)
                if found := tour if arc == tour[hop] else program.shortest():
                    tour = found
                    break
                program.require_span(arc >> 1, is_required=False)
        return tour


class _TourProgram:
    """Chooses two spans at each node. Each answer that falls into several cycles is ruled out."""

    def __init__(self, topology: Topology) -> None:
        self._topology, self._spans = topology, np.arange(topology.span_count, dtype=np.int32)
        self._highs = new_highs(mip_rel_gap=0.0, mip_max_nodes=_MOST_NODES)
        count = topology.span_count
        self._highs.addVars(count, np.zeros(count), np.ones(count))
        self._km = routing_km(topology)[::2].copy()
        self._highs.changeColsCost(count, self._spans, self._km)
        whole = np.full(count, highspy.HighsVarType.kInteger, np.uint8)
        self._highs.changeColsIntegrality(count, self._spans, whole)
        for node in range(topology.node_count):
            self._require_leaving([node], most=2)

    def shortest(self) -> Arcs | None:
        """The shortest cycle that is still allowed, in the direction in which cycles are listed."""
        topology = self._topology
        for _ in range(_MOST_ROUNDS):
            if run_integer(self._highs, math.inf) != Status.kOptimal:
                return None
            arcs = 2 * np.flatnonzero(np.array(self._highs.getSolution().col_value) > 0.5)
            graph = nx.Graph(np.stack([topology.tail[arcs], topology.head[arcs]], 1).tolist())
            if len(pieces := list(nx.connected_components(graph))) == 1:
                names, index = topology.network.nodes, topology.network.arc_index
                tour = [index[names[tail], names[head]] for tail, head in nx.find_cycle(graph)]
                return undirected(topology, np.array(tour))
            for piece in pieces:
                self._require_leaving(list(piece), most=math.inf)
        return None

    def require_as_short_as(self, tour: Arcs) -> None:
        """From now on, allow no longer cycle."""
        most = math.fsum(self._km[np.array(tour) >> 1]) + _EQUAL_WITHIN_KM
        self._highs.addRow(-math.inf, most, len(self._km), self._spans, self._km)

    def require_span(self, span: int, *, is_required: bool) -> None:
        """Make the cycle use this span, or leave that open again."""
        self._highs.changeColBounds(span, float(is_required), 1.0)

    def _require_leaving(self, nodes: list[int], most: float) -> None:
        """At least two spans must leave these nodes."""
        tail, head = self._topology.tail[::2], self._topology.head[::2]
        spans = self._spans[np.isin(tail, nodes) != np.isin(head, nodes)]
        self._highs.addRow(2, most, len(spans), spans, np.ones(len(spans)))
