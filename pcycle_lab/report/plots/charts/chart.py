"""What every kind of figure does: draw panels, name its series, and list what it plotted."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace

from matplotlib.axes import Axes

from pcycle_lab.report.analysis.cells import Cell, group
from pcycle_lab.report.analysis.quantities import IN_OBJECTIVE_UNITS, SIZES, field_name
from pcycle_lab.report.analysis.ranking import OBJECTIVE, objectives_of, split_by_objective
from pcycle_lab.report.analysis.sweeps import varies
from pcycle_lab.report.plots.arrangement import Arrangement, arrange
from pcycle_lab.report.plots.charts.marks import Marks
from pcycle_lab.report.plots.legends import Entry, Handle
from pcycle_lab.report.plots.look import Look
from pcycle_lab.report.plots.series import Series
from pcycle_lab.report.plots.style import FAINT, LINE_SPACING, characters_in, wrapped
from pcycle_lab.report.tables.records import Record
from pcycle_lab.report.text import labels, notes

Y_AXIS_IN = 0.5
"""What the y-axis with its labels takes of a panel's width."""

_Y_LABEL_CHARACTERS = 34


class Chart(ABC):
    """The panels of one figure, each ``look.width_in`` wide.

    :meth:`draw` is called for each panel, then :meth:`finish` once its size is known.
    """

    file_name = "{y}_vs_{x}_{kind}"

    def __init__(
        self,
        cells: Sequence[Cell],
        arrangement: Arrangement,
        y: str,
        series: Sequence[Series],
        look: Look,
    ) -> None:
        self.cells, self.arrangement, self.y, self.look = cells, arrangement, y, look
        self.series = [one for one in series if one.among(cells)]
        self.measure, self.marks = cells[0].quantity(y), Marks()

    @classmethod
    def arranged(
        cls, cells: Sequence[Cell], x: str | None, y: str, by: Sequence[str] | None
    ) -> Arrangement:
        """A place for each swept setting that suits this kind."""
        return arrange(cells, x, by)

    @classmethod
    def usual_results(cls, main: Sequence[str], further: Sequence[str]) -> list[str]:
        """The results that get a figure if the user names none."""
        return [*main, *further]

    @classmethod
    def mixes_objectives(cls, cells: Sequence[Cell], arrangement: Arrangement, y: str) -> bool:
        """Whether runs of several objectives would set unlike things against each other."""
        return arrangement.x in IN_OBJECTIVE_UNITS or y in IN_OBJECTIVE_UNITS

    @classmethod
    def objectives_apart(
        cls, cells: Sequence[Cell], arrangement: Arrangement, y: str
    ) -> tuple[Sequence[Cell], Arrangement]:
        """The cells and their arrangement, with a panel for each objective if that is needed."""
        if cls.mixes_objectives(cells, arrangement, y):
            cells = split_by_objective(cells)
        if OBJECTIVE in cells[0].settings and OBJECTIVE not in arrangement.placed:
            arrangement = replace(arrangement, panels=(*arrangement.panels, OBJECTIVE))
        return cells, arrangement

    @classmethod
    def on_one_axes(
        cls, cells: Sequence[Cell], arrangement: Arrangement, y: str
    ) -> tuple[Sequence[Cell], Arrangement]:
        """The cells and their arrangement without panels, if one axes can hold them."""
        cells, arrangement = cls.objectives_apart(cells, arrangement, y)
        return cells, arrangement.on_one_axes()

    def draw(self, ax: Axes, cells: Sequence[Cell]) -> None:
        """One panel with its title and labels."""
        self.plot(ax, cells)
        across = characters_in(self.look.width_in - Y_AXIS_IN)
        xlabel = self.x_label(cells) if self.look.xlabel is None else self.look.xlabel
        ylabel = self.y_label(cells) if self.look.ylabel is None else self.look.ylabel
        ax.set_title(wrapped(self._title(cells), across), linespacing=LINE_SPACING)
        ax.set_xlabel(wrapped(xlabel, across), linespacing=LINE_SPACING)
        ax.set_ylabel(wrapped(ylabel, _Y_LABEL_CHARACTERS), linespacing=LINE_SPACING)
        ax.grid(axis="y", color=FAINT, linewidth=0.3)
        ax.set_axisbelow(True)

    @abstractmethod
    def plot(self, ax: Axes, cells: Sequence[Cell]) -> None:
        """The data, scales and ticks of one panel."""

    def finish(self, ax: Axes, cells: Sequence[Cell]) -> None:  # noqa: B027
        """Whatever depends on the panel's size on the page."""

    @abstractmethod
    def x_label(self, cells: Sequence[Cell]) -> str:
        """Our label of a panel's x-axis."""

    def y_label(self, cells: Sequence[Cell]) -> str:
        """Our label of a panel's y-axis."""
        return self.result_label(self.y, cells)

    @abstractmethod
    def handle(self, series: Series) -> Handle:
        """The sample of a series in the legend."""

    @abstractmethod
    def records(self) -> list[Record]:
        """Exactly what is plotted, for the CSV beside the figure."""

    def shares_x(self) -> bool:
        """Whether the panels take one range. A result such as a length needs its own in each."""
        x = self.arrangement.x
        return (
            not self.arrangement.x_is_result or x in SIZES or self.cells[0].quantity(x).logarithmic
        )

    def extra_height_in(self, cells: Sequence[Cell]) -> float:
        """The height that a panel needs beyond the usual."""
        return 0.0

    def tick_height_in(self) -> float:
        """The height that the x-axis' tick labels need beyond one line."""
        return 0.0

    def legend_entries(self) -> list[Entry]:
        """Each series, unless no setting tells series apart."""
        named = self.series if self.arrangement.series else []
        return [Entry(self.handle(series), series.name) for series in named]

    def notes(self) -> list[str]:
        """What a reader must be told under the figure."""
        said = [*self.look.notes, *self._method_notes(), *notes.machine_notes(self.cells, self.y)]
        if OBJECTIVE not in self.arrangement.placed:
            said += notes.objective_notes(self.cells, self.y)
        return [*said, *notes.release_notes(self.cells)]

    def panels(self) -> list[list[Cell]]:
        """The cells of each panel."""
        return list(group(self.cells, self.arrangement.panels).values())

    def result_label(self, column: str, cells: Sequence[Cell]) -> str:
        """A result's name and unit. The unit of a cost is its objective."""
        label = self.cells[0].quantity(column).label
        objectives = objectives_of(cells)
        if column in IN_OBJECTIVE_UNITS and len(objectives) == 1:
            label += f" ({labels.value_text(OBJECTIVE, objectives[0])})"
        return labels.renamed(self.look.renames, column, label)

    def field_name(self, column: str) -> str:
        """A result's name in the CSV."""
        return field_name(column, self.cells[0].kind)

    def series_field(self, series: Series) -> Record:
        """The field of the CSV that holds a series' name in the legend."""
        return {"series": series.name} if self.arrangement.series else {}

    def _title(self, cells: Sequence[Cell]) -> str:
        panels, renames = self.arrangement.panels, self.look.renames
        if self.look.title is None:
            phrase = labels.context(cells, panels, self.named_elsewhere(), renames)
        elif len(self.panels()) > 1:  # The title stands above them all.
            phrase = labels.describe(cells[0].pick(self._parting_panels()), renames)
        else:
            return self.look.title
        return labels.as_title(phrase, cells, renames)

    def shared_title(self) -> str:
        """What all the panels have in common."""
        panels, renames = self.arrangement.panels, self.look.renames
        unsaid = [*self.named_elsewhere(), *self._parting_panels()]
        phrase = labels.context(self.cells, panels, unsaid, renames)
        return labels.as_title(phrase, self.cells, renames)

    def named_elsewhere(self) -> tuple[str, ...]:
        """The settings that the x-axis or the legend names, so that no title needs to."""
        return (*self.arrangement.along, *self.arrangement.series)

    def _parting_panels(self) -> list[str]:
        """The settings in which this figure's panels differ."""
        return [name for name in self.arrangement.panels if len(group(self.cells, [name])) > 1]

    def _method_notes(self) -> list[str]:
        """Which method each scheme took, if nothing else in the figure says so."""
        if "method" in self.arrangement.placed or not varies(self.cells, "method"):
            return []
        renames, uses = self.look.renames, []
        for (method,), members in group(self.cells, ["method"]).items():
            schemes = (
                labels.value_text("scheme", key, renames) for (key,) in group(members, ["scheme"])
            )
            uses.append(
                f"{labels.value_text('method', method, renames)} for {labels.listed(schemes)}"
            )
        return [f"Methods: {'; '.join(uses)}."]
