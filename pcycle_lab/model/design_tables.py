"""A design's arcs, cycles and lightpaths as plain rows, for a notebook and for ``export``."""

from collections.abc import Iterable
from itertools import pairwise
from typing import Any

from pcycle_lab.model.design import Design
from pcycle_lab.model.network import Arc

SPAN_COLUMNS = ["source", "target", "length_km", "working", "spare"]
CYCLE_COLUMNS = ["nodes", "copies", "hops", "length_km", "straddling_spans", "wavelength"]
LIGHTPATH_COLUMNS = [
    "source", "target", "units", "route", "hops", "length_km", "backup", "wavelength",
]  # fmt: skip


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
    return [
        (
            cycle.nodes,
            cycle.copies,
            len(cycle.nodes),
            _length_km(design, cycle.arcs),
            len(design.straddling(cycle)),
            cycle.wavelength,
        )
        for cycle in design.cycles
    ]


def lightpath_rows(design: Design) -> list[tuple[Any, ...]]:
    """One row for each entry of ``lightpaths``, in the order of ``LIGHTPATH_COLUMNS``."""
    return [
        (
            entry.route[0],
            entry.route[-1],
            entry.units,
            entry.route,
            len(entry.route) - 1,
            _length_km(design, pairwise(entry.route)),
            entry.backup,
            entry.wavelength,
        )
        for entry in design.lightpaths
    ]


def _length_km(design: Design, arcs: Iterable[Arc]) -> float | None:
    network = design.network
    lengths = [network.spans[network.arc_index[arc] // 2].length_km for arc in arcs]
    known = [length for length in lengths if length is not None]
    return sum(known) if len(known) == len(lengths) else None
