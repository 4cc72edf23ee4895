"""Generated traffic: the letter's two random patterns, uniform traffic and the gravity model.

In a network of several components, every pattern stays inside each.
"""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from pcycle_lab.errors import ClashError, InputError
from pcycle_lab.model.network import Arc, Network
from pcycle_lab.model.options import require_positive, require_whole
from pcycle_lab.model.parts.traffic import (
    CentralizedKeys,
    DistributedKeys,
    GravityKeys,
    UniformKeys,
)
from pcycle_lab.traffic.demands import MAX_LIGHTPATHS, Demands, lightpath_limit, scaled

GRAVITY_LIGHTPATHS_PER_PAIR = 5
"""The mean of the letter's draws, so that both patterns load a network alike."""

_MARGIN_FOR_DRAWS = 0.95  # A draw may come out above its mean.


@dataclass(frozen=True)
class Distributed(DistributedKeys):
    """Draw 0 to ``max_lightpaths`` for each ordered pair of nodes."""

    def check(self, network: Network) -> None:
        """Refuse a draw that would be too large to route."""
        require_whole("traffic.max_lightpaths", self.max_lightpaths, least=0)
        pairs = self._pair_count(network)
        expected = pairs * self.max_lightpaths / 2
        _require_size(network, pairs, expected, self.scale, "max_lightpaths", _MARGIN_FOR_DRAWS)

    def demands(self, network: Network, rng: np.random.Generator) -> Demands:
        """One draw. If ``symmetric``, the draw from a pair's first name serves both ways."""
        pairs = self._pairs(network)
        counts = rng.integers(0, self.max_lightpaths + 1, len(pairs)).tolist()
        drawn = dict(zip(pairs, counts, strict=True))
        if self.symmetric:
            drawn = {pair: drawn[min(pair, pair[::-1])] for pair in pairs}
        return scaled({pair: count for pair, count in sorted(drawn.items()) if count}, self.scale)

    def _pair_count(self, network: Network) -> int:
        return _connected_pair_count(network)

    def _pairs(self, network: Network) -> list[Arc]:
        return _connected_pairs(network)


@dataclass(frozen=True)
class Centralized(Distributed, CentralizedKeys):
    """Draw 0 to ``max_lightpaths`` to and from the hub for each other node."""

    def check(self, network: Network) -> None:
        """Also refuse a hub that the network does not have."""
        try:
            network.require_node(self.hub_of(network))
        except InputError as error:
            raise ClashError(
                f"traffic.hub on {network.name or 'the network'}: {error}", "traffic"
            ) from None
        super().check(network)

    def hub_of(self, network: Network) -> str:
        """The given hub, or else the node of highest degree, ties by name."""
        if self.hub is not None:
            return self.hub
        degree = _degrees(network)
        return min(network.nodes, key=lambda node: (-degree[node], node))

    def _pair_count(self, network: Network) -> int:
        return 2 * len(network.nodes)

    def _pairs(self, network: Network) -> list[Arc]:
        hub = self.hub_of(network)
        reached = next(part for part in network.components if hub in part)
        return [pair for node in reached if node != hub for pair in ((hub, node), (node, hub))]


@dataclass(frozen=True)
class Uniform(UniformKeys):
    """The same number of ``lightpaths`` for each ordered pair, which is always symmetric."""

    def check(self, network: Network) -> None:
        """Refuse more lightpaths than are routed."""
        require_whole("traffic.lightpaths", self.lightpaths, least=0)
        pairs = _connected_pair_count(network)
        _require_size(network, pairs, pairs * self.lightpaths, self.scale, "lightpaths")

    def demands(self, network: Network, rng: np.random.Generator) -> Demands:
        """The same for every seed."""
        return scaled(dict.fromkeys(_connected_pairs(network), self.lightpaths), self.scale)


@dataclass(frozen=True)
class Gravity(GravityKeys):
    """Share ``total`` lightpaths out among the ordered pairs by the degrees of their ends.

    The pair (s, t) is owed total · deg(s) deg(t) / Σ deg(u) deg(v). It gets the whole part of
    that, and the lightpaths left over go to the largest remainders, ties by name.
    """

    def check(self, network: Network) -> None:
        """Refuse a total that is too large, or that cannot be split evenly between both ways."""
        total = self._total(network)
        require_whole("traffic.total", total, least=0)
        if self.symmetric and total % 2:
            raise ClashError(f"traffic.total={total} is odd, and symmetric traffic needs pairs.")
        _require_size(network, _connected_pair_count(network), total, self.scale, "total")

    def demands(self, network: Network, rng: np.random.Generator) -> Demands:
        """The same for every seed."""
        degree, total = _degrees(network), self._total(network)
        weights = {pair: degree[pair[0]] * degree[pair[1]] for pair in _connected_pairs(network)}
        if self.symmetric:
            one_way = {pair: weight for pair, weight in weights.items() if pair[0] < pair[1]}
            shares = _share_out(total // 2, one_way)
            shares |= {(target, source): count for (source, target), count in shares.items()}
        else:
            shares = _share_out(total, weights)
        return scaled({pair: count for pair, count in sorted(shares.items()) if count}, self.scale)

    def _total(self, network: Network) -> int:
        if self.total is None:
            return GRAVITY_LIGHTPATHS_PER_PAIR * _connected_pair_count(network)
        return self.total


def _share_out(total: int, weights: Mapping[Arc, int]) -> dict[Arc, int]:
    """The method of largest remainders, in whole numbers so that ties are exact."""
    all_weight = sum(weights.values())
    shares, remainders = {}, {}
    for pair, weight in weights.items():
        shares[pair], remainders[pair] = divmod(total * weight, all_weight)
    left_over = total - sum(shares.values())
    for pair in sorted(weights, key=lambda pair: (-remainders[pair], pair))[:left_over]:
        shares[pair] += 1
    return shares


def _degrees(network: Network) -> Counter[str]:
    return Counter(tail for tail, _ in network.arcs)


def _connected_pairs(network: Network) -> list[Arc]:
    return [pair for part in network.components for pair in permutations(part, 2)]


def _connected_pair_count(network: Network) -> int:
    return sum(len(part) * (len(part) - 1) for part in network.components)


def _require_size(
    network: Network, pairs: int, lightpaths: float, scale: float, key: str, margin: float = 1.0
) -> None:
    require_positive("traffic.scale", scale)
    limit = lightpath_limit(network)
    if lightpaths * scale > margin * limit or pairs > MAX_LIGHTPATHS:
        lower = f"traffic.{key}" if scale <= 1 else f"traffic.{key} or traffic.scale"
        raise InputError(
            f"{pairs:,} node pairs would get about {lightpaths * scale:,.0f} lightpaths, and "
            f"routing on {len(network.spans):,} spans stops at {limit:,}. Lower {lower}, or use "
            "traffic=centralized or traffic=file."
        )
