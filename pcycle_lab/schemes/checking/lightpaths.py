"""The checks that hold wherever whole lightpaths are switched to a backup."""

import math
from collections.abc import Callable, Iterator
from itertools import compress

import numpy as np

from pcycle_lab.model.design import Design, Route
from pcycle_lab.schemes.checking.damage import Damage, parts_without
from pcycle_lab.schemes.checking.findings import Restoration
from pcycle_lab.schemes.checking.rules import arrows


class LightpathCheck:
    """Holds each lightpath of a design against the failures that hit it.

    Attributes:
        hits: Lightpaths by failures: True where the failure hits the lightpath's route.
        is_switched: For each lightpath: whether it has units, is hit, and has a backup that joins
            its two ends.
    """

    def __init__(self, design: Design) -> None:
        self.design = design
        self.damage = Damage(design.network, design.failures.on(design.network))
        self.hits = self.damage.hitting_each(design.route_walks)
        self._hit_counts = np.diff(self.hits.indptr)
        lightpaths = design.lightpaths
        self._has_backup = np.array([_same_ends(p.route, p.backup) for p in lightpaths], bool)
        has_units = np.array([entry.units > 0 for entry in lightpaths], bool)
        self.is_switched = self._has_backup & has_units & (self._hit_counts > 0)

    def faults(self, can_have_backup: Callable[[Route], bool]) -> Iterator[str]:
        """The backups that are missing or useless."""
        down_together = self.hits.multiply(self.damage.breaking_each(self.design.backup_walks))
        is_doubtful = ~self._has_backup | (down_together.sum(axis=1) > 0)
        for lightpath in compress(self.design.lightpaths, is_doubtful.tolist()):
            route = lightpath.route
            if lightpath.backup is not None:
                yield from self._backup_faults(route, lightpath.backup)
            elif self.damage.hitting(route) and can_have_backup(route):
                yield f"the lightpath {arrows(route)} could have a backup, but has none"

    def some_path_survives(self, route: Route) -> bool:
        """Whether one path between the route's ends avoids every failure that hits it."""
        hits = (self.damage.failures[index] for index in self.damage.hitting(route))
        part = parts_without(self.design.network, {arc for hit in hits for arc in hit.arcs})
        return part[route[0]] == part[route[-1]]

    def restorations(self) -> list[Restoration]:
        """For each lightpath that ``is_switched``, the switch of all its units to its backup."""
        lengths_km = self.design.backup_walks.lengths_km().tolist()
        entries = zip(self.design.lightpaths, lengths_km, self._hit_counts.tolist(), strict=True)
        return [
            Restoration(
                p.units, None, p.backup or (), None if math.isnan(km) else km, p.route, hits
            )
            for p, km, hits in compress(entries, self.is_switched.tolist())
        ]

    def _backup_faults(self, route: Route, backup: Route) -> Iterator[str]:
        if not _same_ends(route, backup):
            yield f"the backup {arrows(backup)} does not join the ends of {arrows(route)}"
        elif common := self.damage.hitting(route) & self.damage.breaking(backup):
            failure = self.damage.failures[min(common)]
            yield f"{failure} takes down both {arrows(route)} and its backup {arrows(backup)}"


def _same_ends(route: Route, backup: Route | None) -> bool:
    return backup is not None and route[0] == backup[0] and route[-1] == backup[-1]
