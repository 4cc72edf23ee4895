"""Which failures hit a route, and so which spans its backup must avoid."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from pcycle_lab.model.design import Route
from pcycle_lab.model.failures import FailureSet
from pcycle_lab.model.kernel import Flags, Ints
from pcycle_lab.model.topology import Topology
from pcycle_lab.model.walks import Walks


class Risks:
    """The failures of a network as arrays.

    A failure hits a route if it takes down one of its spans, and yet leaves some way between its
    ends. So neither a bridge nor the loss of an end node hits anything.
    """

    def __init__(self, topology: Topology, failures: FailureSet) -> None:
        self._topology, network = topology, topology.network
        events = dict.fromkeys(failure.spans for failure in failures.on(network))
        self.count = len(events)
        down = np.zeros((self.count, topology.span_count), bool)
        # Nodes by failures: two nodes with the same label are not parted by that failure.
        self._part = np.zeros((topology.node_count, self.count), np.int32)
        for number, spans in enumerate(events):
            down[number, [network.arc_index[ends] // 2 for ends in spans]] = True
            if len(spans) > 1 or topology.on_bridge[::2][down[number]].any():
                self._part[:, number] = _parts(topology, ~down[number].repeat(2))
        self._down = csr_array(down)

    def hitting(self, routes: Sequence[Route]) -> csr_array:
        """Routes by failures: True where the failure hits the route."""
        topology = self._topology
        walks = Walks.of(topology.network, routes)
        starts = np.append(0, walks.hops.cumsum())
        entries = np.ones(len(walks.arcs), bool), walks.arcs // 2, starts
        hits = csr_array(entries, shape=(len(routes), topology.span_count)) @ self._down.T
        breaks = np.diff(hits.indptr)
        sources = topology.tail[walks.arcs[starts[:-1]]].repeat(breaks)
        targets = topology.head[walks.arcs[starts[1:] - 1]].repeat(breaks)
        hits.data = self._part[sources, hits.indices] == self._part[targets, hits.indices]
        hits.eliminate_zeros()
        hits.sort_indices()
        return hits

    def spans_down(self, hits: csr_array) -> Flags:
        """Routes by spans: whether one of the failures that hit the route takes the span down."""
        return np.asarray((hits @ self._down).toarray())


def _parts(topology: Topology, up: Flags) -> Ints:
    """A label for each node's connected part, over the arcs that are ``up``."""
    ends = topology.tail[up], topology.head[up]
    graph = csr_array((np.ones(len(ends[0])), ends), shape=(topology.node_count,) * 2)
    return connected_components(graph, directed=False)[1]
