"""All that each pair of nodes could take in an empty network, as arrays for the loop."""

from typing import Annotated, NamedTuple

import numpy as np

from pcycle_lab.model.kernel import Flags, Ints
from pcycle_lab.model.topology import Topology
from pcycle_lab.schemes.pcycle.cycles import offsets
from pcycle_lab.simulation.envelope.cover import Cover
from pcycle_lab.simulation.paths import PathLists, routing_km
from pcycle_lab.simulation.spectrum import UNREACHED, LinkBand

WORD = 64
"""The units in one word of a bit mask."""


class RouteCatalogue(NamedTuple):
    """An *option* is a route in one part of the band. Only p-cycles make more than one part.

    Attributes:
        first_option: Pair ``p`` has the options from ``first_option[p]`` to before the next's.
        route, part, modulation: Those of each option.
        route_start, route_arcs: The routes, packed as in ``PathLists``.
        first_backup: Each route's backups, in the same way. A route that has none needs none.
        backup_start, backup_arcs, backup_modulation: The backups, packed too.
        widths: A block's width by modulation and size of request.
        part_masks: The units of each part, as words of bits.
        room: With conversion, the most units that routes and backups may take on each link.
        on_bridge: By arc. Nothing protects a bridge, so its cut starts no backup.
        link_shift: ``arc >> link_shift`` is the arc's link: itself, or its span.
        shared: Whether backups share units.
    """

    first_option: Annotated[Ints, "i8[]"]
    route: Annotated[Ints, "i4[]"]
    part: Annotated[Ints, "i4[]"]
    modulation: Annotated[Ints, "i4[]"]
    route_start: Annotated[Ints, "i8[]"]
    route_arcs: Annotated[Ints, "i4[]"]
    first_backup: Annotated[Ints, "i8[]"]
    backup_start: Annotated[Ints, "i8[]"]
    backup_arcs: Annotated[Ints, "i4[]"]
    backup_modulation: Annotated[Ints, "i4[]"]
    widths: Annotated[Ints, "i4[,]"]
    part_masks: Annotated[Ints, "u8[,]"]
    room: Annotated[Ints, "i4[]"]
    on_bridge: Annotated[Flags, "b1[]"]
    link_shift: Annotated[int, "int"]
    units: Annotated[int, "int"]
    conversion: Annotated[bool, "bool"]
    shared: Annotated[bool, "bool"]

    def arcs_of(self, option: int) -> list[int]:
        """The arcs of an option's route."""
        route = self.route[option]
        return list(self.route_arcs[self.route_start[route] : self.route_start[route + 1]].tolist())

    def arcs_of_backup(self, backup: int) -> list[int]:
        """The arcs of a backup."""
        start, end = self.backup_start[backup : backup + 2]
        return list(self.backup_arcs[start:end].tolist())


def catalogue_of(
    topology: Topology,
    band: LinkBand,
    routes: PathLists,
    cover: Cover,
    backups: PathLists | None = None,
    *,
    shared: bool = False,
) -> RouteCatalogue:
    """The options that the smallest request could take. With ``backups``, each route needs one."""
    km, widths, shift = routing_km(topology), band.widths(), int(band.bidirectional)

    def fits(modulation: Ints, units: int) -> Flags:
        return (modulation != UNREACHED) & (widths[modulation, 0] <= units)

    is_usable = routes.along(np.minimum, cover.room) > 0
    if backups is None:
        backups = PathLists(np.zeros(len(routes) + 1, np.int64), offsets([]), routes.arcs[:0])
    else:
        is_exposed = ~routes.along(np.logical_and, topology.on_bridge).astype(bool)
        reaches = fits(band.modulation_for(backups.along(np.add, km)), band.units)
        backups = backups.only(reaches & is_exposed[backups.owner])
        is_usable &= (np.diff(backups.first) > 0) | ~is_exposed

    route_km = routes.along(np.add, km)
    modulations = np.full((len(routes), len(cover.parts)), UNREACHED, np.int32)
    for place, part in enumerate(cover.parts):
        modulation = band.modulation_for(route_km + routes.along(np.maximum, part.added_km))
        offered = is_usable & fits(modulation, len(part.units))
        modulations[offered, place] = modulation[offered]
    route, part_place = np.nonzero(modulations != UNREACHED)
    return RouteCatalogue(
        offsets(np.bincount(routes.owner[route], minlength=len(routes.first) - 1)),
        route.astype(np.int32),
        part_place.astype(np.int32),
        modulations[route, part_place],
        routes.starts,
        routes.arcs,
        backups.first,
        backups.starts,
        backups.arcs,
        band.modulation_for(backups.along(np.add, km)),
        widths,
        np.array([_mask(part.units, band) for part in cover.parts]),
        cover.room[:: 1 << shift].astype(np.int32),
        topology.on_bridge,
        shift,
        band.units,
        band.conversion,
        shared,
    )


def _mask(units: range, band: LinkBand) -> Ints:
    bits = np.zeros(-(-band.units // WORD) * WORD, bool)
    bits[units.start : units.stop] = True
    return np.packbits(bits, bitorder="little").view("<u8").astype(np.uint64)
