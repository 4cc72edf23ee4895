"""Means and their intervals on one Axes, with every doubtful point marked."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter
from matplotlib.transforms import Transform, offset_copy

from pcycle_lab.report import labels, stats
from pcycle_lab.report.cells import Cell, Key, group
from pcycle_lab.report.escaping import for_matplotlib
from pcycle_lab.report.layout import Layout
from pcycle_lab.report.quantities import SIZES, quantity
from pcycle_lab.report.style import FAINT, GREY, series_styles
from pcycle_lab.report.x_axis import XAxis, x_axis

Style = Mapping[str, Any]

_RING = {"marker": "o", "markersize": 8, "markerfacecolor": "none", "markeredgewidth": 0.6}
_CROSS = {"marker": "x", "markersize": 4, "markeredgewidth": 0.9}
_ARROW = {"marker": "$↓$", "markersize": 5, "markeredgewidth": 0}
_SHARE = {"marker": "$n/N$", "markersize": 13, "markeredgewidth": 0}
_MARKS: dict[str, Style] = {
    "a run timed out": _RING,
    "seeds in the mean": _SHARE,
    "no seed gave a value": _CROSS,
    "interval reaches 0": _ARROW,
}
_TIMED_OUT, _PARTIAL, _EMPTY, _REACHES_ZERO = _MARKS


class Curves:
    """Draws the panels of one figure, with the same x-axis and series styles on each."""

    def __init__(self, cells: Sequence[Cell], layout: Layout, y: str) -> None:
        self.layout, self.y = layout, y
        self.axis: XAxis = x_axis(cells, layout)
        series = group(cells, layout.series)
        methods = [{cell["method"] for cell in members} for members in series.values()]
        styles = series_styles([min(found) if len(found) == 1 else None for found in methods])
        if self.axis.categorical:
            styles = [style | {"linestyle": "none"} for style in styles]
        self._styles: dict[Key, Style] = dict(zip(series, styles, strict=True))
        means = [found.mean for cell in cells if (found := stats.mean(cell, y)).used]
        self._logarithmic = quantity(y).logarithmic and min(means, default=0) > 0
        self._marks: set[str] = set()

    def draw(self, ax: Axes, cells: Sequence[Cell], title: str) -> None:
        self.axis.apply(ax)
        if self._logarithmic:
            _logarithmic_y(ax)
        failures: list[tuple[Cell, Style]] = []
        for key, members in group(cells, self.layout.series).items():
            members.sort(key=self._order)
            style = self._styles[key]
            if members[0] in self.axis.places:
                self._series(ax, members, key)
            else:
                self._level_line(ax, members[0], key)
            failures += [(cell, style) for cell in members if not self._has_point(cell)]
        ax.margins(x=0.06, y=0.08)
        ax.autoscale_view()
        self._failures(ax, failures)
        ax.set_ylabel(for_matplotlib(quantity(self.y).label))
        ax.set_title(for_matplotlib(textwrap.fill(title, 58, break_on_hyphens=False)))
        ax.grid(axis="y", color=FAINT, linewidth=0.3)

    def legend_entries(self) -> list[Artist]:
        """The series, then the marks that were drawn."""
        named = self._styles if self.layout.series else {}
        entries = [Line2D([], [], label=self._label(key), **named[key]) for key in named]
        marks = [name for name in _MARKS if name in self._marks]
        return [*entries, *(Line2D([], [], label=name, **_mark(name, GREY)) for name in marks)]

    def _label(self, key: Key) -> str:
        name = labels.describe(dict(zip(self.layout.series, key, strict=True))) or "not set"
        return for_matplotlib(textwrap.fill(name, 52, break_on_hyphens=False))

    def _order(self, cell: Cell) -> float:
        place = self.axis.places.get(cell, 0)
        return math.inf if math.isnan(place) else place

    def _has_point(self, cell: Cell) -> bool:
        return bool(stats.values_of(cell, self.y)) and not math.isnan(self.axis.places.get(cell, 0))

    def _series(self, ax: Axes, cells: Sequence[Cell], key: Key) -> None:
        style, beside = self._styles[key], self._beside(ax, key)
        points = [(self.axis.places[cell], stats.mean(cell, self.y)) for cell in cells]
        line = [(x, found.mean) for x, found in points]
        # NaN breaks the line, so that it never suggests values between a limit and no limit.
        joined = sum(x < self.axis.divider for x, _ in line)
        if 0 < joined < len(line):
            line.insert(joined, (math.nan, math.nan))
        ax.plot(*zip(*line, strict=True), transform=beside, label=self._label(key), **style)
        bars: list[tuple[float, float]] = []
        for cell, (x, found) in zip(cells, points, strict=True):
            if self._has_point(cell):
                bars += self._bars(cell, x, found)
                self._annotate(ax, (x, found.mean), found, style["color"], beside)
                if self.layout.x == "method":
                    self._single_runs(ax, cell, x, beside)
                self._name_point(ax, cell, (x, found.mean), key)
        if bars:
            thin = {"color": style["color"], "linewidth": 0.6, "zorder": 1.8}
            ax.plot(*zip(*bars, strict=True), transform=beside, **thin)
        # Shifted artists do not count towards the limits by themselves.
        ax.update_datalim([spot for spot in (*line, *bars) if math.isfinite(sum(spot))])
        ax.update_datalim([(x, 1) for x, _ in points if math.isfinite(x)], updatey=False)

    def _bars(self, cell: Cell, x: float, found: stats.Estimate) -> list[tuple[float, float]]:
        """The ends of a point's intervals, with a break after each."""
        gap = (math.nan, math.nan)
        low = found.mean if self._reaches_zero(found) else found.low
        bars = [(x, low), (x, found.high), gap]
        if not self.axis.ticks:
            across = stats.mean(cell, self.layout.x)
            left = across.mean if self.axis.logarithmic and across.low <= 0 else across.low
            bars += [(left, found.mean), (across.high, found.mean), gap]
        return bars

    def _reaches_zero(self, found: stats.Estimate) -> bool:
        return self._logarithmic and found.low <= 0

    def _beside(self, ax: Axes, key: Key) -> Transform:
        """Series stand a little apart on the page, as methods often tie."""
        count = len(self._styles)
        room = 130 / len(self.axis.ticks) if self.axis.categorical else 8
        step = min(room / count, 9 if self.axis.categorical else 1.8) * bool(self.axis.ticks)
        return _shifted(ax, ax.transData, step * (list(self._styles).index(key) - (count - 1) / 2))

    def _annotate(
        self, ax: Axes, spot: tuple[float, float], found: stats.Estimate, colour: str, at: Transform
    ) -> None:
        if found.timed_out:
            self._put(ax, _TIMED_OUT, spot, colour, at)
        if self._reaches_zero(found):
            self._put(ax, _REACHES_ZERO, spot, colour, _shifted(ax, at, 0, -5))
        if not found.complete:
            self._marks.add(_PARTIAL)
            text = f"{found.used}/{found.asked}"
            ax.text(*spot, text, transform=_shifted(ax, at, 3, 3), color=colour, fontsize=6.5)

    def _put(
        self, ax: Axes, mark: str, spot: tuple[float, float], colour: str, at: Transform
    ) -> None:
        self._marks.add(mark)
        ax.add_artist(Line2D([spot[0]], [spot[1]], transform=at, gid=mark, **_mark(mark, colour)))

    def _name_point(self, ax: Axes, cell: Cell, spot: tuple[float, float], key: Key) -> None:
        """Against another result, only a label says which setting a point has."""
        setting = self.layout.along[0]
        if not self.axis.ticks and self.layout.x not in SIZES and setting != "method":
            text = for_matplotlib(labels.value_text(setting, cell[setting]))
            above = list(self._styles).index(key) % 2 == 0  # Neighbouring series take turns.
            at = _shifted(ax, ax.transData, *((3, 3) if above else (-3, -3)))
            side: Style = {"ha": "left", "va": "bottom"} if above else {"ha": "right", "va": "top"}
            colour = self._styles[key]["color"]
            ax.text(*spot, text, transform=at, color=colour, fontsize=6.5, **side)

    def _single_runs(self, ax: Axes, cell: Cell, x: float, beside: Transform) -> None:
        values = list(stats.values_of(cell, self.y).values())
        if len(values) > 1:
            dots: Style = {"markersize": 2, "color": GREY, "alpha": 0.5, "markeredgewidth": 0}
            ax.plot([x] * len(values), values, "o", transform=_shifted(ax, beside, 5), **dots)
            ax.update_datalim([(x, value) for value in values if value or not self._logarithmic])

    def _level_line(self, ax: Axes, cell: Cell, key: Key) -> None:
        found, style = stats.mean(cell, self.y), self._styles[key]
        if not found.used:
            return
        across = ax.get_yaxis_transform()
        ax.axhline(found.mean, 0.02, 0.98, label=self._label(key), **style)
        low = found.mean if self._reaches_zero(found) else found.low
        if found.used > 1:
            ax.axhspan(low, found.high, color=style["color"], alpha=0.12, linewidth=0)
        self._annotate(ax, (0.02, found.mean), found, style["color"], across)

    def _failures(self, ax: Axes, failures: Sequence[tuple[Cell, Style]]) -> None:
        """A row of crosses under the data for each series that lacks points, led by its marker."""
        rows = list({id(style): style for _, style in failures}.values())
        if not rows:
            return
        height = min(0.055, 0.4 / len(rows))
        scale = ax.yaxis.get_transform()
        bottom, top = scale.transform(ax.get_ylim())
        ticks = [tick for tick in ax.get_yticks() if bottom <= scale.transform([tick])[0] <= top]
        strip = height * (len(rows) + 0.3)
        ax.set_yticks(ticks if ax.dataLim.height >= 0 else [])
        ax.set_ylim(*scale.inverted().transform([top - (top - bottom) / (1 - strip), top]))
        ax.axhspan(
            *scale.inverted().transform([top - (top - bottom) / (1 - strip), bottom]),
            color="#f1f1f1",
            linewidth=0,
            zorder=0,
        )
        unplaced: dict[float, list[str]] = {}
        for cell, style in failures:
            x, level = self.axis.places.get(cell, math.nan), height * (rows.index(style) + 0.65)
            placed = math.isfinite(x)
            at = ax.get_xaxis_transform() if placed else ax.transAxes
            spot = (x if placed else 0.05, level)
            self._put(ax, _EMPTY, spot, style["color"], at)
            if self.layout.series:
                own = {**style, "linestyle": "none", "markersize": 3}
                ax.add_artist(Line2D([spot[0]], [level], transform=_shifted(ax, at, 5), **own))
            if not placed and cell in self.axis.places:
                unplaced.setdefault(level, []).append(labels.describe(cell.pick(self.layout.along)))
        # These crosses have no place on the axis, so words say what they stand for.
        for level, names in unplaced.items():
            text = for_matplotlib(textwrap.shorten(labels.listed(names), 60, placeholder=" ..."))
            at = _shifted(ax, ax.transAxes, 9)
            ax.text(0.05, level, text, transform=at, va="center", color=GREY, fontsize=6.5)


def _mark(name: str, colour: str) -> dict[str, Any]:
    return {**_MARKS[name], "color": colour, "linestyle": "none"}


def _shifted(ax: Axes, base: Transform, right_pt: float, up_pt: float = 0) -> Transform:
    figure: Any = ax.figure
    return offset_copy(base, figure, right_pt, up_pt, units="points")


def _logarithmic_y(ax: Axes) -> None:
    ax.set_yscale("log")
    ax.yaxis.set_major_locator(_ReadableDecades())
    ax.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
    ax.yaxis.set_minor_formatter(NullFormatter())


class _ReadableDecades(LogLocator):
    """Powers of ten, and steps of 2 and 5 too where the axis would have under two labels."""

    def tick_values(self, vmin: float, vmax: float) -> Any:
        narrow = vmin > 0 and vmax < 100 * vmin
        return LogLocator(subs=(1, 2, 5) if narrow else (1,), numticks=12).tick_values(vmin, vmax)
