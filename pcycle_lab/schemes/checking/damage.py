"""What each failure does to a network: which routes it breaks, and which nodes it parts."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from itertools import chain, pairwise

import numpy as np
from scipy.sparse import csr_array

from pcycle_lab.model.design import Route
from pcycle_lab.model.failures import Failure
from pcycle_lab.model.network import Arc, Network
from pcycle_lab.model.walks import Walks
from pcycle_lab.schemes.checking.matrices import arc_matrix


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
        self._network = network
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

    def breaking_each(self, paths: Walks) -> csr_array:
        """Paths by failures: :meth:`breaking` for many paths at once."""
        arc_index = self._network.arc_index
        arcs = [arc_index[arc] for arc, some in self._taking_down.items() for _ in some]
        failures = list(chain.from_iterable(self._taking_down.values()))
        shape = len(arc_index), len(self.failures)
        down = csr_array((np.ones(len(arcs), bool), (arcs, failures)), shape)
        return arc_matrix(paths, bool) @ down

    def hitting_each(self, routes: Walks) -> csr_array:
        """Routes by failures: :meth:`hitting` for many routes at once."""
        nodes, index = self._network.nodes, self._network.node_index
        part = np.zeros((len(self.failures), len(nodes)), np.int32)
        for failure, label in self._parts.items():
            part[failure] = [index[label[node]] for node in nodes]
        tail = np.array([index[tail] for tail, _ in self._network.arcs], np.int32)
        after = routes.hops.cumsum()
        sources, targets = tail[routes.arcs[after - routes.hops]], tail[routes.arcs[after - 1] ^ 1]
        hits = self.breaking_each(routes)
        failures, sizes = hits.indices, np.diff(hits.indptr)
        hits.data = part[failures, sources.repeat(sizes)] == part[failures, targets.repeat(sizes)]
        hits.eliminate_zeros()
        return hits
