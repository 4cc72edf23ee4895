"""Which of a design's cycles and failures there are to show, and in what order."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from pcycle_lab.errors import InputError, did_you_mean, some
from pcycle_lab.model.design import Design, PCycle, Route
from pcycle_lab.model.failures import Failure
from pcycle_lab.model.network import Arc, span_key
from pcycle_lab.schemes.verification import Aftermath, Verification


@dataclass(frozen=True)
class PooledCycle:
    """The entries of a design that run along one cycle, taken together.

    Attributes:
        cycle: The nodes, with the copies of all the entries.
        wavelengths: The wavelengths that the copies lie on. It is empty where nodes convert.
        protects: Under ``fipp``, how many lightpaths on each route the copies can protect.
    """

    cycle: PCycle
    wavelengths: tuple[int, ...]
    protects: Counter[Route]

    @classmethod
    def of(cls, entries: Sequence[PCycle]) -> PooledCycle:
        """Pool entries that have the same :func:`cycle_key`."""
        protects: Counter[Route] = Counter()
        for entry in entries:
            for route in entry.protects:
                protects[route] += entry.copies
        wavelengths = {entry.wavelength for entry in entries if entry.wavelength is not None}
        cycle = PCycle(entries[0].nodes, sum(entry.copies for entry in entries))
        return cls(cycle, tuple(sorted(wavelengths)), protects)

    def spare_units(self, design: Design) -> int:
        """The units that all the copies hold, summed over arcs."""
        directions = 2 if runs_both_ways(design) else 1
        return directions * self.cycle.copies * len(self.cycle.nodes)

    def protected_off_cycle(self, design: Design) -> list[Arc]:
        """The straddling spans of a p-cycle, or the spans of the routes that a cycle protects."""
        if design.anatomy.straddling:
            return [span.ends for span in design.straddling(self.cycle)]
        on_routes = {span_key(*arc) for route in self.protects for arc in pairwise(route)}
        return sorted(on_routes)


def runs_both_ways(design: Design) -> bool:
    """Whether each listed cycle stands for a ring in each direction."""
    return design.mode == "bidirectional" and design.anatomy.version == 1


def cycle_key(design: Design, cycle: PCycle) -> frozenset[Arc]:
    """What entries share if they are one cycle, wherever each of them starts."""
    if runs_both_ways(design):
        return frozenset(span_key(*arc) for arc in cycle.arcs)
    return frozenset(cycle.arcs)


def pooled_cycles(design: Design) -> list[PooledCycle]:
    """The design's distinct cycles, those that hold most spare units first."""
    entries: dict[frozenset[Arc], list[PCycle]] = {}
    for cycle in design.cycles:
        if cycle.copies > 0 and cycle.nodes:
            entries.setdefault(cycle_key(design, cycle), []).append(cycle)
    pooled = map(PooledCycle.of, entries.values())
    return sorted(pooled, key=lambda one: (-one.spare_units(design), one.cycle.nodes))


def restored_units(aftermath: Aftermath) -> int:
    """The units that switch to a protection path in one failure."""
    return sum(step.units for step in aftermath.restorations)


def busiest_failures(verification: Verification, count: int) -> list[Aftermath]:
    """The ``count`` failures that restore most units, in that order. None restores nothing.

    A failure restores at most the working units on its spans, so few need to be played.
    """
    working, failures = verification.design.working_by_arc(), verification.failures
    at_most = [sum(working[arc] for arc in failure.arcs) for failure in failures]
    busiest: list[tuple[int, int, Aftermath]] = []
    for place in sorted(range(len(failures)), key=lambda place: -at_most[place]):
        if len(busiest) == count and (-at_most[place], place) > busiest[-1][:2]:
            break
        aftermath = verification.play(failures[place])
        if restored := restored_units(aftermath):
            busiest = sorted([*busiest, (-restored, place, aftermath)])[:count]
    return [aftermath for _, _, aftermath in busiest]


def require_sound(verification: Verification, name: str = "The design") -> None:
    """Refuse to show the restorations of a design that has faults."""
    if verification.faults:
        raise InputError(f"{name} fails verification: {some(verification.faults, 3)}.")


def named_failure(
    design: Design, cut: Sequence[str] | None, node: str | None, group: str | None
) -> Failure | None:
    """The failure that the user named by its span, node or group, or None if they named none."""
    if sum(given is not None for given in (cut, node, group)) > 1:
        raise InputError("Name one failure at a time: a span, a node or a group.")
    if cut is not None:
        if isinstance(cut, str) or len(cut) != 2:
            raise InputError(f"Name the span to cut by its two ends, not by {cut!r}.")
        return Failure.of_span(*design.network.span(*map(str, cut)).ends)
    if node is not None:
        return Failure.of_node(design.network, str(node))
    return None if group is None else _group_failure(design, str(group))


def _group_failure(design: Design, name: str) -> Failure:
    groups = {group.name: group for group in design.failures.groups}
    if not groups:
        raise InputError("The design has no shared-risk groups. Make it with failures=groups.")
    if name not in groups:
        hint = did_you_mean(name, list(groups)) or f" Its groups are {some(list(groups))}."
        raise InputError(f"The design has no shared-risk group {name!r}.{hint}")
    return Failure.of_group(groups[name])
