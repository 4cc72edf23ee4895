"""The cheapest path between two nodes within the limits on hops and length. It is exact."""

import heapq

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import shortest_path

from pcycle_lab.model.design import LENGTH_TOLERANCE_KM, Limits
from pcycle_lab.model.kernel import Floats, Ints, kernel
from pcycle_lab.model.topology import Topology

Path = tuple[int, ...]
"""Arcs by index, in travel order."""


class PathFinder:
    """Searches one network under one set of limits, with any weights.

    A limit that is not set is treated as 0, with each arc using up 0 of it.

    Attributes:
        hop, most_hops, hops_between: What an arc uses of the hop limit, that limit, and the least
            use between two nodes.
        km, most_km, km_between: The same for the length limit, with ``km`` by arc.
    """

    def __init__(self, topology: Topology, limits: Limits) -> None:
        self.topology = topology
        self.hop = int(limits.max_hops is not None)
        self.most_hops = min(limits.max_hops or 0, topology.node_count)
        self.hops_between = _distances(topology, np.full(topology.arc_count, float(self.hop)))
        self.km, self.most_km = np.zeros(topology.arc_count), 0.0
        if limits.max_length_km is not None:
            self.km, self.most_km = topology.km, limits.max_length_km + LENGTH_TOLERANCE_KM
        self.km_between = _distances(topology, self.km)
        self._found = np.empty(topology.node_count, np.int32)

    def cheapest(self, source: int, target: int, weight: Floats) -> tuple[float, Path]:
        """The least total weight and its path, or infinity and no arcs if none is allowed.

        ``weight`` is by arc: 0 or more, and infinite where the arc may not be used. Of paths that
        weigh the same, one with the fewest hops is taken.
        """
        total, hops = _cheapest(
            *self.topology.adjacency,
            weight,
            source,
            target,
            self.hop,
            self.most_hops,
            self.hops_between[target],
            self.km,
            self.most_km,
            self.km_between[target],
            self._found,
        )
        return total, tuple(self._found[:hops].tolist())


def _distances(topology: Topology, length: Floats) -> Floats:
    """The shortest distance between every two nodes; all 0 if no arc has any length."""
    nodes = topology.node_count
    if not length.any():
        return np.zeros((nodes, nodes))
    # An entry of 0 that a sparse matrix stores counts as an arc.
    graph = csr_array((length, (topology.tail, topology.head)), shape=(nodes, nodes))
    return np.ascontiguousarray(shortest_path(graph))


@kernel("i4[] i4[] i4[] f8[] int int int int f8[] f8[] float f8[] i4[]")
def _cheapest(
    out_start: Ints,
    out_arcs: Ints,
    head: Ints,
    weight: Floats,
    source: int,
    target: int,
    hop: int,
    most_hops: int,
    hops_to_go: Floats,
    km: Floats,
    most_km: float,
    km_to_go: Floats,
    found: Ints,
) -> tuple[float, int]:
    """Label setting. Writes the path to ``found``, and returns its weight and its hops.

    A label is a path from the source, and labels are settled in order of weight. Invariant:
    ``least_km[v, h]`` is the least km of the settled labels that reach v within h hops. A later
    label that does not beat it is no better in any respect, and is dropped. That also drops every
    path that returns to a node. Without limits this is Dijkstra's algorithm.
    """
    least_km = np.full((len(out_start) - 1, most_hops + 1), np.inf)
    settled = [(-1, -1)]  # Each label's last arc, and the label that it extends.
    waiting = [(0.0, 0, 0.0, -1, 0)]  # Weight, hops, km, last arc, the label that it extends.
    while waiting:
        total, hops, length, last_arc, parent = heapq.heappop(waiting)
        node = source if last_arc < 0 else head[last_arc]
        if least_km[node, hop * hops] <= length:
            continue
        for within in range(hop * hops, most_hops + 1):
            least_km[node, within] = min(least_km[node, within], length)
        label = len(settled)
        settled.append((last_arc, parent))
        if node == target:
            for place in range(hops - 1, -1, -1):
                found[place], label = settled[label]
            return total, hops
        for place in range(out_start[node], out_start[node + 1]):
            arc = np.int64(out_arcs[place])
            reached, used, longer = head[arc], hop * (hops + 1), length + km[arc]
            fits = used + hops_to_go[reached] <= most_hops and longer + km_to_go[reached] <= most_km
            if fits and weight[arc] < np.inf and longer < least_km[reached, used]:
                heapq.heappush(waiting, (total + weight[arc], hops + 1, longer, int(arc), label))
    return np.inf, 0
