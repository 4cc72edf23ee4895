"""The question of the schemes that switch whole lightpaths: ``dedicated``, ``shared``, ``fipp``."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from operator import attrgetter
from typing import Any

import numpy as np

from pcycle_lab.model.bulk import in_bulk
from pcycle_lab.model.design import Design, Lightpath, Route, units_along
from pcycle_lab.model.kernel import Flags
from pcycle_lab.model.network import Arc
from pcycle_lab.schemes.paths.detours import have_detours
from pcycle_lab.schemes.paths.problem import BackupProblem, end_nodes
from pcycle_lab.schemes.paths.question import BackupQuestion, backup_problem, plain
from pcycle_lab.schemes.paths.routes import SettledRoutes, settle_together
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
        return replace(
            self.bare_design(self._working()),
            lightpaths=tuple(sorted(lightpaths, key=attrgetter("route"))),
            rerouted=settled.rerouted * (2 if bidirectional else 1),
        )

    def _working(self) -> Counter[Arc]:
        """The routed units on each arc, once the trapped lightpaths have moved."""
        arcs, units = self.instance.topology.network.arcs, self.instance.load.units[0].tolist()
        working = Counter(dict(zip(arcs, units, strict=True)))
        for (old, new), count in self.settled.moved.items():
            working.subtract(units_along((way, count) for way in self.directions(old)))
            working.update(units_along((way, count) for way in self.directions(new)))
        return working


@in_bulk()
def settle_for_any_path(instance: Instance) -> SettledRoutes:
    """The routes of a scheme in which any path that avoids the failures will do as a backup."""
    topology = instance.topology

    def have_backups(routes: Sequence[Route], banned: Flags) -> Flags:
        return have_detours(topology, end_nodes(topology, routes), banned)

    return settle_together(instance, have_backups, node_disjoint=instance.failures.nodes)


def lightpath_problem(instance: Instance, settled: SettledRoutes) -> BackupProblem:
    """The problem whose demands are the protected routes."""
    routes, units = tuple(settled.protected), np.array(list(settled.protected.values()), np.int64)
    return backup_problem(
        instance, routes, units, settled.hits, settled.failure_count, settled.banned
    )


def _opposite(lightpath: Lightpath) -> Lightpath:
    backup = None if lightpath.backup is None else lightpath.backup[::-1]
    return Lightpath(lightpath.route[::-1], backup, lightpath.units)
