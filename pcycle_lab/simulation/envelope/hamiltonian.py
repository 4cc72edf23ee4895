"""The shortest cycle through every node."""

import math

import highspy
import networkx as nx
import numpy as np

from pcycle_lab.model.kernel import Floats
from pcycle_lab.model.topology import Topology
from pcycle_lab.schemes.highs import Status, highs_session, new_highs, run_integer
from pcycle_lab.schemes.pcycle.neighbours import undirected
from pcycle_lab.simulation.envelope.cover import Arcs
from pcycle_lab.simulation.paths import routing_km

# These count steps and not seconds, so that no machine gives up sooner than another.
_MOST_ROUNDS, _MOST_NODES = 100, 10_000
_EQUAL_WITHIN_KM = 1e-6


def shortest_hamiltonian(topology: Topology) -> Arcs | None:
    """Its arcs, or None if there is none, or none is found within a fixed effort."""
    if topology.node_count < 3 or not nx.is_biconnected(topology.network.to_graph()):
        return None
    km = routing_km(topology)[::2]
    with highs_session():
        program = _TourProgram(topology)
        if (tour := program.cheapest(km)) is None:
            return None
        # Among equally short cycles, fixed weights choose, and not the solver's rounding errors.
        program.require_at_most(km, math.fsum(km[np.array(tour) >> 1]) + _EQUAL_WITHIN_KM)
        weights = np.random.default_rng(0).integers(1, 10**6, len(km)).astype(float)
        return program.cheapest(weights) or tour


class _TourProgram:
    """Chooses two spans at each node. Each answer that falls into several cycles is ruled out."""

    def __init__(self, topology: Topology) -> None:
        self._topology, self._spans = topology, np.arange(topology.span_count, dtype=np.int32)
        self._highs = new_highs(mip_rel_gap=0.0, mip_max_nodes=_MOST_NODES)
        count = topology.span_count
        self._highs.addVars(count, np.zeros(count), np.ones(count))
        whole = np.full(count, highspy.HighsVarType.kInteger, np.uint8)
        self._highs.changeColsIntegrality(count, self._spans, whole)
        for node in range(topology.node_count):
            self._require_leaving([node], most=2)

    def cheapest(self, cost: Floats) -> Arcs | None:
        """The Hamiltonian cycle of the least ``cost`` by span."""
        topology = self._topology
        self._highs.changeColsCost(len(cost), self._spans, np.ascontiguousarray(cost))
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

    def require_at_most(self, cost: Floats, most: float) -> None:
        """From now on, allow only cycles within this cost."""
        self._highs.addRow(-math.inf, most, len(cost), self._spans, np.ascontiguousarray(cost))

    def _require_leaving(self, nodes: list[int], most: float) -> None:
        """At least two spans must leave these nodes."""
        tail, head = self._topology.tail[::2], self._topology.head[::2]
        spans = self._spans[np.isin(tail, nodes) != np.isin(head, nodes)]
        self._highs.addRow(2, most, len(spans), spans, np.ones(len(spans)))
