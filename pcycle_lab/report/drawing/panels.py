"""The three kinds of panel (the loaded network, a cycle, a failure), and a legend for each."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import Any

from matplotlib.lines import Line2D

from pcycle_lab.errors import InputError
from pcycle_lab.model.design import Design, units_along
from pcycle_lab.model.network import Arc, Network, span_key
from pcycle_lab.report.drawing.canvas import MUTED, Canvas
from pcycle_lab.report.drawing.protection import PooledCycle, runs_both_ways
from pcycle_lab.report.drawing.wording import terms
from pcycle_lab.report.plots.palette import tint
from pcycle_lab.report.plots.style import BLUE, FAINT, VERMILION
from pcycle_lab.schemes.verification import Aftermath

_RED = "#C1121F"
_PROTECTION: dict[str, Any] = {"color": BLUE, "linewidth": 1.4}
_PROTECTED: dict[str, Any] = {"color": VERMILION, "linewidth": 0.7, "linestyle": (0, (3, 1.6))}
_BRIDGE: dict[str, Any] = {"color": "black", "linewidth": 1.1, "linestyle": (0, (1, 1.3))}
_FAILED: dict[str, Any] = {"color": _RED, "linewidth": 0.9, "linestyle": (0, (1, 1.3))}

_MOST_SPANS_LABELLED = 80
_MOST_ROUTES_DASHED = 6  # More cannot be told apart, and would only hide the paths.


def paint_network(canvas: Canvas, network: Network) -> None:
    """Draw a network that carries nothing."""
    canvas.lines((span.ends for span in network.spans), linewidth=0.8, color=MUTED)
    canvas.nodes()


def paint_load(canvas: Canvas, design: Design) -> str:
    """Draw each span as wide as its working units. Returns a note on how to read the panel."""
    working, spare = _by_span(design.working_by_arc()), _by_span(design.spare_by_arc())
    _require_spans(design.network, [*working, *spare])
    bridges = sorted(span_key(*span.ends) for span in design.unprotected)
    others = [span.ends for span in design.network.spans if span.ends not in bridges]
    most = max(working.values(), default=0)
    widths = [_load_width(canvas, working[ends], most) for ends in others]
    canvas.lines(others, linewidths=widths, gid="load", color=MUTED)
    canvas.lines(bridges, gid="bridge", **_BRIDGE)
    named = canvas.nodes()

    notes = []
    if most or spare.total():
        notes += [_label_spans(canvas, design.network, working, spare)]
        notes += ["Units are summed over both directions."]
    if named < len(design.network.nodes):
        notes += [f"There is room for {named} of the {len(design.network.nodes)} names."]
    return " ".join(filter(None, notes))


def load_legend(canvas: Canvas, design: Design) -> list[Line2D]:
    """The widths of the least and the most loaded span, and the look of a bridge."""
    loads = _by_span(design.working_by_arc()).values()
    most = max(loads, default=0)
    entries = [
        _entry(f"{units:,} working", color=MUTED, linewidth=_load_width(canvas, units, most))
        for units in sorted({min(loads, default=0), most} - {0})
    ]
    if design.unprotected:
        entries.append(_entry("unprotected bridge", **_BRIDGE))
    return entries


def paint_cycle(canvas: Canvas, design: Design, pooled: PooledCycle) -> None:
    """Draw a cycle with its direction and, dashed, what it protects besides its own spans."""
    arcs, protected = pooled.cycle.arcs, pooled.protected_off_cycle(design)
    _require_spans(design.network, [*arcs, *protected])
    canvas.fill(arcs, tint(BLUE, 0.11))
    _paint_idle_spans(canvas, design.network, [*arcs, *protected])
    _paint_protected(canvas, protected, beside=arcs)
    width = min(1.4, canvas.spacing_pt / 13)
    canvas.lines(arcs, gid="cycle", color=BLUE, linewidth=width)
    if not runs_both_ways(design):
        canvas.arrowheads(dict.fromkeys(arcs, width), BLUE)
    canvas.nodes(strong=pooled.cycle.nodes)


def cycle_legend(design: Design) -> list[Line2D]:
    """The looks of a cycle, and of what it protects besides its own spans."""
    words = terms(design)
    label = f"{words.cycle}, both ways" if runs_both_ways(design) else words.cycle
    entries = [_entry(label, **_PROTECTION)]
    if words.off_cycle:
        entries.append(_entry(words.off_cycle, **_PROTECTED))
    return entries


def paint_failure(canvas: Canvas, design: Design, aftermath: Aftermath) -> None:
    """Draw what failed, the routes that it broke, and the paths that the verifier switched to.

    A span is as wide as the restored units on it, and has an arrow if they all go one way.
    """
    failure, geometry = aftermath.failure, canvas.geometry
    flows = _restored_by_arc(aftermath)
    on_routes = _spans_of_broken_routes(aftermath)
    _paint_idle_spans(canvas, design.network, [*flows, *on_routes, *failure.spans])
    _paint_protected(canvas, sorted(on_routes), beside=flows)
    canvas.lines(sorted(failure.spans), gid="failed", **_FAILED)

    on_spans = _by_span(flows)
    most = max(on_spans.values(), default=0)
    widths = {ends: _flow_width(canvas, units, most) for ends, units in on_spans.items()}
    canvas.lines(widths, gid="restoration", color=BLUE, linewidths=list(widths.values()))
    one_way = {arc: widths[span_key(*arc)] for arc in flows if arc[::-1] not in flows}
    canvas.arrowheads(one_way, BLUE)

    if failure.kind == "node":
        canvas.crosses([geometry.nodes[failure.name]], _RED)
    else:
        canvas.crosses(map(geometry.middle, sorted(failure.spans)), _RED)
    canvas.nodes(strong={node for arc in (*flows, *on_routes, *failure.spans) for node in arc})


def failure_legend(design: Design, aftermaths: Sequence[Aftermath]) -> list[Line2D]:
    """The looks of a failure, and of the paths and routes that these failures have."""
    flows = [_by_span(_restored_by_arc(aftermath)) for aftermath in aftermaths]
    entries = [_entry("failed", marker="x", markersize=5, markeredgewidth=1.2, **_FAILED)]
    if any(flows):
        label = terms(design).path
        if any(len(set(units.values())) > 1 for units in flows):
            label += " (wider for more units)"
        entries.append(_entry(label, **_PROTECTION))
    if any(map(_spans_of_broken_routes, aftermaths)):
        entries.append(_entry("working route", **_PROTECTED))
    return entries


def _restored_by_arc(aftermath: Aftermath) -> Counter[Arc]:
    return units_along((step.path, step.units) for step in aftermath.restorations)


def _spans_of_broken_routes(aftermath: Aftermath) -> set[Arc]:
    """The whole spans of the restored lightpaths' routes; none if the routes are too many."""
    routes = {step.route for step in aftermath.restorations}
    if len(routes) > _MOST_ROUTES_DASHED:
        return set()
    return {span_key(*arc) for route in routes for arc in pairwise(route)} - aftermath.failure.spans


def _label_spans(
    canvas: Canvas, network: Network, working: Counter[Arc], spare: Counter[Arc]
) -> str:
    """Write as much on the spans as fits. Returns a sentence that says what that was."""
    spans = [span.ends for span in network.spans]
    if len(spans) > _MOST_SPANS_LABELLED:
        return ""
    if canvas.span_labels({ends: f"{working[ends]}/{spare[ends]}" for ends in spans}):
        return "Labels: working/spare units."
    if canvas.span_labels({ends: str(working[ends]) for ends in spans}):
        return "Labels: working units."
    return ""


def _paint_protected(canvas: Canvas, spans: Sequence[Arc], beside: Iterable[Arc]) -> None:
    """Dash ``spans``. One that also carries an arc of ``beside`` moves aside, so that both show."""
    shared = {span_key(*arc) for arc in beside}
    aside_pt = [min(1.8, canvas.spacing_pt / 14) if ends in shared else 0 for ends in spans]
    canvas.lines(spans, aside_pt, gid="protected", **_PROTECTED)


def _paint_idle_spans(canvas: Canvas, network: Network, busy: Iterable[Arc]) -> None:
    used = {span_key(*arc) for arc in busy}
    idle = (span.ends for span in network.spans if span.ends not in used)
    canvas.lines(idle, color=FAINT, linewidth=0.5)


def _load_width(canvas: Canvas, units: int, most: int) -> float:
    return 0.35 + min(2.0, canvas.spacing_pt / 11) * units / (most or 1)


def _flow_width(canvas: Canvas, units: int, most: int) -> float:
    return 0.25 + min(2.3, canvas.spacing_pt / 11) * units / max(most, 2)


def _entry(label: str, **style: Any) -> Line2D:
    return Line2D([], [], label=label, **style)


def _by_span(units: Mapping[Arc, int]) -> Counter[Arc]:
    sums: Counter[Arc] = Counter()
    for arc, count in units.items():
        sums[span_key(*arc)] += count
    return sums


def _require_spans(network: Network, arcs: Iterable[Arc]) -> None:
    for source, target in arcs:
        if (source, target) not in network.arc_index:
            raise InputError(
                f"The design uses {source}–{target}, which is not one of its spans. "
                "`pcycle-lab verify` lists its faults."
            )
