"""A network on one Axes: lines, arrowheads, nodes, and labels that keep clear of each other."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Collection, Iterable, Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection

from pcycle_lab.network import Arc
from pcycle_lab.report.escaping import for_matplotlib
from pcycle_lab.report.geometry import STEPS, Geometry, Points
from pcycle_lab.report.style import GREY

_FONT_PT, _NUMBER_PT = 6.5, 6
_GRAZING_PT2 = 5
_TEXT: dict[str, Any] = {"ha": "center", "va": "center_baseline", "fontsize": _FONT_PT, "zorder": 5}
_LONGEST_NAME = 18
_AROUND = [(0, 1), (0, -1), (1, 0), (-1, 0), (0.8, 0.8), (-0.8, 0.8), (0.8, -0.8), (-0.8, -0.8)]
_ALONG = sorted(range(4, STEPS - 3), key=lambda step: abs(step - STEPS / 2))


class Canvas:
    """Sizes are in points, and ``scale`` is the number of them in one unit of the geometry."""

    def __init__(self, ax: Axes, geometry: Geometry, *, margin: float = 0) -> None:
        self.ax, self.geometry = ax, geometry
        low, high = geometry.box
        frame = ax.get_position(original=True).transformed(ax.figure.transSubfigure)
        size = np.array([frame.width, frame.height]) * 72 / ax.figure.dpi
        # The side of the square that each node would get, if they were evenly spread.
        self.room = math.sqrt(size.prod() / max(len(geometry.nodes), 1))
        longest = max(map(len, geometry.nodes), default=0)
        self._inside = longest <= 2 and self.room >= 24
        self._beside = not self._inside and self.room >= 14 + 2.6 * min(longest, 10)
        self.radius = 4.6 if self._inside else float(np.clip(self.room / 16, 0.9, 2.4))
        edge = np.maximum((17, 11) if self._beside else np.full(2, self.radius + 3), margin)
        free = np.maximum(size - 2 * edge, size / 4)
        self.scale = float((free / np.maximum(high - low, 0.05)).min())
        corners = low - edge / self.scale, high + edge / self.scale
        ax.set(xlim=[c[0] for c in corners], ylim=[c[1] for c in corners], aspect="equal")
        ax.set_axis_off()
        centre = (low + high) / 2 * self.scale
        self._frame = centre - size / 2, centre + size / 2
        dot = np.full(2, self.radius + 0.5)
        self._taken = [(spot * self.scale, dot) for spot in geometry.nodes.values()]
        self._ink = np.vstack([np.empty((0, 2)), *geometry.courses.values()]) * self.scale

    def lines(self, arcs: Iterable[Arc], **style: Any) -> None:
        courses = [self.geometry.courses[arc] for arc in arcs]
        if courses:
            self.ax.add_collection(LineCollection(courses, **style), autolim=False)

    def arrowheads(self, arcs: Iterable[Arc], colour: str) -> None:
        """One head on each arc that is long enough to carry it, and always on the longest."""
        length = float(np.clip(self.room / 5, 4.4, 6)) / self.scale
        courses = [self.geometry.courses[arc] for arc in arcs]
        extents = [float(np.linalg.norm(course[-1] - course[0])) for course in courses]
        least = min(1.8 * length + 2 * self.radius / self.scale, max(extents, default=0))
        step = STEPS // 2
        heads = [
            _head(course[step], course[step + 1] - course[step - 1], length)
            for course, extent in zip(courses, extents, strict=True)
            if extent >= least
        ]
        shapes = PolyCollection(heads, facecolors=colour, linewidths=0, zorder=3, gid="direction")
        self.ax.add_collection(shapes, autolim=False)

    def nodes(self, strong: Collection[str] | None = None) -> None:
        """Draw and name the nodes, those outside ``strong`` faintly."""
        spots = self.geometry.nodes
        if not spots:
            return
        inks = {node: "black" if strong is None or node in strong else "#999999" for node in spots}
        x, y = np.array(list(spots.values())).T
        self.ax.scatter(
            x,
            y,
            s=(2 * self.radius) ** 2,
            facecolors="white" if self._inside else list(inks.values()),
            edgecolors=list(inks.values()) if self._inside else "white",
            linewidths=0.6 if self._inside else 0.3,
            zorder=4,
        )
        for node, spot in spots.items():
            if self._inside:
                self.text(spot, node, color=inks[node])
            elif self._beside:
                self._name(node, spot * self.scale, inks[node])

    def span_labels(self, texts: Mapping[Arc, str]) -> bool:
        """Label every span or, if a label would cover another, none. Say which."""
        courses = {arc: self.geometry.courses[arc] * self.scale for arc in texts}
        before, spots = len(self._taken), {}
        # Short spans choose first, as they have the fewest places to choose from.
        for arc in sorted(texts, key=lambda arc: np.ptp(courses[arc], axis=0).sum()):
            half = _half_size(texts[arc]) * _NUMBER_PT / _FONT_PT
            spot = self._best([courses[arc][step] for step in _ALONG], half)
            if self._covered(spot, half) > _GRAZING_PT2:
                del self._taken[before:]
                return False
            self._taken.append((spot, half))
            spots[arc] = spot / self.scale
        plate = {"facecolor": "white", "linewidth": 0, "boxstyle": "round,pad=0.06"}
        for arc, spot in spots.items():
            self.text(spot, texts[arc], color=GREY, bbox=plate, fontsize=_NUMBER_PT)
        return True

    def text(self, spot: Points, text: str, **style: Any) -> None:
        self.ax.text(spot[0], spot[1], for_matplotlib(text), **(_TEXT | style))

    def _name(self, node: str, centre: Points, colour: str) -> None:
        name = node if len(node) <= _LONGEST_NAME else textwrap.fill(node, _LONGEST_NAME)
        half = _half_size(name)
        places = [centre + np.array(side) * (half + self.radius + 0.8) for side in _AROUND]
        plate = {"facecolor": "white", "linewidth": 0, "alpha": 0.75, "pad": 0.2}
        spot = self._best(places, half)
        self._taken.append((spot, half))
        self.text(spot / self.scale, name, color=colour, bbox=plate)

    def _best(self, places: list[Points], half: Points) -> Points:
        """The first of the places where a box hides least and stays in the panel."""
        low, high = self._frame

        def harm(place: Points) -> float:
            outside = np.clip([low - place + half, place + half - high], 0, None).sum()
            lines = (np.abs(self._ink - place) < half + 1).all(axis=1).sum()
            return float(2 * self._covered(place, half) + 40 * outside + lines)

        return min(places, key=harm)

    def _covered(self, place: Points, half: Points) -> float:
        """The area of nodes and labels under a box."""
        centres, halves = np.array(self._taken).transpose(1, 0, 2)
        return float(np.clip(half + halves - np.abs(centres - place), 0, None).prod(axis=1).sum())


def _half_size(text: str) -> Points:
    lines = text.split("\n")
    return np.array([0.23 * max(map(len, lines)) + 0.22, 0.52 * len(lines)]) * _FONT_PT


def _head(centre: Points, heading: Points, length: float) -> Points:
    ahead = heading / (np.linalg.norm(heading) or 1) * length / 2
    aside = 0.8 * ahead[::-1] * (-1, 1)
    return centre + np.array([ahead, aside - ahead, -0.55 * ahead, -aside - ahead])
