"""The user's own traffic: volumes from a file or a table, or a function that makes demands."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from pcycle_lab.errors import InputError
from pcycle_lab.model.network import Arc, Network
from pcycle_lab.model.options import require_positive
from pcycle_lab.model.own_function import blaming, counts_by_nodes
from pcycle_lab.traffic.demands import Demands, exactly, lightpath_limit, require_routable

_PAIRS = "a mapping {(source, target): lightpaths}"


@dataclass(frozen=True)
class Given:
    """Lightpaths that are known beforehand."""

    lightpaths: Demands

    def check(self, network: Network) -> None:
        """Refuse a demand that ``network`` cannot carry."""
        require_routable(network, self.lightpaths)

    def demands(self, network: Network, rng: np.random.Generator) -> Demands:
        """The same for every seed."""
        return self.lightpaths


class Weights(Given):
    """Demands that only weight the pairs of a simulation. Nothing routes them, so any will do."""

    @classmethod
    def of(cls, volumes: Mapping[Arc, Fraction]) -> "Weights":
        """Whole numbers in exactly the proportions of ``volumes``."""
        unit = math.lcm(*(volume.denominator for volume in volumes.values()))
        return cls({pair: int(volume * unit) for pair, volume in volumes.items()})

    def check(self, network: Network) -> None:
        """Refuse an unknown node."""
        for node in sorted({node for pair in self.lightpaths for node in pair}):
            network.require_node(node)


@dataclass(frozen=True)
class OwnTraffic:
    """The user's ``function(graph, rng) -> {(source, target): lightpaths}``."""

    function: Callable[..., Any]
    symmetric: bool = False
    scale: float = 1.0

    def check(self, network: Network) -> None:
        """Little is known before the function is called."""
        require_positive("traffic.scale", self.scale)

    def demands(self, network: Network, rng: np.random.Generator) -> Demands:
        """Call the function on a graph of its own, and check what it returns."""
        with blaming("traffic", self.function):
            returned = units_by_pair(self.function(network.to_graph(), rng))
            require_routable(network, returned)
            records = ((*pair, count) for pair, count in returned.items())
            return from_volumes(network, records, symmetric=self.symmetric, scale=self.scale)


def units_by_pair(units: Any) -> dict[Arc, int]:
    """Whole numbers by pair of node names, from a mapping or from a labelled pandas table."""
    if isinstance(units, np.ndarray):
        raise InputError(
            "An array names no nodes, so its order would be a guess. Label it: "
            "pandas.DataFrame(array, index=nodes, columns=nodes)."
        )
    if hasattr(units, "columns"):
        units = _cells_of(units)
    pairs = {}
    for nodes, count in counts_by_nodes(units, _PAIRS).items():
        if len(nodes) != 2:
            raise InputError(f"Expected {_PAIRS}, but one key is {nodes!r}.")
        pairs[nodes[0], nodes[1]] = count
    return pairs


def _cells_of(table: Any) -> Any:
    """A pandas table as a series by (source, target): a matrix, or a list of demands."""
    named = {str(column).lower(): column for column in table.columns}
    if "source" in named and "target" in named:
        ends = [named["source"], named["target"]]
        others = [column for column in table.columns if column not in ends]
        if len(others) != 1:
            raise InputError(
                f"A table of demands needs source, target and one column of lightpaths, but "
                f"beside the two it has {others or 'none'}. Select the three."
            )
        return table.set_index(ends)[others[0]]
    # An empty cell is how a pivot table says that a pair has no demand.
    return table.stack(future_stack=True).dropna()


def from_volumes(
    network: Network,
    records: Iterable[tuple[str, str, float]],
    *,
    channel: float = 1.0,
    symmetric: bool = False,
    scale: float = 1.0,
) -> Demands:
    """Add up each ordered pair's volumes, scale them, and round up to lightpaths of ``channel``."""
    require_positive("traffic.channel", channel)
    require_positive("traffic.scale", scale)
    factor = exactly(scale)
    volumes = {p: volume * factor for p, volume in added_up(records, symmetric=symmetric).items()}
    demands, limit = _lightpaths(volumes, channel), lightpath_limit(network)
    if (total := sum(demands.values())) > limit:
        raise InputError(
            f"The demands come to {total:,} lightpaths at traffic.channel={channel:.12g}, and "
            f"routing on this network stops at {limit:,}. {_remedy(volumes, channel, limit)}"
        )
    require_routable(network, demands)
    return demands


def added_up(records: Iterable[tuple[str, str, float]], *, symmetric: bool) -> dict[Arc, Fraction]:
    """Each ordered pair's volume. If ``symmetric``, both directions get the larger of the two."""
    volumes: dict[Arc, Fraction] = {}
    for source, target, volume in records:
        if source != target and volume:
            volumes[source, target] = volumes.get((source, target), 0) + exactly(volume)
    if symmetric:
        for (source, target), exact in list(volumes.items()):
            volumes[target, source] = max(exact, volumes.get((target, source), exact))
    return volumes


def _lightpaths(volumes: Mapping[Arc, Fraction], channel: float) -> dict[Arc, int]:
    size = exactly(channel)
    return {pair: math.ceil(volumes[pair] / size) for pair in sorted(volumes)}


def _remedy(volumes: Mapping[Arc, Fraction], channel: float, limit: int) -> str:
    """Offer the first power of ten that, as the channel, brings the lightpaths within ``limit``."""
    if len(volumes) > limit:
        return "Leave out some of the demands."
    total = sum(_lightpaths(volumes, channel).values())
    power = math.floor(math.log10(channel) + math.log10(total) - math.log10(limit))
    while (fewer := sum(_lightpaths(volumes, float(f"1e{power}")).values())) > limit:
        power += 1
    return f"traffic.channel={float(f'1e{power}'):.12g} would give {fewer:,}."
