"""The inner loop of ``free_capacity``: the lightest path of one lightpath after another.

The routes are those of ``_dijkstra``, but most are found with far less work. Weights only rise as
arcs fill, so the distances to a target that were true earlier are lower bounds ever after. They
guide an A* search, which looks at little more than the path itself, and they are measured again
once they have led it astray for long enough. Where two paths tie, ``_dijkstra`` decides.
"""

from typing import Annotated, NamedTuple

import numpy as np

from pcycle_lab.model.kernel import Flags, Floats, Ints, inlined, kernel, widened

_TIE = 1e-10  # Paths within this share of each other's weight tie. Rounding errors are far smaller.
_NO_TARGET = -1


class Guides(NamedTuple):
    """For each target: every node's earlier distance to it, and the steps wasted since then.

    In a network of thousands of nodes, only the first targets have a row.
    """

    to_go: Annotated[Floats, "f8[,]"]
    wasted: Annotated[Ints, "i8[]"]


class _Scratch(NamedTuple):
    """A search's state, by node. ``runner_up`` is the distance by the second-best last arc."""

    distance: Floats
    runner_up: Floats
    via: Ints
    settled: Flags
    fringe: Ints
    promise: Floats


@inlined
def _dijkstra(
    graph: tuple[Ints, Ints, Ints],
    source: int,
    target: int,
    free: Ints,
    usable: Ints,
    scratch: _Scratch,
) -> bool:
    """Dijkstra's algorithm under the weight 1 / ``free``, over arcs with ``usable`` above 0.

    It returns whether it reached the target, and leaves the path in ``scratch.via``. Without a
    target it runs against the arcs, and so leaves each node's distance *to* the source.
    """
    out_start, out_arcs, head = graph
    distance, _, via, settled, fringe, _ = scratch
    backwards = 1 if target == _NO_TARGET else 0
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
            return True
        for place in range(out_start[node], out_start[node + 1]):
            neighbour, arc = head[out_arcs[place]], out_arcs[place] ^ backwards
            if usable[arc] > 0 and not settled[neighbour]:
                reach = distance[node] + 1.0 / free[arc]
                if distance[neighbour] == np.inf:
                    fringe[waiting] = neighbour
                    waiting += 1
                if reach < distance[neighbour]:
                    distance[neighbour], via[neighbour] = reach, arc
    return False


@inlined
def _guided(
    graph: tuple[Ints, Ints, Ints],
    source: int,
    target: int,
    free: Ints,
    to_go: Floats,
    scratch: _Scratch,
) -> int:
    """A* search, which goes on until it has seen every path that ties with the lightest.

    It returns how many nodes it settled beside the path, or -1 unless just one path is lightest.
    """
    out_start, out_arcs, head = graph
    distance, runner_up, via, settled, fringe, promise = scratch
    distance[:] = np.inf
    settled[:] = False
    distance[source] = 0.0
    fringe[0], promise[source], waiting, steps = source, 0.0, 1, 0
    while waiting:
        nearest, least = 0, promise[fringe[0]]
        for place in range(1, waiting):
            if promise[fringe[place]] < least:
                nearest, least = place, promise[fringe[place]]
        if least > distance[target] * (1 + _TIE):
            break
        node = fringe[nearest]
        waiting -= 1
        fringe[nearest] = fringe[waiting]
        settled[node], steps = True, steps + 1
        for place in range(out_start[node], out_start[node + 1]):
            arc = out_arcs[place]
            if free[arc] > 0:
                neighbour, reach = head[arc], distance[node] + 1.0 / free[arc]
                if distance[neighbour] == np.inf:
                    fringe[waiting] = neighbour
                    waiting += 1
                if reach < distance[neighbour]:
                    runner_up[neighbour] = distance[neighbour]
                    distance[neighbour], via[neighbour] = reach, arc
                    promise[neighbour] = reach + to_go[neighbour]
                else:
                    runner_up[neighbour] = min(runner_up[neighbour], reach)
    if not settled[target]:
        return -1
    # Any other path joins this one for the last time at some node, and is the runner-up there.
    node = target
    while node != source:
        if runner_up[node] - distance[node] <= distance[target] * _TIE:
            return -1
        node, steps = head[via[node] ^ 1], steps - 1
    return steps - 1


@inlined
def _lightest(
    graph: tuple[Ints, Ints, Ints],
    source: int,
    target: int,
    free: Ints,
    guides: Guides,
    scratch: _Scratch,
) -> bool:
    """What ``_dijkstra`` gives over all arcs that have room."""
    if target < len(guides.wasted):
        to_go = guides.to_go[target]
        if guides.wasted[target] > 2 * len(to_go):  # About twice what it costs to measure again.
            _dijkstra(graph, target, _NO_TARGET, free, free, scratch)
            for node in range(len(to_go)):
                to_go[node] = scratch.distance[node]
            guides.wasted[target] = 0
        wasted = _guided(graph, source, target, free, to_go, scratch)
        if wasted >= 0:
            guides.wasted[target] += wasted
            return True
    return _dijkstra(graph, source, target, free, free, scratch)


@inlined
def _trace(head: Ints, via: Ints, source: int, target: int, path: Ints) -> int:
    """Fill ``path`` with the arcs from the target back, and return their number."""
    node, hops = target, 0
    while node != source:
        path[hops] = via[node]
        node = head[via[node] ^ 1]
        hops += 1
    return hops


@inlined
def _first_fit(layer_free: Ints, path: Ints, hops: int) -> int:
    """The lowest layer with a free unit on every arc of the path, or -1."""
    for layer in range(len(layer_free)):
        hop = 0
        while hop < hops and layer_free[layer, path[hop]] > 0:
            hop += 1
        if hop == hops:
            return layer
    return -1


@kernel("i4[] i4[] i4[] i4[,] bool i8[] i8[,]", Guides, "i4[] i8[]")
def route_in_turn(
    out_start: Ints,
    out_arcs: Ints,
    head: Ints,
    ends: Ints,
    both_ways: bool,
    free: Ints,
    layer_free: Ints,
    guides: Guides,
    taken: Ints,
    starts: Ints,
) -> int:
    """Route the lightpaths between ``ends`` in order, and return how many fit.

    ``free`` (by arc) stays the sum of ``layer_free`` (by layer and arc) as both go down.
    ``taken[starts[i]:starts[i + 1]]`` gets the layer of lightpath ``i``, and then its arcs.
    """
    graph, nodes = (out_start, out_arcs, head), len(out_start) - 1
    via, path = np.empty(nodes, np.int32), np.empty(nodes, np.int32)
    distance, runner_up, promise = np.empty(nodes), np.zeros(nodes), np.empty(nodes)
    fringe = np.empty(nodes, np.int32)
    scratch = _Scratch(distance, runner_up, via, np.empty(nodes, np.bool_), fringe, promise)
    for lightpath in range(len(ends)):
        source, target = widened(ends[lightpath, 0]), widened(ends[lightpath, 1])
        if not _lightest(graph, source, target, free, guides, scratch):
            return lightpath
        hops = _trace(head, via, source, target, path)
        layer = _first_fit(layer_free, path, hops)
        if layer < 0:
            # No wavelength is free along the shortest path: take the first that has any path.
            layer = 0
            while not _dijkstra(graph, source, target, free, layer_free[layer], scratch):
                layer += 1
                if layer == len(layer_free):
                    return lightpath
            hops = _trace(head, via, source, target, path)
        start = starts[lightpath]
        taken[start], starts[lightpath + 1] = layer, start + 1 + hops
        for hop in range(hops):
            taken[start + hops - hop] = path[hop]
            for side in range(1 + both_ways):
                free[path[hop] ^ side] -= 1
                layer_free[layer, path[hop] ^ side] -= 1
    return len(ends)
