"""What each failure does to a network: which routes it breaks, and which nodes it parts."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from itertools import chain, pairwise

from pcycle_lab.model.design import Route
from pcycle_lab.model.failures import Failure
from pcycle_lab.model.network import Arc, Network


def parts_without(network: Network, down: Collection[Arc]) -> dict[str, str]:
    """For each node, a label that it shares with just the nodes that it can still reach."""
    neighbours = defaultdict(list)
    for arc in network.arcs:
        if arc not in down:
            neighbours[arc[0]].append(arc[1])
    part: dict[str, str] = {}
    for first in network.nodes:
        waiting = [first]
        while waiting:
            node = waiting.pop()
            if node not in part:
                part[node] = first
                waiting += neighbours[node]
    return part


class Damage:
    """Answers which of some failures hit a route. Those with the same spans count as one."""

    def __init__(self, network: Network, failures: Iterable[Failure]) -> None:
        distinct: dict[frozenset[Arc], Failure] = {}
        for failure in failures:
            distinct.setdefault(failure.spans, failure)
        self.failures = list(distinct.values())
        # One span parts nodes only if it is a bridge, so most failures need no search.
        bridges = {span.ends for span in network.bridges}
        self._parts = {
            index: parts_without(network, failure.arcs)
            for index, failure in enumerate(self.failures)
            if len(failure.spans) > 1 or failure.spans <= bridges
        }
        self._taking_down: defaultdict[Arc, list[int]] = defaultdict(list)
        for index, failure in enumerate(self.failures):
            for arc in failure.arcs:
                self._taking_down[arc].append(index)
        self._hitting: dict[Route, frozenset[int]] = {}

    def breaking(self, path: Route) -> set[int]:
        """The places in ``failures`` of those that take down a span of ``path``."""
        return set(chain.from_iterable(map(self._taking_down.__getitem__, pairwise(path))))

    def hitting(self, route: Route) -> frozenset[int]:
        """Of the failures that break ``route``, those that leave some way between its ends."""
        if (hits := self._hitting.get(route)) is None:
            breaking = self.breaking(route)
            for index in self._parts.keys() & breaking:
                if self._parts[index][route[0]] != self._parts[index][route[-1]]:
                    breaking.remove(index)
            hits = self._hitting[route] = frozenset(breaking)
        return hits
