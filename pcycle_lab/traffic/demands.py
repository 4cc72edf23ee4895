"""What traffic is, and the checks that all demands pass before they are routed."""

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import Protocol

import numpy as np

from pcycle_lab.errors import ClashError, InputError
from pcycle_lab.model.network import Arc, Network

Demands = Mapping[Arc, int]
"""Lightpaths by (source, target)."""

MAX_LIGHTPATHS = 5_000_000
MAX_ROUTING_WORK = 2_000_000_000
"""Lightpaths times spans, which is what routing time grows with."""


class Traffic(Protocol):
    """A way to come by demands."""

    def check(self, network: Network) -> None:
        """Refuse at once what could not work on ``network``, whatever the seed."""

    def demands(self, network: Network, rng: np.random.Generator) -> Demands:
        """The lightpaths of each pair. ``rng`` is the only source of random numbers."""


def lightpath_limit(network: Network) -> int:
    """The most lightpaths that are routed on ``network``."""
    return min(MAX_LIGHTPATHS, MAX_ROUTING_WORK // max(1, len(network.spans)))


def exactly(number: float) -> Fraction:
    """A number as it was typed. In decimal 2.1 / 0.3 is 7; in binary it would round up to 8."""
    return Fraction(str(number))


def scaled(demands: Demands, scale: float) -> Demands:
    """Each count times ``scale``, rounded up."""
    if scale == 1:
        return demands
    factor = exactly(scale)
    return {pair: math.ceil(count * factor) for pair, count in demands.items()}


def require_routable(network: Network, demands: Demands) -> None:
    """Refuse unknown nodes, a pair that no path joins, and more lightpaths than are routed."""
    part_of = {node: index for index, part in enumerate(network.components) for node in part}
    for (source, target), count in demands.items():
        if source not in part_of or target not in part_of:
            network.require_node(source)
            network.require_node(target)
        if count and part_of[source] != part_of[target]:
            raise InputError(
                f"No path can carry the demand {source}→{target}: the two lie in different "
                "components of the network. Remove the demand, or add a span."
            )
    if (total := sum(demands.values())) > (limit := lightpath_limit(network)):
        raise InputError(f"{total:,} lightpaths are too many: routing stops at {limit:,}.")


def require_symmetric(units: Mapping[Arc, int], what: str) -> None:
    """Refuse ``units`` unless each pair has as many one way as the other."""
    for (source, target), count in units.items():
        if (back := units.get((target, source), 0)) != count:
            raise ClashError(
                f"model.mode=bidirectional needs symmetric {what}, but {source}→{target} has "
                f"{count} and {target}→{source} has {back}. Make them equal, or use "
                "model.mode=unidirectional."
            )
