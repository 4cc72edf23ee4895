"""What lines, bars and boxes share: one mean a cell, its marks, and the strip of missing seeds."""

import math
from abc import abstractmethod
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

from matplotlib.axes import Axes
from matplotlib.transforms import Transform

from pcycle_lab.errors import some
from pcycle_lab.model.kinds import has_result
from pcycle_lab.report.analysis import stats
from pcycle_lab.report.analysis.cells import Cell, all_runs
from pcycle_lab.report.analysis.stats import Estimate
from pcycle_lab.report.plots.charts import missing
from pcycle_lab.report.plots.charts.chart import Chart
from pcycle_lab.report.plots.charts.marks import (
    AT_LEAST,
    BOUND,
    REACHES_ZERO,
    Spot,
    add_marker,
    shifted,
)
from pcycle_lab.report.plots.charts.scales import set_scale, suits_logarithms
from pcycle_lab.report.plots.charts.x_axis import XAxis, x_axis
from pcycle_lab.report.plots.palette import SeriesStyle
from pcycle_lab.report.plots.series import Series
from pcycle_lab.report.plots.style import GREY, SMALL_PT
from pcycle_lab.report.tables.records import Record, cell_fields, estimate_fields
from pcycle_lab.report.text import labels

_ABOVE_MARKER_PT = 3.2
_TOWARDS_ZERO = 3  # The factor by which a line that stands for "down to 0" falls.


class MeansChart(Chart):
    """A chart in which each cell has one place on the x-axis."""

    median_note = "Medians, with the quartiles."

    @cached_property
    def axis(self) -> XAxis:
        """The x-axis of every panel."""
        return x_axis(self.cells, self.arrangement, self.look)

    @cached_property
    def means(self) -> dict[Cell, Estimate]:
        """Each cell's mean or median of the result on the y-axis."""
        return {cell: stats.summary(cell, self.y, self.look.stat) for cell in self.cells}

    @cached_property
    def logarithmic(self) -> bool:
        """Whether the y-axis is."""
        return suits_logarithms(self.measure, self.all_values())

    def all_values(self) -> list[float]:
        """The result of every run that has it."""
        return [value for cell in self.cells for value in stats.values_of(cell, self.y).values()]

    def plot(self, ax: Axes, cells: Sequence[Cell]) -> None:
        axis = x_axis(cells, self.arrangement, self.look) if self._ranges_differ else self.axis
        axis.apply(ax)
        set_scale(ax.yaxis, logarithmic=self.logarithmic)
        # A place without a value still belongs on the axis.
        is_own = self.arrangement.x_is_result and not self.shares_x()
        places = [x for cell, x in axis.places.items() if cell in cells or not is_own]
        ax.update_datalim([(x, 1) for x in places if math.isfinite(x)], updatey=False)
        for series in self.series:
            if members := series.among(cells):
                self.plot_series(ax, series, members)
        self._draw_time_limit(ax)
        ax.margins(x=0.06, y=0.07)
        ax.autoscale_view()
        missing.label_rows(ax, self._missing_rows(cells))

    @abstractmethod
    def plot_series(self, ax: Axes, series: Series, cells: Sequence[Cell]) -> None:
        """The cells of one series in one panel."""

    def finish(self, ax: Axes, cells: Sequence[Cell]) -> None:
        results = sum(map(has_result, all_runs(cells)))
        only_failures = results == sum(self.means[cell].used for cell in cells)
        lacking = cells[0].kind.noun if only_failures else "value"
        missing.fill_strip(ax, self._missing_rows(cells), lacking)

    def shares_x(self) -> bool:
        return super().shares_x() and not self._ranges_differ

    @cached_property
    def _ranges_differ(self) -> bool:
        """Whether some panel's numbers would fill less than half of an axis that all share."""
        axis = self.axis
        if not axis.ticks or axis.divider != math.inf or len(axis.places) < len(self.cells):
            return False
        own = [[axis.places[cell] for cell in cells] for cells in self.panels()]
        whole = max(axis.places.values()) - min(axis.places.values())
        return any(0 < max(places) - min(places) < whole / 2 for places in own)

    def x_label(self, cells: Sequence[Cell]) -> str:
        return self.axis.label or self.result_label(self.arrangement.x, cells)

    def extra_height_in(self, cells: Sequence[Cell]) -> float:
        return missing.strip_height_pt(self._missing_rows(cells)) / 72

    def tick_height_in(self) -> float:
        return self.axis.tick_height_in

    def notes(self) -> list[str]:
        """Cells without a result on the x-axis have no place even in the strip."""
        said = super().notes()
        if self.look.stat == "median":
            said.insert(0, self.median_note)
        lost = [cell for cell, x in self.axis.places.items() if math.isnan(x)]
        if not lost:
            return said
        placed, renames = self.arrangement.placed, self.look.renames
        names = (f"“{labels.describe(cell.pick(placed), renames)}”" for cell in lost)
        return [f"No value to plot for {some(names, 4)}.", *said]

    def records(self) -> list[Record]:
        fields = cell_fields(self.cells)
        return [
            self.series_field(series) | fields[cell] | self.plotted_fields(cell)
            for panel in self.panels()
            for series in self.series
            for cell in series.among(panel)
        ]

    def plotted_fields(self, cell: Cell) -> Record:
        """The numbers that are drawn for a cell."""
        return estimate_fields(self.field_name(self.y), self.means[cell])

    def mark_mean(
        self, ax: Axes, cell: Cell, x: float, at: Transform, style: SeriesStyle, *, joined: bool
    ) -> None:
        """The marker at a cell's mean, and its bound if a run was stopped."""
        found = self.means[cell]
        filled = self.marks.fills(found.timed_out, found.interrupted)
        look = style.point(filled=filled, joined=joined)
        spot = x, found.value
        if look["markerfacecolor"] == "white":
            # The white goes under every outline, so that the markers of a tie all show.
            add_marker(ax, spot, at, zorder=2.4, **look | {"markeredgecolor": "none"})
            look["markerfacecolor"] = "none"
        zorder = 2.45 if filled else 2.5
        add_marker(ax, spot, at, gid="stopped" if filled else "mean", zorder=zorder, **look)
        if found.at_least:
            self.marks.put(ax, AT_LEAST, spot, shifted(ax, at, 0, _ABOVE_MARKER_PT), style.colour)
        if found.rough:
            self.marks.put_rough(ax, spot, at, style.colour)
        self.marks.put(ax, BOUND, (x, found.bound), at, style.colour)
        self.include(ax, [found.value, found.bound])

    def draw_interval(self, ax: Axes, cell: Cell, x: float, at: Transform, colour: str) -> None:
        """The interval of a cell's mean or median, if it has one."""
        found = self.means[cell]
        if not found.has_interval:
            return
        low = found.low
        if self.logarithmic and low <= 0:
            low = self.in_place_of_zero(cell, self.y)
            self.marks.put(ax, REACHES_ZERO, (x, low), at, colour)
        thin_line(ax, [(x, low), (x, found.high)], at, colour)
        self.include(ax, [low, found.high])

    def in_place_of_zero(self, cell: Cell, column: str) -> float:
        """Where a line to 0 ends on a logarithmic axis: at the least run, or below all runs."""
        values = list(stats.values_of(cell, column).values())
        if len(values) > 1 and min(values) > 0:
            return min(values)
        centre = stats.centre_of(values, self.look.stat)
        return min(filter(None, [centre, *values])) / _TOWARDS_ZERO

    @staticmethod
    def include(ax: Axes, values: Iterable[float]) -> None:
        """Widen the y-axis to the values. What is drawn with an offset does not do so itself."""
        ax.update_datalim([(1, y) for y in values if math.isfinite(y)], updatex=False)

    def _draw_time_limit(self, ax: Axes) -> None:
        """A level line in a figure of times, if one limit holds for all that it concerns."""
        runs = [
            run for run in all_runs(self.cells) if run["hit_time_limit"] or self.look.with_limit
        ]
        limits = {run["time_limit_s"] for run in runs} - {None}
        if not self.measure.grows_while_searching or len(limits) != 1:
            return
        (limit,) = limits
        ax.axhline(limit, color=GREY, linewidth=0.5, linestyle=(0, (4, 2)), gid="time limit")
        at = shifted(ax, ax.get_yaxis_transform(), 3, 1.5)
        ax.text(0, limit, f"time limit, {limit:g} s", transform=at, color=GREY, fontsize=SMALL_PT)
        self.include(ax, [limit, limit * (1.5 if self.logarithmic else 1.04)])

    def _missing_rows(self, cells: Sequence[Cell]) -> list[missing.MissingRow]:
        rows = []
        for series in self.series:
            incomplete = {
                x: self.means[cell]
                for cell in series.among(cells)
                if not self.means[cell].complete or self.means[cell].none_blocked
                for x in self.places_of(series, cell)
            }
            if incomplete:
                name = series.name if self.arrangement.series else ""
                rows.append(
                    missing.MissingRow(name, series.style.colour, self.sample(series), incomplete)
                )
        return rows

    def sample(self, series: Series) -> dict[str, Any]:
        """matplotlib's properties of a short line that stands for the series."""
        return {"linestyle": "none"} | series.style.point()

    def places_of(self, series: Series, cell: Cell) -> list[float]:
        """Where the cell lies on the x-axis, which for a level line is everywhere."""
        places = [self.axis.places[cell]] if cell in self.axis.places else self.axis.places.values()
        return [x for x in places if math.isfinite(x)]


def thin_line(ax: Axes, ends: Sequence[Spot], at: Transform, colour: str) -> None:
    """An interval or a whisker."""
    xs, ys = zip(*ends, strict=True)
    ax.plot(xs, ys, transform=at, color=colour, linewidth=0.6, zorder=1.8, gid="interval")
