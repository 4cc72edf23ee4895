"""Cutting each span in turn and walking the rings to restore it.

Nothing here uses the methods' protection matrix, so an error there cannot hide itself.
"""

from collections import Counter, defaultdict
from functools import reduce
from operator import add

from pcycle_lab.model.design import Design, PCycle
from pcycle_lab.model.network import Arc
from pcycle_lab.schemes.checking.findings import Findings, Restoration
from pcycle_lab.schemes.checking.rules import Ruler, arrows, on_wavelength


def check(design: Design) -> Findings:
    """A p-cycle protects any arc between two of its nodes, unless it runs over that arc itself."""
    return cut_each_span(design, straddling=True)


def cut_each_span(design: Design, *, straddling: bool) -> Findings:
    """Restore each arc's units on the shortest stretches of ring that are still free."""
    needed: Counter[tuple[Arc, int | None]] = Counter()
    for entry in design.protected_working():
        needed[(entry.source, entry.target), entry.wavelength] += entry.units
    ruler = Ruler(design.network)
    tracks_at = defaultdict(list)
    for ring in design.rings():
        track = _Track(ring, ruler, straddling)
        for node in ring.nodes:
            tracks_at[node, ring.wavelength].append(track)

    faults, restorations = [], []
    for (cut, wavelength), units in needed.items():
        steps = _shortest_first(cut, units, tracks_at[cut[0], wavelength])
        restorations += steps
        if (restored := sum(step.units for step in steps)) < units:
            faults.append(
                f"cutting {cut[0]}–{cut[1]} restores {restored} of {units} units "
                f"{arrows(cut)}{on_wavelength(wavelength)}"
            )
    return faults, restorations


class _Track:
    """A ring laid out twice over, so that any walk along it is one slice.

    A walk of one hop runs over the cut itself. One of all hops but one goes round a span of the
    ring, and any other goes round a straddling span.
    """

    def __init__(self, ring: PCycle, ruler: Ruler, straddling: bool) -> None:
        self.ring, self.size = ring, len(ring.nodes)
        self.place = {node: index for index, node in enumerate(ring.nodes)}
        self.fewest_hops = 2 if straddling else self.size - 1
        self.nodes = ring.nodes * 2
        self._km = [ruler.km_of_arc[arc] for arc in ring.arcs] * 2

    def km(self, start: int, hops: int) -> float | None:
        """The length of a walk, or None if one of its spans has none."""
        try:
            return reduce(add, self._km[start : start + hops])  # sum() rounds by Python's version.
        except TypeError:
            return None


def _shortest_first(cut: Arc, units: int, tracks: list[_Track]) -> list[Restoration]:
    """Put ``units`` on the rings that pass the tail of ``cut``: by hops, then by km."""
    tail, head = cut
    walks = []
    for track in tracks:
        if head in track.place:
            start = track.place[tail]
            if (hops := (track.place[head] - start) % track.size) >= track.fewest_hops:
                walks.append((hops, track.km(start, hops), track, start))
    walks.sort(key=lambda walk: (walk[0], walk[1] or 0.0))
    steps = []
    for hops, length_km, track, start in walks:
        if not units:
            break
        carried, path = min(units, track.ring.copies), track.nodes[start : start + hops + 1]
        steps.append(Restoration(carried, track.ring, path, length_km, cut))
        units -= carried
    return steps
