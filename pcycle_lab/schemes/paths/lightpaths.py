"""The question of the schemes that switch whole lightpaths: ``dedicated``, ``shared``, ``fipp``."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from pcycle_lab.model.design import Design, Lightpath, Limits, Route, units_along
from pcycle_lab.model.kernel import Flags
from pcycle_lab.schemes.paths.problem import BackupProblem
from pcycle_lab.schemes.paths.question import BackupQuestion, backup_problem, plain
from pcycle_lab.schemes.paths.routes import SettledRoutes, settle_routes
from pcycle_lab.schemes.paths.search import PathFinder
from pcycle_lab.schemes.question import Instance


class LightpathQuestion(BackupQuestion):
    """A demand is the lightpaths of one route, once those in a trap have moved."""

    def __init__(self, instance: Instance, posed: BackupProblem, settled: SettledRoutes) -> None:
        super().__init__(instance, posed)
        self.settled = settled

    def design_of(self, plan: Any) -> Design:
        """Each lightpath with its backup, and the pool of spare units that they need."""
        posed = self.posed
        backed_up = (
            Lightpath(route, posed.topology.route_of(path), plain(units))
            for route, paths in zip(posed.routes, plan, strict=True)
            for path, units in sorted(paths.items())
        )
        return replace(self.design_with(backed_up), spare=self.pooled_spare(plan))

    def design_with(self, backed_up: Iterable[Lightpath]) -> Design:
        """A design with these lightpaths, those that have no backup, and any opposites.

        The working units come from the routes and not from ``backed_up``, so verification
        notices a method that loses a lightpath.
        """
        settled, bidirectional = self.settled, self.instance.model.bidirectional
        lightpaths = [entry for entry in backed_up if entry.units]
        lightpaths += [Lightpath(route, None, n) for route, n in settled.unprotected.items()]
        if bidirectional:
            lightpaths += [_opposite(entry) for entry in lightpaths]
        routed = (settled.protected | settled.unprotected).items()
        working = units_along((way, n) for route, n in routed for way in self.directions(route))
        return replace(
            self.bare_design(working),
            lightpaths=tuple(sorted(lightpaths, key=lambda entry: entry.route)),
            rerouted=settled.rerouted * (2 if bidirectional else 1),
        )


def settle_for_any_path(instance: Instance) -> SettledRoutes:
    """The routes of a scheme in which any path that avoids the failures will do as a backup."""
    topology = instance.topology
    finder, index = PathFinder(topology, Limits()), topology.network.node_index

    def has_backup(route: Route, banned: Flags) -> bool:
        weight = np.where(banned.repeat(2), np.inf, 1.0)
        return bool(finder.cheapest(index[route[0]], index[route[-1]], weight)[1])

    return settle_routes(instance, has_backup, node_disjoint=instance.failures.nodes)


def lightpath_problem(instance: Instance, settled: SettledRoutes) -> BackupProblem:
    """The problem whose demands are the protected routes."""
    routes, units = tuple(settled.protected), np.array(list(settled.protected.values()), np.int64)
    return backup_problem(
        instance, routes, units, settled.hits, settled.failure_count, settled.banned
    )


def _opposite(lightpath: Lightpath) -> Lightpath:
    backup = None if lightpath.backup is None else lightpath.backup[::-1]
    return Lightpath(lightpath.route[::-1], backup, lightpath.units)
