"""The cheapest two paths between two nodes that share as little as the network allows."""

from bisect import insort
from collections import defaultdict, deque
from collections.abc import Mapping
from itertools import pairwise

from pcycle_lab.model.network import Arc, Network

_Port = tuple[str, str]  # A node's name, and "in" or "out".


def shortest_pair(
    network: Network, cost: Mapping[Arc, int], source: str, target: str, *, node_disjoint: bool
) -> list[Arc]:
    """The arcs of the cheapest flow of two units, with each node split into an entry and an exit.

    A second unit may pass a span or node at a penalty above any pair's cost, so it does that only
    where there is no other way. Each unit in turn takes the cheapest path that is left. Costs are
    whole, so ties are exact: the pair is taken that does without the last span in which two differ.
    """
    spans = len(network.spans)
    weight = {arc: (cost[arc] << spans + 1) + (1 << i // 2) for arc, i in network.arc_index.items()}
    penalty = 2 * sum(weight.values())
    # What each further unit would cost on each step. A negative cost takes back a unit.
    offers: dict[_Port, dict[_Port, list[int]]] = defaultdict(lambda: defaultdict(list))
    for node in network.nodes:
        offers[node, "in"][node, "out"] = [0, penalty if node_disjoint else 0]
    for (tail, head), amount in weight.items():
        offers[tail, "out"][head, "in"] = [amount, amount + penalty]
    for _ in range(2):
        for start, end in pairwise(_cheapest_steps(offers, (source, "out"), (target, "in"))):
            insort(offers[end][start], -offers[start][end].pop(0))
    return [(tail, head) for tail, head in network.arcs if offers[head, "in"][tail, "out"]]


def _cheapest_steps(
    offers: dict[_Port, dict[_Port, list[int]]], source: _Port, target: _Port
) -> list[_Port]:
    """By Bellman and Ford, since some costs are negative. No cycle's is, after a cheapest path."""
    distance, before, waiting = {source: 0}, {}, deque([source])
    while waiting:
        start = waiting.popleft()
        for end, costs in offers[start].items():
            if costs and (end not in distance or distance[start] + costs[0] < distance[end]):
                distance[end], before[end] = distance[start] + costs[0], start
                waiting.append(end)
    path = [target]
    while path[-1] != source:
        path.append(before[path[-1]])
    return path[::-1]
