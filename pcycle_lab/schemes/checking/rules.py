"""The rules that hold in every scheme: a design is well formed, and keeps to its limits."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import filterfalse, pairwise

from pcycle_lab.model.design import (
    LENGTH_TOLERANCE_KM,
    Design,
    Lightpath,
    PCycle,
    Route,
    units_along,
)
from pcycle_lab.model.failures import Failure
from pcycle_lab.model.network import Arc, Network, span_key


class Ruler:
    """Measures paths on a network."""

    def __init__(self, network: Network) -> None:
        self.km_of_arc = {
            arc: network.spans[i // 2].length_km for arc, i in network.arc_index.items()
        }

    def km(self, path: Route) -> float | None:
        """The length of ``path``, or None if one of its spans has none."""
        total = 0.0
        for arc in pairwise(path):
            if (length_km := self.km_of_arc[arc]) is None:
                return None
            total += length_km
        return total


def malformed(design: Design) -> Iterator[str]:
    """The faults that make it meaningless to play failures on a design."""
    network = design.network
    for cycle in design.cycles:
        yield from _malformed_cycle(network, cycle)
    for kind, entries in (("working", design.working), ("spare", design.spare or ())):
        for entry in entries:
            arc = entry.source, entry.target
            if arc not in network.arc_index:
                yield f"{arrows(arc)} has {kind} units but is no span"
            if entry.units < 0:
                yield f"{arrows(arc)} has {entry.units} {kind} units"
    for kind, path, units in _paths(design, _doubtful_lightpaths(design)):
        yield from _malformed_path(network, kind, path, units)
    if not design.anatomy.end_to_end and any(entry.backup for entry in design.lightpaths):
        yield f"the scheme {design.scheme} restores spans, so its lightpaths can have no backup"
    yield from _malformed_excuses(design)
    yield from _malformed_failures(design)


def over_limits(design: Design) -> Iterator[str]:
    """The cycles or protection paths that are too long, and the arcs that are too full."""
    yield from _too_long(design)
    limits = design.limits
    if limits.arc_capacity is not None:
        for arc, units in (design.working_by_arc() + design.spare_by_arc()).items():
            if units > limits.arc_capacity:
                yield f"{arrows(arc)} holds {units} units, but {limits.arc_capacity} fit"
    if (capacity := limits.wavelength_capacity) is not None:
        for (arc, wavelength), units in design.load_by_wavelength().items():
            if units > capacity:
                where = on_wavelength(wavelength)
                yield f"{arrows(arc)} holds {units} units{where}, but {capacity} fit"


def working_unlike_routes(design: Design) -> Iterator[str]:
    """The arcs on which the lightpaths do not add up to the working units of each wavelength."""
    if not design.has_routes:
        return
    working: defaultdict[int | None, Counter[Arc]] = defaultdict(Counter)
    for entry in design.working:
        working[entry.wavelength][entry.source, entry.target] += entry.units
    on_wavelengths = [lightpath.wavelength for lightpath in design.lightpaths]
    layer_of = {each: layer for layer, each in enumerate(dict.fromkeys(on_wavelengths))}
    by_layer = design.route_walks.units_on_arcs(
        [lightpath.units for lightpath in design.lightpaths],
        [layer_of[wavelength] for wavelength in on_wavelengths],
    ).tolist()
    for wavelength in dict.fromkeys([*working, *layer_of]):
        stated, routed = working[wavelength], Counter[Arc]()
        if wavelength in layer_of:
            routed.update(
                dict(zip(design.network.arcs, by_layer[layer_of[wavelength]], strict=True))
            )
        for arc in sorted(stated.keys() | routed.keys()):
            if stated[arc] != routed[arc]:
                units = f"{stated[arc]} working units{on_wavelength(wavelength)}"
                yield f"{arrows(arc)} has {units}, but {routed[arc]} routed"


def spare_unlike_cycles(design: Design) -> Iterator[str]:
    """The arcs whose stated spare units are not just those of the cycles."""
    if design.spare is None:
        return
    stated, held = design.spare_by_arc(), design.cycle_units_by_arc()
    for arc in sorted(stated.keys() | held.keys()):
        if stated[arc] != held[arc]:
            yield f"{arrows(arc)} has {stated[arc]} spare units, but its cycles hold {held[arc]}"


def lacking_spare(
    lit: Iterable[tuple[Route, int]], spare: Counter[Arc], when: Failure | str
) -> Iterator[str]:
    """The arcs that have too few spare units for these paths and their units, all at once."""
    occasion = when if isinstance(when, str) else f"when {when} fails"
    for arc, units in units_along(lit).items():
        if units > spare[arc]:
            yield f"{arrows(arc)} has {spare[arc]} spare units, but needs {units} {occasion}"


def arrows(path: Route) -> str:
    """A path as a fault names it: ``A→B→C``."""
    return "→".join(path)


def on_wavelength(wavelength: int | None) -> str:
    """The words that name a wavelength in a fault, and none where nodes convert."""
    return "" if wavelength is None else f" on wavelength {wavelength}"


def _doubtful_lightpaths(design: Design) -> list[Lightpath]:
    """The lightpaths that may be malformed. Finding them is far quicker than wording each check."""
    astray = {*design.route_walks.astray().tolist(), *design.backup_walks.astray().tolist()}
    return [
        entry
        for place, entry in enumerate(design.lightpaths)
        if place in astray
        or not _is_simple(entry.route)
        or (entry.backup is not None and not _is_simple(entry.backup))
        or not _is_count(entry.units)
    ]


def _is_simple(path: Route) -> bool:
    return len(set(path)) == len(path) >= 2


def _is_count(units: int) -> bool:
    return isinstance(units, int) and units >= 0


def _paths(design: Design, lightpaths: Iterable[Lightpath]) -> Iterator[tuple[str, Route, int]]:
    """The paths of ``lightpaths`` and all others that the design names, with kind and units."""
    for detour in design.restoration:
        yield "detour", detour.path, detour.units
    for lightpath in lightpaths:
        yield "route", lightpath.route, lightpath.units
        if lightpath.backup is not None:
            yield "backup", lightpath.backup, 0
    for route in dict.fromkeys(route for cycle in design.cycles for route in cycle.protects):
        yield "protected route", route, 0


def _malformed_cycle(network: Network, cycle: PCycle) -> Iterator[str]:
    name = f"the cycle {arrows(cycle.nodes)}"
    if len(cycle.nodes) < 3 or len(set(cycle.nodes)) < len(cycle.nodes):
        yield f"{name} is not a simple cycle"
    elif missing := [arc for arc in cycle.arcs if arc not in network.arc_index]:
        yield f"{name} uses {'–'.join(missing[0])}, which is no span"
    if not isinstance(cycle.copies, int) or cycle.copies < 1:
        yield f"{name} has {cycle.copies!r} copies"


def _malformed_path(network: Network, kind: str, path: Route, units: int) -> Iterator[str]:
    if not _is_simple(path):
        yield f"the {kind} {arrows(path)} is not a simple path"
    elif missing := next(filterfalse(network.arc_index.__contains__, pairwise(path)), None):
        yield f"the {kind} {arrows(path)} uses {'–'.join(missing)}, which is no span"
    if not _is_count(units):
        yield f"the {kind} {arrows(path)} has {units!r} units"


def _malformed_excuses(design: Design) -> Iterator[str]:
    for span in design.unprotected:
        if span_key(*span.ends) not in (bridge.ends for bridge in design.network.bridges):
            yield f"{span} is listed as unprotected but is no bridge"


def _malformed_failures(design: Design) -> Iterator[str]:
    if not design.anatomy.end_to_end and not design.failures.spans_only:
        yield f"the scheme {design.scheme} protects against span cuts only, not nodes or groups"
    for group in design.failures.groups:
        for ends in group.spans:
            if ends not in design.network.arc_index:
                yield f"the group {group.name} holds {'–'.join(ends)}, which is no span"


def _too_long(design: Design) -> Iterator[str]:
    most_hops, most_km = design.limits.max_hops, design.limits.max_length_km
    if most_hops is None and most_km is None:
        return
    ruler = Ruler(design.network)
    for kind, nodes in _limited(design):
        path = nodes + nodes[:1] if kind == "cycle" else nodes
        if most_hops is not None and len(path) - 1 > most_hops:
            yield f"the {kind} {arrows(nodes)} has more than {most_hops} hops"
        if most_km is None:
            continue
        if (length_km := ruler.km(path)) is None:
            yield f"the {kind} {arrows(nodes)} has no known length to hold against the limit"
        elif length_km > most_km + 2 * LENGTH_TOLERANCE_KM:
            yield f"the {kind} {arrows(nodes)} is longer than {most_km:g} km"


def _limited(design: Design) -> Iterable[tuple[str, Route]]:
    """What the limits apply to, each once: the cycles, or without cycles the protection paths."""
    if design.anatomy.cycles:
        return dict.fromkeys(("cycle", cycle.nodes) for cycle in design.cycles)
    paths = _paths(design, design.lightpaths)
    return dict.fromkeys((kind, path) for kind, path, _ in paths if kind != "route")
