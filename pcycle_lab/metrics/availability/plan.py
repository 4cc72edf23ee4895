"""The protection paths that a design has planned. In a cut, nothing is planned anew."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from pcycle_lab.model.design import Design, Route
from pcycle_lab.schemes.checking.findings import Restoration, Verification
from pcycle_lab.schemes.checking.rules import Ruler

_KM_DECIMALS = 6  # So that 0.1 + 0.2 km ties with 0.3 km.


def planned_paths(verification: Verification) -> Sequence[Restoration]:
    """The paths of a design that passed verification.

    Where cycles offer more than an arc or a route needs, the paths of fewest hops are used, then
    those of fewest km, then those of the cycle that is listed first. The verifier takes the same
    for an arc, but for a FIPP route it takes the backups that the design lists.
    """
    design = verification.design
    if design.anatomy.cycles and design.anatomy.end_to_end:
        return list(_shortest_offers(design))
    return verification.restorations


def wavelength_of(step: Restoration) -> int | None:
    """The wavelength that a path protects, or None where nodes convert."""
    return step.ring.wavelength if step.ring else None


def units_by_route(design: Design) -> dict[int | None, Counter[Route]]:
    """The lightpaths on each route, for each wavelength. Where nodes convert, that is None."""
    units: defaultdict[int | None, Counter[Route]] = defaultdict(Counter)
    for entry in design.lightpaths:
        if entry.units:
            units[entry.wavelength][entry.route] += entry.units
    return units


def _shortest_offers(design: Design) -> Iterator[Restoration]:
    ruler, offers = Ruler(design.network), defaultdict(list)
    for cycle in design.cycles:
        for route in cycle.protects:
            path = cycle.stretch(route[0], route[-1])
            offers[route].append(Restoration(cycle.copies, cycle, path, ruler.km(path), route))
    for route, left in units_by_route(design)[None].items():
        offers[route].sort(
            key=lambda offer: (offer.hops, round(offer.length_km or 0, _KM_DECIMALS))
        )
        for offer in offers[route]:
            if units := min(left, offer.units):
                yield offer if units == offer.units else replace(offer, units=units)
                left -= units
