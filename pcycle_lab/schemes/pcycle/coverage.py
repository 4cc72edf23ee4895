"""Whether the limits leave a cycle for every loaded span, and which limit would."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import networkx as nx
import numpy as np

from pcycle_lab.errors import TooManyCyclesError, some
from pcycle_lab.model.design import Limits
from pcycle_lab.model.kernel import Flags, Floats
from pcycle_lab.model.topology import Topology
from pcycle_lab.schemes.disjoint_pair import DisjointPairs
from pcycle_lab.schemes.pcycle.cycles import Cycles
from pcycle_lab.schemes.pcycle.enumeration import budgets, list_cycles

_EXPLAIN_WITHIN_CYCLES = 200_000
_EXPLAIN_WITHIN_S = 10.0
_STEPS_PER_KM = 10**12  # Far finer than the tolerance of a limit.


def covered_spans(topology: Topology, cycles: Cycles, straddling: bool = True) -> Flags:
    """Which spans lie on one of ``cycles`` or, with ``straddling``, straddle one."""
    covered = np.zeros(topology.span_count, bool)
    covered[cycles.arcs >> 1] = True
    if straddling and not (covered | topology.on_bridge[::2]).all():
        covered[cycles.straddling(topology)[1]] = True
    return covered


def why_uncovered(
    topology: Topology,
    limits: Limits,
    loaded: Flags,
    cycles: Cycles | None,
    straddling: bool = True,
) -> str | None:
    """A message if some ``loaded`` span has no cycle within the limits.

    ``cycles`` is the full list. Without it each limit is tried alone, and what only both together
    rule out is left to the method to find.
    """
    coverage = _Coverage(topology, limits, straddling)
    if not coverage.weights:
        return None
    if cycles is None:
        spans = coverage.beyond_one_limit(np.flatnonzero(loaded).tolist())
    else:
        spans = np.flatnonzero(loaded & ~covered_spans(topology, cycles, straddling)).tolist()
    if not spans:
        return None
    given = " and ".join(f"{key}={getattr(limits, key):.12g}" for key in coverage.weights)
    names = some((str(topology.network.spans[span]) for span in spans), most=20)
    return f"No cycle within {given} protects {names}. {coverage.remedy(spans)}"


class _Coverage:
    """The limits that are set. ``weights`` has what each arc adds to each of them, by its key."""

    def __init__(self, topology: Topology, limits: Limits, straddling: bool) -> None:
        self._topology, self._limits, self._straddling = topology, limits, straddling
        max_km, max_hops = budgets(topology, limits)
        self._most = {"max_length_km": max_km, "max_hops": max_hops}
        both = {"max_length_km": topology.km, "max_hops": np.ones(topology.arc_count)}
        self.weights = {key: both[key] for key in both if getattr(limits, key) is not None}

    def beyond_one_limit(self, spans: Sequence[int]) -> list[int]:
        """Those of ``spans`` whose lightest cycle is over one of the limits."""
        searches = [(self._lightest(key), self._most[key]) for key in self.weights]
        return [
            span
            for span in spans
            if any(search.at_least(span, most) > most for search, most in searches)
        ]

    def remedy(self, spans: Sequence[int]) -> str:
        """A sentence with the smallest limit under which all of ``spans`` have a cycle."""
        them = "it" if len(spans) == 1 else "them"
        if len(self.weights) == 1:
            return f"The smallest limit that covers {them} is {self._each_alone(spans)}."
        beside = {key: self._beside_the_other(key, spans) for key in self.weights}
        if enough := [_setting(key, value) for key, value in beside.items() if value < math.inf]:
            return f"The smallest limit that covers {them} is {' or '.join(enough)}."
        alone = self._each_alone(spans)
        return f"With the other limit dropped, the smallest that covers {them} is {alone}."

    def _each_alone(self, spans: Sequence[int]) -> str:
        settings = []
        for key in self.weights:
            search, smallest = self._lightest(key), 0.0
            for span in spans:
                smallest = search.at_least(span, smallest)
            settings.append(_setting(key, smallest))
        return " or ".join(settings)

    def _beside_the_other(self, key: str, spans: Sequence[int]) -> float:
        """The smallest value of ``key`` that covers ``spans`` while the other limit stays."""
        topology, other = self._topology, replace(self._limits, **{key: None})
        try:
            cycles = list_cycles(topology, other, _EXPLAIN_WITHIN_CYCLES, _EXPLAIN_WITHIN_S)
        except TooManyCyclesError:
            return math.inf
        protected = [(cycles.starts, cycles.arcs >> 1)]
        if self._straddling:
            protected.append(cycles.straddling(topology))
        size, smallest = cycles.sums(self.weights[key]), np.full(topology.span_count, math.inf)
        for starts, members in protected:
            np.minimum.at(smallest, members, np.repeat(size, np.diff(starts)))
        return float(smallest[list(spans)].max())

    def _lightest(self, key: str) -> _LightestCycle:
        return _LightestCycle(self._topology, self.weights[key], self._straddling)


def _setting(key: str, value: float) -> str:
    """``key=value``, rounded up to a metre so that the printed limit really is enough."""
    return f"{key}={math.ceil(value * 1000 - 1e-5) / 1000:.12g}"


class _LightestCycle:
    """The lightest cycle through both ends of a span: two paths that share no other node.

    With ``straddling`` neither path need be the span, which can be longer than a way around it.
    """

    def __init__(self, topology: Topology, weight: Floats, straddling: bool) -> None:
        self._network, self._straddling = topology.network, straddling
        self._weight = dict(zip(topology.network.arcs, weight.tolist(), strict=True))
        self._graph: nx.DiGraph = nx.DiGraph()
        self._graph.add_weighted_edges_from((*arc, w) for arc, w in self._weight.items())

    def at_least(self, span: int, floor: float) -> float:
        """The cycle's weight, or ``floor`` if that is more."""
        ends = self._network.spans[span].ends
        around = nx.restricted_view(self._graph, [], [ends])
        along_span = nx.bidirectional_dijkstra(around, *ends)[0] + self._weight[ends]
        if along_span <= floor or not self._straddling:
            return float(max(floor, along_span))
        cost = {arc: round(weight * _STEPS_PER_KM) for arc, weight in self._weight.items()}
        pair = DisjointPairs(self._network, cost, node_disjoint=True).between(*ends)
        return max(floor, math.fsum(self._weight[arc] for arc in pair))
