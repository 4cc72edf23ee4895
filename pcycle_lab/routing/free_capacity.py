"""The letter's routing: one lightpath at a time, under the arc weight 1 / free capacity."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from pcycle_lab.model.kernel import Flags, Floats, Ints, kernel
from pcycle_lab.model.network import Arc, Network
from pcycle_lab.model.options import Options
from pcycle_lab.model.seeds import random_stream
from pcycle_lab.model.topology import Topology
from pcycle_lab.routing.load import Load, Path, on_enough_fibres
from pcycle_lab.traffic.demands import Demands

_LIGHTPATHS_PER_CALL = 2048  # Ctrl-C is only noticed between calls of a kernel.
_NO_ARC = -1


@dataclass(frozen=True)
class FreeCapacity:
    """Each lightpath, in a seeded order, takes the path that is lightest at that moment."""

    def check(self, network: Network) -> None:
        """It works on every network."""

    def route(self, topology: Topology, demands: Demands, options: Options) -> Load:
        """The weights depend on the capacity, so more fibres mean routing all again."""
        index = topology.network.node_index
        pairs = np.array([[index[node] for node in pair] for pair in demands], np.int32)
        ends = np.repeat(pairs.reshape(-1, 2), list(demands.values()), axis=0)
        ends = ends[random_stream(options.seed, "routing").permutation(len(ends))]
        return on_enough_fibres(lambda fibres: _attempt(topology, ends, options, fibres), options)


def _attempt(topology: Topology, ends: Ints, options: Options, fibres: int) -> Load | Arc:
    """The load on this many fibres, or the ends of the first lightpath that is blocked."""
    layers = options.wavelengths if options.model.conversion == "none" else 1
    capacity, both_ways = options.wavelengths * fibres, options.model.bidirectional
    free = np.full(topology.arc_count, capacity, np.int64)
    layer_free = np.full((layers, topology.arc_count), capacity // layers, np.int64)
    packed_paths: Counter[tuple[int, bytes]] = Counter()
    for first in range(0, len(ends), _LIGHTPATHS_PER_CALL):
        batch = ends[first : first + _LIGHTPATHS_PER_CALL]
        taken = np.full((len(batch), topology.node_count), _NO_ARC, np.int32)
        layer_of = np.zeros(len(batch), np.int32)
        routed = _route_batch(
            *topology.adjacency, batch, both_ways, free, layer_free, taken, layer_of
        )
        if routed < len(batch):
            source, target = batch[routed]
            return topology.network.nodes[source], topology.network.nodes[target]
        packed_paths.update(zip(layer_of.tolist(), _packed(taken), strict=True))
    paths: list[Counter[Path]] = [Counter() for _ in range(layers)]
    for (layer, packed), count in packed_paths.items():
        paths[layer][tuple(memoryview(packed).cast("i"))] = count
    return Load(capacity // layers - layer_free, fibres, paths)


def _packed(taken: Ints) -> list[bytes]:
    """Each row's arcs as bytes, which are many times quicker to count than tuples."""
    on_path = taken != _NO_ARC
    data = taken[on_path].tobytes()
    ends = (taken.itemsize * on_path.sum(axis=1).cumsum()).tolist()
    return [data[start:end] for start, end in zip([0, *ends], ends, strict=False)]


@kernel("i4[] i4[] i4[] int int i8[] i8[] i4[] f8[] i4[] i4[] b1[]")
def _shortest_path(
    out_start: Ints,
    out_arcs: Ints,
    head: Ints,
    source: int,
    target: int,
    free: Ints,
    usable: Ints,
    path: Ints,
    distance: Floats,
    via: Ints,
    fringe: Ints,
    settled: Flags,
) -> int:
    """Dijkstra's algorithm under the weight 1 / ``free``, over arcs with ``usable`` above 0.

    It fills ``path`` with the arcs from the target back, and returns their number: 0 if there is
    no way. The last four arguments are scratch space, one entry for each node.
    """
    distance[:] = np.inf
    settled[:] = False
    distance[source] = 0.0
    fringe[0], waiting = source, 1
    while waiting:
        nearest = 0  # The fringe of a transport network is too small to repay a heap.
        for place in range(1, waiting):
            if distance[fringe[place]] < distance[fringe[nearest]]:
                nearest = place
        node = fringe[nearest]
        waiting -= 1
        fringe[nearest] = fringe[waiting]
        settled[node] = True
        if node == target:
            hops = 0
            while node != source:
                path[hops] = via[node]
                node = head[via[node] ^ 1]
                hops += 1
            return hops
        for place in range(out_start[node], out_start[node + 1]):
            arc = out_arcs[place]
            neighbour = head[arc]
            if usable[arc] > 0 and not settled[neighbour]:
                reach = distance[node] + 1.0 / free[arc]
                if distance[neighbour] == np.inf:
                    fringe[waiting] = neighbour
                    waiting += 1
                if reach < distance[neighbour]:
                    distance[neighbour], via[neighbour] = reach, arc
    return 0


@kernel("i8[,] i4[] int")
def _first_fit(layer_free: Ints, path: Ints, hops: int) -> int:
    """The lowest layer with a free unit on every arc of the path, or -1."""
    for layer in range(len(layer_free)):
        hop = 0
        while hop < hops and layer_free[layer, path[hop]] > 0:
            hop += 1
        if hop == hops:
            return layer
    return -1


@kernel("i4[] i4[] i4[] i4[,] bool i8[] i8[,] i4[,] i4[]")
def _route_batch(
    out_start: Ints,
    out_arcs: Ints,
    head: Ints,
    ends: Ints,
    both_ways: bool,
    free: Ints,
    layer_free: Ints,
    taken: Ints,
    layer_of: Ints,
) -> int:
    """Route the lightpaths between ``ends`` in order, and return how many fit.

    ``free`` (by arc) stays the sum of ``layer_free`` (by layer and arc) as both go down. Row ``i``
    of ``taken`` gets the arcs of lightpath ``i``, from its source on, and ``layer_of`` its layer.
    """
    nodes = len(out_start) - 1
    via, fringe = np.empty(nodes, np.int32), np.empty(nodes, np.int32)
    scratch = np.empty(nodes), via, fringe, np.empty(nodes, np.bool_)
    path = np.empty(nodes, np.int32)
    for lightpath in range(len(ends)):
        search = out_start, out_arcs, head, ends[lightpath, 0], ends[lightpath, 1], free
        hops = _shortest_path(*search, free, path, *scratch)
        if not hops:
            return lightpath
        layer = _first_fit(layer_free, path, hops)
        if layer < 0:
            # No wavelength is free along the shortest path: take the first that has any path.
            for layer in range(len(layer_free)):
                hops = _shortest_path(*search, layer_free[layer], path, *scratch)
                if hops:
                    break
            if not hops:
                return lightpath
        layer_of[lightpath] = layer
        for hop in range(hops):
            taken[lightpath, hops - 1 - hop] = path[hop]
            for side in range(1 + both_ways):
                free[path[hop] ^ side] -= 1
                layer_free[layer, path[hop] ^ side] -= 1
    return len(ends)
