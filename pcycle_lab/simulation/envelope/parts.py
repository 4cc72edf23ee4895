"""Without conversion: the band in parts, each with directed cycles that share no arc."""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise

import networkx as nx
import numpy as np

from pcycle_lab.model.kernel import Flags, Floats
from pcycle_lab.model.topology import Topology
from pcycle_lab.simulation.envelope.cover import Arcs, PlacedCycle, added_km
from pcycle_lab.simulation.envelope.hamiltonian import shortest_hamiltonian
from pcycle_lab.simulation.envelope.pool import AGAINST, ALONG, STRADDLING, CandidatePool
from pcycle_lab.simulation.paths import PathLists
from pcycle_lab.simulation.requests import Pattern
from pcycle_lab.simulation.spectrum import LinkBand

_MOST_PARTS = 32
_STARTS = 4  # The waiting pairs from which a part is tried.
_LEAST_GAIN = 1e-12


def design_parts(
    topology: Topology, band: LinkBand, pattern: Pattern, routes: PathLists
) -> list[PlacedCycle]:
    """The shortest Hamiltonian cycle each way in half of the band, or else parts that we find."""
    if tour := shortest_hamiltonian(topology):
        parts = [[tour], [tuple(arc ^ 1 for arc in reversed(tour))]]
        ends = [band.units // 2, band.units]
    else:
        widest = min(int(band.widths().max()), band.units)
        search = _PartSearch(topology, pattern, routes)
        parts = search.parts(min(_MOST_PARTS, band.units // widest))
        left = band.units - widest * len(parts)
        reached = list(accumulate(search.shares(parts)))
        ends = [widest * (n + 1) + round(left * (r / reached[-1])) for n, r in enumerate(reached)]
    return [
        PlacedCycle(cycle, first, end - first)
        for part, (first, end) in zip(parts, pairwise([0, *ends]), strict=True)
        for cycle in part
        if end > first
    ]


class _PartSearch:
    """Adds parts until every arc is open in one, and then until every pair has a route in one."""

    def __init__(self, topology: Topology, pattern: Pattern, routes: PathLists) -> None:
        self._topology, self._routes, self._shares = topology, routes, pattern.shares
        self._owner, self._rank = routes.owner, routes.place_in_list
        self._pool = CandidatePool(topology, self._arc_worth(self._shares))

    def parts(self, most: int) -> list[list[Arcs]]:
        """At most that many parts, each as its cycles."""
        parts: list[list[Arcs]] = []
        waiting_arcs = ~self._topology.on_bridge
        waiting = self._shares * (np.diff(self._routes.first) > 0) * ~self._served([])
        while len(parts) < most:
            # An arc that is open nowhere counts for more than all the pairs that cross it.
            worth = self._arc_worth(waiting) + waiting_arcs
            if waiting_arcs.any():
                part = self._filled([], [], worth)
            else:
                tried = [self._filled(*start, worth) for start in self._starts(waiting)]
                part = max(tried, key=lambda one: _sum(waiting[self._served(one)]))
                if not waiting[self._served(part)].any():
                    break
            parts.append(part)
            waiting_arcs &= ~self._open(part)
            waiting = waiting * ~self._served(part)
        return parts

    def shares(self, parts: Sequence[Sequence[Arcs]]) -> list[float]:
        """Each part's share of the traffic, where a pair spreads evenly over its parts."""
        served = np.array([self._served(part) for part in parts])
        per_part = self._shares / np.maximum(1, served.sum(axis=0))
        return [_sum(per_part[pairs]) + _LEAST_GAIN for pairs in served]

    def _open(self, part: Sequence[Arcs]) -> Flags:
        return np.isfinite(added_km(self._topology, part))

    def _served(self, part: Sequence[Arcs]) -> Flags:
        """The pairs that have a route in this part."""
        usable = self._routes.along(np.logical_and, self._open(part))
        return np.bincount(self._owner, usable, len(self._shares)) > 0

    def _arc_worth(self, per_pair: Floats) -> Floats:
        """Earlier routes count for more."""
        per_route = per_pair[self._owner] / (1 + self._rank)
        return self._routes.arc_loads(per_route, self._topology.arc_count)

    def _starts(self, waiting: Floats) -> Iterator[tuple[list[Arcs], list[int]]]:
        """Cycles to begin a part with, and the route that they open: none, and some that wait."""
        yield [], []
        pairs = np.argsort(-waiting, kind="stable")[: min(_STARTS, np.count_nonzero(waiting))]
        for pair in pairs:
            for place in range(*self._routes.first[pair : pair + 2]):
                cycles = self._cycles_against(route := self._routes[place].tolist())
                if self._open(cycles)[route].all():
                    yield cycles, route
                    break

    def _cycles_against(self, route: list[int]) -> list[Arcs]:
        """Cycles that share no arc with each other or the route, and protect all that they can.

        From each node that is reached so far, a cycle leads as far along the route as it can, and
        comes back against it.
        """
        network, cycles, hop = self._topology.network, [], 0
        nodes = self._topology.route_of(route)
        graph = nx.DiGraph(network.arcs)
        graph.remove_edges_from(network.arcs[arc ^ way] for arc in route for way in (0, 1))
        while hop < len(route):
            ways = nx.single_source_shortest_path(graph, nodes[hop])
            ahead = set(nodes[hop + 1 :])
            ends = [node for node in ahead & ways.keys() if ahead.isdisjoint(ways[node][:-1])]
            if not ends:
                hop += 1
                continue
            end = max(map(nodes.index, ends))
            way = list(pairwise(ways[nodes[end]]))
            graph.remove_edges_from(way)
            back = (arc ^ 1 for arc in reversed(route[hop:end]))
            cycles.append((*(network.arc_index[step] for step in way), *back))
            hop = end
        return cycles

    def _filled(self, part: list[Arcs], route: list[int], worth: Floats) -> list[Arcs]:
        """Add cycles while they open more ``worth`` than they bar. ``route`` stays open."""
        while True:
            is_open, is_spare = self._open(part), np.zeros(len(worth), bool)
            is_spare[[arc for cycle in part for arc in cycle]] = True
            by_role = np.empty((3, len(worth)))
            by_role[ALONG] = np.where(is_spare, -np.inf, -worth * is_open)
            by_role[ALONG, route] = -np.inf
            by_role[[AGAINST, STRADDLING]] = worth * ~(is_open | is_spare)
            best, gain = -1, _LEAST_GAIN
            while (gains := self._pool.gains(by_role)).max() > gain:
                best, gain = int(gains.argmax()), gains.max() + _LEAST_GAIN
                self._pool.add_neighbours([best], by_role, 1)
            if best < 0:
                return part
            part = [*part, self._pool.cycles[best]]


def _sum(values: Floats) -> float:
    """Exactly rounded, and so the same on every machine."""
    return math.fsum(values.tolist())
