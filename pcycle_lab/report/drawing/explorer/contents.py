"""Everything that the page shows, as plain data for JSON.

Nodes, spans, cycles and routes refer to each other by their places in their lists.
"""

from collections.abc import Iterable
from typing import Any

from pcycle_lab.errors import counted
from pcycle_lab.model.design import Design, PCycle
from pcycle_lab.model.failures import Failure
from pcycle_lab.model.network import Arc
from pcycle_lab.report.drawing import protection, wording
from pcycle_lab.report.drawing.explorer.traffic import TrafficRows
from pcycle_lab.report.drawing.geometry import Points, geometry_of
from pcycle_lab.schemes.verification import Verification

Json = dict[str, Any]


def page_contents(verification: Verification, opening: Failure | None = None) -> Json:
    """The design with its routes and planned paths, and the address at which the page opens."""
    design = verification.design
    words, entries, traffic = wording.terms(design), _Entries(design), TrafficRows(verification)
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
        "usesCycles": design.anatomy.cycles,
        "endToEnd": design.anatomy.end_to_end,
        "hasRoutes": design.has_routes,
        "survivesNodes": design.failures.nodes,
        **entries.map(),
        "cycles": [entries.cycle(pooled, traffic) for pooled in entries.cycles],
        "groups": entries.groups(),
        **traffic.contents(entries.place_of_cycle),
        "start": entries.address(opening) if opening else "",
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
    if unprotected := design.unprotected_units:
        totals.append(("Unprotected", f"{unprotected:,}"))
    totals.append(("Spare units", f"{design.spare_units:,}"))
    if (redundancy := design.redundancy) is not None:
        totals.append(("Redundancy", f"{redundancy:.1%}"))
    return totals


def _verdict(verification: Verification) -> str:
    played = counted(len(verification.failures), "failure")
    return f"The verifier played {played}, one at a time, and found no fault."


class _Entries:
    """Writes the entries of the page's lists, with places instead of names."""

    def __init__(self, design: Design) -> None:
        self.design = design
        self.cycles = protection.pooled_cycles(design)
        self._place_of_key = {
            protection.cycle_key(design, pooled.cycle): place
            for place, pooled in enumerate(self.cycles)
        }

    def place_of_cycle(self, ring: PCycle) -> int:
        """Which of the page's cycles a ring is pooled in."""
        return self._place_of_key[protection.cycle_key(self.design, ring)]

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

    def cycle(self, pooled: protection.PooledCycle, traffic: TrafficRows) -> Json:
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
                (traffic.place_of_load[route], units)
                for route, units in pooled.protects.most_common()
            ],
        }

    def groups(self) -> list[Json]:
        """The shared-risk groups."""
        failures = map(Failure.of_group, self.design.failures.groups)
        return [{"name": one.name, "spans": self._spans(sorted(one.spans))} for one in failures]

    def address(self, failure: Failure) -> str:
        """The fragment of the page's address that names a failure, such as ``#span-3``."""
        if failure.kind == "span":
            (place,) = self._spans(failure.spans)
        elif failure.kind == "node":
            (place,) = self._nodes([failure.name])
        else:
            place = [*map(Failure.of_group, self.design.failures.groups)].index(failure)
        return f"#{failure.kind}-{place + 1}"

    def _nodes(self, names: Iterable[str]) -> list[int]:
        return [self.design.network.node_index[name] for name in names]

    def _spans(self, arcs: Iterable[Arc]) -> list[int]:
        return [self.design.network.arc_index[arc] // 2 for arc in arcs]


def _rounded(point: Points) -> list[float]:
    return [round(float(coordinate), 5) for coordinate in point]
