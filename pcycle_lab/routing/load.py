"""What a routing is, what it gives, and the steps that all routings share."""

import time
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Protocol

from pcycle_lab.errors import InputError
from pcycle_lab.model.bulk import in_bulk
from pcycle_lab.model.design import Lightpath
from pcycle_lab.model.kernel import Ints
from pcycle_lab.model.network import Arc, Network
from pcycle_lab.model.options import Model, Options
from pcycle_lab.model.topology import Topology
from pcycle_lab.traffic.demands import Demands, require_routable, require_symmetric

Path = tuple[int, ...]
"""A route as the indices of its arcs."""

Routes = dict[tuple[str, ...], int]
"""Lightpaths by the nodes of their route."""


@dataclass(frozen=True, eq=False)
class Load:
    """The working units of a network.

    Attributes:
        units: By layer and arc. There is one layer, or without conversion one a wavelength.
        fibres: The fibres in each direction of every span, with those that are kept for protection.
        paths: For each layer, the lightpaths on each route. In the bidirectional model it holds one
            of each two opposite lightpaths. It is empty if the units were given for each arc.
    """

    units: Ints
    fibres: int
    paths: Sequence[Counter[Path]] = field(default=(), repr=False)
    routing_s: float = 0.0

    def routes(self, topology: Topology, layer: int = 0) -> Routes:
        """The ``paths`` of one layer, by node names."""
        return {topology.route_of(path): count for path, count in self.paths[layer].items()}

    @in_bulk()
    def lightpaths(self, topology: Topology, model: Model) -> tuple[Lightpath, ...]:
        """All the lightpaths, as a design lists them."""
        listed: list[Lightpath] = []
        for layer in range(len(self.paths)):
            routes = self.routes(topology, layer)
            wavelength = layer if model.conversion == "none" else None
            listed += as_listed(
                with_opposites(routes) if model.bidirectional else routes, wavelength
            )
        return tuple(listed)


class Blocked(NamedTuple):
    """A lightpath found no free path. However many fibres, some arc gets ``least_peak`` units."""

    ends: Arc
    least_peak: float


class Routing(Protocol):
    """A way to give each lightpath a route."""

    def check(self, network: Network) -> None:
        """Refuse at once a network on which this routing cannot work."""

    def route(self, topology: Topology, demands: Demands, options: Options) -> Load:
        """Route the ``demands`` that :func:`route` has checked and ordered."""


def route(routing: Routing, topology: Topology, demands: Demands, options: Options) -> Load:
    """Check ``demands``, route them, and note how long that took."""
    started = time.perf_counter()
    routing.check(topology.network)
    load = routing.route(topology, _demands_to_route(topology.network, demands, options), options)
    return replace(load, routing_s=time.perf_counter() - started)


def _demands_to_route(network: Network, demands: Demands, options: Options) -> Demands:
    """The checked demands in name order, without those that need no lightpath.

    In the bidirectional model the two directions of a pair share their route, so only the one
    that starts at the first name is left.
    """
    require_routable(network, demands)
    pairs = sorted(pair for pair, count in demands.items() if count and pair[0] != pair[1])
    if options.model.bidirectional:
        require_symmetric(demands, "demands")
        pairs = [(source, target) for source, target in pairs if source < target]
    return {pair: demands[pair] for pair in pairs}


def with_opposites(routes: Routes) -> Routes:
    """``routes``, and as many lightpaths back along each."""
    both: Counter[tuple[str, ...]] = Counter(routes)
    both.update({nodes[::-1]: count for nodes, count in routes.items()})
    return dict(both)


def as_listed(routes: Routes, wavelength: int | None = None) -> tuple[Lightpath, ...]:
    """An entry for each route that has lightpaths, in the order of their node names."""
    return tuple(
        Lightpath(way, None, routes[way], wavelength) for way in sorted(routes) if routes[way]
    )


def on_enough_fibres(attempt: Callable[[int], Load | Blocked], options: Options) -> Load:
    """Call ``attempt(fibres)``, doubling the fibres if they are ``auto``, until nothing blocks.

    A number of fibres that is sure to block is not tried. Attempts do not get the
    ``protection_fibres``, which the load gains at the end.
    """
    fibres = 1 if options.fibres == "auto" else options.fibres - options.protection_fibres
    while not isinstance(outcome := attempt(fibres), Load):
        if options.fibres != "auto":
            raise InputError(
                f"With {options.capacity_keys}, a lightpath "
                f"{'→'.join(outcome.ends)} finds no free path. Raise either, or use fibres=auto."
            )
        fibres *= 2
        while fibres * options.wavelengths < outcome.least_peak:
            fibres *= 2
    return replace(outcome, fibres=fibres + options.protection_fibres)
