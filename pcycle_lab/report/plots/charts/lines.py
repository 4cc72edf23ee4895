"""Means or medians with their intervals, joined by lines where the x-axis is a number."""

import math
from collections.abc import Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.transforms import Transform

from pcycle_lab.report.analysis import stats
from pcycle_lab.report.analysis.cells import Cell
from pcycle_lab.report.analysis.quantities import SIZES
from pcycle_lab.report.analysis.sweeps import is_numeric
from pcycle_lab.report.plots.charts.marks import BOUND_ACROSS, shifted
from pcycle_lab.report.plots.charts.means import MeansChart, thin_line
from pcycle_lab.report.plots.charts.point_names import NamedPoint, name_points
from pcycle_lab.report.plots.palette import tint
from pcycle_lab.report.plots.series import Series
from pcycle_lab.report.tables.records import Record, estimate_fields
from pcycle_lab.report.text import labels
from pcycle_lab.report.text.escaping import for_matplotlib

_LEVEL_LINE_ENDS = (0.02, 0.98)


class LineChart(MeansChart):
    """A cell for which the setting on the x-axis has no meaning is a level line with a band."""

    file_name = "{y}_vs_{x}"

    @property
    def joined(self) -> bool:
        """Whether there is anything between one point of a series and the next."""
        if not self.arrangement.x_is_result:
            return not self.axis.categorical
        along = self.arrangement.along
        return bool(along) and (self.arrangement.x in SIZES or is_numeric(self.cells, along[0]))

    def plot_series(self, ax: Axes, series: Series, cells: Sequence[Cell]) -> None:
        if cells[0] not in self.axis.places:
            self._level_line(ax, series, cells[0])
            return
        with_places = [one for one in self.series if one.among(list(self.axis.places))]
        offset_pt = self.axis.offset_pt(with_places.index(series), len(with_places), self.look)
        # Among numbers, a step aside would make equal values look different.
        at = shifted(ax, ax.transData, offset_pt if self.axis.categorical else 0)
        placed = [cell for cell in cells if math.isfinite(self.axis.places[cell])]
        placed.sort(key=self.axis.places.__getitem__)
        self._join(ax, series, placed, at)
        for cell in placed:
            if self.means[cell].has_value:
                x, style = self.axis.places[cell], series.styles[cell]
                self.draw_interval(ax, cell, x, at, style.colour)
                self.mark_mean(ax, cell, x, at, style, joined=self.joined)
                if self.arrangement.x_is_result:
                    self._interval_across(ax, cell, style.colour)

    def finish(self, ax: Axes, cells: Sequence[Cell]) -> None:
        super().finish(ax, cells)
        if self._named_setting:
            name_points(ax, self._named_points(cells, self._named_setting))

    def notes(self) -> list[str]:
        if not self._named_setting:
            return super().notes()
        heading = labels.heading(self._named_setting, self.look.renames)
        return [f"Beside each point: {heading}.", *super().notes()]

    def sample(self, series: Series) -> dict[str, Any]:
        joined = self.joined and not self._lacks_the_setting(series)
        line = series.style.line if joined else {"linestyle": "none"}
        return line | series.style.point(joined=self.joined)

    def handle(self, series: Series) -> Artist:
        return Line2D([], [], **self.sample(series))

    def plotted_fields(self, cell: Cell) -> Record:
        x, fields = self.arrangement.x, super().plotted_fields(cell)
        if not self.arrangement.x_is_result:
            return fields
        if x in SIZES:
            return {x: self.axis.places[cell]} | fields
        return estimate_fields(self.field_name(x), stats.summary(cell, x, self.look.stat)) | fields

    @property
    def _named_setting(self) -> str | None:
        """Against another result, only a name beside it says which setting a point has."""
        along, x = self.arrangement.along, self.arrangement.x
        return along[0] if along and self.arrangement.x_is_result and x not in SIZES else None

    def _lacks_the_setting(self, series: Series) -> bool:
        """Such a series is one point in each panel, and needs neither a name nor a line."""
        setting = self._named_setting
        return setting is not None and all(cell[setting] is None for cell in series.styles)

    def _join(self, ax: Axes, series: Series, cells: Sequence[Cell], at: Transform) -> None:
        xs = [self.axis.places[cell] for cell in cells]
        ys = [self.means[cell].value for cell in cells]
        # NaN breaks the line, so that it never suggests values between a limit and no limit.
        before = sum(x < self.axis.divider for x in xs)
        if 0 < before < len(xs):
            xs.insert(before, math.nan)
            ys.insert(before, math.nan)
        # The line keeps its marker for a legend that a user makes. Each point draws its own.
        look: dict[str, Any] = self.sample(series) | {"markevery": []}
        ax.plot(xs, ys, transform=at, label=for_matplotlib(series.name), **look)

    def _interval_across(self, ax: Axes, cell: Cell, colour: str) -> None:
        across = stats.summary(cell, self.arrangement.x, self.look.stat)
        y = self.means[cell].value
        self.marks.put(ax, BOUND_ACROSS, (across.bound, y), ax.transData, colour)
        if math.isfinite(across.bound):
            ax.update_datalim([(across.bound, y)])
        if across.rough and not self.means[cell].rough:
            self.marks.put_rough(ax, (across.value, y), ax.transData, colour)
        if not across.has_interval:
            return
        low = across.low
        if self.axis.logarithmic and low <= 0:
            low = self.in_place_of_zero(cell, self.arrangement.x)
        thin_line(ax, [(low, y), (across.high, y)], ax.transData, colour)

    def _level_line(self, ax: Axes, series: Series, cell: Cell) -> None:
        found, style, across = self.means[cell], series.style, ax.get_yaxis_transform()
        if not found.has_value:
            return
        ax.axhline(found.value, *_LEVEL_LINE_ENDS, label=for_matplotlib(series.name), **style.line)
        has_band = found.has_interval and not (self.logarithmic and found.low <= 0)
        if has_band:
            ax.axhspan(found.low, found.high, color=tint(style.colour, 0.1), linewidth=0, zorder=0)
        for end in _LEVEL_LINE_ENDS:
            if not has_band:
                self.draw_interval(ax, cell, end, across, style.colour)
            self.mark_mean(ax, cell, end, across, style, joined=True)

    def _named_points(self, cells: Sequence[Cell], setting: str) -> list[NamedPoint]:
        return [
            NamedPoint(
                (self.axis.places[cell], self.means[cell].value),
                labels.value_text(setting, cell[setting], self.look.renames),
                series.styles[cell].colour,
            )
            for series in self.series
            if not self._lacks_the_setting(series)
            for cell in series.among(cells)
            if math.isfinite(self.axis.places[cell] + self.means[cell].value)
        ]
