"""A design: the working units, and the p-cycles that protect them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from pcycle_lab.network import Arc, Network, Span

LENGTH_TOLERANCE_KM = 1e-7
"""Limits are inclusive, also where a sum of decimal lengths is not exact in binary."""


@dataclass(frozen=True)
class Working:
    """Working units on one arc; on one wavelength if nodes do not convert."""

    source: str
    target: str
    units: int
    wavelength: int | None = None


@dataclass(frozen=True)
class PCycle:
    """Copies of one unity p-cycle, its nodes in travel order."""

    nodes: tuple[str, ...]
    copies: int
    wavelength: int | None = None

    @property
    def arcs(self) -> list[Arc]:
        return ring_arcs(self.nodes)


@dataclass(frozen=True)
class Limits:
    """Inclusive limits on each cycle and, where capacity is enforced, on each arc.

    ``wavelength_capacity`` limits each wavelength of an arc where nodes do not convert.
    """

    max_length_km: float | None = None
    max_hops: int | None = None
    arc_capacity: int | None = None
    wavelength_capacity: int | None = None


@dataclass(frozen=True)
class Design:
    """Spare capacity for a loaded network. ``unprotected`` lists its bridges."""

    network: Network
    working: tuple[Working, ...]
    cycles: tuple[PCycle, ...]
    mode: str = "unidirectional"
    unprotected: tuple[Span, ...] = ()
    limits: Limits = Limits()

    def rings(self) -> Iterator[PCycle]:
        """Each directed ring of spare units: a bidirectional cycle is one ring each way."""
        for cycle in self.cycles:
            yield cycle
            if self.mode == "bidirectional":
                yield replace(cycle, nodes=cycle.nodes[::-1])

    @property
    def working_units(self) -> int:
        return sum(entry.units for entry in self.working)

    @property
    def unprotected_units(self) -> int:
        return self.working_units - sum(entry.units for entry in self.protected_working())

    @property
    def spare_units(self) -> int:
        return sum(len(ring.nodes) * ring.copies for ring in self.rings())

    @property
    def redundancy(self) -> float | None:
        """Spare over protected working units, as a fraction; None with nothing to protect."""
        protected = self.working_units - self.unprotected_units
        return self.spare_units / protected if protected else None

    @property
    def redundancy_km(self) -> float | None:
        """:attr:`redundancy` with each unit weighted by its span's length, if that is known."""
        spare = self._unit_km(self.spare_by_arc())
        working = self._unit_km(_by_arc(self.protected_working()))
        return spare / working if working and spare is not None else None

    @property
    def spare_km(self) -> float | None:
        """Spare wavelength-kilometres, if the lengths are known."""
        return self._unit_km(self.spare_by_arc())

    def protected_working(self) -> list[Working]:
        excused = {frozenset(span.ends) for span in self.unprotected}
        return [w for w in self.working if frozenset((w.source, w.target)) not in excused]

    def working_by_arc(self) -> Counter[Arc]:
        return _by_arc(self.working)

    def spare_by_arc(self) -> Counter[Arc]:
        spare: Counter[Arc] = Counter()
        for ring in self.rings():
            spare.update(dict.fromkeys(ring.arcs, ring.copies))
        return spare

    def load_by_wavelength(self) -> Counter[tuple[Arc, int | None]]:
        """Working plus spare units on each arc and wavelength (None with conversion)."""
        load: Counter[tuple[Arc, int | None]] = Counter()
        for entry in self.working:
            load[(entry.source, entry.target), entry.wavelength] += entry.units
        for ring in self.rings():
            load.update({(arc, ring.wavelength): ring.copies for arc in ring.arcs})
        return load

    @property
    def peak_load(self) -> int:
        """The highest working plus spare on an arc."""
        return max((self.working_by_arc() + self.spare_by_arc()).values(), default=0)

    def fibres_needed(self, wavelengths: int) -> int:
        """Fibres per direction that hold working plus spare on the fullest arc."""
        if any(entry.wavelength is not None for entry in self.working):
            return max(self.load_by_wavelength().values())  # A fibre has each wavelength once.
        return -(-self.peak_load // wavelengths)

    def straddling(self, cycle: PCycle) -> list[Span]:
        """The spans that have both ends on ``cycle`` but are not part of it."""
        on_cycle = {frozenset(arc) for arc in cycle.arcs}
        visited = set(cycle.nodes)
        return [
            span
            for span in self.network.spans
            if visited.issuperset(span.ends) and frozenset(span.ends) not in on_cycle
        ]

    def _unit_km(self, units: Counter[Arc]) -> float | None:
        total = 0.0
        for arc, count in units.items():
            length_km = self.network.span(*arc).length_km
            if length_km is None:
                return None
            total += count * length_km
        return total


def ring_arcs(nodes: Sequence[str]) -> list[Arc]:
    return list(zip(nodes, [*nodes[1:], *nodes[:1]], strict=True))


def _by_arc(working: Sequence[Working]) -> Counter[Arc]:
    units: Counter[Arc] = Counter()
    for entry in working:
        units[entry.source, entry.target] += entry.units
    return units
