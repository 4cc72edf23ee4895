"""The picture of a whole design: its loaded network above its main p-cycles."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from matplotlib.lines import Line2D

from pcycle_lab.design import Design, PCycle
from pcycle_lab.report import drawing, labels
from pcycle_lab.report.canvas import Canvas
from pcycle_lab.report.escaping import for_matplotlib
from pcycle_lab.report.geometry import geometry_of
from pcycle_lab.report.page import Page
from pcycle_lab.report.style import (
    COLUMN_WIDTH_IN,
    image_format,
    paper_style,
    save_both,
    save_figure,
)

MOST_CYCLES = 6
_LINE_CHARACTERS = 66


def draw_design(design: Design, out: str | Path) -> list[Path]:
    """Draw the loaded network, and a panel for each of the six p-cycles with most spare units.

    Parameters
    ----------
    design
        From a result, or from :func:`~pcycle_lab.load_design`.
    out
        Ends in ``.pdf``, ``.png`` or ``.svg``. Without a suffix, both PDF and PNG are written.

    Returns
    -------
    list of Path
        The files written.
    """
    file = Path(out) / "design" if Path(out).is_dir() else Path(out)
    if file.suffix:
        image_format(file)
    with paper_style():
        figure = design_page(design).finish()
        return [save_figure(figure, file)] if file.suffix else save_both(figure, file)


def distinct_cycles(design: Design) -> list[tuple[PCycle, int]]:
    """Each cycle with its copies on all wavelengths, and how many those are. Largest first."""
    entries: dict[frozenset[tuple[str, ...]], list[PCycle]] = {}
    for cycle in design.cycles:
        both_ways = design.mode == "bidirectional"
        arcs = frozenset(tuple(sorted(arc)) if both_ways else arc for arc in cycle.arcs)
        if cycle.copies > 0 and cycle.nodes:
            entries.setdefault(arcs, []).append(cycle)
    merged = [
        (
            replace(same[0], copies=sum(cycle.copies for cycle in same), wavelength=None),
            len({cycle.wavelength for cycle in same} - {None}),
        )
        for same in entries.values()
    ]
    return sorted(merged, key=lambda pair: (-_held(pair[0]), pair[0].nodes))


def design_page(design: Design) -> Page:
    geometry, cycles = geometry_of(design.network), distinct_cycles(design)
    page = Page()
    page.caption(_wrapped(design.network.name, _totals(design)))
    canvas = Canvas(page.panels(1, COLUMN_WIDTH_IN * min(geometry.aspect, 0.8))[0], geometry)
    numbered = drawing.paint_load(canvas, design)
    page.legend(_load_key(canvas, design))
    if design.working_units or cycles:
        what = f"Labels: {numbered} units. " * bool(numbered)
        page.caption(f"{what}Units are summed over both directions.", small=True)
    shown = cycles[:MOST_CYCLES]
    page.caption(_wrapped(_share(design, cycles, len(shown))), space_in=0.1)
    height_in = COLUMN_WIDTH_IN / 2 * min(geometry.aspect, 0.72)
    for row in range(math.ceil(len(shown) / 2)):
        pair = shown[2 * row : 2 * row + 2]
        titles = [
            drawing.cycle_title(design, cycle)
            + f"\non {labels.counted(wavelengths, 'wavelength')}" * bool(wavelengths)
            for cycle, wavelengths in pair
        ]
        for ax, (cycle, _) in zip(page.panels(2, height_in, titles), pair, strict=True):
            drawing.paint_cycle(ax, geometry, design, cycle)
    if shown:
        page.legend(cycle_key(design))
    return page


def cycle_key(design: Design) -> list[Line2D]:
    ways = ", both ways" * (design.mode == "bidirectional")
    return [
        Line2D([], [], label=f"p-cycle{ways}", **drawing.ON_CYCLE),
        Line2D([], [], label="straddling span", **drawing.STRADDLING),
    ]


def _held(cycle: PCycle) -> int:
    return cycle.copies * len(cycle.nodes)


def _wrapped(*paragraphs: str) -> str:
    lines = (textwrap.fill(text, _LINE_CHARACTERS) for text in paragraphs if text)
    return for_matplotlib("\n".join(lines))


def _totals(design: Design) -> str:
    lost = f" ({design.unprotected_units:,} unprotected)" * bool(design.unprotected_units)
    totals = f"{design.working_units:,} working units{lost}, {design.spare_units:,} spare"
    return totals if design.redundancy is None else f"{totals}, redundancy {design.redundancy:.1%}"


def _share(design: Design, cycles: Sequence[tuple[PCycle, int]], shown: int) -> str:
    noun = "bidirectional p-cycle" if design.mode == "bidirectional" else "p-cycle"
    if not cycles:
        return "The design has no p-cycles."
    if shown == len(cycles):
        return f"Its {labels.counted(shown, noun)}"
    held = [_held(cycle) for cycle, _ in cycles]
    share = sum(held[:shown]) / sum(held)
    return f"{shown} of {labels.counted(len(cycles), noun)}, with {share:.1%} of the spare units"


def _load_key(canvas: Canvas, design: Design) -> list[Line2D]:
    loads = drawing.by_span(design.working_by_arc()).values()
    most = max(loads, default=0)
    key = [
        Line2D(
            [],
            [],
            label=f"{units:,} working",
            linewidth=drawing.load_width(canvas, units, most),
            **drawing.LOADED,
        )
        for units in sorted({min(loads, default=0), most} - {0})
    ]
    bridge = Line2D([], [], label="unprotected bridge", **drawing.BRIDGE)
    return key + [bridge] * bool(design.unprotected)
