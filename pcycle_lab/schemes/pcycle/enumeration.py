"""Listing every simple cycle within a length limit and a hop limit."""

import math
import time
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from pcycle_lab.errors import TooManyCyclesError
from pcycle_lab.model.design import LENGTH_TOLERANCE_KM, Limits
from pcycle_lab.model.kernel import Flags, Floats, Ints, kernel
from pcycle_lab.model.topology import Topology
from pcycle_lab.schemes.pcycle.cycles import Cycles

SIZE_PER_CYCLE = 100
"""The list may hold this many hops and straddling spans per cycle of ``max_cycles``."""

_ARCS_PER_CALL = 1 << 19
_WORK_PER_CALL = 5_000_000  # Caps and Ctrl-C are only noticed between calls of the kernel.
_PARTS_ON_TRUST = 6


def budgets(topology: Topology, limits: Limits) -> tuple[float, int]:
    """The most km and hops that a cycle may have."""
    km = math.inf if limits.max_length_km is None else limits.max_length_km + LENGTH_TOLERANCE_KM
    return km, min(limits.max_hops or topology.node_count, topology.node_count)


def list_cycles(
    topology: Topology, limits: Limits, max_cycles: int = 1_000_000, max_s: float = math.inf
) -> Cycles:
    """Each undirected cycle once, in the order of its node names.

    A cycle starts at its first node by name and leaves for the earlier of its two neighbours.
    """
    deadline = time.perf_counter() + max_s

    def within_caps(most_hops: int | None) -> Iterator[Cycles]:
        count = size = 0
        for part, is_last in _in_parts(topology, replace(limits, max_hops=most_hops)):
            count, size = count + len(part), size + len(part.arcs)
            if count > max_cycles:
                raise _refusal(topology, f"has more than {max_cycles:,} cycles", "max_cycles")
            _require_size(topology, size, max_cycles)
            if time.perf_counter() > deadline and not is_last:
                cause = f"takes over {max_s:g} s to list its cycles"
                raise _refusal(topology, cause, "max_cycles_s")
            yield part

    search = within_caps(limits.max_hops)
    parts = list(islice(search, _PARTS_ON_TRUST))
    if len(parts) == _PARTS_ON_TRUST:
        # Most long searches end in a refusal. Short cycles are far quicker to find than long
        # ones, and in a large network they pass the cap by themselves.
        for most_hops in _rising_hop_limits(budgets(topology, limits)[1] // 2):
            for _ in within_caps(most_hops):
                pass
        parts += search
    size = sum(len(part.arcs) for part in parts)
    for part in parts[1:]:
        size += len(part.straddling(topology)[1])
        _require_size(topology, size, max_cycles)
    return Cycles.joined(parts)


def _rising_hop_limits(most: int) -> Iterator[int]:
    hops = 6
    while hops <= most:
        yield hops
        hops += hops // 4


def _in_parts(topology: Topology, limits: Limits) -> Iterator[tuple[Cycles, bool]]:
    """The cycles, a moment's work at a time, and whether each part is the last."""
    max_km, max_hops = budgets(topology, limits)
    nodes = topology.node_count
    progress = np.array([-1, 0, 0])  # span, depth, steps since the last cycle
    stack = np.zeros((2, nodes + 1), np.int32)  # arc taken, next neighbour to try
    reach = np.zeros((3, nodes + 1))  # km so far by depth; km and hops home by node
    on_path = np.zeros(nodes, bool)
    graph = *topology.adjacency, topology.km, topology.on_bridge
    while progress[0] < topology.span_count:
        part = Cycles(*_search(*graph, max_km, max_hops, progress, stack, reach, on_path))
        yield part, progress[0] == topology.span_count


def _require_size(topology: Topology, size: int, max_cycles: int) -> None:
    if size > (max_size := SIZE_PER_CYCLE * max(max_cycles, 1_000_000)):
        cause = f"has cycles with more than {max_size:,} hops and straddling spans in all"
        raise _refusal(topology, cause, "max_cycles")


def _refusal(topology: Topology, cause: str, cap: str) -> TooManyCyclesError:
    return TooManyCyclesError(
        f"{topology.network.name or 'The network'} {cause} within the limits. Set or tighten "
        f"max_hops or max_length_km, use method=colgen (it needs no list) or cycles=grow, "
        f"or raise {cap}."
    )


@kernel("i4[] i4[] i4[] f8[] int b1[] bool float f8[]")
def _ways_home(
    out_start: Ints,
    out_arcs: Ints,
    head: Ints,
    km: Floats,
    span: int,
    on_path: Flags,
    in_hops: bool,
    most: float,
    distance: Floats,
) -> None:
    """Fill ``distance`` with each node's way to the source of ``span``, if within ``most``.

    A way uses only later spans and no node that is ``on_path``. This is the Bellman–Ford
    algorithm with a circular queue.
    """
    nodes = len(on_path)
    queue, queued = np.empty(nodes + 1, np.int32), np.zeros(nodes, np.bool_)
    distance[:] = np.inf
    queue[0] = head[2 * span + 1]
    distance[queue[0]] = 0.0
    front, back = 0, 1
    while front != back:
        node = queue[front]
        front = (front + 1) % len(queue)
        queued[node] = False
        for place in range(out_start[node], out_start[node + 1]):
            arc = out_arcs[place]
            neighbour = head[arc]
            further = distance[node] + (1.0 if in_hops else km[arc])
            is_open = arc >> 1 > span and not on_path[neighbour]
            if is_open and further < distance[neighbour] and further <= most:
                distance[neighbour] = further
                if not queued[neighbour]:
                    queue[back], queued[neighbour] = neighbour, True
                    back = (back + 1) % len(queue)


@kernel("i4[] i4[] i4[] f8[] b1[] float int i8[] i4[,] f8[,] b1[]")
def _search(
    out_start: Ints,
    out_arcs: Ints,
    head: Ints,
    km: Floats,
    on_bridge: Flags,
    max_km: float,
    max_hops: int,
    progress: Ints,
    stack: Ints,
    reach: Floats,
    on_path: Flags,
) -> tuple[Ints, Ints]:
    """Go on with a depth-first search for the cycles whose first span is each span in turn.

    Invariant: ``path[:depth]`` is a simple path that starts along ``span`` and otherwise uses only
    later spans, ``on_path`` marks the nodes that it has entered, and ``cursor[d]`` is the next arc
    to try after ``d`` hops. A step is taken only if the shortest way home from there keeps to both
    limits. The state lives in the arguments, so the next call resumes where this one stops.
    """
    span, depth, barren = progress[0], progress[1], progress[2]
    path, cursor = stack[0], stack[1]
    path_km, home_km, home_hops = reach[0], reach[1], reach[2]
    graph = out_start, out_arcs, head, km
    detour = np.empty(len(on_path))
    arcs = np.empty(_ARCS_PER_CALL + len(on_path), np.int32)
    starts = np.empty(_ARCS_PER_CALL // 3 + 2, np.int64)
    starts[0] = count = size = work = 0
    while size < _ARCS_PER_CALL and work < _WORK_PER_CALL:
        work += 1
        if depth == 0:
            span += 1
            if 2 * span == len(head):
                break
            if on_bridge[2 * span]:
                continue
            _ways_home(*graph, span, on_path, False, max_km, home_km)
            _ways_home(*graph, span, on_path, True, max_hops, home_hops)
            work += len(on_path)
            arc = 2 * span
        else:
            node = head[path[depth - 1]]
            if cursor[depth] == out_start[node + 1]:
                on_path[node] = False
                depth -= 1
                continue
            arc = out_arcs[cursor[depth]]
            cursor[depth] += 1
            if arc >> 1 <= span or on_path[head[arc]]:
                continue
        node, length = head[arc], path_km[depth] + km[arc]
        if length + home_km[node] > max_km or depth + 1 + home_hops[node] > max_hops:
            continue
        path[depth] = arc
        if node == head[2 * span + 1]:
            for hop in range(depth + 1):
                arcs[size + hop] = path[hop]
            size += depth + 1
            count += 1
            starts[count], barren = size, 0
            continue
        barren += 1
        if barren > len(head):
            # The path may have walled itself in, which the distances above cannot see. Looking
            # again is dear, so it waits until the search has found nothing for a while.
            work += len(head)
            _ways_home(*graph, span, on_path, True, max_hops - depth - 1, detour)
            if detour[node] < np.inf and max_km < np.inf:
                _ways_home(*graph, span, on_path, False, max_km - length, detour)
            if detour[node] == np.inf:
                continue
        depth += 1
        on_path[node], cursor[depth], path_km[depth] = True, out_start[node], length
    progress[0], progress[1], progress[2] = span, depth, barren
    return starts[: count + 1], arcs[:size]
