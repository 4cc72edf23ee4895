"""Whether the limits leave a cycle for every loaded span, and which limit would."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import networkx as nx
import numpy as np

from pcycle_lab.cycles import Cycles
from pcycle_lab.design import Limits
from pcycle_lab.enumeration import budgets, list_cycles
from pcycle_lab.errors import TooManyCyclesError, some
from pcycle_lab.kernel import Flags, Floats
from pcycle_lab.topology import Topology

_EXPLAIN_WITHIN_CYCLES = 200_000
_EXPLAIN_WITHIN_S = 10.0


def covered_spans(topology: Topology, cycles: Cycles) -> Flags:
    covered = np.zeros(topology.span_count, bool)
    covered[cycles.arcs >> 1] = True
    if not (covered | topology.on_bridge[::2]).all():
        covered[cycles.straddling(topology)[1]] = True
    return covered


def why_uncovered(
    topology: Topology, limits: Limits, loaded: Flags, cycles: Cycles | None
) -> str | None:
    """A message if some loaded span has no cycle within the limits.

    Without a list, each limit is tried alone; what only both together rule out is left to the
    method to find.
    """
    max_km, max_hops = budgets(topology, limits)
    measures = {
        key: measure
        for key, measure in (
            ("max_length_km", (topology.km, max_km)),
            ("max_hops", (np.ones(topology.arc_count), max_hops)),
        )
        if getattr(limits, key) is not None
    }
    if not measures:
        return None
    if cycles is not None:
        spans = np.flatnonzero(loaded & ~covered_spans(topology, cycles)).tolist()
    else:
        searches = [(_Tightest(topology, weight), most) for weight, most in measures.values()]
        spans = [
            span
            for span in np.flatnonzero(loaded).tolist()
            if any(search.at_least(span, most) > most for search, most in searches)
        ]
    if not spans:
        return None
    given = " and ".join(f"{key}={getattr(limits, key):.12g}" for key in measures)
    names = some((str(topology.network.spans[span]) for span in spans), most=20)
    remedy = _remedy(topology, limits, spans, {key: m[0] for key, m in measures.items()})
    return f"No cycle within {given} protects {names}. {remedy}"


def _remedy(
    topology: Topology, limits: Limits, spans: Sequence[int], weights: dict[str, Floats]
) -> str:
    them = "it" if len(spans) == 1 else "them"
    if len(weights) > 1:
        beside = {key: _beside_other(topology, limits, key, spans, w) for key, w in weights.items()}
        if enough := [_setting(key, value) for key, value in beside.items() if value < math.inf]:
            return f"The smallest limit that covers {them} is {' or '.join(enough)}."
    alone = []
    for key, weight in weights.items():
        search, smallest = _Tightest(topology, weight), 0.0
        for span in spans:
            smallest = search.at_least(span, smallest)
        alone.append(_setting(key, smallest))
    if len(alone) == 1:
        return f"The smallest limit that covers {them} is {alone[0]}."
    return f"With the other limit dropped, the smallest that covers {them} is {' or '.join(alone)}."


def _setting(key: str, value: float) -> str:
    return f"{key}={math.ceil(value * 1000 - 1e-5) / 1000:.12g}"


def _beside_other(
    topology: Topology, limits: Limits, key: str, spans: Sequence[int], weight: Floats
) -> float:
    """The smallest value of ``key`` that covers ``spans`` while the other limit stays."""
    other = replace(limits, **{key: None})
    try:
        cycles = list_cycles(topology, other, _EXPLAIN_WITHIN_CYCLES, _EXPLAIN_WITHIN_S)
    except TooManyCyclesError:
        return math.inf
    size, smallest = cycles.sums(weight), np.full(topology.span_count, math.inf)
    for starts, members in ((cycles.starts, cycles.arcs >> 1), cycles.straddling(topology)):
        np.minimum.at(smallest, members, np.repeat(size, np.diff(starts)))
    return float(smallest[list(spans)].max())


class _Tightest:
    """The lightest cycle through both ends of a span: two paths that share no other node.

    It may straddle the span, since a long span can be longer than a way around it.
    """

    def __init__(self, topology: Topology, weight: Floats) -> None:
        self._topology = topology
        # Node v is entered at 2v and left at 2v + 1, so arc-disjoint means node-disjoint.
        self._split: nx.DiGraph = nx.DiGraph()
        self._split.add_weighted_edges_from(
            (2 * v, 2 * v + 1, 0) for v in range(topology.node_count)
        )
        self._split.add_weighted_edges_from(
            zip((2 * topology.tail + 1).tolist(), (2 * topology.head).tolist(), weight, strict=True)
        )

    def at_least(self, span: int, floor: float) -> float:
        """The cycle's weight, or ``floor`` if that is more (Suurballe's algorithm)."""
        start = 2 * int(self._topology.tail[2 * span]) + 1
        goal = 2 * int(self._topology.head[2 * span])
        around = nx.restricted_view(self._split, [], [(start, goal)])
        if (
            nx.bidirectional_dijkstra(around, start, goal)[0] + self._split[start][goal]["weight"]
            <= floor
        ):
            return floor
        distance, paths = nx.single_source_dijkstra(self._split, start)
        residual: nx.DiGraph = nx.DiGraph()
        residual.add_weighted_edges_from(
            (tail, head, max(0.0, weight + distance[tail] - distance[head]))
            for tail, head, weight in self._split.edges(data="weight")
            if tail in distance
        )
        for tail, head in pairwise(paths[goal]):
            residual.remove_edge(tail, head)
            residual.add_edge(head, tail, weight=0.0)
        return float(
            max(floor, 2 * distance[goal] + nx.dijkstra_path_length(residual, start, goal))
        )
