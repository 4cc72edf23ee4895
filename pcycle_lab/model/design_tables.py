"""A design's arcs and cycles as plain rows, for a notebook's frames and for ``export``."""

from typing import Any

from pcycle_lab.model.design import Design

SPAN_COLUMNS = ["source", "target", "length_km", "working", "spare"]
CYCLE_COLUMNS = ["nodes", "copies", "hops", "length_km", "straddling_spans", "wavelength"]


def span_rows(design: Design) -> list[tuple[Any, ...]]:
    """One row for each arc, in the order of ``SPAN_COLUMNS``."""
    working, spare = design.working_by_arc(), design.spare_by_arc()
    return [
        (*arc, span.length_km, working[arc], spare[arc])
        for span in design.network.spans
        for arc in (span.ends, span.ends[::-1])
    ]


def cycle_rows(design: Design) -> list[tuple[Any, ...]]:
    """One row for each cycle, in the order of ``CYCLE_COLUMNS``. Nodes are in travel order."""
    rows = []
    for cycle in design.cycles:
        lengths = [design.network.span(*arc).length_km for arc in cycle.arcs]
        known = [length for length in lengths if length is not None]
        length_km = sum(known) if len(known) == len(lengths) else None
        straddling = len(design.straddling(cycle))
        rows.append(
            (cycle.nodes, cycle.copies, len(cycle.nodes), length_km, straddling, cycle.wavelength)
        )
    return rows
