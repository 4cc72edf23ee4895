"""Routing lightpaths one at a time under the arc weight 1 / free capacity."""

from __future__ import annotations

import time
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from pcycle_lab.errors import InputError
from pcycle_lab.kernel import Flags, Floats, Ints, kernel
from pcycle_lab.network import Arc, Network
from pcycle_lab.options import Model, Options, require_whole
from pcycle_lab.seeds import random_stream
from pcycle_lab.topology import Topology
from pcycle_lab.traffic import Demands, lightpath_limit, require_connected, require_symmetric

Path = tuple[int, ...]

_LIGHTPATHS_PER_CALL = 2048  # Ctrl-C is only noticed between calls of a kernel.


@dataclass(frozen=True, eq=False)
class Load:
    """Working units by layer and arc. Without conversion each wavelength is a layer.

    ``paths`` counts the lightpaths on each sequence of arcs, if they were asked for. In the
    bidirectional model it holds one of each two opposite lightpaths.
    """

    units: Ints
    fibres: int
    routing_s: float = 0.0
    paths: Counter[Path] = field(default_factory=Counter)


def route(
    topology: Topology, demands: Demands, options: Options, *, keep_paths: bool = False
) -> Load:
    """Route in a seeded order, doubling the fibres until nothing blocks if they are ``auto``."""
    started = time.perf_counter()
    ends = _shuffled_lightpaths(topology, demands, options)
    fibres = 1 if options.fibres == "auto" else options.fibres
    while True:
        paths: Counter[Path] = Counter()
        units, routed = _attempt(topology, ends, options, fibres, paths if keep_paths else None)
        if routed == len(ends):
            return Load(units, fibres, time.perf_counter() - started, paths)
        if options.fibres != "auto":
            source, target = (topology.network.nodes[node] for node in ends[routed])
            raise InputError(
                f"With fibres={fibres} and wavelengths={options.wavelengths}, a lightpath "
                f"{source}→{target} finds no free path. Raise either, or use fibres=auto."
            )
        fibres *= 2


def require_valid_working(network: Network, working: Mapping[Arc, int], model: Model) -> None:
    if model.conversion == "none":
        raise InputError(
            "model.conversion=none does not work with traffic=working: units per arc do not say "
            "which lightpath keeps which wavelength. Give demands instead."
        )
    for (source, target), count in working.items():
        network.span(source, target)
        require_whole(f"The working units of {source}→{target}", count, least=0)
    if model.bidirectional:
        require_symmetric(working, "working units")


def given_load(topology: Topology, working: Mapping[Arc, int], options: Options) -> Load:
    """Working units that are stated per arc, so that nothing is routed."""
    network = topology.network
    require_valid_working(network, working, options.model)
    units = np.array([[working.get(arc, 0) for arc in network.arcs]], np.int64)
    peak = int(units.max(initial=0))
    needed = max(1, -(-peak // options.wavelengths))
    if options.fibres == "auto":
        return Load(units, 1 << (needed - 1).bit_length())
    if needed > options.fibres:
        raise InputError(
            f"{'→'.join(network.arcs[int(units.argmax())])} has {peak} working units, more than "
            f"fibres={options.fibres} and wavelengths={options.wavelengths} hold. Raise either, "
            "or use fibres=auto."
        )
    return Load(units, options.fibres)


def _shuffled_lightpaths(topology: Topology, demands: Demands, options: Options) -> Ints:
    network = topology.network
    require_connected(network, demands)
    if (total := sum(demands.values())) > (limit := lightpath_limit(network)):
        raise InputError(f"{total:,} lightpaths are too many: routing stops at {limit:,}.")
    pairs = sorted(pair for pair in demands if pair[0] != pair[1])
    if options.model.bidirectional:
        require_symmetric(demands, "demands")
        pairs = [(source, target) for source, target in pairs if source < target]
    ends = np.array([[network.node_index[node] for node in pair] for pair in pairs], np.int32)
    ends = np.repeat(ends.reshape(-1, 2), [demands[pair] for pair in pairs], axis=0)
    return ends[random_stream(options.seed, "routing").permutation(len(ends))]


def _attempt(
    topology: Topology, ends: Ints, options: Options, fibres: int, paths: Counter[Path] | None
) -> tuple[Ints, int]:
    """The units placed, and how many lightpaths were routed before one blocked."""
    layers = options.wavelengths if options.model.conversion == "none" else 1
    capacity = options.wavelengths * fibres
    free = np.full(topology.arc_count, capacity, np.int64)
    layer_free = np.full((layers, topology.arc_count), capacity // layers, np.int64)
    routed = 0
    for first in range(0, len(ends), _LIGHTPATHS_PER_CALL):
        batch = ends[first : first + _LIGHTPATHS_PER_CALL]
        taken = np.full((len(batch), topology.node_count), -1, np.int32)
        both_ways = options.model.bidirectional
        routed += _route_batch(*topology.adjacency, batch, both_ways, free, layer_free, taken)
        if routed < first + len(batch):
            break
        if paths is not None:
            paths.update(tuple(row[row >= 0][::-1].tolist()) for row in taken)
    return capacity // layers - layer_free, routed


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
    """Dijkstra over arcs with ``usable`` above 0. Fills ``path`` backwards; returns its hops."""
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
    for layer in range(len(layer_free)):
        hop = 0
        while hop < hops and layer_free[layer, path[hop]] > 0:
            hop += 1
        if hop == hops:
            return layer
    return -1


@kernel("i4[] i4[] i4[] i4[,] bool i8[] i8[,] i4[,]")
def _route_batch(
    out_start: Ints,
    out_arcs: Ints,
    head: Ints,
    ends: Ints,
    both_ways: bool,
    free: Ints,
    layer_free: Ints,
    taken: Ints,
) -> int:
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
        for hop in range(hops):
            taken[lightpath, hop] = path[hop]
            for side in range(1 + both_ways):
                free[path[hop] ^ side] -= 1
                layer_free[layer, path[hop] ^ side] -= 1
    return len(ends)
