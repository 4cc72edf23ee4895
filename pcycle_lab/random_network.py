"""Seeded random networks that are geographic and 2-connected."""

from __future__ import annotations

from itertools import combinations

import numpy as np

from pcycle_lab.errors import InputError
from pcycle_lab.kernel import Floats
from pcycle_lab.network import Network, Span
from pcycle_lab.options import require_whole
from pcycle_lab.seeds import random_stream

SIDE_KM = 2000.0
MAX_NODES = 500
_NEIGHBOURS_TRIED = 3


def require_size(nodes: int, spans: int) -> None:
    require_whole("network.nodes", nodes, least=3, most=MAX_NODES)
    require_whole("network.spans", spans)
    most = nodes * (nodes - 1) // 2
    if not nodes <= spans <= most:
        raise InputError(
            f"network.spans={spans} does not suit network.nodes={nodes}: a 2-connected network "
            f"of that size has {nodes} to {most} spans."
        )


def random_network(nodes: int, spans: int, seed: int) -> Network:
    """Scatter nodes over a square, join them by a short ring, then add short spans.

    The ring makes the network 2-connected at any density. Each further span joins a node of
    lowest degree to one of its nearest unjoined nodes.
    """
    require_size(nodes, spans)
    rng = random_stream(seed, "network")
    points = rng.uniform(0, SIDE_KM, (nodes, 2)).round(1)
    distance = np.linalg.norm(points[:, None] - points, axis=2)
    joined = np.eye(nodes, dtype=bool)
    ring = _short_ring(distance)
    joined[ring, np.roll(ring, 1)] = joined[np.roll(ring, 1), ring] = True
    for _ in range(spans - nodes):
        degree = joined.sum(axis=1)
        node = rng.choice(np.flatnonzero(degree == degree.min()))
        by_distance = np.argsort(distance[node], kind="stable")
        other = rng.choice(by_distance[~joined[node, by_distance]][:_NEIGHBOURS_TRIED])
        joined[node, other] = joined[other, node] = True
    names = [f"N{index + 1:0{len(str(nodes))}}" for index in range(nodes)]
    return Network.build(
        (
            Span(names[one], names[other], max(1.0, round(distance[one, other])))
            for one, other in combinations(range(nodes), 2)
            if joined[one, other]
        ),
        name=f"random ({nodes} nodes, {spans} spans)",
        positions={name: (x, y) for name, (x, y) in zip(names, points.tolist(), strict=True)},
    )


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
