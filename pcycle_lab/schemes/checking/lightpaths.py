"""The checks that hold wherever whole lightpaths are switched to a backup."""

from collections.abc import Callable, Iterator

from pcycle_lab.model.design import Design, Lightpath, Route
from pcycle_lab.schemes.checking.damage import Damage, parts_without
from pcycle_lab.schemes.checking.findings import Restoration
from pcycle_lab.schemes.checking.rules import Ruler, arrows


class LightpathCheck:
    """Holds each lightpath of a design against the failures that hit it."""

    def __init__(self, design: Design) -> None:
        self.design = design
        self.damage = Damage(design.network, design.failures.on(design.network))
        self.ruler = Ruler(design.network)

    def faults(self, can_have_backup: Callable[[Route], bool]) -> Iterator[str]:
        """The backups that are missing or useless."""
        for lightpath in self.design.lightpaths:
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

    def switched(self) -> list[Lightpath]:
        """The lightpaths that some failure hits, and whose backup joins their two ends."""
        return [
            lightpath
            for lightpath in self.design.lightpaths
            if lightpath.backup is not None
            and _same_ends(lightpath.route, lightpath.backup)
            and lightpath.units
            and self.damage.hitting(lightpath.route)
        ]

    def restoration(self, lightpath: Lightpath) -> Restoration:
        """The switch of all units of ``lightpath`` to its backup."""
        route, backup = lightpath.route, lightpath.backup or ()
        hits = len(self.damage.hitting(route))
        return Restoration(lightpath.units, None, backup, self.ruler.km(backup), route, hits)

    def _backup_faults(self, route: Route, backup: Route) -> Iterator[str]:
        if not _same_ends(route, backup):
            yield f"the backup {arrows(backup)} does not join the ends of {arrows(route)}"
        elif common := self.damage.hitting(route) & self.damage.breaking(backup):
            failure = self.damage.failures[min(common)]
            yield f"{failure} takes down both {arrows(route)} and its backup {arrows(backup)}"


def _same_ends(route: Route, backup: Route) -> bool:
    return (route[0], route[-1]) == (backup[0], backup[-1])
