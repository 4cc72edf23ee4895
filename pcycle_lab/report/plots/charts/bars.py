"""Bars and boxes, which stand side by side in one slot for each value on the x-axis."""

from abc import abstractmethod
from collections.abc import Sequence
from functools import cached_property

from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle

from pcycle_lab.errors import InputError
from pcycle_lab.report.analysis import stats
from pcycle_lab.report.analysis.cells import Cell
from pcycle_lab.report.plots.arrangement import Arrangement, arrange
from pcycle_lab.report.plots.charts.marks import REACHES_ZERO
from pcycle_lab.report.plots.charts.means import MeansChart, thin_line
from pcycle_lab.report.plots.charts.scales import suits_logarithms
from pcycle_lab.report.plots.charts.x_axis import XAxis, axis_of_names
from pcycle_lab.report.plots.legends import Handle
from pcycle_lab.report.plots.palette import SeriesStyle
from pcycle_lab.report.plots.series import Series
from pcycle_lab.report.tables.records import Record, denoised

_FILLED_SHARE = 0.8  # Of a slot.
_WIDEST_SHARE = 0.12  # Of the axis, so that a lone bar is no wall.
_LOGARITHMIC_FROM = 30  # The ratio of the longest bar to the shortest.


class _SlottedChart(MeansChart):
    """Each mean has its series' marker too, which tells the bars apart in greyscale."""

    @classmethod
    def arranged(
        cls, cells: Sequence[Cell], x: str | None, y: str, by: Sequence[str] | None
    ) -> Arrangement:
        if x is not None and x not in cells[0].settings:
            raise InputError(
                f"{x} is a result, and bars and boxes stand on a setting, such as "
                f"{cells[0].kind.contenders[0]}. For a result on the x-axis, take the kind line "
                "or scatter."
            )
        return arrange(cells, x, by)

    @cached_property
    def axis(self) -> XAxis:
        return axis_of_names(self.cells, self.arrangement, self.look)

    def plot_series(self, ax: Axes, series: Series, cells: Sequence[Cell]) -> None:
        for cell in cells:
            if self.means[cell].has_value:
                (x,) = self.places_of(series, cell)
                self.draw_shape(ax, cell, x, 0.88 * self._pitch, series.styles[cell])
                self.mark_mean(ax, cell, x, ax.transData, series.styles[cell], joined=True)

    def places_of(self, series: Series, cell: Cell) -> list[float]:
        slot = self.axis.places[cell]
        sharers = self._sharers[slot]
        return [slot + self._pitch * (sharers.index(series) - (len(sharers) - 1) / 2)]

    @abstractmethod
    def draw_shape(self, ax: Axes, cell: Cell, x: float, width: float, style: SeriesStyle) -> None:
        """The bar or box of a cell that has a value, centred on ``x``."""

    def handle(self, series: Series) -> Handle:
        return Patch(**series.style.patch), Line2D([], [], **self.sample(series))

    @cached_property
    def _pitch(self) -> float:
        """From one bar to the next in a slot, which is 1 wide."""
        most = max(len(sharers) for sharers in self._sharers.values())
        return min(_FILLED_SHARE / most, _WIDEST_SHARE * len(self.axis.ticks))

    @cached_property
    def _sharers(self) -> dict[float, list[Series]]:
        """The series that were run at each place, which share its slot."""
        return {
            slot: [
                series
                for series in self.series
                if any(self.axis.places.get(cell) == slot for cell in series.styles)
            ]
            for slot in self.axis.ticks
        }


class BarChart(_SlottedChart):
    """A bar from 0 to each mean, with its 95% interval."""

    @cached_property
    def logarithmic(self) -> bool:
        """A bar's length means something only on a plain scale, so that is kept if it can be.

        Blocking is always read in decades.
        """
        values = self.all_values()
        if not suits_logarithms(self.measure, values):
            return False
        return bool(self.measure.interval) or max(values) > _LOGARITHMIC_FROM * min(values)

    def draw_shape(self, ax: Axes, cell: Cell, x: float, width: float, style: SeriesStyle) -> None:
        ax.bar(x, self.means[cell].value, width, **style.patch)
        self.draw_interval(ax, cell, x, ax.transData, style.colour)
        if self.logarithmic:  # Or the shortest bar would have no length.
            self.include(ax, [self.means[cell].value / 2])


class BoxChart(_SlottedChart):
    """A box between the quartiles with a line at the median, and whiskers to the extremes."""

    median_note = "Each marker is at the median."

    def draw_shape(self, ax: Axes, cell: Cell, x: float, width: float, style: SeriesStyle) -> None:
        found, left, right = stats.spread(cell, self.y), x - width / 2, x + width / 2
        if self.logarithmic and found.least <= 0:
            floor = min(filter(None, [*found, self.in_place_of_zero(cell, self.y)]))
            found = stats.Spread(*(value or floor for value in found))
            self.marks.put(ax, REACHES_ZERO, (x, floor), ax.transData, style.colour)
            self.include(ax, [floor])
        height = found.upper_quartile - found.lower_quartile
        ax.add_patch(Rectangle((left, found.lower_quartile), width, height, **style.patch))
        median = [left, right], [found.median, found.median]
        ax.plot(*median, color=style.colour, linewidth=1.2, solid_capstyle="butt", gid="median")
        for start, end in ((found.lower_quartile, found.least), (found.upper_quartile, found.most)):
            thin_line(ax, [(x, start), (x, end)], ax.transData, style.colour)
            thin_line(ax, [(x - width / 4, end), (x + width / 4, end)], ax.transData, style.colour)

    def plotted_fields(self, cell: Cell) -> Record:
        name, fields = self.field_name(self.y), super().plotted_fields(cell)
        del fields[f"{name}_low"], fields[f"{name}_high"]  # A box shows no interval.
        if self.means[cell].none_blocked:
            return fields
        parts = zip(("min", "q1", "median", "q3", "max"), stats.spread(cell, self.y), strict=True)
        return fields | {f"{name}_{part}": denoised(value) for part, value in parts}
