"""Routings that choose every route before any is loaded: shortest paths, and the user's own."""

import heapq
import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain, groupby, pairwise
from typing import Any

import numpy as np

from pcycle_lab.errors import InputError
from pcycle_lab.model.bulk import in_bulk
from pcycle_lab.model.kernel import Ints
from pcycle_lab.model.network import Arc, Network, Span
from pcycle_lab.model.options import Options
from pcycle_lab.model.own_function import blaming, counts_by_nodes
from pcycle_lab.model.seeds import random_stream
from pcycle_lab.model.topology import Topology
from pcycle_lab.routing.load import Blocked, Load, Path, Routes, on_enough_fibres
from pcycle_lab.traffic.demands import Demands, exactly

_ROUTES = "a mapping {(node, node, …): lightpaths}"

_Step = tuple[int, int, int]
"""An arc, the node that it leads to, and its length."""


@dataclass(frozen=True)
class FewestHops:
    """All lightpaths of a pair take its path of fewest hops. Ties go by node names."""

    def check(self, network: Network) -> None:
        """It works on every network."""

    def length(self, span: Span) -> Any:
        """What a span adds to a path, which counts before its hops do."""
        return 0

    @in_bulk()
    def route(self, topology: Topology, demands: Demands, options: Options) -> Load:
        """Grow one tree of shortest paths from each source."""
        network, index = topology.network, topology.network.node_index
        lengths = [Fraction(self.length(span)) for span in network.spans]
        scale = math.lcm(*(length.denominator for length in lengths))  # Whole numbers add faster.
        leaving: list[list[_Step]] = [[] for _ in network.nodes]
        for arc, (tail, head) in enumerate(network.arcs):
            leaving[index[tail]].append((arc, index[head], int(scale * lengths[arc // 2])))
        paths: dict[Path, int] = {}
        for source, pairs in groupby(demands.items(), key=lambda demand: demand[0][0]):
            path_to = _shortest_paths(leaving, index[source])
            paths.update(sorted((path_to[index[target]], count) for (_, target), count in pairs))
        return _load_paths(network, Counter(paths), options)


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
        paths = {
            tuple(network.arc_index[arc] for arc in pairwise(nodes)): count
            for nodes, count in sorted(routes.items())
            if count
        }
        return _load_paths(network, Counter(paths), options)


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


def _load_paths(network: Network, paths: Counter[Path], options: Options) -> Load:
    """Put each lightpath on its route. Without conversion it takes the lowest free wavelength."""
    units = _units_on_arcs(network, paths, options)
    peak = int(units.max(initial=0))

    def attempt(fibres: int) -> Load | Blocked:
        if options.model.conversion == "none":
            placed = _place_first_fit(network, paths, options, fibres)
            return placed if isinstance(placed, Load) else Blocked(placed, peak)
        if peak > options.wavelengths * fibres:
            return Blocked(_first_blocked(network, paths, options, fibres), peak)
        return Load(units[None], fibres, [paths])

    return on_enough_fibres(attempt, options)


def _shortest_paths(leaving: list[list[_Step]], source: int) -> dict[int, Path]:
    """Dijkstra's algorithm on the labels (length, hops, arcs), which settle every tie.

    The arcs that leave a node are numbered in the order of their heads' names. So paths from one
    source are in the same order by their arcs as by their nodes.
    """
    settled: dict[int, Path] = {}
    fringe: list[tuple[int, int, Path, int]] = [(0, 0, (), source)]
    while fringe:
        length, hops, path, node = heapq.heappop(fringe)
        if node in settled:
            continue
        settled[node] = path
        for arc, head, arc_length in leaving[node]:
            if head not in settled:
                heapq.heappush(fringe, (length + arc_length, hops + 1, (*path, arc), head))
    return settled


def _require_path(network: Network, nodes: tuple[str, ...]) -> None:
    if len(set(nodes)) == len(nodes) > 1 and all(
        map(network.arc_index.__contains__, pairwise(nodes))
    ):
        return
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


def _units_on_arcs(network: Network, paths: Counter[Path], options: Options) -> Ints:
    arcs = np.fromiter(chain.from_iterable(paths), np.intp)
    counts = np.repeat(np.fromiter(paths.values(), float), np.fromiter(map(len, paths), np.intp))
    units = np.bincount(arcs, counts, len(network.arcs)).astype(np.int64)
    return units.reshape(-1, 2).sum(axis=1).repeat(2) if options.model.bidirectional else units


def _first_blocked(network: Network, paths: Counter[Path], options: Options, fibres: int) -> Arc:
    """The ends of the first route that overfills an arc, given that one does."""
    units, capacity = [0] * len(network.arcs), options.wavelengths * fibres
    for path, count in paths.items():
        arcs = _arcs_held(path, options)
        for arc in arcs:
            units[arc] += count
        if any(units[arc] > capacity for arc in arcs):
            break
    return _ends(network, path)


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
