"""The k shortest simple paths of many pairs, in one fixed order.

Paths are compared by km and hops, whichever comes first, and then by their nodes' names. This is
Yen's algorithm, with each search put off until its result could be the next path.
"""

from __future__ import annotations

import heapq
from dataclasses import dataclass

import numpy as np

from pcycle_lab.model.kernel import Flags, Floats, Ints, inlined, kernel, widened
from pcycle_lab.model.topology import Topology
from pcycle_lab.schemes.pcycle.cycles import offsets

_PATHS_PER_CALL = 10_000  # Python notices Ctrl-C only between calls.
_STEPS_PER_KM = 1e6


@dataclass(frozen=True, eq=False)
class PathLists:
    """Lists of paths. List ``i`` has those from ``first[i]`` to before ``first[i + 1]``.

    Path ``p`` travels ``arcs[starts[p]:starts[p + 1]]``.
    """

    first: Ints
    starts: Ints
    arcs: Ints

    def __len__(self) -> int:
        return len(self.starts) - 1

    def __getitem__(self, path: int) -> Ints:
        return self.arcs[self.starts[path] : self.starts[path + 1]]

    @property
    def owner(self) -> Ints:
        """For each path, the list that it is in."""
        return np.repeat(np.arange(len(self.first) - 1), np.diff(self.first))

    @property
    def place_in_list(self) -> Ints:
        """For each path, how many come before it in its list."""
        return np.arange(len(self)) - self.first[self.owner]

    def along(self, join: np.ufunc, per_arc: Floats | Ints | Flags) -> Floats:
        """For each path, its arcs' values joined by ``np.add``, ``np.maximum`` or the like."""
        return join.reduceat(per_arc[self.arcs], self.starts[:-1])

    def arc_loads(self, per_path: Floats, arc_count: int) -> Floats:
        """For each arc, the sum of a value over the paths that cross it."""
        per_hop = np.repeat(per_path, np.diff(self.starts))
        return np.bincount(self.arcs, per_hop, arc_count).astype(float)

    def only(self, kept: Flags) -> PathLists:
        """The same lists with just the ``kept`` paths."""
        hops = np.diff(self.starts)
        first = offsets(np.bincount(self.owner[kept], minlength=len(self.first) - 1))
        return PathLists(first, offsets(hops[kept]), self.arcs[np.repeat(kept, hops)])


def routing_km(topology: Topology) -> Floats:
    """Each arc's length. Unless every span has one they are all 0, and so hops decide."""
    known = all(span.length_km is not None for span in topology.network.spans)
    return topology.km if known else np.zeros(topology.arc_count)


def routes_between(
    topology: Topology, sources: Ints, targets: Ints, count: int, order: str
) -> PathLists:
    """For each pair its ``count`` shortest paths, or all that it has."""
    nothing = np.zeros(len(sources) + 1, np.int64), np.empty(0, np.int32)
    return _lists(topology, sources, targets, *nothing, count, order)


def backups_of(topology: Topology, routes: PathLists, count: int, order: str) -> PathLists:
    """For each route the shortest paths that share no span with it, other than its bridges."""
    sources = topology.tail[routes.arcs[routes.starts[:-1]]]
    targets = topology.head[routes.arcs[routes.starts[1:] - 1]]
    return _lists(topology, sources, targets, routes.starts, routes.arcs, count, order)


def _lists(
    topology: Topology,
    sources: Ints,
    targets: Ints,
    shunned_starts: Ints,
    shunned: Ints,
    count: int,
    order: str,
) -> PathLists:
    graph = *topology.adjacency, routing_km(topology), order == "hops"
    ends = np.stack([sources, targets], axis=1).astype(np.int32)
    step = max(1, _PATHS_PER_CALL // count)
    parts = [
        _search_all(
            *graph, topology.on_bridge, ends[at : at + step], shunned_starts[at:], shunned, count
        )
        for at in range(0, max(len(ends), 1), step)
    ]
    found, hops, arcs = (np.concatenate(column) for column in zip(*parts, strict=True))
    return PathLists(offsets(found), offsets(hops), arcs)


@inlined
def _rank(km: float, hops: float, by_hops: bool) -> tuple[float, float]:
    """What paths are compared by. Rounding keeps the order of a sum from breaking a tie."""
    steps = np.rint(km * _STEPS_PER_KM)
    return (float(hops), steps) if by_hops else (steps, float(hops))


@kernel("i4[] i4[] i4[] f8[] bool b1[] b1[] int int i4[]")
def _grow_tree(
    out_start: Ints,
    out_arcs: Ints,
    head: Ints,
    km: Floats,
    by_hops: bool,
    closed_span: Flags,
    closed_node: Flags,
    target: int,
    until: int,
    onward: Ints,
) -> None:
    """Dijkstra's search back from ``target``, as far as the node ``until``.

    ``onward`` gets the first arc of each node's best way there, or -1.
    """
    onward[:] = -1
    way_km, way_hops = np.full(len(onward), np.inf), np.full(len(onward), np.inf)
    way_km[target] = way_hops[target] = 0.0
    settled, heap = closed_node.copy(), [(0.0, 0.0, target)]
    while heap:
        _, _, node = heapq.heappop(heap)
        if node == until:
            break
        if settled[node]:
            continue
        settled[node] = True
        for place in range(out_start[node], out_start[node + 1]):
            arc = out_arcs[place]
            before = head[arc]
            if settled[before] or closed_span[arc >> 1]:
                continue
            new = _rank(way_km[node] + km[arc], way_hops[node] + 1, by_hops)
            old = _rank(way_km[before], way_hops[before], by_hops)
            if new < old or (new == old and node < head[onward[before]]):
                way_km[before], way_hops[before] = way_km[node] + km[arc], way_hops[node] + 1
                onward[before] = arc ^ 1
                heapq.heappush(heap, (new[0], new[1], widened(before)))


@inlined
def _complete(
    head: Ints, km: Floats, by_hops: bool, onward: Ints, node: int, walk: Ints, fixed: int
) -> tuple[float, float, int]:
    """After the walk's ``fixed`` arcs, go on from ``node`` by the tree. Returns rank and hops."""
    hops = fixed
    while onward[node] >= 0:
        walk[hops], node = onward[node], head[onward[node]]
        hops += 1
    length = 0.0
    for hop in range(hops):
        length += km[walk[hop]]
    first, second = _rank(length, hops, by_hops)
    return first, second, hops


@inlined
def _has_earlier_names(head: Ints, walk: Ints, other: Ints, hops: int) -> bool:
    for hop in range(hops):
        if walk[hop] != other[hop]:
            return bool(head[walk[hop]] < head[other[hop]])
    return False


@kernel("i4[] i4[] i4[] f8[] bool b1[] i4[,] i8[] i4[] int")
def _search_all(
    out_start: Ints,
    out_arcs: Ints,
    head: Ints,
    km: Floats,
    by_hops: bool,
    on_bridge: Flags,
    ends: Ints,
    shunned_starts: Ints,
    shunned: Ints,
    count: int,
) -> tuple[Ints, Ints, Ints]:
    """How many paths each pair of ``ends`` has, their hops, and their arcs.

    A *candidate* stands for all paths that begin with its fixed arcs. Its walk goes on by the
    tree, so no such path is better. If the best walk is simple, it is the next path, and each way
    to leave it is a new candidate. If not, it is mended by a search that avoids its beginning.
    """
    nodes = len(out_start) - 1
    graph = out_start, out_arcs, head, km, by_hops
    closed_span, visited = np.zeros(len(head) // 2, np.bool_), np.zeros(nodes, np.bool_)
    tree, detour = np.empty(nodes, np.int32), np.empty(nodes, np.int32)
    walks = np.empty((len(head) + 1, 2 * nodes), np.int32)
    found, all_hops, all_arcs = np.zeros(len(ends), np.int64), [0][:0], [np.int32(0)][:0]
    for pair in range(len(ends)):
        source, target = widened(ends[pair, 0]), widened(ends[pair, 1])
        avoided = shunned[shunned_starts[pair] : shunned_starts[pair + 1]]
        if pair == 0 or len(shunned) or target != ends[pair - 1, 1]:
            closed_span[:] = visited[:] = False
            for arc in avoided:
                closed_span[arc >> 1] = not on_bridge[arc]
            _grow_tree(*graph, closed_span, visited, target, -1, tree)
        if tree[source] < 0:
            continue
        # Each candidate is its rank, its hops, its row of ``walks`` and its number of fixed arcs.
        candidates, rows = [(*_complete(head, km, by_hops, tree, source, walks[0], 0), 0, 0)], 1
        while candidates and found[pair] < count:
            best = 0
            for place in range(1, len(candidates)):
                one, other = candidates[place], candidates[best]
                if one[:2] < other[:2] or (
                    one[:2] == other[:2]
                    and _has_earlier_names(head, walks[one[3]], walks[other[3]], one[2])
                ):
                    best = place
            _, _, hops, row, fixed = candidates.pop(best)
            if rows + len(head) > len(walks):
                walks = np.concatenate((walks, np.empty_like(walks)))
            walk, is_simple = walks[row], True
            visited[:] = False
            for hop in range(fixed):
                visited[head[walk[hop] ^ 1]] = True
            for hop in range(fixed, hops):
                is_simple &= not visited[head[walk[hop]]]
            if not is_simple:
                node = widened(head[walk[fixed - 1]])
                _grow_tree(*graph, closed_span, visited, target, node, detour)
                if detour[node] >= 0:
                    mended = _complete(head, km, by_hops, detour, node, walk, fixed)
                    candidates.append((*mended, row, fixed))
                continue
            found[pair] += 1
            all_hops.append(hops)
            all_arcs.extend(walk[:hops])
            for hop in range(fixed, hops if found[pair] < count else 0):
                node = widened(head[walk[hop] ^ 1])
                visited[node] = True
                for arc in out_arcs[out_start[node] : out_start[node + 1]]:
                    after = widened(head[arc])
                    if arc != walk[hop] and not (closed_span[arc >> 1] or visited[after]):
                        for earlier in range(hop):
                            walks[rows, earlier] = walk[earlier]
                        walks[rows, hop] = arc
                        branch = _complete(head, km, by_hops, tree, after, walks[rows], hop + 1)
                        candidates.append((*branch, rows, hop + 1))
                        rows += 1
    return found, np.array(all_hops), np.array(all_arcs)
