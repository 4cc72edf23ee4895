"""Which failures hit a route, and so which spans its backup must avoid."""

from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from pcycle_lab.model.design import Route
from pcycle_lab.model.failures import FailureSet
from pcycle_lab.model.kernel import Flags, Ints
from pcycle_lab.model.topology import Topology


class Risks:
    """The failures of a network as arrays.

    A failure hits a route if it takes down one of its spans, and yet leaves some way between its
    ends. So neither a bridge nor the loss of an end node hits anything.
    """

    def __init__(self, topology: Topology, failures: FailureSet) -> None:
        self._network = network = topology.network
        events = dict.fromkeys(failure.spans for failure in failures.on(network))
        self.count = len(events)
        self._down = np.zeros((self.count, topology.span_count), bool)
        for number, spans in enumerate(events):
            self._down[number, [network.arc_index[ends] // 2 for ends in spans]] = True
        self._takes_down = self._down.T.copy()
        # Nodes by failures: two nodes with the same label are still joined in that failure.
        self._part = np.array([_parts(topology, ~down.repeat(2)) for down in self._down]).T.copy()

    def hitting(self, route: Route) -> Ints:
        """The numbers of the failures that hit ``route``."""
        arc_index, node_index = self._network.arc_index, self._network.node_index
        breaks = self._takes_down[[arc_index[arc] // 2 for arc in pairwise(route)]].any(axis=0)
        joined = self._part[node_index[route[0]]] == self._part[node_index[route[-1]]]
        return np.flatnonzero(breaks & joined).astype(np.int32)

    def spans_down(self, hits: Ints) -> Flags:
        """For each span, whether one of these failures takes it down."""
        return np.asarray(self._down[hits].any(axis=0))


def _parts(topology: Topology, up: Flags) -> Ints:
    """A label for each node's connected part, over the arcs that are ``up``."""
    ends = topology.tail[up], topology.head[up]
    graph = csr_array((np.ones(len(ends[0])), ends), shape=(topology.node_count,) * 2)
    return connected_components(graph, directed=False)[1]
