"""The cheapest two paths between two nodes that share as little as the network allows."""

import heapq
from collections.abc import Mapping

from pcycle_lab.model.network import Arc, Network


class DisjointPairs:
    """Cheapest flows of two units, with each node split into an entry and an exit.

    A second unit may pass a span or node at a penalty above any pair's cost, so it does that only
    where there is no other way. Each unit in turn takes the cheapest path that is left. Costs are
    whole, so ties are exact: the pair is taken that does without the last span in which two differ.

    Node ``n`` has the *ports* ``2n``, its entry, and ``2n + 1``, its exit.
    """

    def __init__(self, network: Network, cost: Mapping[Arc, int], *, node_disjoint: bool) -> None:
        self._network, spans, index = network, len(network.spans), network.node_index
        weight = {
            arc: (cost[arc] << spans + 1) + (1 << i // 2) for arc, i in network.arc_index.items()
        }
        self._penalty = 2 * sum(weight.values())
        self._node_penalty = self._penalty if node_disjoint else 0
        self._steps: list[dict[int, int]] = [{} for _ in range(2 * len(index))]
        """For each port, what a step to another costs."""
        for node in index.values():
            self._steps[2 * node][2 * node + 1] = 0
        for (tail, head), amount in weight.items():
            self._steps[2 * index[tail] + 1][2 * index[head]] = amount

    def between(self, source: str, target: str) -> list[Arc]:
        """The arcs of the pair between two connected nodes, in the network's order."""
        network, steps = self._network, list(self._steps)
        start, end = 2 * network.node_index[source] + 1, 2 * network.node_index[target]
        first, distance = _cheapest_steps(steps, start, end, [0] * len(steps))
        for port in {port for step in first for port in step}:
            steps[port] = dict(steps[port])
        for port, onward in first:
            steps[onward][port] = -steps[port][onward]  # This takes the first unit back.
            steps[port][onward] += self._penalty if port % 2 else self._node_penalty
        second, _ = _cheapest_steps(steps, start, end, distance)
        taken_back = {(onward, port) for port, onward in second}
        kept = (set(first) - taken_back) | {step for step in second if step[::-1] not in first}
        nodes = network.nodes
        arcs = {(nodes[port // 2], nodes[onward // 2]) for port, onward in kept}
        return sorted(arcs & network.arc_index.keys(), key=network.arc_index.__getitem__)


def _cheapest_steps(
    steps: list[dict[int, int]], start: int, end: int, potential: list[int]
) -> tuple[list[tuple[int, int]], list[int]]:
    """Dijkstra's search, where no step costs less than the rise of ``potential`` along it.

    Returns the path's steps, and each port's distance up to that of ``end``. As a potential, those
    distances make up for the negative steps that take this path back (Suurballe's method).
    """
    settled: dict[int, int] = {}
    before, waiting = {}, [(0, start, start)]
    while end not in settled:
        distance, port, came_from = heapq.heappop(waiting)
        if port not in settled:
            settled[port], before[port] = distance, came_from
            distance += potential[port]
            for onward, cost in steps[port].items():
                if onward not in settled:
                    heapq.heappush(waiting, (distance + cost - potential[onward], onward, port))
    path, port = [], end
    while port != start:
        path.append((before[port], port))
        port = before[port]
    return path, [settled.get(port, settled[end]) for port in range(len(steps))]
