"""Table I and Fig. 1: the efficiency ratios in the letter's example, and ER's first step."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from pcycle_lab.design import Design, PCycle
from pcycle_lab.design_file import load_design
from pcycle_lab.network import Arc
from pcycle_lab.report import drawing, labels, letter
from pcycle_lab.report.canvas import Canvas
from pcycle_lab.report.cells import Cell, Run, all_runs, has_design
from pcycle_lab.report.design_figure import cycle_key
from pcycle_lab.report.escaping import for_matplotlib
from pcycle_lab.report.geometry import Geometry, geometry_of
from pcycle_lab.report.page import Page
from pcycle_lab.report.section import Section
from pcycle_lab.report.style import paper_style, save_both
from pcycle_lab.report.tables import Table

_WAYS = {"clockwise": "clockwise", "counter_clockwise": "counter-clockwise"}


@dataclass(frozen=True)
class _Candidate:
    """A unity p-cycle, with the loaded arcs on which it would protect a unit."""

    name: str
    way: str
    cycle: PCycle
    protects: list[Arc]
    published: float

    @property
    def ratio(self) -> Fraction:
        return Fraction(len(self.protects), len(self.cycle.nodes))

    @property
    def agrees(self) -> bool:
        return f"{float(self.ratio):.2f}" == f"{self.published:.2f}"

    def __str__(self) -> str:
        return f"{self.name}, {_WAYS[self.way]}"


def render(section: Section, cells: Sequence[Cell], published: Mapping[str, Any]) -> None:
    cycles, runs = letter.figure(published, "cycles"), all_runs(cells)
    example = _example(section, runs, cycles)
    if example is None:
        section.say(
            "Table I cannot be tested: it needs a saved design on the network of Fig. 1, with "
            "unidirectional cycles and full conversion."
        )
        return
    run, design = example
    candidates = [_candidate(design, cycle, way) for cycle in cycles for way in _WAYS]
    best = [one for one in candidates if one.ratio == max(other.ratio for other in candidates)]
    section.say(
        f"{sum(one.agrees for one in candidates)} of {len(candidates)} ratios equal the published "
        "ones to two decimals.",
        f"The highest is that of {labels.listed(map(str, best))}.",
        "ER breaks the tie at random, and the figure takes the first." * (len(best) > 1),
        "The letter's text does not give the working units, so these are a reconstruction chosen "
        "to give its table."
        if run["traffic"] == "fig1"
        else "These working units are not the reconstruction of the letter's example.",
        f"Of the {len(runs)} runs, this is {run['run_id']}." * (len(runs) > 1),
    )
    section.table(_table(candidates), "table1")
    with paper_style():
        figure = _page(design, candidates[::2], best[0]).finish()
        section.pictures(
            save_both(figure, section.folder / "fig1"),
            "Fig. 1. The candidate cycles, drawn clockwise, and the working units on each arc "
            f"before and after the first step takes {best[0]}.",
        )


def _example(
    section: Section, runs: Sequence[Run], cycles: Sequence[Mapping[str, Any]]
) -> tuple[Run, Design] | None:
    needed = {arc for cycle in cycles for arc in _ring(cycle, "clockwise").arcs}
    for run in sorted(filter(has_design, runs), key=lambda run: run["traffic"] != "fig1"):
        path = section.folder / "designs" / f"{run['run_id']}.json"
        if run["network"] == "fig1" and run["model.conversion"] != "none" and path.is_file():
            design = load_design(path)
            if design.mode == "unidirectional" and needed and needed <= set(design.network.arcs):
                return run, design
    return None


def _ring(cycle: Mapping[str, Any], way: str) -> PCycle:
    nodes = tuple(map(str, cycle["nodes"]))
    return PCycle(nodes if way == "clockwise" else nodes[::-1], 1)


def _candidate(design: Design, cycle: Mapping[str, Any], way: str) -> _Candidate:
    ring, name = _ring(cycle, way), str(cycle["name"])
    protects = [
        arc
        for arc, units in design.working_by_arc().items()
        if units and set(arc) <= set(ring.nodes) and arc not in ring.arcs
    ]
    return _Candidate(f"Cycle {name}" if name.isdigit() else name, way, ring, protects, cycle[way])


def _table(candidates: Sequence[_Candidate]) -> Table:
    body = [
        [
            ways[0].name,
            *(f"{value:.2f}" for one in ways for value in (float(one.ratio), one.published)),
        ]
        for ways in zip(candidates[::2], candidates[1::2], strict=True)
    ]
    records = [
        {
            "cycle": one.name,
            "direction": one.way,
            "nodes": " ".join(one.cycle.nodes),
            "protected_units": len(one.protects),
            "spare_units": len(one.cycle.nodes),
            "ratio": float(one.ratio),
            "published_ratio": one.published,
        }
        for one in candidates
    ]
    header = ["Cycle", "CW, ours", "CW, published", "CCW, ours", "CCW, published"]
    caption = "Efficiency ratio of each unity p-cycle before the first step."
    return Table(caption, header, body, 1, ["CW: clockwise. CCW: counter-clockwise."], records)


def _page(design: Design, clockwise: Sequence[_Candidate], first: _Candidate) -> Page:
    geometry, page = geometry_of(design.network), Page()
    names = [for_matplotlib(one.name) for one in clockwise]
    for ax, one in zip(page.panels(len(names), 0.66, names), clockwise, strict=True):
        drawing.paint_cycle(ax, geometry, design, one.cycle)
    page.legend(cycle_key(design))
    before = design.working_by_arc()
    titles = ["(a) Working units at the start", for_matplotlib(f"(b) After {first}")]
    loads = (before, before - Counter(first.protects))
    for ax, units in zip(page.panels(2, 1.15, titles), loads, strict=True):
        _paint_arcs(ax, geometry, units)
    return page


def _paint_arcs(ax: Axes, geometry: Geometry, units: Counter[Arc]) -> None:
    """Each arc as its own arrow, with its units on its left."""
    canvas = Canvas(ax, geometry, margin=13)
    for arc, course in geometry.courses.items():
        ahead = (course[-1] - course[0]) / np.linalg.norm(course[-1] - course[0]) / canvas.scale
        left, colour = ahead[::-1] * (-1, 1), "black" if units[arc] else "#999999"
        tail, tip = course[0] + 2 * left + 5.5 * ahead, course[-1] + 2 * left - 5 * ahead
        arrow = {"arrowstyle": "-|>", "mutation_scale": 6, "shrinkA": 0, "shrinkB": 0}
        width = 0.9 if units[arc] else 0.4
        ax.annotate("", tip, tail, arrowprops=arrow | {"color": colour, "linewidth": width})
        spot = (course[0] + course[-1]) / 2 + 7 * left
        canvas.text(spot, str(units[arc]), color=colour, fontsize=7, gid="→".join(arc))
    canvas.nodes()
