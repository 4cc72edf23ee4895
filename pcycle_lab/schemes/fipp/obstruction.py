"""Quick proofs that a stretch and a way back cannot keep apart.

On a map, two paths whose ends alternate around one face must cross. An integer program cannot
see that, because half of each path can pass the other, so it tries paths almost without end.
"""

import math
from collections.abc import Hashable
from itertools import combinations_with_replacement, groupby, pairwise, product
from typing import NamedTuple

import networkx as nx


class _Leg(NamedTuple):
    """A part of a graph that every path between two nodes enters and leaves at the same nodes."""

    entry: Hashable
    exit: Hashable
    graph: nx.Graph


def must_meet(for_stretch: nx.Graph, for_way_back: nx.Graph, source: int, target: int) -> bool:
    """True only if any two paths from source to target, one in each graph, share an inner node.

    False proves nothing.
    """
    graphs, legs = [for_stretch.copy(), for_way_back.copy()], [list[_Leg](), list[_Leg]()]
    nodes_before = math.inf
    # A node that one path cannot avoid is closed to the other, which may force further nodes.
    while sum(map(len, graphs)) < nodes_before:
        nodes_before = sum(map(len, graphs))
        for own, other in ((0, 1), (1, 0)):
            legs[own] = _legs(graphs[own], source, target)
            if not legs[own]:
                return True
            graphs[other].remove_nodes_from(leg.exit for leg in legs[own][:-1])
    pairs = product(_joined_legs(legs[0]), _joined_legs(legs[1]))
    return any(_must_cross(one, other, {source, target}) for one, other in pairs)


def _legs(graph: nx.Graph, source: int, target: int) -> list[_Leg]:
    """The blocks that every path from source to target passes, in order; none if there is none."""
    try:
        path = nx.shortest_path(graph, source, target)
    except nx.NetworkXNoPath:
        return []
    blocks = list(nx.biconnected_components(graph))

    def block_of(hop: tuple[int, int]) -> set[int]:
        return next(block for block in blocks if block.issuperset(hop))

    legs = []
    for block, hops in groupby(pairwise(path), block_of):
        nodes = [node for hop in hops for node in hop]
        legs.append(_Leg(nodes[0], nodes[-1], nx.Graph(graph.subgraph(block))))
    return legs


def _joined_legs(legs: list[_Leg]) -> list[_Leg]:
    """Each run of legs that starts and ends with more than a single span, as one leg."""
    wide = [place for place, leg in enumerate(legs) if len(leg.graph) > 2]
    runs = (legs[first : last + 1] for first, last in combinations_with_replacement(wide, 2))
    return [
        _Leg(run[0].entry, run[-1].exit, nx.compose_all(leg.graph for leg in run)) for run in runs
    ]


def _must_cross(one: _Leg, other: _Leg, ends: set[int]) -> bool:
    """Whether both legs can be drawn in a disc, with their ends in turn around its rim.

    Both paths may use the lightpath's own ``ends``, so there each choice of a first span is tried.
    """
    if set(one.graph).isdisjoint(other.graph):
        return False
    both = nx.compose(one.graph, other.graph)
    both.remove_nodes_from(ends)
    corners = [(one, one.entry), (other, other.entry), (one, one.exit), (other, other.exit)]
    for rim in product(*(leg.graph[node] if node in ends else [node] for leg, node in corners)):
        if (set(rim[::2]) & set(rim[1::2])) - ends:
            continue  # They meet already.
        if len(set(rim) - ends) < len(rim):
            return False  # One path is so short that it has no two ends to put on the rim.
        disc = both.copy()
        nx.add_cycle(disc, rim)
        nx.add_star(disc, ["outside", *rim])
        if not nx.is_planar(disc):
            return False
    return True
