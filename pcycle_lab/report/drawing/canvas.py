"""A network on one Axes: its lines, arrowheads, nodes and labels, sized to the room there is."""

import copy
import math
import textwrap
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection

from pcycle_lab.model.network import Arc
from pcycle_lab.report.drawing.geometry import STEPS, Geometry, Points, left_of
from pcycle_lab.report.drawing.placement import LabelSpace, half_size
from pcycle_lab.report.plots.style import GREY
from pcycle_lab.report.text.escaping import for_matplotlib

MUTED = "#999999"

_NAME_PT, _NUMBER_PT = 6.5, 6
_TEXT: dict[str, Any] = {"ha": "center", "va": "center_baseline", "fontsize": _NAME_PT, "zorder": 6}
_NAME_PLATE = {"facecolor": "white", "linewidth": 0, "pad": 0.1}
_NUMBER_PLATE = {"facecolor": "white", "linewidth": 0, "boxstyle": "round,pad=0.06"}
_LONGEST_NAME_LINE = 18
_SIDES = np.array(
    [(0, 1), (0, -1), (1, 0), (-1, 0)]
    + [(x * sx, y * sy) for x, y in ((0.8, 0.8), (0.55, 1)) for sx in (1, -1) for sy in (1, -1)]
)
_STEPS_FROM_THE_MIDDLE = sorted(range(4, STEPS - 3), key=lambda step: abs(step - STEPS / 2))


class Canvas:
    """Draws on ``ax``, which it scales to the geometry with at least ``margin_pt`` round it.

    Short names go inside their nodes, and others beside them. A crowded panel has no names, unless
    it ``must_name`` as many nodes as there is room for.

    Attributes:
        spacing_pt: The side of the square that each node would get if all were evenly spread. Dots,
            lines and arrowheads shrink with it.
        scale: The points in one unit of the geometry.
    """

    def __init__(
        self, ax: Axes, geometry: Geometry, *, margin_pt: float = 0, must_name: bool = False
    ) -> None:
        self.ax, self.geometry = ax, geometry
        self._name_plate: dict[str, Any] | None = _NAME_PLATE
        frame = ax.get_position(original=True).transformed(ax.figure.transSubfigure)
        size_pt = np.array([frame.width, frame.height]) * 72 / ax.figure.dpi
        self.spacing_pt = math.sqrt(size_pt.prod() / max(len(geometry.nodes), 1))

        longest = max(map(len, geometry.nodes), default=0)
        self._names_inside = longest <= 2 and self.spacing_pt >= 24
        is_roomy = self.spacing_pt >= 14 + 2.6 * min(longest, _LONGEST_NAME_LINE)
        self._names_beside = not self._names_inside and (is_roomy or must_name)
        self._radius = 4.6 if self._names_inside else float(np.clip(self.spacing_pt / 18, 0.9, 2.4))
        needed = (17, 11) if self._names_beside else (self._radius + 3, self._radius + 3)
        self.scale = self._fit(size_pt, np.maximum(needed, margin_pt))

        centre = np.mean(geometry.box, axis=0) * self.scale
        self._space = LabelSpace(
            (centre - size_pt / 2, centre + size_pt / 2),
            np.reshape(list(geometry.nodes.values()), (-1, 2)) * self.scale,
            self._radius,
            np.reshape(list(geometry.courses.values()), (-1, 2)) * self.scale,
        )

    def lines(
        self, arcs: Iterable[Arc], aside_pt: Sequence[float] | None = None, **style: Any
    ) -> None:
        """Draw arcs, each moved ``aside_pt`` to its right. ``style`` is a LineCollection's."""
        if courses := self._courses(arcs, aside_pt):
            self.ax.add_collection(LineCollection(courses, **style), autolim=False)

    def arrowheads(self, line_widths: Mapping[Arc, float], colour: str) -> None:
        """Put a head on each arc that is long enough to carry it, and always on the longest.

        Each head is wide enough to stand out from its line, whose width is given in points.
        """
        usual_pt = float(np.clip(self.spacing_pt / 5, 4.4, 6))
        courses = self._courses(line_widths)
        extents = [float(np.linalg.norm(course[-1] - course[0])) for course in courses]
        least = min((1.8 * usual_pt + 2 * self._radius) / self.scale, max(extents, default=0))
        heads = [
            _arrowhead(course, max(usual_pt, 3.2 * width) / self.scale)
            for course, width, extent in zip(courses, line_widths.values(), extents, strict=True)
            if extent >= least
        ]
        shapes = PolyCollection(heads, facecolors=colour, linewidths=0, zorder=3, gid="direction")
        self.ax.add_collection(shapes, autolim=False)

    def fill(self, arcs: Iterable[Arc], colour: str) -> None:
        """Tint what a cycle encloses, which lets the eye follow a long one."""
        outline = np.vstack(self._courses(arcs))
        inside = PolyCollection([outline], facecolors=colour, linewidths=0, zorder=0)
        self.ax.add_collection(inside, autolim=False)
        self._name_plate = None  # A white plate would cut a hole in the tint.

    def crosses(self, spots: Iterable[Points], colour: str) -> None:
        """Mark what has failed. A cross on a node is large enough to show round its name."""
        for spot in spots:
            on_node = any(np.array_equal(spot, node) for node in self.geometry.nodes.values())
            across = 10.5 if on_node and self._names_inside else min(6.5, 2 * self._radius + 2.5)
            for ink, width in (("white", 3), (colour, 1.4)):
                self.ax.plot(*spot, "x", color=ink, ms=across, mew=width, zorder=3.5, gid="cross")
            self._space.reserve(spot * self.scale, np.full(2, across / 2 - 1))

    def nodes(self, strong: Collection[str] | None = None) -> int:
        """Draw the nodes, those outside ``strong`` faintly. Returns how many could be named."""
        spots = self.geometry.nodes
        if not spots:
            return 0
        inks = {node: "black" if strong is None or node in strong else MUTED for node in spots}
        look: dict[str, Any] = {"facecolors": [*inks.values()], "edgecolors": "white", "lw": 0.3}
        if self._names_inside:
            look = {"facecolors": "white", "edgecolors": [*inks.values()], "lw": 0.6}
        x, y = np.array(list(spots.values())).T
        self.ax.scatter(x, y, s=(2 * self._radius) ** 2, zorder=4, **look)
        return self._name_nodes(inks)

    def span_labels(self, texts: Mapping[Arc, str]) -> bool:
        """Label every span or, if one label would cover another, none. Returns whether it did."""
        courses = {arc: self.geometry.courses[arc] * self.scale for arc in texts}
        trial, spots = copy.copy(self._space), {}
        # Short spans choose first, as they have the fewest places to choose from.
        for arc in sorted(texts, key=lambda arc: np.ptp(courses[arc], axis=0).sum()):
            places = [courses[arc][step] for step in _STEPS_FROM_THE_MIDDLE]
            spot = trial.take(places, half_size(texts[arc], _NUMBER_PT))
            if spot is None:
                return False
            spots[arc] = spot / self.scale
        self._space = trial
        for arc, spot in spots.items():
            self.text(spot, texts[arc], color=GREY, bbox=_NUMBER_PLATE, fontsize=_NUMBER_PT)
        return True

    def text(self, spot: Points, text: str, **style: Any) -> None:
        """Write plain text, never mathematics, centred on a point of the geometry."""
        self.ax.text(spot[0], spot[1], for_matplotlib(text), **(_TEXT | style))

    def _fit(self, size_pt: Points, margin_pt: Points) -> float:
        """Set the limits of the axes, and return the scale that they give."""
        low, high = self.geometry.box
        inner_pt = np.maximum(size_pt - 2 * margin_pt, size_pt / 4)
        scale = float((inner_pt / np.maximum(high - low, 0.05)).min())
        (left, bottom), (right, top) = low - margin_pt / scale, high + margin_pt / scale
        self.ax.set(xlim=(left, right), ylim=(bottom, top), aspect="equal")
        self.ax.set_axis_off()
        return scale

    def _courses(
        self, arcs: Iterable[Arc], aside_pt: Sequence[float] | None = None
    ) -> list[Points]:
        courses = [self.geometry.courses[arc] for arc in arcs]
        if aside_pt is None:
            return courses
        return [
            course - left_of(_unit(course[-1] - course[0])) * distance / self.scale
            for course, distance in zip(courses, aside_pt, strict=True)
        ]

    def _name_nodes(self, inks: Mapping[str, str]) -> int:
        spots = self.geometry.nodes
        if self._names_inside:
            for node, spot in spots.items():
                self.text(spot, node, color=inks[node])
            return len(spots)
        if not self._names_beside:
            return 0
        return sum(self._name_beside(node, inks[node]) for node in self._most_crowded_first())

    def _most_crowded_first(self) -> list[str]:
        """The nodes that have the fewest free sides choose first."""
        spots = self.geometry.nodes
        everywhere = np.array(list(spots.values()))

        def crowding(node: str) -> float:
            distances_pt = np.linalg.norm(everywhere - spots[node], axis=1) * self.scale
            return float(np.exp(-distances_pt / 20).sum())

        return sorted(spots, key=crowding, reverse=True)

    def _name_beside(self, node: str, colour: str) -> bool:
        name = textwrap.fill(node, _LONGEST_NAME_LINE, max_lines=3, placeholder="…")
        half, centre = half_size(name, _NAME_PT), self.geometry.nodes[node] * self.scale
        spot = self._space.take(list(centre + _SIDES * (half + self._radius + 1)), half)
        if spot is not None:
            align = "center" if "\n" in name else "center_baseline"
            self.text(spot / self.scale, name, color=colour, bbox=self._name_plate, va=align)
        return spot is not None


def _unit(vector: Points) -> Points:
    return vector / (np.linalg.norm(vector) or 1)


def _arrowhead(course: Points, length: float) -> Points:
    """The tip, a barb, the notch and the other barb of a head in the middle of a course."""
    centre = course[STEPS // 2]
    ahead = _unit(course[-1] - course[0]) * length / 2
    aside = 0.8 * left_of(ahead)
    return centre + np.array([ahead, aside - ahead, -0.55 * ahead, -aside - ahead])
