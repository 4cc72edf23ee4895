"""Cutting each span in turn and walking the rings to restore it.

Nothing here uses the methods' protection matrix, so an error there cannot hide itself.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from pcycle_lab.design import LENGTH_TOLERANCE_KM, Design, PCycle
from pcycle_lab.network import Arc, span_key


@dataclass(frozen=True)
class Restoration:
    """Working units of a cut arc, and the ring and path that carry them instead."""

    units: int
    ring: PCycle
    path: tuple[str, ...]
    length_km: float | None

    @property
    def arc(self) -> Arc:
        return self.path[0], self.path[-1]

    @property
    def hops(self) -> int:
        return len(self.path) - 1


@dataclass(frozen=True)
class Verification:
    """One sentence for each fault, and how each cut is restored."""

    faults: tuple[str, ...]
    restorations: tuple[Restoration, ...]

    @property
    def ok(self) -> bool:
        return not self.faults


def verify(design: Design) -> Verification:
    """Cut every span, and check the design against its own limits.

    Units take the shortest protection path that is still free: by hops, then by km.
    """
    faults = list(_malformed(design))
    if faults:
        return Verification(tuple(faults), ())
    needed: Counter[tuple[Arc, int | None]] = Counter()
    for entry in design.protected_working():
        needed[(entry.source, entry.target), entry.wavelength] += entry.units
    km = {
        arc: design.network.spans[i // 2].length_km for arc, i in design.network.arc_index.items()
    }
    rings_at = defaultdict(list)
    for ring in design.rings():
        place = {node: index for index, node in enumerate(ring.nodes)}
        for node in ring.nodes:
            rings_at[node, ring.wavelength].append((ring, place))

    restorations = []
    for (arc, wavelength), units in needed.items():
        detours = [
            detour
            for ring, place in rings_at[arc[0], wavelength]
            if arc[1] in place and (detour := _walk(ring, place[arc[0]], arc, km))
        ]
        left = units
        for detour in sorted(detours, key=lambda d: (d.hops, d.length_km or 0.0)):
            if carried := min(left, detour.units):
                restorations.append(
                    Restoration(carried, detour.ring, detour.path, detour.length_km)
                )
                left -= carried
        if left:
            faults.append(
                f"cutting {arc[0]}–{arc[1]} restores {units - left} of {units} units "
                f"{arc[0]}→{arc[1]}{_on(wavelength)}"
            )
    return Verification((*faults, *_over_limits(design)), tuple(restorations))


def _walk(ring: PCycle, start: int, cut: Arc, km: dict[Arc, float | None]) -> Restoration | None:
    """Follow the ring from the tail of the cut arc to its head, unless the cut is in the way."""
    path = [cut[0]]
    length_km: float | None = 0.0
    while path[-1] != cut[1]:
        hop = path[-1], ring.nodes[(start + len(path)) % len(ring.nodes)]
        if hop == cut:
            return None
        hop_km = km[hop]
        length_km = None if length_km is None or hop_km is None else length_km + hop_km
        path.append(hop[1])
    return Restoration(ring.copies, ring, tuple(path), length_km)


def _malformed(design: Design) -> Iterator[str]:
    arcs = design.network.arc_index
    for cycle in design.cycles:
        if len(cycle.nodes) < 3 or len(set(cycle.nodes)) < len(cycle.nodes):
            yield f"{_named(cycle)} is not a simple cycle"
        elif missing := [arc for arc in cycle.arcs if arc not in arcs]:
            yield f"{_named(cycle)} uses {'–'.join(missing[0])}, which is no span"
        if not isinstance(cycle.copies, int) or cycle.copies < 1:
            yield f"{_named(cycle)} has {cycle.copies!r} copies"
    for entry in design.working:
        if (entry.source, entry.target) not in arcs:
            yield f"{entry.source}→{entry.target} has working units but is no span"
        if entry.units < 0:
            yield f"{entry.source}→{entry.target} has {entry.units} working units"
    bridges = {span.ends for span in design.network.bridges}
    for span in design.unprotected:
        if span_key(*span.ends) not in bridges:
            yield f"{span} is listed as unprotected but is no bridge"


def _over_limits(design: Design) -> Iterator[str]:
    limits = design.limits
    for cycle in design.cycles:
        if limits.max_hops is not None and len(cycle.nodes) > limits.max_hops:
            yield f"{_named(cycle)} has more than {limits.max_hops} hops"
        if limits.max_length_km is not None:
            lengths = [design.network.span(*arc).length_km for arc in cycle.arcs]
            if None in lengths:
                yield f"{_named(cycle)} has no known length to hold against the limit"
            elif sum(filter(None, lengths)) > limits.max_length_km + 2 * LENGTH_TOLERANCE_KM:
                yield f"{_named(cycle)} is longer than {limits.max_length_km:g} km"
    if limits.arc_capacity is not None:
        for arc, units in (design.working_by_arc() + design.spare_by_arc()).items():
            if units > limits.arc_capacity:
                yield f"{'→'.join(arc)} holds {units} units, but {limits.arc_capacity} fit"
    if (capacity := limits.wavelength_capacity) is not None:
        for (arc, wavelength), units in design.load_by_wavelength().items():
            if units > capacity:
                yield f"{'→'.join(arc)} holds {units} units{_on(wavelength)}, but {capacity} fit"


def _named(cycle: PCycle) -> str:
    return "the cycle " + "→".join(cycle.nodes)


def _on(wavelength: int | None) -> str:
    return "" if wavelength is None else f" on wavelength {wavelength}"
