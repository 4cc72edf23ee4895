"""A design: the working units, and the spare capacity that protects them under some scheme."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, pairwise

from pcycle_lab.model.failures import SPAN_CUTS, FailureSet
from pcycle_lab.model.network import Arc, Network, Span
from pcycle_lab.model.parts.schemes import SCHEMES, Anatomy
from pcycle_lab.model.walks import Walks

Route = tuple[str, ...]
"""A path, as its nodes in travel order."""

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
class Spare:
    """Spare units on one arc."""

    source: str
    target: str
    units: int


@dataclass(frozen=True)
class PCycle:
    """Copies of one directed cycle, its nodes in travel order.

    Under ``fipp``, each copy protects one lightpath on each of the routes in ``protects``.
    """

    nodes: tuple[str, ...]
    copies: int
    wavelength: int | None = None
    protects: tuple[Route, ...] = ()

    @property
    def arcs(self) -> list[Arc]:
        """The arcs on which each copy holds one spare unit."""
        return ring_arcs(self.nodes)

    def stretch(self, source: str, target: str) -> Route:
        """The way along the cycle from one of its nodes to another."""
        start = self.nodes.index(source)
        turned = self.nodes[start:] + self.nodes[:start]
        return turned[: turned.index(target) + 1]


@dataclass(frozen=True)
class Lightpath:
    """Lightpaths on one route; on one wavelength if nodes do not convert.

    Only the schemes that switch from end to end give them a ``backup``, where one is needed and
    possible.
    """

    route: Route
    backup: Route | None
    units: int
    wavelength: int | None = None


@dataclass(frozen=True)
class Detour:
    """Units that take ``path`` when the span between its two ends is cut."""

    path: Route
    units: int


@dataclass(frozen=True)
class Limits:
    """Inclusive limits on each cycle (or, without cycles, each protection path) and on each arc.

    ``arc_capacity`` is set only where capacity is enforced. ``wavelength_capacity`` then limits
    each wavelength of an arc, if nodes do not convert.
    """

    max_length_km: float | None = None
    max_hops: int | None = None
    arc_capacity: int | None = None
    wavelength_capacity: int | None = None


@dataclass(frozen=True)
class Design:
    """Spare capacity for a loaded network. Whether it suffices is for ``verify`` to say.

    Attributes:
        network, working: The network, and the working units on its arcs.
        cycles: The cycles of ``pcycle``, ``ring`` and ``fipp``. In the bidirectional mode
            ``pcycle`` lists a cycle once, and the other schemes list both directions of everything.
        mode: ``"unidirectional"`` or ``"bidirectional"``.
        unprotected: The network's bridges.
        limits: The limits that the design was made under.
        scheme, failures: How the working units are protected, and against what.
        spare: The spare units on each arc, or None where they are just those of ``cycles``.
        lightpaths: The routes behind ``working``, in both directions, if they are known.
        restoration: The detours of ``span``.
        rerouted: How many lightpaths were moved because their first route left no backup.
    """

    network: Network
    working: tuple[Working, ...]
    cycles: tuple[PCycle, ...]
    mode: str = "unidirectional"
    unprotected: tuple[Span, ...] = ()
    limits: Limits = Limits()
    scheme: str = "pcycle"
    failures: FailureSet = SPAN_CUTS
    spare: tuple[Spare, ...] | None = None
    lightpaths: tuple[Lightpath, ...] = ()
    restoration: tuple[Detour, ...] = ()
    rerouted: int = 0

    @property
    def anatomy(self) -> Anatomy:
        """Which parts a design of this scheme has."""
        return SCHEMES[self.scheme].anatomy

    @property
    def has_routes(self) -> bool:
        """False for ``traffic=working``, and for older files of the schemes that restore spans."""
        return self.anatomy.end_to_end or bool(self.lightpaths) or not self.working_units

    @cached_property
    def route_walks(self) -> Walks:
        """The route of each entry of ``lightpaths``."""
        return Walks.of(self.network, [entry.route for entry in self.lightpaths])

    @cached_property
    def backup_walks(self) -> Walks:
        """The backup of each entry of ``lightpaths``, with no hops where it has none."""
        return Walks.of(self.network, [entry.backup or () for entry in self.lightpaths])

    def rings(self) -> Iterator[PCycle]:
        """Each directed ring of spare units: a bidirectional cycle is one ring each way."""
        listed_once = self.mode == "bidirectional" and self.anatomy.version == 1
        for cycle in self.cycles:
            yield cycle
            if listed_once:
                yield replace(cycle, nodes=cycle.nodes[::-1])

    @property
    def cycles_used(self) -> int | None:
        """Distinct cycles, or None for a scheme without cycles.

        Each direction counts in the unidirectional mode, and each wavelength without conversion.
        """
        if not self.anatomy.cycles:
            return None
        as_listed = frozenset if self.mode == "bidirectional" else tuple
        return len({(frozenset(map(as_listed, c.arcs)), c.wavelength) for c in self.cycles})

    @property
    def working_units(self) -> int:
        """Working units, summed over arcs."""
        return sum(entry.units for entry in self.working)

    @property
    def unprotected_units(self) -> int:
        """Working units on bridges, and on every arc of a lightpath that has no backup."""
        return self.working_units - sum(entry.units for entry in self.protected_working())

    @property
    def spare_units(self) -> int:
        """Spare units, summed over arcs."""
        if self.spare is not None:
            return sum(entry.units for entry in self.spare)
        return sum(len(ring.nodes) * ring.copies for ring in self.rings())

    @property
    def total_units(self) -> int:
        """Working plus spare units, summed over arcs."""
        return self.working_units + self.spare_units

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
        """The working units that are meant to survive the cut of their span."""
        return self._protected_working.copy()

    @cached_property
    def _protected_working(self) -> list[Working]:
        working: Sequence[Working] = self.working
        if self.anatomy.end_to_end:
            backed_up = [entry.units if entry.backup else 0 for entry in self.lightpaths]
            on_arcs = self.route_walks.units_on_arcs(backed_up)[0].tolist()
            working = [Working(*a, n) for a, n in zip(self.network.arcs, on_arcs, strict=True) if n]
        excused = {arc for span in self.unprotected for arc in (span.ends, span.ends[::-1])}
        return [entry for entry in working if (entry.source, entry.target) not in excused]

    def working_by_arc(self) -> Counter[Arc]:
        """Working units on each arc, over all wavelengths."""
        return _by_arc(self.working)

    def spare_by_arc(self) -> Counter[Arc]:
        """Spare units on each arc, over all wavelengths."""
        return self._spare_by_arc.copy()

    @cached_property
    def _spare_by_arc(self) -> Counter[Arc]:
        return self.cycle_units_by_arc() if self.spare is None else _by_arc(self.spare)

    def cycle_units_by_arc(self) -> Counter[Arc]:
        """The units that the cycles hold on each arc."""
        return units_along((ring.nodes + ring.nodes[:1], ring.copies) for ring in self.rings())

    def load_by_wavelength(self) -> Counter[tuple[Arc, int | None]]:
        """Working units plus the cycles' on each arc and wavelength (None with conversion)."""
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
    """The arcs from each node to the next, and from the last back to the first."""
    return list(zip(nodes, [*nodes[1:], *nodes[:1]], strict=True))


def units_along(paths: Iterable[tuple[Route, int]]) -> Counter[Arc]:
    """The units on each arc, given paths and the units on each."""
    by_units = defaultdict(list)
    for path, units in paths:
        by_units[units].append(path)
    total: Counter[Arc] = Counter()
    for units, alike in by_units.items():  # Counting is much quicker than adding up.
        for arc, count in Counter(chain.from_iterable(map(pairwise, alike))).items():
            total[arc] += units * count
    return total


def _by_arc(entries: Iterable[Working | Spare]) -> Counter[Arc]:
    units: Counter[Arc] = Counter()
    for entry in entries:
        units[entry.source, entry.target] += entry.units
    return units
