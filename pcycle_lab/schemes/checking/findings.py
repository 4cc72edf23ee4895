"""What verification finds: the faults of a design, and how it answers each failure."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise

from pcycle_lab.model.design import Design, PCycle, Route
from pcycle_lab.model.failures import Failure
from pcycle_lab.model.network import Arc
from pcycle_lab.schemes.checking.damage import parts_without


@dataclass(frozen=True)
class Restoration:
    """Working units, and the path that carries them when a failure hits.

    Attributes:
        units: How many are switched.
        ring: The directed cycle that ``path`` runs along, or None in a scheme without cycles.
        path, length_km: What the units are switched to, and its length if that is known.
        route: What they are switched from: the arc of a cut span, or a lightpath's whole route.
        hits: How many of the design's failures start this restoration.
    """

    units: int
    ring: PCycle | None
    path: Route
    length_km: float | None
    route: Route
    hits: int = 1

    @property
    def arc(self) -> Arc:
        """The two nodes that switch. Where a span is restored, this is its cut arc."""
        return self.path[0], self.path[-1]

    @property
    def hops(self) -> int:
        """The number of spans on ``path``."""
        return len(self.path) - 1


@dataclass(frozen=True)
class Aftermath:
    """One failure, played on a design.

    Units are counted by route: a lightpath's in the path schemes, and otherwise an arc's two ends.
    Each broken unit is either restored, or excused, or short.

    Attributes:
        failure: What failed.
        broken: The working units that lose a span.
        restorations: Those of them that are carried another way.
        excused: Those that the design does not claim to protect: their ends are parted (by a
            bridge, or the loss of an end node), or they are lightpaths without a backup.
        short: The rest. In a right design, none of its own failures leaves any.
    """

    failure: Failure
    broken: Counter[Route]
    restorations: tuple[Restoration, ...]
    excused: Counter[Route]
    short: Counter[Route]


@dataclass(frozen=True)
class Verification:
    """One sentence for each fault of a design, and the restorations that the design plans.

    A design that is malformed, say with a cycle over a span that does not exist, has none.
    """

    faults: tuple[str, ...]
    restorations: tuple[Restoration, ...]
    design: Design = field(repr=False, compare=False)

    @property
    def ok(self) -> bool:
        """Whether every failure is survived, and every limit is kept."""
        return not self.faults

    @property
    def failures(self) -> tuple[Failure, ...]:
        """The failures that the design must survive, with those that hit nothing."""
        return self.design.failures.on(self.design.network)

    def play(self, failure: Failure) -> Aftermath:
        """What happens in ``failure``, which need not be one that the design was made for.

        Nothing is planned anew. The planned restorations start in their order, as far as their
        paths are whole and their spare units are still free.
        """
        down = failure.arcs
        part = parts_without(self.design.network, down)
        broken: Counter[Route] = Counter()
        for arc in sorted(down):
            for route in self._routes_over.get(arc, ()):
                broken[route] = self._units_on[route]
        parted = Counter({r: n for r, n in broken.items() if part.get(r[0]) != part.get(r[-1])})
        excused = parted | (broken & self._without_backup)
        planned = (step for route in broken for step in self._planned_for.get(route, ()))
        started = tuple(self._start(s for s in planned if down.isdisjoint(pairwise(s.path))))
        short = broken - excused
        for step in started:
            short[step.route] -= step.units
        return Aftermath(failure, broken, started, excused, +short)

    def _start(self, steps: Iterable[Restoration]) -> Iterator[Restoration]:
        """Give each step the spare units that are left: its own cycle's, or else the pool's."""
        taken: Counter[tuple[int, Arc]] = Counter()
        for step in steps:
            arcs, owner = list(pairwise(step.path)), id(step.ring)
            held = [step.ring.copies if step.ring else self._spare[arc] for arc in arcs]
            free = min(units - taken[owner, arc] for arc, units in zip(arcs, held, strict=True))
            if (units := min(step.units, free)) > 0:
                taken.update({(owner, arc): units for arc in arcs})
                yield step if units == step.units else replace(step, units=units)

    @cached_property
    def _spare(self) -> Counter[Arc]:
        return self.design.spare_by_arc()

    @cached_property
    def _units_on(self) -> Counter[Route]:
        units: Counter[Route] = Counter()
        if self.design.anatomy.end_to_end:
            for lightpath in self.design.lightpaths:
                units[lightpath.route] += lightpath.units
        else:
            units.update(self.design.working_by_arc())
        return +units

    @cached_property
    def _without_backup(self) -> Counter[Route]:
        units: Counter[Route] = Counter()
        for lightpath in self.design.lightpaths:
            if lightpath.backup is None and self.design.anatomy.end_to_end:
                units[lightpath.route] += lightpath.units
        return units

    @cached_property
    def _routes_over(self) -> dict[Arc, list[Route]]:
        routes = defaultdict(list)
        for route in self._units_on:
            for arc in pairwise(route):
                routes[arc].append(route)
        return routes

    @cached_property
    def _planned_for(self) -> dict[Route, list[Restoration]]:
        steps = defaultdict(list)
        for step in self.restorations:
            steps[step.route].append(step)
        return steps


Findings = tuple[list[str], list[Restoration]]
"""What the verifier of one scheme gives back: the faults, and the restorations."""
