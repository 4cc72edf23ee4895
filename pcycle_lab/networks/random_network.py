"""Seeded random networks that are 2-connected, in a geographic or an even shape."""

import networkx as nx
import numpy as np

from pcycle_lab.errors import ClashError, require_choice
from pcycle_lab.model.kernel import Floats
from pcycle_lab.model.network import Network, Span
from pcycle_lab.model.options import require_whole
from pcycle_lab.model.seeds import random_stream

SHAPES = ("geographic", "even")
SIDE_KM = 2000.0
MAX_NODES = 500
_NEIGHBOURS_TRIED = 3
_SWAPS_PER_SPAN = 10

Ends = tuple[int, int]
"""A span as the indices of its two nodes, the lower first."""


def random_network(nodes: int, spans: int, seed: int, shape: str = "geographic") -> Network:
    """Scatter nodes over a square of 2,000 km, and join them by straight spans.

    A ``geographic`` network joins nodes that are near each other. An ``even`` one is drawn at
    random from the 2-connected graphs whose degrees differ by at most 1.
    """
    require_size(nodes, spans)
    require_choice("network.shape", shape, *SHAPES)
    rng = random_stream(seed, "network")
    points = rng.uniform(0, SIDE_KM, (nodes, 2)).round(1)
    if shape == "even":
        joined = _even_spans(nodes, spans, rng)
        points = points[_short_placement(joined, _distances(points))]
        name = f"random even ({nodes} nodes, {spans} spans)"
    else:
        joined = _geographic_spans(_distances(points), spans, rng)
        name = f"random ({nodes} nodes, {spans} spans)"
    distance = _distances(points)
    names = [f"N{index + 1:0{len(str(nodes))}}" for index in range(nodes)]
    return Network.build(
        (Span(names[a], names[b], max(1.0, round(distance[a, b]))) for a, b in joined),
        name=name,
        positions={node: (x, y) for node, (x, y) in zip(names, points.tolist(), strict=True)},
    )


def require_size(nodes: int, spans: int) -> None:
    """Refuse counts that no simple, 2-connected network has."""
    require_whole("network.nodes", nodes, least=3, most=MAX_NODES)
    require_whole("network.spans", spans)
    most = nodes * (nodes - 1) // 2
    if not nodes <= spans <= most:
        raise ClashError(
            f"network.spans={spans} does not suit network.nodes={nodes}: a 2-connected network "
            f"of that size has {nodes} to {most} spans."
        )


def _distances(points: Floats) -> Floats:
    distance: Floats = np.linalg.norm(points[:, None] - points, axis=2)
    return distance


def _geographic_spans(distance: Floats, spans: int, rng: np.random.Generator) -> list[Ends]:
    """A short ring, which makes the network 2-connected at any density, and then short spans.

    Each further span joins a node of lowest degree to one of its nearest unjoined nodes.
    """
    nodes = len(distance)
    joined = np.eye(nodes, dtype=bool)
    ring = _short_ring(distance)
    joined[ring, np.roll(ring, 1)] = joined[np.roll(ring, 1), ring] = True
    for _ in range(spans - nodes):
        degree = joined.sum(axis=1)
        node = rng.choice(np.flatnonzero(degree == degree.min()))
        by_distance = np.argsort(distance[node], kind="stable")
        other = rng.choice(by_distance[~joined[node, by_distance]][:_NEIGHBOURS_TRIED])
        joined[node, other] = joined[other, node] = True
    return [(a, b) for a, b in np.argwhere(np.triu(joined, 1)).tolist()]


def _short_ring(distance: Floats) -> list[int]:
    """A tour that no 2-opt move shortens, which therefore never crosses itself."""
    ring, improved = np.arange(len(distance)), True
    while improved:
        improved = False
        for first in range(len(ring) - 2):
            after, lasts = np.roll(ring, -1), np.arange(first + 2, len(ring))
            saving = distance[ring[first], after[first]] + distance[ring[lasts], after[lasts]]
            saving -= distance[ring[first], ring[lasts]] + distance[after[first], after[lasts]]
            if saving.max() > 1e-9:
                end = lasts[saving.argmax()] + 1
                ring[first + 1 : end] = ring[first + 1 : end][::-1].copy()
                improved = True
    return list(ring.tolist())


def _even_spans(nodes: int, spans: int, rng: np.random.Generator) -> list[Ends]:
    """Shuffle a graph of even degrees until it is 2-connected.

    The rarest case is the ring, which about one shuffle in √nodes gives.
    """
    lower, with_one_more = divmod(2 * spans, nodes)
    degrees = rng.permutation([lower + 1] * with_one_more + [lower] * (nodes - with_one_more))
    joined = _with_degrees(degrees.tolist())
    while True:
        _swap_ends(joined, rng)
        if nx.is_biconnected(nx.Graph(joined)):
            return joined


def _with_degrees(degrees: list[int]) -> list[Ends]:
    """Havel and Hakimi's rule: join the node that lacks most spans to those that lack most next."""
    lacking, joined = list(degrees), []
    while any(lacking):
        node, *others = sorted(range(len(lacking)), key=lambda node: -lacking[node])
        for other in others[: lacking[node]]:
            joined.append(_ends(node, other))
            lacking[other] -= 1
        lacking[node] = 0
    return joined


def _swap_ends(joined: list[Ends], rng: np.random.Generator) -> None:
    """Replace random spans a–b and c–d by a–c and b–d, in place. Every node keeps its degree."""
    present, tries = set(joined), _SWAPS_PER_SPAN * len(joined)
    picks, turns = rng.integers(len(joined), size=(tries, 2)), rng.integers(2, size=tries)
    for (first, second), turned in zip(picks.tolist(), turns.tolist(), strict=True):
        a, b = joined[first]
        c, d = joined[second][::-1] if turned else joined[second]
        new = _ends(a, c), _ends(b, d)
        if len({a, b, c, d}) == 4 and present.isdisjoint(new):
            present.difference_update((joined[first], joined[second]))
            present.update(new)
            joined[first], joined[second] = new


def _ends(one: int, other: int) -> Ends:
    return min(one, other), max(one, other)


def _short_placement(joined: list[Ends], distance: Floats) -> list[int]:
    """The point of each node, such that no exchange of two nodes' points shortens the spans.

    This changes no topology. It gives lengths and a picture that look like a real network's.
    """
    nodes, km = len(distance), distance.round()  # Sums of whole km are exact on any machine.
    tail, head = np.array([*joined, *((b, a) for a, b in joined)]).T
    point, improved = np.arange(nodes), True
    while improved:
        improved = False
        for node in range(nodes):
            neighbours = head[tail == node]
            now = np.bincount(tail, km[point[tail], point[head]])
            others_here = np.bincount(tail, km[point[node], point[head]])
            node_there = km[np.ix_(point, point[neighbours])].sum(axis=1)
            saving = now[node] + now - others_here - node_there
            # A span between the two keeps its length, but both sums above took it as 0 km.
            saving[neighbours] -= 2 * km[point[node], point[neighbours]]
            if saving.max() > 0:
                other = saving.argmax()
                point[[node, other]] = point[[other, node]]
                improved = True
    return list(point.tolist())
