"""Settling the routes of a path scheme: which stay, which move, and which get no backup."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import compress, pairwise

import numpy as np
from scipy.sparse import csr_array, vstack

from pcycle_lab.model.design import Route
from pcycle_lab.model.kernel import Flags, Ints
from pcycle_lab.schemes.paths.risks import Risks
from pcycle_lab.schemes.paths.traps import WaysOut
from pcycle_lab.schemes.question import Instance

_ROUTES_AT_ONCE = 4096  # Each has a flag for every span.

HasBackup = Callable[[Route, Flags], bool]
"""Whether a route has a backup that avoids the flagged spans, whatever the limits."""

HaveBackups = Callable[[Sequence[Route], Flags], Flags]
"""The same for many routes at once, each with a row of flags."""


@dataclass(frozen=True, eq=False)
class SettledRoutes:
    """The lightpaths on each route once traps are left, and what threatens those with a backup.

    Attributes:
        protected, unprotected: The lightpaths that can have a backup, and the rest. Both are sorted
            by route.
        moved: The lightpaths that left a trap, by their old and their new route.
        failure_count: How many distinct failures there are.
        hits, banned: For each protected route, the failures that hit it, and the spans that they
            take down.
    """

    protected: dict[Route, int]
    unprotected: dict[Route, int]
    moved: dict[tuple[Route, Route], int]
    failure_count: int
    hits: tuple[Ints, ...]
    banned: Flags

    @property
    def rerouted(self) -> int:
        """How many lightpaths were moved."""
        return sum(self.moved.values())


def settle_routes(
    instance: Instance, has_backup: HasBackup, *, node_disjoint: bool
) -> SettledRoutes:
    """:func:`settle_together`, asking once about each route that some failure hits."""
    known: dict[Route, bool] = {}

    def have_backups(routes: Sequence[Route], banned: Flags) -> Flags:
        for route, spans in zip(routes, banned, strict=True):
            if route not in known:
                known[route] = bool(spans.any()) and has_backup(route, spans)
        return np.array([known[route] for route in routes], bool)

    return settle_together(instance, have_backups, node_disjoint=node_disjoint)


def settle_together(
    instance: Instance, have_backups: HaveBackups, *, node_disjoint: bool
) -> SettledRoutes:
    """Move each trapped lightpath to the shorter path of the shortest disjoint pair.

    If that path has no backup either, the lightpath stays where it was, unprotected.
    """
    topology = instance.topology
    risks = Risks(topology, instance.failures)

    def examined(routes: Sequence[Route]) -> tuple[csr_array, Flags, Flags]:
        """The failures that hit each route, and whether it is protectable, or else trapped."""
        hits = risks.hitting(routes)
        is_hit, has_backup = np.diff(hits.indptr) > 0, np.zeros(len(routes), bool)
        for first in range(0, len(routes), _ROUTES_AT_ONCE):
            some = slice(first, first + _ROUTES_AT_ONCE)
            has_backup[some] = have_backups(routes[some], risks.spans_down(hits[some]))
        return hits, is_hit & has_backup, is_hit & ~has_backup

    unit_cost = topology.unit_cost(instance.model.cost)
    way_out = cache(WaysOut(topology.network, unit_cost, node_disjoint=node_disjoint).between)
    lightpaths = instance.load.routes(topology)
    routes = sorted(compress(lightpaths, lightpaths.values()))
    hits, protectable, is_trapped = examined(routes)
    trapped = list(compress(routes, is_trapped))
    ways_out = [way_out(route[0], route[-1]) for route in trapped]
    hits_on_ways_out, helps, _ = examined(ways_out)

    unprotected = {route: lightpaths[route] for route in compress(routes, ~protectable)}
    moves = compress(zip(trapped, ways_out, strict=True), helps)
    moved = {(route, way): unprotected.pop(route) for route, way in moves}
    protected = Counter({route: lightpaths[route] for route in compress(routes, protectable)})
    for (_, way), units in moved.items():
        protected[way] += units

    in_order = sorted(protected)
    row_of = {route: row for row, route in enumerate([*routes, *ways_out])}
    rows = np.array([row_of[route] for route in in_order], np.intp)
    hits = vstack([hits, hits_on_ways_out], format="csr")[rows]
    failures = hits.indices.astype(np.int32)
    return SettledRoutes(
        {route: protected[route] for route in in_order},
        unprotected,
        moved,
        risks.count,
        tuple(failures[start:end] for start, end in pairwise(hits.indptr.tolist())),
        risks.spans_down(hits),
    )
