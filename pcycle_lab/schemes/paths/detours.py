"""The cheapest backup of each of many demands at once, where nothing limits a path."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from pcycle_lab.model.kernel import Flags, Floats, Ints, kernel
from pcycle_lab.model.topology import Topology
from pcycle_lab.routing.load import Path

_DEMANDS_PER_CALL = 2048  # Ctrl-C is only noticed between calls of a kernel.


def cheapest_detours(topology: Topology, ends: Ints, cost: Floats, banned: Flags) -> list[Path]:
    """For each row of ``ends``, the cheapest path off its ``banned`` spans, or no arcs if none is.

    Ties go as in ``PathFinder.cheapest``: to fewer hops, then at each node to the lower last arc.
    """
    paths: list[Path] = []
    for arcs, starts in _in_batches(topology, ends, cost, banned):
        flat = tuple(arcs[: starts[-1]].tolist())
        paths += [flat[start:end] for start, end in pairwise(starts.tolist())]
    return paths


def have_detours(topology: Topology, ends: Ints, banned: Flags) -> Flags:
    """For each row of ``ends``, whether any path avoids its ``banned`` spans."""
    batches = _in_batches(topology, ends, np.ones(topology.arc_count), banned)
    return np.concatenate([np.zeros(0, bool), *(np.diff(starts) > 0 for _, starts in batches)])


def _in_batches(
    topology: Topology, ends: Ints, cost: Floats, banned: Flags
) -> Iterator[tuple[Ints, Ints]]:
    for first in range(0, len(ends), _DEMANDS_PER_CALL):
        batch = slice(first, first + _DEMANDS_PER_CALL)
        yield _search_each(*topology.adjacency, cost, ends[batch], banned[batch])


@kernel("i4[] i4[] i4[] f8[] i8[,] b1[,]")
def _search_each(
    out_start: Ints, out_arcs: Ints, head: Ints, cost: Floats, ends: Ints, banned: Flags
) -> tuple[Ints, Ints]:
    """Dijkstra's algorithm for each demand. Returns all arcs, and where each path starts in them.

    ``queue[front:back]`` holds the nodes that wait, in the order of their (total, hops). A node
    joins at the back and moves up. With equal costs none has to, and the search is breadth first.
    """
    nodes = len(out_start) - 1
    arcs, starts = np.empty(len(ends) * nodes, np.int32), np.zeros(len(ends) + 1, np.int64)
    total, hops = np.empty(nodes), np.zeros(nodes, np.int32)
    via, queue = np.empty(nodes, np.int32), np.empty(nodes, np.int32)
    for demand in range(len(ends)):
        source, target = ends[demand, 0], ends[demand, 1]
        total[:] = np.inf
        total[source], hops[source], hops[target], queue[0] = 0.0, 0, 0, source
        front, back = 0, 1
        while front < back and queue[front] != target:
            node = queue[front]
            front += 1
            for out in range(out_start[node], out_start[node + 1]):
                arc = out_arcs[out]
                reached, label = head[arc], (total[node] + cost[arc], hops[node] + 1)
                if label[0] > total[reached] or banned[demand, arc >> 1]:
                    continue
                if label == (total[reached], hops[reached]):
                    via[reached] = min(via[reached], arc)
                elif label < (total[reached], hops[reached]):
                    if total[reached] == np.inf:
                        queue[back] = reached
                        back += 1
                    place = back - 1
                    while queue[place] != reached:
                        place -= 1
                    while place > front and label < (
                        total[queue[place - 1]],
                        hops[queue[place - 1]],
                    ):
                        queue[place] = queue[place - 1]
                        place -= 1
                    queue[place], via[reached] = reached, arc
                    total[reached], hops[reached] = label
        start, node = starts[demand], target
        starts[demand + 1] = start + hops[target]
        for place in range(start + hops[target] - 1, start - 1, -1):
            arcs[place] = via[node]
            node = head[via[node] ^ 1]
    return arcs, starts
