"""Quick pricing without a list: annealing over simple cycles. It proves nothing.

A move takes the symmetric difference with a short cycle, and stands if one simple cycle is left.
"""

from __future__ import annotations

from itertools import combinations, islice, pairwise

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from pcycle_lab.cycles import Cycles, offsets
from pcycle_lab.enumeration import budgets
from pcycle_lab.kernel import Flags, Floats, Ints, kernel
from pcycle_lab.methods.colgen.features import TOLERANCE
from pcycle_lab.methods.colgen.master import Master, Solution
from pcycle_lab.methods.colgen.relaxation import WHOLE
from pcycle_lab.problem import Problem, Search
from pcycle_lab.topology import Topology

_STARTS = 60
_MOVES_PER_NODE = 10
_HEAT = 0.3  # The first temperature, in mean arc costs.
_MORE_CORNERS = 20


class LocalSearch:
    def __init__(self, problem: Problem, search: Search) -> None:
        self._topology, self._search = problem.topology, search
        self._budgets = max_km, max_hops = budgets(problem.topology, problem.limits)
        self._heat = _HEAT * float(problem.arc_cost.mean())
        measures = [np.ones(problem.topology.arc_count)]
        if problem.limits.max_length_km is not None:
            measures.append(problem.topology.km + 1e-9)  # scipy reads 0 as no arc.
        if "short cycles" not in problem.shared:  # Whatever the time: they give the first design.
            problem.shared["short cycles"] = _short_cycles(problem.topology, measures)
        self._moves = moves = problem.shared["short cycles"]
        allowed = (moves.sums(problem.topology.km) <= max_km) & (moves.hops <= max_hops)
        self.short_cycles = moves.take(np.flatnonzero(allowed))
        spans = moves.arcs >> 1
        self._span_starts = offsets(np.bincount(spans, minlength=problem.topology.span_count))
        self._moves_by_span = np.repeat(np.arange(len(moves)), moves.hops)[
            spans.argsort(kind="stable")
        ]

    def improve(self, master: Master, solution: Solution) -> int:
        """Start from cycles in use and a few short ones, and add the best found from each."""
        rng, topology, prices = self._search.rng, self._topology, master.prices(solution)
        in_use = rng.permutation(np.flatnonzero(solution.copies > master.least + WHOLE))[:_STARTS]
        short = rng.permutation(len(self.short_cycles))[
            : max(_STARTS // 10, _STARTS // 2 - len(in_use))
        ]
        starts = Cycles.joined([master.cycles(in_use.tolist()), self.short_cycles.take(short)])
        found = _anneal(
            *(starts.starts, starts.arcs, self._moves.starts, self._moves.arcs),
            *(self._span_starts, self._moves_by_span, *topology.adjacency, topology.km),
            *(*self._budgets, prices.toll, prices.prize, -TOLERANCE - prices.fee, self._heat),
            *(_MOVES_PER_NODE * self._budgets[1], int(rng.integers(2**32))),
        )
        return master.add(Cycles.of([ring[ring >= 0] for ring in found if ring[0] >= 0]))


def _short_cycles(topology: Topology, measures: list[Floats]) -> Cycles:
    """For pairs of spans that meet at a node, the shortest cycle through both."""
    arc_of = {
        ends: arc
        for arc, ends in enumerate(zip(topology.tail.tolist(), topology.head.tolist(), strict=True))
    }
    found: dict[frozenset[int], list[int]] = {}
    for measure in measures:
        for node in range(topology.node_count):
            around = topology.head[(topology.tail == node) & ~topology.on_bridge].tolist()
            if not around:
                continue
            kept = (topology.tail != node) & (topology.head != node)
            ends = topology.tail[kept], topology.head[kept]
            graph = csr_array((measure[kept], ends), shape=(topology.node_count,) * 2)
            distance, before = dijkstra(graph, indices=around, return_predecessors=True)
            between = distance[:, around] + measure[[arc_of[node, other] for other in around]]
            np.fill_diagonal(between, np.inf)
            corners = list(enumerate(between.argmin(axis=1)))
            corners += islice(combinations(range(len(around)), 2), _MORE_CORNERS)
            for one, other in corners:
                if between[one, other] < np.inf:
                    path = [node, around[other]]
                    while path[-1] != around[one]:
                        path.append(int(before[one, path[-1]]))
                    ring = [arc_of[hop] for hop in pairwise([*path, node])]
                    found.setdefault(frozenset(arc >> 1 for arc in ring), ring)
    return Cycles.of(list(found.values()))


@kernel("i4[] i4[] b1[] i8[]")
def _flip(ring: Ints, head: Ints, on_span: Flags, degree: Ints) -> int:
    """Toggle the spans of ``ring``, and return the change in the number that are on."""
    change = 0
    for arc in ring:
        step = -1 if on_span[arc >> 1] else 1
        on_span[arc >> 1] = step > 0
        degree[head[arc]] += step
        degree[head[arc ^ 1]] += step
        change += step
    return change


@kernel("i8[] i4[] i8[] i4[] i8[] i8[] i4[] i4[] i4[] f8[] float int f8[] f8[] float float int int")
def _anneal(
    starts: Ints,
    arcs: Ints,
    move_starts: Ints,
    move_arcs: Ints,
    span_starts: Ints,
    moves_by_span: Ints,
    out_start: Ints,
    out_arcs: Ints,
    head: Ints,
    km: Floats,
    max_km: float,
    max_hops: int,
    toll: Floats,
    prize: Floats,
    threshold: float,
    heat: float,
    steps: int,
    seed: int,
) -> Ints:
    """For each start, the arcs of its best cycle below ``threshold``, padded with -1."""
    np.random.seed(seed)
    nodes = len(out_start) - 1
    found = np.full((len(starts) - 1, nodes), -1, np.int32)
    ring, trial = np.empty(nodes, np.int32), np.empty(nodes, np.int32)
    for start in range(len(found)):
        on_span, degree = np.zeros(len(prize), np.bool_), np.zeros(nodes, np.int64)
        hops, value, best = 0, np.inf, threshold
        for step in range(steps):
            if step:
                span = ring[np.random.randint(0, hops)] >> 1
                move = moves_by_span[np.random.randint(span_starts[span], span_starts[span + 1])]
                flipped = move_arcs[move_starts[move] : move_starts[move + 1]]
            else:
                flipped = arcs[starts[start] : starts[start + 1]]
            size, arc = hops + _flip(flipped, head, on_span, degree), -1
            for candidate in flipped:
                if degree[head[candidate]] > 2:
                    size = 0
                if on_span[candidate >> 1]:
                    arc = candidate
            walked, forward, backward, prizes, length = 0, 0.0, 0.0, 0.0, 0.0
            while arc >= 0 and 0 < size <= max_hops and not (walked and arc == trial[0]):
                trial[walked], walked, came = arc, walked + 1, arc
                forward, backward, length = (
                    forward + toll[arc],
                    backward + toll[arc ^ 1],
                    length + km[arc],
                )
                for place in range(out_start[head[came]], out_start[head[came] + 1]):
                    out = out_arcs[place]
                    prizes += prize[out >> 1] * degree[head[out]]
                    if on_span[out >> 1] and out != came ^ 1:
                        arc = out
            # Each prize was counted from both ends of its span, at degree 2.
            tried = min(forward, backward) - prizes / 4
            allowance = -heat * (1 - step / steps) * np.log(1 - np.random.random())
            if not walked or walked != size or length > max_km or tried > value + allowance:
                _flip(flipped, head, on_span, degree)
                if not step:
                    break
                continue
            ring, trial, hops, value = trial, ring, size, tried
            if value < best:
                best = value
                for hop in range(nodes):
                    along = ring[hop] if forward <= backward else ring[hops - 1 - hop] ^ 1
                    found[start, hop] = along if hop < hops else -1
    return found
