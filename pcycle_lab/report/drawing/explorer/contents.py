"""Everything that the page shows, as plain data for JSON.

Nodes, spans, cycles and restorations refer to each other by their places in their lists.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from pcycle_lab.errors import counted
from pcycle_lab.model.design import Design, Route
from pcycle_lab.model.failures import Failure
from pcycle_lab.model.network import Arc
from pcycle_lab.report.drawing import protection, wording
from pcycle_lab.report.drawing.geometry import Points, geometry_of
from pcycle_lab.schemes.verification import Aftermath, Restoration, Verification

Json = dict[str, Any]


def page_contents(verification: Verification, opening: Failure | None = None) -> Json:
    """The design, and the aftermath of the failure of each span, node and shared-risk group."""
    design = verification.design
    words, entries = wording.terms(design), _Entries(design)
    failures: dict[str, list[Json]] = {"span": [], "node": [], "group": []}
    start = ""
    # Any node can be failed on the page, even if the design was not made to survive that.
    for failure in replace(design.failures, nodes=True).on(design.network):
        failures[failure.kind].append(entries.failure(verification.play(failure)))
        if failure == opening:
            start = f"#{failure.kind}-{len(failures[failure.kind])}"
    return {
        "name": design.network.name or "Design",
        "kind": _description(design),
        "totals": _totals(design),
        "verdict": _verdict(verification),
        "words": {
            "cycle": words.cycle,
            "path": words.path,
            "unit": words.unit,
            "offCycle": words.off_cycle,
        },
        "protectsStraddling": design.anatomy.straddling,
        "bothWays": protection.runs_both_ways(design),
        **entries.map(),
        "cycles": [entries.cycle(pooled) for pooled in entries.cycles],
        "failures": failures,
        "restorations": entries.restorations,
        "start": start,
    }


def _description(design: Design) -> str:
    network = design.network
    parts = [f"{counted(len(network.nodes), 'node')}, {counted(len(network.spans), 'span')}"]
    parts.append(wording.protection_phrase(design))
    if design.mode == "bidirectional":
        parts.append("Bidirectional")
    if any(entry.wavelength is not None for entry in design.working):
        parts.append("No wavelength conversion")
    return " · ".join(parts)


def _totals(design: Design) -> list[tuple[str, str]]:
    totals = [("Working units", f"{design.working_units:,}")]
    if design.unprotected_units:
        totals.append(("Unprotected", f"{design.unprotected_units:,}"))
    totals.append(("Spare units", f"{design.spare_units:,}"))
    if design.redundancy is not None:
        totals.append(("Redundancy", f"{design.redundancy:.1%}"))
    return totals


def _verdict(verification: Verification) -> str:
    played = counted(len(verification.failures), "failure")
    return f"The verifier played {played}, one at a time, and found no fault."


class _Entries:
    """Writes the entries of the page's lists, with places instead of names."""

    def __init__(self, design: Design) -> None:
        self.design = design
        self.cycles = protection.pooled_cycles(design)
        self.restorations: list[Json] = []
        by_key = {
            protection.cycle_key(design, pooled.cycle): place
            for place, pooled in enumerate(self.cycles)
        }
        self._place_of_ring = {
            ring.nodes: by_key[protection.cycle_key(design, ring)] for ring in design.rings()
        }
        self._place_of_restoration: dict[tuple[Any, ...], int] = {}

    def map(self) -> Json:
        """The nodes and spans, and the size of the box about the origin that holds them."""
        network, geometry = self.design.network, geometry_of(self.design.network)
        working, spare = self.design.working_by_arc(), self.design.spare_by_arc()
        low, high = geometry.box
        centre = (low + high) / 2
        spans = [
            {
                "ends": self._nodes(span.ends),
                "control": _rounded(geometry.control_point(span.ends) - centre),
                "km": span.length_km,
                "working": [working[span.ends], working[span.ends[::-1]]],
                "spare": [spare[span.ends], spare[span.ends[::-1]]],
                "bridge": span in network.bridges,
            }
            for span in network.spans
        ]
        nodes = [{"name": name, "at": _rounded(at - centre)} for name, at in geometry.nodes.items()]
        return {"nodes": nodes, "spans": spans, "extent": _rounded(high - low)}

    def cycle(self, pooled: protection.PooledCycle) -> Json:
        """A cycle, with the spans or routes that it protects besides its own spans."""
        lengths = [self.design.network.span(*arc).length_km for arc in pooled.cycle.arcs]
        return {
            "nodes": self._nodes(pooled.cycle.nodes),
            "copies": pooled.cycle.copies,
            "spare": pooled.spare_units(self.design),
            "km": None if None in lengths else round(sum(filter(None, lengths)), 3),
            "wavelengths": pooled.wavelengths,
            "offCycle": self._spans(pooled.protected_off_cycle(self.design)),
            "routes": [
                {"route": self._nodes(route), "units": units}
                for route, units in pooled.protects.most_common()
            ],
        }

    def failure(self, aftermath: Aftermath) -> Json:
        """A failure. Restorations that differ only in their wavelength become one."""
        failure, restored = aftermath.failure, protection.restored_units(aftermath)
        alike: defaultdict[tuple[Route, Route, int | None], list[Restoration]] = defaultdict(list)
        for step in sorted(aftermath.restorations, key=lambda s: (s.hops, s.length_km or 0)):
            cycle = self._place_of_ring[step.ring.nodes] if step.ring else None
            alike[step.route, step.path, cycle].append(step)
        return {
            "name": failure.name,
            "spans": self._spans(sorted(failure.spans)),
            "node": self._nodes([failure.name])[0] if failure.kind == "node" else None,
            "restored": restored,
            "lost": aftermath.broken.total() - restored,
            "verdict": wording.outcome(self.design, aftermath),
            "restorations": [self._restoration(*key, steps) for key, steps in alike.items()],
        }

    def _restoration(
        self, route: Route, path: Route, cycle: int | None, steps: list[Restoration]
    ) -> int:
        """The place of a restoration, which is listed once however many failures start it."""
        units = sum(step.units for step in steps)
        on_rings = {step.ring.wavelength for step in steps if step.ring}
        wavelengths = tuple(sorted(number for number in on_rings if number is not None))
        key = route, path, cycle, units, wavelengths
        if key not in self._place_of_restoration:
            self._place_of_restoration[key] = len(self.restorations)
            length_km = steps[0].length_km
            self.restorations.append(
                {
                    "units": units,
                    "route": self._nodes(route),
                    "path": self._nodes(path),
                    "km": None if length_km is None else round(length_km, 3),
                    "cycle": cycle,
                    "wavelengths": wavelengths,
                }
            )
        return self._place_of_restoration[key]

    def _nodes(self, names: Iterable[str]) -> list[int]:
        return [self.design.network.node_index[name] for name in names]

    def _spans(self, arcs: Iterable[Arc]) -> list[int]:
        return [self.design.network.arc_index[arc] // 2 for arc in arcs]


def _rounded(point: Points) -> list[float]:
    return [round(float(coordinate), 5) for coordinate in point]
