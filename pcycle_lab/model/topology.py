"""A network as arrays, for the inner loops."""

from __future__ import annotations

import copy
from collections.abc import Sequence

import numpy as np

from pcycle_lab.model.kernel import Floats, Ints
from pcycle_lab.model.network import Network


class Topology:
    """Arcs by index: ``arc ^ 1`` is the opposite arc and ``arc // 2`` its span.

    ``tail``, ``head``, ``km`` and ``on_bridge`` have an entry for each arc; an unknown length is 0.
    The arcs that leave node ``v`` are ``out_arcs[out_start[v]:out_start[v + 1]]``, by head.
    """

    def __init__(self, network: Network) -> None:
        self.network = network
        self.node_count = len(network.nodes)
        self.span_count = len(network.spans)
        self.arc_count = 2 * self.span_count
        index = network.node_index
        self.tail = np.array([index[tail] for tail, _ in network.arcs], np.int32)
        self.head = np.array([index[head] for _, head in network.arcs], np.int32)
        self._head_names = [head for _, head in network.arcs]
        self.out_arcs = np.lexsort((self.head, self.tail)).astype(np.int32)
        self.degree = np.bincount(self.tail, minlength=self.node_count)
        self.out_start = np.concatenate([[0], np.cumsum(self.degree)]).astype(np.int32)
        self.km = np.repeat([span.length_km or 0.0 for span in network.spans], 2).astype(float)
        bridges = set(network.bridges)
        self.on_bridge = np.repeat([span in bridges for span in network.spans], 2).astype(bool)
        self.has_lengths = all(s.length_km is not None or s in bridges for s in network.spans)

    @property
    def adjacency(self) -> tuple[Ints, Ints, Ints]:
        """The three arrays with which a kernel walks the network."""
        return self.out_start, self.out_arcs, self.head

    def unit_cost(self, cost: str) -> Floats:
        """What one unit costs on each arc under ``model.cost``."""
        return self.km if cost == "km" else np.ones(self.arc_count)

    def copy(self) -> Topology:
        """The same network with arrays of its own."""
        twin = copy.copy(self)
        for name, value in vars(self).items():
            if isinstance(value, np.ndarray):
                setattr(twin, name, value.copy())
        return twin

    def nodes_along(self, arcs: Ints) -> tuple[str, ...]:
        """The names of the nodes at which ``arcs`` start."""
        return tuple(self.network.nodes[node] for node in self.tail[arcs].tolist())

    def route_of(self, path: Sequence[int]) -> tuple[str, ...]:
        """The names of the nodes along a path of arcs, with both its ends."""
        return (self.network.arcs[path[0]][0], *map(self._head_names.__getitem__, path))
