"""One point for each run, such as its redundancy against its time. Nothing is averaged."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from pcycle_lab.errors import counted
from pcycle_lab.model.kinds import DESIGN
from pcycle_lab.report.analysis import stats
from pcycle_lab.report.analysis.cells import Cell, group
from pcycle_lab.report.analysis.ranking import main_result
from pcycle_lab.report.analysis.runs import RunRow, is_rough
from pcycle_lab.report.plots.arrangement import Arrangement, arrange
from pcycle_lab.report.plots.charts.chart import Chart
from pcycle_lab.report.plots.charts.marks import BOUND, shifted
from pcycle_lab.report.plots.charts.scales import set_scale, suits_logarithms
from pcycle_lab.report.plots.charts.x_axis import XAxis, axis_of_names, x_axis
from pcycle_lab.report.plots.palette import SeriesStyle
from pcycle_lab.report.plots.series import Series
from pcycle_lab.report.tables.records import Record, denoised, setting_fields
from pcycle_lab.report.text import labels
from pcycle_lab.report.text.escaping import for_matplotlib


class _Point(NamedTuple):
    series: Series
    cell: Cell
    run: RunRow
    x: float
    y: float
    bound: float


class ScatterChart(Chart):
    """The runs of all values of the setting that a line chart would put on its x-axis."""

    @classmethod
    def arranged(
        cls, cells: Sequence[Cell], x: str | None, y: str, by: Sequence[str] | None
    ) -> Arrangement:
        if cells[0].kind is not DESIGN:
            return arrange(cells, x, by)
        return arrange(cells, x or (main_result(cells) if y == "solve_s" else "solve_s"), by)

    @classmethod
    def usual_results(cls, main: Sequence[str], further: Sequence[str]) -> list[str]:
        return list(main)

    def plot(self, ax: Axes, cells: Sequence[Cell]) -> None:
        self._axis.apply(ax)
        set_scale(ax.yaxis, logarithmic=suits_logarithms(self.measure, (p.y for p in self._points)))
        inside = set(cells)
        points = [point for point in self._points if point.cell in inside]
        alike: dict[tuple[Series, SeriesStyle, bool], list[_Point]] = {}
        for point in points:
            style = point.series.styles[point.cell]
            stops = bool(point.run["hit_time_limit"]), bool(point.run["interrupted"])
            alike.setdefault((point.series, style, self.marks.fills(*stops)), []).append(point)
        for (series, style, filled), same in alike.items():
            self._draw_points(ax, same, series, style, filled)
        # matplotlib passes over the bounds that are NaN.
        ax.update_datalim([(point.x, y) for point in points for y in (point.y, point.bound)])
        ax.margins(x=0.06, y=0.07)
        ax.autoscale_view()

    def x_label(self, cells: Sequence[Cell]) -> str:
        return self._axis.label or self.result_label(self.arrangement.x, cells)

    def tick_height_in(self) -> float:
        return self._axis.tick_height_in

    def handle(self, series: Series) -> Artist:
        return Line2D([], [], **_dot(series.style, filled=False))

    def notes(self) -> list[str]:
        return [*self._pooling_notes(), *self._missing_notes(), *super().notes()]

    def records(self) -> list[Record]:
        settings, x, y = setting_fields(self.cells), self.arrangement.x, self.field_name(self.y)
        records = []
        for point in self._points:
            record = self.series_field(point.series) | settings[point.cell]
            endings = ("status", "hit_time_limit", "interrupted", "rough")
            own = (name for name in endings if name in point.cell.kind.results)
            record |= {name: point.run.get(name) for name in ("seed", "run_id", *own)}
            if self.arrangement.x_is_result:
                record[self.field_name(x)] = denoised(point.x)
            record[y] = denoised(point.y)
            if point.bound >= 0:
                record[f"{y}_bound"] = denoised(point.bound)
            records.append(record)
        return records

    @cached_property
    def _axis(self) -> XAxis:
        axis = x_axis(self.cells, self.arrangement, self.look)
        if len(axis.places) < len(self.cells):  # Single runs make no level line.
            return axis_of_names(self.cells, self.arrangement, self.look)
        return axis

    @cached_property
    def _points(self) -> list[_Point]:
        return [
            point
            for series in self.series
            for cell in series.among(self.cells)
            for point in self._points_of(series, cell)
        ]

    def _draw_points(
        self, ax: Axes, points: Sequence[_Point], series: Series, style: SeriesStyle, filled: bool
    ) -> None:
        offset_pt = self._axis.offset_pt(self.series.index(series), len(self.series), self.look)
        at = shifted(ax, ax.transData, offset_pt)
        label = None if filled else for_matplotlib(series.name)
        xs, ys = [point.x for point in points], [point.y for point in points]
        ax.plot(xs, ys, transform=at, label=label, **_dot(style, filled=filled))
        for point in points:
            self.marks.put(ax, BOUND, (point.x, point.bound), at, style.colour)
            if any(is_rough(point.run, name) for name in (self.arrangement.x, self.y)):
                self.marks.put_rough(ax, (point.x, point.y), at, style.colour)

    def _points_of(self, series: Series, cell: Cell) -> Iterator[_Point]:
        xs = dict.fromkeys(cell.runs, self._axis.places[cell])
        if self.arrangement.x_is_result:
            xs = _drawn_values(cell, self.arrangement.x)
        for seed, y in _drawn_values(cell, self.y).items():
            if seed in xs:
                run = cell.runs[seed]
                yield _Point(series, cell, run, xs[seed], y, stats.bound_if_stopped([run], self.y))

    def _pooling_notes(self) -> list[str]:
        """The setting whose values share a panel, although nothing in it tells them apart."""
        along = self.arrangement.along
        if not (along and self.arrangement.x_is_result):
            return []
        heading = labels.heading(along[0], self.look.renames)
        values = [
            labels.value_text(along[0], value, self.look.renames)
            for (value,) in group(self.cells, along[:1])
        ]
        shown = labels.listed(values) if len(values) < 5 else f"{values[0]} to {values[-1]}"
        return [f"One point a run. {heading}: {shown}."]

    def _missing_notes(self) -> list[str]:
        drawn = Counter(point.series for point in self._points)
        counts = []
        for series in self.series:
            runs = sum(len(cell.runs) for cell in series.among(self.cells))
            if drawn[series] < runs:
                whose = f" of {series.name}" if self.arrangement.series else ""
                counts.append(f"{runs - drawn[series]:,} of {counted(runs, 'run')}{whose}")
        said = [f"No value to plot for {labels.listed(counts)}."] if counts else []
        none_blocked = {
            (cell, seed)
            for cell in self.cells
            for name in (self.arrangement.x, self.y)
            if cell.quantity(name).interval
            for seed in stats.values_of(cell, name).keys() - _drawn_values(cell, name)
        }
        if none_blocked:
            said.append(f"No request was blocked in {len(none_blocked):,} of those.")
        return said


def _drawn_values(cell: Cell, column: str) -> dict[int, float]:
    values = stats.values_of(cell, column).items()
    return {seed: one for seed, one in values if not stats.is_nothing_blocked(cell, column, one)}


def _dot(style: SeriesStyle, *, filled: bool) -> dict[str, Any]:
    """See-through, so that a crowd of points does not hide another series."""
    look = style.point(filled=filled, joined=False)
    look |= {"linestyle": "none", "markersize": 3.4, "markeredgewidth": 0.6}
    return {name: "none" if value == "white" else value for name, value in look.items()}
