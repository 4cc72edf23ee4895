"""A network with its load, and one p-cycle, each on an Axes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from typing import Any

import networkx as nx
from matplotlib.axes import Axes

from pcycle_lab.design import Design, PCycle
from pcycle_lab.errors import InputError
from pcycle_lab.network import Arc, Network, span_key
from pcycle_lab.report import labels
from pcycle_lab.report.canvas import Canvas
from pcycle_lab.report.geometry import Geometry, geometry_of
from pcycle_lab.report.style import BLUE, COLUMN_WIDTH_IN, FAINT, VERMILION, axes_or_new

LOADED: dict[str, Any] = {"color": "#999999"}
ON_CYCLE: dict[str, Any] = {"color": BLUE, "linewidth": 1.4}
STRADDLING: dict[str, Any] = {"color": VERMILION, "linewidth": 0.7, "linestyle": (0, (3, 1.6))}
BRIDGE: dict[str, Any] = {"color": "black", "linewidth": 1.1, "linestyle": (0, (1, 1.3))}

_MOST_LABELLED = 80


def draw_network(subject: Design | Network | nx.Graph, ax: Axes | None = None) -> Axes:
    """Draw a network, by its coordinates where they are known.

    For a design, a span's width shows its working units and bridges are dotted. Where there is
    room, each span is labelled working/spare, or else with its working units alone. All are sums
    over the two directions.

    Parameters
    ----------
    subject
        A design, a ``Network`` or a networkx graph (node attribute ``pos``).
    ax
        Where to draw. By default a new figure, one IEEE column wide.
    """
    if not isinstance(subject, Design | Network):
        subject = Network.from_graph(subject)
    geometry = geometry_of(subject.network if isinstance(subject, Design) else subject)
    with axes_or_new(ax, COLUMN_WIDTH_IN * geometry.aspect) as target:
        canvas = Canvas(target, geometry)
        if isinstance(subject, Design):
            paint_load(canvas, subject)
        else:
            canvas.lines((span.ends for span in subject.spans), linewidth=0.8, **LOADED)
            canvas.nodes()
    return target


def draw_cycle(design: Design, cycle: PCycle | int = 0, ax: Axes | None = None) -> Axes:
    """Draw one p-cycle with its direction, its copies and, dashed, its straddling spans.

    Parameters
    ----------
    design
        Gives the network and the mode. A bidirectional cycle has no arrows.
    cycle
        One of ``design.cycles``, or its index there.
    ax
        Where to draw. By default a new figure, one IEEE column wide.
    """
    if not isinstance(cycle, PCycle):
        if not -len(design.cycles) <= cycle < len(design.cycles):
            count = labels.counted(len(design.cycles), "p-cycle")
            raise InputError(f"There is no cycle {cycle}: the design has {count}, counted from 0.")
        cycle = design.cycles[cycle]
    geometry = geometry_of(design.network)
    with axes_or_new(ax, COLUMN_WIDTH_IN * geometry.aspect + 0.2) as target:
        paint_cycle(target, geometry, design, cycle)
        where = "" if cycle.wavelength is None else f", wavelength {cycle.wavelength}"
        ways = ", both ways" * (design.mode == "bidirectional")
        target.set_title(cycle_title(design, cycle) + ways + where)
    return target


def cycle_title(design: Design, cycle: PCycle) -> str:
    copies = f"{cycle.copies:,} {'copy' if cycle.copies == 1 else 'copies'}"
    return f"{copies}: {len(cycle.nodes)} spans, {len(design.straddling(cycle))} straddling"


def paint_load(canvas: Canvas, design: Design) -> str:
    """Draw the loaded network, and say which units there was room to write on its spans."""
    working, spare = by_span(design.working_by_arc()), by_span(design.spare_by_arc())
    _require_spans(design.network, [*working, *spare])
    bridges = {span_key(*span.ends) for span in design.unprotected}
    every = [span.ends for span in design.network.spans]
    spans, most = [ends for ends in every if ends not in bridges], max(working.values(), default=0)
    widths = [load_width(canvas, working[ends], most) for ends in spans]
    canvas.lines(spans, linewidths=widths, gid="load", **LOADED)
    canvas.lines((ends for ends in every if ends in bridges), gid="bridge", **BRIDGE)
    canvas.nodes()
    if not (most or spare) or len(every) > _MOST_LABELLED:
        return ""
    if canvas.span_labels({ends: f"{working[ends]}/{spare[ends]}" for ends in every}):
        return "working/spare"
    return "working" * canvas.span_labels({ends: str(working[ends]) for ends in every})


def load_width(canvas: Canvas, units: int, most: int) -> float:
    return 0.35 + min(2.0, canvas.room / 11) * units / (most or 1)


def paint_cycle(ax: Axes, geometry: Geometry, design: Design, cycle: PCycle) -> None:
    _require_spans(design.network, cycle.arcs)
    canvas = Canvas(ax, geometry)
    straddling = [span.ends for span in design.straddling(cycle)]
    used = {*straddling, *(span_key(*arc) for arc in cycle.arcs)}
    rest = (span.ends for span in design.network.spans if span.ends not in used)
    canvas.lines(rest, color=FAINT, linewidth=0.4)
    canvas.lines(straddling, gid="straddling", **STRADDLING)
    thinner = {"linewidth": min(ON_CYCLE["linewidth"], canvas.room / 11)}
    canvas.lines(cycle.arcs, gid="cycle", **ON_CYCLE | thinner)
    if design.mode != "bidirectional":
        canvas.arrowheads(cycle.arcs, BLUE)
    canvas.nodes(strong=cycle.nodes)


def by_span(units: Mapping[Arc, int]) -> Counter[Arc]:
    sums: Counter[Arc] = Counter()
    for arc, count in units.items():
        sums[span_key(*arc)] += count
    return sums


def _require_spans(network: Network, arcs: list[Arc]) -> None:
    for source, target in arcs:
        if (source, target) not in network.arc_index:
            raise InputError(
                f"The design uses {source}–{target}, which is not one of its spans. "
                "`pcycle-lab verify` lists its faults."
            )
