"""What a design that beats the best one can still be made of.

At any prices, a design costs at least the prices' bound plus, for each unit, what its path costs
above its demand's cheapest. So a better design uses no path whose excess is over the margin
between that bound and the cost to beat.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from pcycle_lab.methods.backups.relaxation import arc_prices
from pcycle_lab.model.kernel import Floats
from pcycle_lab.schemes.paths.problem import BackupProblem
from pcycle_lab.schemes.paths.search import Path

_STEPS_PER_PATH = 20  # Listing gives up after this many steps for each path that it may list.


class _Start(NamedTuple):
    """The start of a path: its arcs and nodes so far, and what it has used up."""

    arcs: Path
    nodes: tuple[int, ...]
    price: float
    km: float


class CheapPaths:
    """The paths of one demand that cost at most ``margin`` more than its cheapest.

    The margin must allow for rounding errors, as that of ``costs.allowance`` does.

    Attributes:
        arcs: The arcs that those paths could use: each lies on some walk that is cheap enough.
    """

    def __init__(self, problem: BackupProblem, prices: Floats, demand: int, margin: float) -> None:
        topology, self._finder = problem.topology, problem.finder
        self._source, self._target = problem.ends[demand]
        tail, head = topology.tail, topology.head
        price = arc_prices(problem, prices, demand)
        least = self._finder.cheapest(self._source, self._target, price)[0]
        self._most = least + margin

        price[(head == self._source) | (tail == self._target)] = np.inf
        usable = np.isfinite(price)
        shape = topology.node_count, topology.node_count
        graph = csr_array((price[usable], (tail[usable], head[usable])), shape=shape)
        price_so_far = dijkstra(graph, indices=self._source)
        self._price_to_go = dijkstra(graph.T, indices=self._target)
        through = price_so_far[tail] + price + self._price_to_go[head]
        self.arcs: list[int] = np.flatnonzero(through <= self._most).tolist()
        self._leaving = defaultdict(list)
        for arc in self.arcs:
            self._leaving[int(tail[arc])].append((arc, int(head[arc]), float(price[arc])))

    def paths(self, at_most: int) -> list[Path] | None:
        """All such paths within the limits, or None if they are too many to list."""
        found: list[Path] = []
        waiting = [_Start((), (self._source,), 0.0, 0.0)]
        for _ in range(_STEPS_PER_PATH * at_most):
            start = waiting.pop()
            if start.nodes[-1] == self._target:
                found.append(start.arcs)
            waiting += self._extensions(start)
            if len(found) > at_most:
                break
            if not waiting:
                return found
        return None

    def _extensions(self, start: _Start) -> Iterator[_Start]:
        """``start`` and one more arc, where the target is still within the price and the limits."""
        finder = self._finder
        hops = finder.hop * len(start.nodes)
        for arc, node, arc_price in self._leaving[start.nodes[-1]]:
            price, km = start.price + arc_price, start.km + finder.km[arc]
            if (
                node not in start.nodes
                and price + self._price_to_go[node] <= self._most
                and hops + finder.hops_between[self._target, node] <= finder.most_hops
                and km + finder.km_between[self._target, node] <= finder.most_km
            ):
                yield _Start((*start.arcs, arc), (*start.nodes, node), price, km)
