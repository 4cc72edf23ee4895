"""Figures of a sweep as files: panels where they fit, and further figures where not."""

import hashlib
import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pcycle_lab.files.atomic import write_file
from pcycle_lab.report.analysis.cells import Cell, group
from pcycle_lab.report.plots.arrangement import Arrangement
from pcycle_lab.report.plots.charts import KINDS
from pcycle_lab.report.plots.charts.chart import Chart
from pcycle_lab.report.plots.legends import add_footer
from pcycle_lab.report.plots.look import Look
from pcycle_lab.report.plots.saving import save_as
from pcycle_lab.report.plots.series import series_of
from pcycle_lab.report.plots.style import (
    LINE_HEIGHT_IN,
    characters_in,
    column_figure,
    paper_style,
    wrapped,
)
from pcycle_lab.report.tables.records import records_csv
from pcycle_lab.report.text import labels
from pcycle_lab.report.text.escaping import for_file_name

_MOST_ROWS, _MOST_COLUMNS = 3, 3
_NARROWEST_PANEL_IN = 2.3
_X_AXIS_IN = 0.4
_USUAL_LOOK = Look()


def write_figures(
    cells: Sequence[Cell],
    arrangement: Arrangement,
    y: str,
    stem: Path,
    *,
    keep_stem: bool = False,
    kind: str = "line",
    look: Look = _USUAL_LOOK,
    grid: tuple[int, int] | None = None,
) -> list[Path]:
    """Write each figure in the look's formats, and beside it the CSV of what it plots.

    Several figures add their settings to ``stem``. With ``keep_stem`` the first does not, so
    that a name promised to users always exists. ``grid`` gives the most rows and columns of
    panels, where the usual ones would part what belongs together.
    """
    cells, arrangement = KINDS[kind].objectives_apart(cells, arrangement, y)
    look = look.suited_to(cells)
    series = series_of(cells, arrangement, look.renames)
    most_rows, most_columns = grid or (_MOST_ROWS, _columns_that_fit(look))
    apart = _settings_apart(cells, arrangement, most_rows * most_columns)
    figures = list(group(cells, apart).values())
    suffixes = _suffixes([labels.describe(members[0].pick(apart)) for members in figures])
    if keep_stem or len(figures) == 1:
        suffixes[0] = ""
    paths = []
    with paper_style(words_of(cells, look)):
        for members, suffix in zip(figures, suffixes, strict=True):
            columns = _columns(len(group(members, arrangement.panels)), most_columns)
            panel_look = replace(look, width_in=look.width_in / columns)
            chart = KINDS[kind](members, arrangement, y, series, panel_look)
            name = stem.name + suffix
            paths += save_as(_figure(chart, columns), stem.with_name(name), look.formats)
            paths.append(stem.with_name(f"{name}.csv"))
            write_file(paths[-1], records_csv(chart.records()))
    return paths


def words_of(cells: Sequence[Cell], look: Look) -> set[str]:
    """The users' texts that a figure may have to write, so that fonts can be found for them."""
    words = {look.xlabel, look.ylabel, look.title, *look.renames.values()}
    words.update(value for cell in cells for value in cell.settings.values())
    return {word for word in words if isinstance(word, str)}


def lay_out(figure: Figure) -> None:
    """Give the axes their sizes now, which matplotlib would leave until it draws."""
    if engine := figure.get_layout_engine():
        engine.execute(figure)


def _columns_that_fit(look: Look) -> int:
    return max(1, min(_MOST_COLUMNS, int(look.width_in / _NARROWEST_PANEL_IN)))


def _columns(panels: int, most: int) -> int:
    """As few as need no further row, so that four panels stand two by two."""
    rows = math.ceil(panels / most)
    return math.ceil(panels / rows)


def _settings_apart(cells: Sequence[Cell], arrangement: Arrangement, most: int) -> list[str]:
    """The settings that get separate figures, so that none has more than ``most`` panels."""
    apart: list[str] = []
    # The letter shows its traffic patterns together, so they are the last to be parted.
    for name in sorted(arrangement.panels, key=lambda name: name == "traffic"):
        figures = group(cells, apart).values()
        if all(len(group(members, arrangement.panels)) <= most for members in figures):
            break
        apart.append(name)
    return apart


def _suffixes(descriptions: Sequence[str]) -> list[str]:
    """File names lose case and symbols, so those that would clash get a hash of the original."""
    slugs = [for_file_name(text) for text in descriptions]
    uses = Counter(slugs)
    return [
        f"_{slug}-{hashlib.sha256(text.encode()).hexdigest()[:6]}" if uses[slug] > 1 else f"_{slug}"
        for slug, text in zip(slugs, descriptions, strict=True)
    ]


def _figure(chart: Chart, columns: int) -> Figure:
    panels, width_in = chart.panels(), columns * chart.look.width_in
    if columns > 1 and chart.look.title is None:  # Narrow panels have no room to repeat it.
        chart.look = replace(chart.look, title=chart.shared_title())
    heights_in = _row_heights_in(chart, columns)
    figure = column_figure(sum(heights_in) + _X_AXIS_IN + chart.tick_height_in(), width_in)
    grid = figure.add_gridspec(len(heights_in), columns, height_ratios=heights_in)
    axes = [figure.add_subplot(grid[divmod(place, columns)]) for place in range(len(panels))]
    for ax, cells in zip(axes, panels, strict=True):
        chart.draw(ax, cells)
    if chart.shares_x():
        _share_x(axes, columns)
    _drop_repeated_labels(axes, columns)
    figure.align_ylabels(axes)
    if chart.look.title and len(panels) > 1:
        figure.suptitle(wrapped(chart.look.title, characters_in(0.85 * width_in)), fontsize=9)
        figure.set_figheight(figure.get_figheight() + 1.5 * LINE_HEIGHT_IN)
    add_footer(figure, chart.legend_entries(), chart.marks.legend_entries(), chart.notes())
    lay_out(figure)
    for ax, cells in zip(axes, panels, strict=True):
        chart.finish(ax, cells)
    return figure


def _row_heights_in(chart: Chart, columns: int) -> list[float]:
    """A panel is about half as high as wide, within what stays readable and fits a page."""
    usual_in = min(max(0.54 * chart.look.width_in, 1.7), 2.6)
    extras_in = [chart.extra_height_in(cells) for cells in chart.panels()]
    starts = range(0, len(extras_in), columns)
    return [usual_in + max(extras_in[start : start + columns]) for start in starts]


def _share_x(axes: Sequence[Axes], columns: int) -> None:
    """Give all panels one range, and write its ticks only under the lowest of each column."""
    lefts, rights = zip(*(ax.get_xlim() for ax in axes), strict=True)
    for ax in axes:
        ax.set_xlim(min(lefts), max(rights))
    for ax in axes[:-columns]:
        ax.tick_params(labelbottom=False)


def _drop_repeated_labels(axes: Sequence[Axes], columns: int) -> None:
    """A panel needs no label that the one beneath it, or the one to its left, has too."""
    xlabels, ylabels = [ax.get_xlabel() for ax in axes], [ax.get_ylabel() for ax in axes]
    for place, ax in enumerate(axes):
        if place + columns < len(axes) and xlabels[place] == xlabels[place + columns]:
            ax.set_xlabel("")
        if place % columns and ylabels[place] == ylabels[place - 1]:
            ax.set_ylabel("")
