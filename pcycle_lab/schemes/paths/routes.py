"""Settling the routes of a path scheme: which stay, which move, and which get no backup."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from pcycle_lab.model.design import Route
from pcycle_lab.model.kernel import Flags, Ints
from pcycle_lab.schemes.paths.risks import Risks
from pcycle_lab.schemes.paths.traps import route_out_of_trap
from pcycle_lab.schemes.question import Instance

HasBackup = Callable[[Route, Flags], bool]
"""Whether a route has a backup that avoids the flagged spans, whatever the limits."""


@dataclass(frozen=True, eq=False)
class SettledRoutes:
    """The lightpaths on each route once traps are left, and what threatens those with a backup.

    Attributes:
        protected, unprotected: The lightpaths that can have a backup, and the rest. Both are sorted
            by route.
        rerouted: How many were moved.
        failure_count: How many distinct failures there are.
        hits, banned: For each protected route, the failures that hit it, and the spans that they
            take down.
    """

    protected: dict[Route, int]
    unprotected: dict[Route, int]
    rerouted: int
    failure_count: int
    hits: tuple[Ints, ...]
    banned: Flags


def settle_routes(
    instance: Instance, has_backup: HasBackup, *, node_disjoint: bool
) -> SettledRoutes:
    """Move each trapped lightpath to the shorter path of the shortest disjoint pair.

    If that path has no backup either, the lightpath stays where it was, unprotected.
    """
    topology = instance.topology
    lightpaths = instance.load.routes(topology)
    risks = Risks(topology, instance.failures)
    hitting = cache(risks.hitting)

    @cache
    def is_protectable(route: Route) -> bool:
        return len(hitting(route)) > 0 and has_backup(route, risks.spans_down(hitting(route)))

    @cache
    def way_out(source: str, target: str) -> Route:
        network, unit_cost = topology.network, topology.unit_cost(instance.model.cost)
        return route_out_of_trap(network, unit_cost, source, target, node_disjoint=node_disjoint)

    protected: Counter[Route] = Counter()
    unprotected: dict[Route, int] = {}
    rerouted = 0
    for route, units in sorted((+Counter(lightpaths)).items()):
        if is_protectable(route):
            protected[route] += units
        elif len(hitting(route)) and is_protectable(moved := way_out(route[0], route[-1])):
            protected[moved] += units
            rerouted += units
        else:
            unprotected[route] = units

    routes = sorted(protected)
    hits = tuple(map(hitting, routes))
    banned = np.array([risks.spans_down(failures) for failures in hits], bool)
    return SettledRoutes(
        {route: protected[route] for route in routes},
        unprotected,
        rerouted,
        risks.count,
        hits,
        banned.reshape(len(routes), topology.span_count),
    )
