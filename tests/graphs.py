"""Small networks, and an exhaustive search that shares no code with the package."""

import math
from functools import cache
from itertools import combinations

import networkx as nx
from hypothesis import strategies as st


def graph(text):
    """From words such as ``AB`` or ``AB:120``: one-letter nodes, and a length in km."""
    made = nx.Graph()
    for word in text.split():
        ends, _, km = word.partition(":")
        made.add_edge(*ends, **({"length_km": float(km)} if km else {}))
    return made


def units(text):
    """From words such as ``AB:3``: units from A to B."""
    return {tuple(word[:2]): int(word[3:]) for word in text.split()}


def both_ways(one_way):
    return {**one_way, **{arc[::-1]: count for arc, count in one_way.items()}}


@st.composite
def graphs(draw, most_nodes=7):
    """Any graph with a span: bridges, several components and spans of 0 km included."""
    pairs = list(combinations("ABCDEFGHI"[: draw(st.integers(4, most_nodes))], 2))
    missing = draw(st.sets(st.sampled_from(pairs[1:]), max_size=len(pairs) * 2 // 3))
    made = nx.Graph()
    for pair in pairs:
        if pair not in missing:
            made.add_edge(*pair, length_km=draw(st.sampled_from([3, 1, 2, 5, 8, 2.5, 0])))
    return made


@st.composite
def loaded_graphs(draw, most_nodes=7, most_units=6, symmetric=False):
    made = draw(graphs(most_nodes))
    arcs = list(made.edges if symmetric else made.to_directed().edges)
    working = {arc: draw(st.integers(0, most_units)) for arc in arcs}
    return made, both_ways(working) if symmetric else working


limits = st.fixed_dictionaries(
    {
        "max_hops": st.none() | st.integers(3, 6),
        "max_length_km": st.none() | st.sampled_from([20, 16, 12.5, 9]),
    }
)


def hops(nodes):
    return list(zip(nodes, [*nodes[1:], nodes[0]], strict=True))


def cycles_within(network, max_hops=None, max_length_km=None):
    return [
        nodes
        for nodes in nx.simple_cycles(network, max_hops)
        if max_length_km is None
        or sum(network.edges[hop]["length_km"] for hop in hops(nodes)) <= max_length_km
    ]


def protects(ring, arc):
    return arc[0] in ring and arc[1] in ring and arc not in hops(ring)


def least_cost(network, working, *, mode=None, cost=None, capacity=None, **within):
    """The cheapest protection, by trying every cycle for the first unprotected unit."""
    bridges = {frozenset(bridge) for bridge in nx.bridges(network)}
    arcs = [arc for arc in network.to_directed().edges if frozenset(arc) not in bridges]
    choices = []
    for nodes in cycles_within(network, **within):
        ways = [nodes, nodes[::-1]]
        for rings in [ways] if mode == "bidirectional" else [[way] for way in ways]:
            held = [hop for ring in rings for hop in hops(ring)]
            price = sum(network.edges[hop]["length_km"] if cost == "km" else 1 for hop in held)
            given = [sum(protects(ring, arc) for ring in rings) for arc in arcs]
            choices.append((price, given, [held.count(arc) for arc in arcs]))

    @cache
    def cheapest(need, room):
        if room and min(room) < 0:
            return math.inf
        if not any(need):
            return 0
        first = next(index for index, left in enumerate(need) if left)
        costs = [
            price
            + cheapest(
                tuple(max(0, left - more) for left, more in zip(need, given, strict=True)),
                room and tuple(free - used for free, used in zip(room, held, strict=True)),
            )
            for price, given, held in choices
            if given[first]
        ]
        return min(costs, default=math.inf)

    need = tuple(working.get(arc, 0) for arc in arcs)
    return cheapest(need, capacity and tuple(capacity - load for load in need))
