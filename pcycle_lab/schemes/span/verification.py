"""Cutting each span in turn, and lighting the detours of both its arcs at once."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from pcycle_lab.model.design import Design, Detour
from pcycle_lab.model.failures import Failure
from pcycle_lab.model.network import Arc
from pcycle_lab.schemes.checking.findings import Findings, Restoration
from pcycle_lab.schemes.checking.rules import Ruler, arrows, lacking_spare


def check(design: Design) -> Findings:
    """The detours of each cut must carry its working units, and fit in the spare units."""
    network, ruler = design.network, Ruler(design.network)
    faults, restorations = [], []
    detours_of: defaultdict[Arc, list[Detour]] = defaultdict(list)
    for detour in design.restoration:
        if len(detour.path) < 3:
            faults.append(f"the detour {arrows(detour.path)} uses the span that it restores")
        else:
            detours_of[detour.path[0], detour.path[-1]].append(detour)

    working, spare = design.working_by_arc(), design.spare_by_arc()
    for span in network.spans:
        both_arcs = span.ends, span.ends[::-1]
        lit = [(detour.path, detour.units) for arc in both_arcs for detour in detours_of[arc]]
        faults += lacking_spare(lit, spare, Failure.of_span(*span.ends))
        for arc in both_arcs:
            steps = list(_shortest_first(arc, working[arc], detours_of[arc], ruler))
            restorations += steps
            restored = sum(step.units for step in steps)
            if restored < working[arc] and span not in network.bridges:
                faults.append(
                    f"cutting {arc[0]}–{arc[1]} restores {restored} of {working[arc]} units "
                    f"{arrows(arc)}"
                )
    return faults, restorations


def _shortest_first(
    cut: Arc, units: int, detours: Sequence[Detour], ruler: Ruler
) -> Iterator[Restoration]:
    """Put ``units`` on the detours: by hops, then by km. A design may list more than it needs."""
    for detour in sorted(detours, key=lambda d: (len(d.path), ruler.km(d.path) or 0.0)):
        if carried := min(units, detour.units):
            yield Restoration(carried, None, detour.path, ruler.km(detour.path), cut)
            units -= carried
