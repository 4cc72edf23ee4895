"""Small parts of the network, each of which can tell whether its totals could come from cycles."""

from collections import Counter

import numpy as np
from scipy.sparse import csr_array

from pcycle_lab.methods.colgen.compact.projection import separate
from pcycle_lab.methods.colgen.pricing.diagram import Layer, build_region_diagram
from pcycle_lab.model.kernel import Floats, Ints
from pcycle_lab.model.topology import Topology

_MAX_STATES = 400_000
_MAX_SPANS = 150
_ROUNDING_ERROR = 1e-9  # Added to the weight of each hop, so that sums in floating point are safe.


class Region:
    """The spans that touch some nodes, and the patterns that one cycle can leave on them."""

    def __init__(self, topology: Topology, nodes: list[int], layers: list[Layer]) -> None:
        self._topology = topology
        is_in = np.isin(topology.tail, nodes)
        inside = is_in[::2] & is_in[1::2]
        layer_spans = np.array([layer.span for layer in reversed(layers)])
        is_span = layer_spans >= 0
        is_inner = is_span & inside[layer_spans]
        self._spans, self._inner = layer_spans[is_span], layer_spans[is_inner]
        places = np.full((len(layers), 2), -1)
        places[is_span, 0] = np.arange(len(self._spans))
        places[is_inner, 1] = len(self._spans) + np.arange(len(self._inner))
        self._diagram = *_flattened(layers), places

    def violated_row(self, totals: Floats) -> csr_array | None:
        """A row over the features that is at least 0 for every cycle, and below 0 at ``totals``."""
        arcs, spans = self._topology.arc_count, self._spans
        hops = totals[2 * spans] + totals[2 * spans + 1]
        weights = separate(*self._diagram, np.append(hops, totals[arcs + self._inner]), len(spans))
        if not len(weights):
            return None
        weights /= -np.abs(weights).max()
        row = np.zeros((1, len(totals)))
        row[0, 2 * spans] = row[0, 2 * spans + 1] = weights[: len(spans)] + _ROUNDING_ERROR
        row[0, arcs + self._inner] = weights[len(spans) :]
        return csr_array(row)


def covering_regions(topology: Topology, size: int, seed: int, deadline: float) -> list[Region]:
    """Overlapping regions of ``size`` nodes, with every node in the inner half of one.

    Those that are too wide for a small diagram are left out.
    """
    neighbours: list[list[int]] = [[] for _ in range(topology.node_count)]
    for arc in np.flatnonzero(~topology.on_bridge).tolist():
        neighbours[topology.tail[arc]].append(int(topology.head[arc]))
    regions, central = [], set[int]()
    for centre in np.random.default_rng(seed).permutation(topology.node_count).tolist():
        if centre in central or not neighbours[centre]:
            continue
        nodes = _around(neighbours, centre, size)
        central.update(nodes if len(nodes) < size else nodes[: size // 2])
        if sum(len(neighbours[node]) for node in nodes) > 2 * _MAX_SPANS:
            continue
        if layers := build_region_diagram(topology, nodes, _MAX_STATES, deadline):
            regions.append(Region(topology, nodes, layers))
    return regions


def _around(neighbours: list[list[int]], centre: int, size: int) -> list[int]:
    """Up to ``size`` nodes, nearest first, preferring those that leave few spans to the outside."""
    nodes, distance, links = [centre], {centre: 0}, Counter[int]()
    while len(nodes) < size:
        for other in set(neighbours[nodes[-1]]).difference(nodes):
            links[other] += 1
            distance[other] = min(distance.get(other, size), distance[nodes[-1]] + 1)
        if not links:
            break
        nodes.append(min(links, key=lambda n: (distance[n] + len(neighbours[n]) / 2 - links[n], n)))
        del links[nodes[-1]]
    return nodes


def _flattened(layers: list[Layer]) -> tuple[Ints, Ints, Ints]:
    """The diagram in the form that ``projection`` describes."""
    following, covered = [np.zeros((2, 2), np.int32)], [np.zeros(2, bool)]
    starts = [1, 2]
    for layer in reversed(layers):
        choices = layer.following[:, :2]
        following.append(np.where(choices < 0, 0, choices + starts[-2]))
        covered.append(layer.covered)
        starts.append(starts[-1] + len(choices))
    flat = np.concatenate(following).astype(np.uint32)
    return flat, np.concatenate(covered), np.array(starts[1:], np.int64)
