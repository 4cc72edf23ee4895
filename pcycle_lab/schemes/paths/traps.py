"""The way out of a trap: a route that leaves no backup, although another route would."""

from __future__ import annotations

from bisect import insort
from collections import defaultdict, deque
from itertools import pairwise

import networkx as nx

from pcycle_lab.model.design import Route
from pcycle_lab.model.kernel import Floats
from pcycle_lab.model.network import Arc, Network

_STEPS_PER_UNIT_COST = 10**6  # Costs become whole numbers, so that ties are exact.

_Port = tuple[str, str]  # A node's name, and "in" or "out".


def route_out_of_trap(
    network: Network, unit_cost: Floats, source: str, target: str, *, node_disjoint: bool
) -> Route:
    """The shorter path of the shortest disjoint pair between two connected nodes.

    The two paths share just what they must: bridges, and the nodes that part the two ends.
    Of two paths that cost the same, the first by node names is taken. Of two pairs, it is the one
    that does without the last span, in the order of names, in which they differ.
    """
    cost = {
        arc: round(unit_cost[index] * _STEPS_PER_UNIT_COST)
        for arc, index in network.arc_index.items()
    }
    pair = nx.DiGraph(_shortest_pair(network, cost, source, target, node_disjoint))
    # The pair has no cycle. Where its two paths meet, they can swap what follows, so the best way
    # on from each node is found from the target backwards.
    best: dict[str, tuple[int, Route]] = {target: (0, (target,))}
    for node in reversed(list(nx.topological_sort(pair))[:-1]):
        best[node] = min((cost[node, on] + best[on][0], (node, *best[on][1])) for on in pair[node])
    return best[source][1]


def _shortest_pair(
    network: Network, cost: dict[Arc, int], source: str, target: str, node_disjoint: bool
) -> list[Arc]:
    """The arcs of the cheapest flow of two units, with each node split into an entry and an exit.

    A second unit may pass a span or node at a penalty above any pair's cost, so it does that only
    where there is no other way. Each unit in turn takes the cheapest path that is left.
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
