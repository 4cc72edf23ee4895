"""The letter's routing: one lightpath at a time, under the arc weight 1 / free capacity."""

from collections import Counter
from dataclasses import dataclass
from itertools import chain, pairwise

import numpy as np

from pcycle_lab.model.bulk import in_bulk
from pcycle_lab.model.kernel import Flags, Ints
from pcycle_lab.model.network import Network
from pcycle_lab.model.options import Options
from pcycle_lab.model.seeds import random_stream
from pcycle_lab.model.topology import Topology
from pcycle_lab.routing.lightest_paths import Guides, route_in_turn
from pcycle_lab.routing.load import Blocked, Load, Path, on_enough_fibres
from pcycle_lab.traffic.demands import Demands

_LIGHTPATHS_PER_CALL = 2048  # Ctrl-C is only noticed between calls of a kernel.
_MOST_DISTANCES = 10**7  # In the guides of the search, at 8 bytes each.


@dataclass(frozen=True)
class FreeCapacity:
    """Each lightpath, in a seeded order, takes the path that is lightest at that moment."""

    def check(self, network: Network) -> None:
        """It works on every network."""

    @in_bulk()
    def route(self, topology: Topology, demands: Demands, options: Options) -> Load:
        """The weights depend on the capacity, so more fibres mean routing all again."""
        index = topology.network.node_index
        pairs = np.array([index[node] for node in chain.from_iterable(demands)], np.int32)
        ends = np.repeat(pairs.reshape(-1, 2), list(demands.values()), axis=0)
        ends = ends[random_stream(options.seed, "routing").permutation(len(ends))]
        return on_enough_fibres(lambda fibres: _attempt(topology, ends, options, fibres), options)


def _attempt(topology: Topology, ends: Ints, options: Options, fibres: int) -> Load | Blocked:
    """The load on this many fibres, or the first lightpath that is blocked."""
    layers = options.wavelengths if options.model.conversion == "none" else 1
    capacity, both_ways = options.wavelengths * fibres, options.model.bidirectional
    free = np.full(topology.arc_count, capacity, np.int64)
    layer_free = np.full((layers, topology.arc_count), capacity // layers, np.int64)
    nodes = topology.node_count
    guided = min(nodes, _MOST_DISTANCES // nodes)
    guides = Guides(np.zeros((guided, nodes)), np.zeros(guided, np.int64))
    taken = np.empty(min(len(ends), _LIGHTPATHS_PER_CALL) * nodes, np.int32)
    packed_paths: Counter[bytes] = Counter()
    for first in range(0, len(ends), _LIGHTPATHS_PER_CALL):
        batch = ends[first : first + _LIGHTPATHS_PER_CALL]
        starts = np.zeros(len(batch) + 1, np.int64)
        routed = route_in_turn(
            *topology.adjacency, batch, both_ways, free, layer_free, guides, taken, starts
        )
        if routed < len(batch):
            source, target = batch[routed]
            names, side = topology.network.nodes, _within_reach(topology, source, free)
            peak = _least_peak(topology, ends, side, both_ways=both_ways)
            return Blocked((names[source], names[target]), peak)
        packed_paths.update(_packed(taken, starts))
    paths: list[Counter[Path]] = [Counter() for _ in range(layers)]
    for packed, count in packed_paths.items():
        numbers = tuple(memoryview(packed).cast("i"))
        paths[numbers[0]][numbers[1:]] = count
    return Load(capacity // layers - layer_free, fibres, paths)


def _packed(taken: Ints, starts: Ints) -> list[bytes]:
    """Each lightpath's layer and arcs as bytes, which are many times quicker to count."""
    data = taken[: starts[-1]].tobytes()
    return [data[start:end] for start, end in pairwise((taken.itemsize * starts).tolist())]


def _within_reach(topology: Topology, source: int, free: Ints) -> Flags:
    """The nodes that ``source`` can still reach. The full arcs out of them are a bottleneck."""
    reached = np.arange(topology.node_count) == source
    while (onward := (free > 0) & reached[topology.tail] & ~reached[topology.head]).any():
        reached[topology.head[onward]] = True
    return reached


def _least_peak(topology: Topology, ends: Ints, side: Flags, *, both_ways: bool) -> float:
    """The mean units on the arcs out of ``side``, if each lightpath that leaves takes just one."""
    starts_inside, ends_inside = side[ends].T
    leaving = starts_inside != ends_inside if both_ways else starts_inside & ~ends_inside
    arcs = side[topology.tail] & ~side[topology.head]
    return int(leaving.sum()) / max(1, int(arcs.sum()))
