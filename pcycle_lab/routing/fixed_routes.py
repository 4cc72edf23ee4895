"""Routings that choose every route before any is loaded: shortest paths, and the user's own."""

import heapq
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import Any

import numpy as np

from pcycle_lab.errors import InputError
from pcycle_lab.model.network import Arc, Network, Span
from pcycle_lab.model.options import Options
from pcycle_lab.model.own_function import blaming, counts_by_nodes
from pcycle_lab.model.seeds import random_stream
from pcycle_lab.model.topology import Topology
from pcycle_lab.routing.load import Load, Path, Routes, on_enough_fibres
from pcycle_lab.traffic.demands import Demands, exactly

_ROUTES = "a mapping {(node, node, …): lightpaths}"


@dataclass(frozen=True)
class FewestHops:
    """All lightpaths of a pair take its path of fewest hops. Ties go by node names."""

    def check(self, network: Network) -> None:
        """It works on every network."""

    def length(self, span: Span) -> Any:
        """What a span adds to a path, which counts before its hops do."""
        return 0

    def route(self, topology: Topology, demands: Demands, options: Options) -> Load:
        """Grow one tree of shortest paths from each source."""
        network = topology.network
        neighbours: dict[str, list[tuple[str, Any]]] = {node: [] for node in network.nodes}
        for span in network.spans:
            km = self.length(span)
            neighbours[span.source].append((span.target, km))
            neighbours[span.target].append((span.source, km))
        routes: Routes = {}
        for source, pairs in groupby(demands, key=lambda pair: pair[0]):
            path_to = _shortest_paths(neighbours, source)
            routes |= {path_to[pair[1]]: demands[pair] for pair in pairs}
        return load_routes(network, routes, options)


class FewestKm(FewestHops):
    """All lightpaths of a pair take its shortest path in km. Ties go to fewer hops."""

    def check(self, network: Network) -> None:
        """Refuse a network in which a span has no length."""
        network.require_lengths("routing=km", bridges_too=True)

    def length(self, span: Span) -> Any:
        """Exact, so that 0.1 + 0.2 km ties with 0.3 km."""
        return exactly(span.length_km or 0.0)


@dataclass(frozen=True)
class OwnRouting:
    """The user's ``function(graph, demands, rng) -> {(node, node, …): lightpaths}``."""

    function: Callable[..., Any]

    def check(self, network: Network) -> None:
        """Nothing is known before the function is called."""

    def route(self, topology: Topology, demands: Demands, options: Options) -> Load:
        """Call the function on a graph and demands of its own, and check what it returns."""
        network, rng = topology.network, random_stream(options.seed, "routing")
        with blaming("routing", self.function):
            returned = self.function(network.to_graph(), dict(demands), rng)
            routes = counts_by_nodes(returned, _ROUTES)
            require_carried(network, routes, demands)
        return load_routes(network, routes, options)


def require_carried(network: Network, routes: Routes, demands: Demands) -> None:
    """Refuse ``routes`` unless they are simple paths that carry exactly ``demands``."""
    carried: Counter[Arc] = Counter()
    for nodes, count in routes.items():
        _require_path(network, nodes)
        carried[nodes[0], nodes[-1]] += count
    for pair in sorted({*carried, *demands}):
        asked = demands.get(pair, 0)
        if carried[pair] != asked:
            fault = "lost" if carried[pair] < asked else "invented"
            raise InputError(
                f"Lightpaths were {fault}: the demand {'→'.join(pair)} is {asked:,}, but its "
                f"routes carry {carried[pair]:,}."
            )


def load_routes(network: Network, routes: Routes, options: Options) -> Load:
    """Put each lightpath on its route. Without conversion it takes the lowest free wavelength."""
    paths = Counter(
        {
            tuple(network.arc_index[arc] for arc in pairwise(nodes)): count
            for nodes, count in sorted(routes.items())
            if count
        }
    )
    place = _place_with_conversion if options.model.conversion == "full" else _place_first_fit
    return on_enough_fibres(lambda fibres: place(network, paths, options, fibres), options)


def _shortest_paths(
    neighbours: dict[str, list[tuple[str, Any]]], source: str
) -> dict[str, tuple[str, ...]]:
    """Dijkstra's algorithm on the labels (km, hops, nodes), which settle every tie."""
    settled: dict[str, tuple[str, ...]] = {}
    fringe: list[tuple[Any, int, tuple[str, ...]]] = [(0, 0, (source,))]
    while fringe:
        km, hops, path = heapq.heappop(fringe)
        if path[-1] in settled:
            continue
        settled[path[-1]] = path
        for node, span_km in neighbours[path[-1]]:
            if node not in settled:
                heapq.heappush(fringe, (km + span_km, hops + 1, (*path, node)))
    return settled


def _require_path(network: Network, nodes: tuple[str, ...]) -> None:
    route = f"The route {'→'.join(nodes)} is no path"
    for node in nodes:
        network.require_node(node)
    if len(nodes) < 2:
        raise InputError(f"{route}: it needs at least two nodes.")
    if len(set(nodes)) < len(nodes):
        raise InputError(f"{route}: it visits a node twice.")
    for arc in pairwise(nodes):
        if arc not in network.arc_index:
            raise InputError(f"{route}: no span joins {arc[0]} and {arc[1]}.")


def _arcs_held(path: Path, options: Options) -> list[int]:
    opposite = [arc ^ 1 for arc in path] if options.model.bidirectional else []
    return [*path, *opposite]


def _ends(network: Network, path: Path) -> Arc:
    return network.arcs[path[0]][0], network.arcs[path[-1]][1]


def _place_with_conversion(
    network: Network, paths: Counter[Path], options: Options, fibres: int
) -> Load | Arc:
    units, capacity = [0] * len(network.arcs), options.wavelengths * fibres
    for path, count in paths.items():
        for arc in _arcs_held(path, options):
            units[arc] += count
            if units[arc] > capacity:
                return _ends(network, path)
    return Load(np.array([units], np.int64), fibres, [paths])


def _place_first_fit(
    network: Network, paths: Counter[Path], options: Options, fibres: int
) -> Load | Arc:
    """The longest routes go first, as they are the hardest to fit."""
    units = np.zeros((options.wavelengths, len(network.arcs)), np.int64)
    on_wavelength: list[Counter[Path]] = [Counter() for _ in units]
    for path in sorted(paths, key=len, reverse=True):
        arcs = _arcs_held(path, options)
        free = fibres - units[:, arcs].max(axis=1)
        if free.sum() < paths[path]:
            return _ends(network, path)
        taken_by_lower = np.cumsum(free) - free
        taken = np.clip(paths[path] - taken_by_lower, 0, free)
        units[:, arcs] += taken[:, None]
        for wavelength in np.flatnonzero(taken).tolist():
            on_wavelength[wavelength][path] = int(taken[wavelength])
    return Load(units, fibres, on_wavelength)
