"""A worked example on a tiny network: some candidate cycles, and the units on every arc."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure

from pcycle_lab.model.design import Design, PCycle
from pcycle_lab.model.network import Arc
from pcycle_lab.report.drawing import panels
from pcycle_lab.report.drawing.canvas import MUTED, Canvas
from pcycle_lab.report.drawing.geometry import geometry_of, left_of
from pcycle_lab.report.drawing.protection import PooledCycle
from pcycle_lab.report.drawing.sheet import Sheet
from pcycle_lab.report.plots.style import COLUMN_WIDTH_IN

_CYCLE_HEIGHT_IN, _LOAD_HEIGHT_IN = 0.66, 1.15
_ARROW = {"arrowstyle": "-|>", "mutation_scale": 6, "shrinkA": 0, "shrinkB": 0}


def worked_example(
    design: Design,
    cycles: Sequence[tuple[str, PCycle]],
    loads: Sequence[tuple[str, Mapping[Arc, int]]],
) -> Figure:
    """A column-wide figure like the letter's Fig. 1. Call it within ``paper_style``.

    Parameters:
        design: Gives the network and the mode.
        cycles: The upper row: a plain-text title and a cycle for each panel.
        loads: The lower row: a plain-text title and the units on each arc for each panel.
    """
    geometry, sheet = geometry_of(design.network), Sheet(COLUMN_WIDTH_IN)
    strip = sheet.strip()
    upper = strip.panels([title for title, _ in cycles], len(cycles), _CYCLE_HEIGHT_IN)
    for ax, (_, cycle) in zip(upper, cycles, strict=True):
        panels.paint_cycle(Canvas(ax, geometry), design, PooledCycle.of([cycle]))
    strip.legend(panels.cycle_legend(design))
    lower = strip.panels([title for title, _ in loads], len(loads), _LOAD_HEIGHT_IN)
    for ax, (_, units) in zip(lower, loads, strict=True):
        _paint_arcs(Canvas(ax, geometry, margin_pt=13), units)
    return sheet.finish()


def _paint_arcs(canvas: Canvas, units: Mapping[Arc, int]) -> None:
    """Draw each arc as its own arrow, with its units on its left. Empty arcs are faint."""
    for arc, course in canvas.geometry.courses.items():
        start, end, count = course[0], course[-1], units.get(arc, 0)
        ahead = (end - start) / np.linalg.norm(end - start) / canvas.scale  # one point long
        left = left_of(ahead)
        colour, width = ("black", 0.9) if count else (MUTED, 0.4)
        tail, tip = start + 2 * left + 5.5 * ahead, end + 2 * left - 5 * ahead
        canvas.ax.annotate("", tip, tail, arrowprops=_ARROW | {"color": colour, "lw": width})
        spot = (start + end) / 2 + 7 * left
        canvas.text(spot, str(count), color=colour, fontsize=7, gid="→".join(arc))
    canvas.nodes()
