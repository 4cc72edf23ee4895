"""Demands: how many lightpaths go from each node to each other."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import permutations

from pcycle_lab.errors import InputError
from pcycle_lab.network import Arc, Network
from pcycle_lab.options import require_positive, require_whole
from pcycle_lab.seeds import random_stream

Demands = Mapping[Arc, int]

MAX_LIGHTPATHS = 5_000_000
MAX_ROUTING_WORK = 2_000_000_000
"""Lightpaths times spans, which is what routing time grows with."""


def lightpath_limit(network: Network) -> int:
    return min(MAX_LIGHTPATHS, MAX_ROUTING_WORK // max(1, len(network.spans)))


def distributed(
    network: Network, seed: int, *, max_lightpaths: int = 10, symmetric: bool = False
) -> Demands:
    """Draw 0 to ``max_lightpaths`` for each ordered pair of connected nodes."""
    require_routable_draw(network, distributed_pairs(network), max_lightpaths)
    pairs = [pair for part in network.components for pair in permutations(part, 2)]
    return _draw(pairs, seed, max_lightpaths, symmetric)


def centralized(
    network: Network,
    seed: int,
    *,
    hub: str | None = None,
    max_lightpaths: int = 10,
    symmetric: bool = False,
) -> Demands:
    """Draw 0 to ``max_lightpaths`` to and from the hub for each node connected to it."""
    centre = default_hub(network) if hub is None else hub
    network.require_node(centre)
    others = next(part for part in network.components if centre in part)
    pairs = [p for node in others if node != centre for p in ((centre, node), (node, centre))]
    require_routable_draw(network, len(pairs), max_lightpaths)
    return _draw(pairs, seed, max_lightpaths, symmetric)


def default_hub(network: Network) -> str:
    """The node of highest degree, ties by name."""
    degree = Counter(tail for tail, _ in network.arcs)
    return min(network.nodes, key=lambda node: (-degree[node], node))


def distributed_pairs(network: Network) -> int:
    return sum(len(part) * (len(part) - 1) for part in network.components)


def require_routable_draw(network: Network, pairs: int, max_lightpaths: int) -> None:
    require_whole("traffic.max_lightpaths", max_lightpaths, least=0)
    expected, limit = pairs * max_lightpaths // 2, lightpath_limit(network)
    if expected > 0.95 * limit or pairs > MAX_LIGHTPATHS:
        raise InputError(
            f"{pairs:,} node pairs would draw about {expected:,} lightpaths, and routing on "
            f"{len(network.spans):,} spans stops at {limit:,}. Lower traffic.max_lightpaths, or "
            "use traffic=centralized or traffic=file."
        )


def from_volumes(
    network: Network,
    records: Iterable[tuple[str, str, float]],
    *,
    channel: float = 1.0,
    symmetric: bool = False,
) -> Demands:
    """Add up each ordered pair's volumes, then round up to lightpaths of ``channel`` each.

    If ``symmetric``, both directions of a pair get the larger of the two.
    """
    require_positive("traffic.channel", channel)
    volumes: dict[Arc, Fraction] = {}
    for source, target, volume in records:
        if source != target and volume:
            # In decimal, 2.1 / 0.3 is 7 lightpaths; in binary it would round up to 8.
            volumes[source, target] = volumes.get((source, target), 0) + Fraction(str(volume))
    if symmetric:
        for (source, target), exact in list(volumes.items()):
            volumes[target, source] = max(exact, volumes.get((target, source), exact))

    def lightpaths(size: float) -> dict[Arc, int]:
        exact_size = Fraction(str(size))
        return {pair: math.ceil(volumes[pair] / exact_size) for pair in sorted(volumes)}

    demands, limit = lightpaths(channel), lightpath_limit(network)
    total = sum(demands.values())
    if total > limit:
        remedy = "Leave out some of the demands."
        if len(demands) <= limit:
            power = math.floor(math.log10(channel) + math.log10(total) - math.log10(limit))
            while (fewer := sum(lightpaths(float(f"1e{power}")).values())) > limit:
                power += 1
            remedy = f"traffic.channel={float(f'1e{power}'):.12g} would give {fewer:,}."
        raise InputError(
            f"The demands come to {total:,} lightpaths at traffic.channel={channel:.12g}, and "
            f"routing on this network stops at {limit:,}. {remedy}"
        )
    require_connected(network, demands)
    return demands


def require_connected(network: Network, demands: Demands) -> None:
    part_of = {node: index for index, part in enumerate(network.components) for node in part}
    for (source, target), count in demands.items():
        network.require_node(source)
        network.require_node(target)
        if count and part_of[source] != part_of[target]:
            raise InputError(
                f"No path can carry the demand {source}→{target}: the two lie in different "
                "components of the network. Remove the demand, or add a span."
            )


def require_symmetric(units: Mapping[Arc, int], what: str) -> None:
    for (source, target), count in units.items():
        if (back := units.get((target, source), 0)) != count:
            raise InputError(
                f"model.mode=bidirectional needs symmetric {what}, but {source}→{target} has "
                f"{count} and {target}→{source} has {back}. Make them equal, or use "
                "model.mode=unidirectional."
            )


def _draw(pairs: list[Arc], seed: int, most: int, symmetric: bool) -> Demands:
    counts = random_stream(seed, "traffic").integers(0, most + 1, len(pairs)).tolist()
    drawn = dict(zip(pairs, counts, strict=True))
    if symmetric:
        drawn = {pair: drawn[min(pair, pair[::-1])] for pair in pairs}
    return {pair: count for pair, count in sorted(drawn.items()) if count}
