"""The way out of a trap: a route that leaves no backup, although another route would."""

from __future__ import annotations

from typing import Any

import networkx as nx

from pcycle_lab.model.design import Route
from pcycle_lab.model.kernel import Floats
from pcycle_lab.model.network import Arc, Network

_STEPS_PER_UNIT_COST = 10**6  # Costs become whole numbers, so that ties are exact.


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
    where there is no other way.
    """
    spans = len(network.spans)
    weight = {arc: (cost[arc] << spans + 1) + (1 << i // 2) for arc, i in network.arc_index.items()}
    penalty = 2 * sum(weight.values())
    graph: Any = nx.MultiDiGraph()

    def join(start: tuple[str, str], end: tuple[str, str], first: int, second: int) -> None:
        graph.add_edge(start, end, capacity=1, weight=first)
        graph.add_edge(start, end, capacity=1, weight=second)

    for node in network.nodes:
        join((node, "in"), (node, "out"), 0, penalty if node_disjoint else 0)
    for (tail, head), amount in weight.items():
        join((tail, "out"), (head, "in"), amount, amount + penalty)
    graph.nodes[source, "out"]["demand"] = -2
    graph.nodes[target, "in"]["demand"] = 2
    flow = nx.min_cost_flow(graph)
    return [arc for arc in network.arcs if any(flow[arc[0], "out"][arc[1], "in"].values())]
