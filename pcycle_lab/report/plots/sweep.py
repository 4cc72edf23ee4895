"""Figures and the summary table of any sweep: ``pcycle-lab plot``, and the same from Python."""

import logging
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd
from matplotlib.axes import Axes

from pcycle_lab.errors import InputError, did_you_mean
from pcycle_lab.files.rows import FOLDER
from pcycle_lab.report import selection
from pcycle_lab.report.analysis.cells import Cell, cells_of, settings_of
from pcycle_lab.report.analysis.ranking import main_results
from pcycle_lab.report.plots.arrangement import Arrangement
from pcycle_lab.report.plots.charts import KINDS
from pcycle_lab.report.plots.charts.chart import Y_AXIS_IN
from pcycle_lab.report.plots.figures import lay_out, words_of, write_figures
from pcycle_lab.report.plots.legends import add_legend_above_data, add_notes_under
from pcycle_lab.report.plots.look import Look, formats_named, width_in_inches
from pcycle_lab.report.plots.saving import USUAL_FORMATS
from pcycle_lab.report.plots.series import series_of
from pcycle_lab.report.plots.style import TYPE_PT, axes_or_new
from pcycle_lab.report.selection import Columns
from pcycle_lab.report.tables.summary import summary_table
from pcycle_lab.report.text.escaping import for_file_name
from pcycle_lab.report.text.notes import release_notes

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class _Request:
    """What was asked for, checked against the rows. None leaves the choice to us."""

    cells: list[Cell]
    kind: str
    x: str | None
    y: str | None
    by: list[str] | None

    def results(self) -> list[str]:
        """The results that get a figure. The first is the main one."""
        if self.y is not None:
            return [self.y]
        headline = self.cells[0].kind.headline
        usual = KINDS[self.kind].usual_results(main_results(self.cells), headline[1:])
        return [name for name in usual if name != self.x] or [headline[-1]]

    def arranged(self, y: str) -> Arrangement:
        """Which settings go on the x-axis, into series and into panels when ``y`` is drawn."""
        return KINDS[self.kind].arranged(self.cells, self.x, y, self.by)

    def file_name(self, arrangement: Arrangement, y: str) -> str:
        """The figure's name, without a suffix. It names the series only if the user chose them."""
        name = KINDS[self.kind].file_name.format(y=y, x=arrangement.x, kind=self.kind)
        return for_file_name(f"{name}_by_{'_'.join(arrangement.series)}" if self.by else name)


def plot_folder(
    folders: str | Path | Iterable[str | Path],
    x: str | None = None,
    y: str | None = None,
    by: Columns = None,
    *,
    kind: str = "line",
    where: selection.Filters | None = None,
    labels: Mapping[str, str] | None = None,
    xlabel: str | None = None,
    ylabel: str | None = None,
    title: str | None = None,
    width: str | float = "column",
    formats: str | Sequence[str] = USUAL_FORMATS,
    out: str | Path | None = None,
    stat: str = "mean",
) -> list[Path]:
    """Write a sweep's figures, the CSV of what each plots, and its summary table.

    Parameters:
        folders: One or several, each with a ``runs.csv``. A run that several hold counts once,
            unless ``x`` or ``by`` names ``folder``.
        x, y, by, kind, where, labels, xlabel, ylabel, title, width, stat: As for
            :func:`plot_sweep`. Without ``y`` or ``ylabel``, a design's solve time is drawn as well.
            Swept settings that are on neither ``x`` nor ``by`` get panels or figures of their own.
        formats: Any of ``pdf``, ``png``, ``svg`` and ``eps``, as a list or with commas.
        out: The folder to write in. By default the first of ``folders``.

    Returns:
        list of Path: The files written.
    """
    look = Look(
        width_in_inches(width),
        xlabel,
        ylabel,
        title,
        labels or {},
        formats_named(formats),
        selection.stat_named(stat),
    )
    sources = selection.folders_named(folders)
    keep_apart = FOLDER in (x, *selection.parted(by))
    rows = selection.read_folders(sources, where or {}, keep_apart=keep_apart)
    request = _request(rows, kind, x, y, by)
    # A label for the y-axis can be right for one result only.
    results = request.results()[:1] if ylabel else request.results()
    arrangements = {result: request.arranged(result) for result in results}
    _warn_of_idle_labels(look, request.cells, arrangements)
    with selection.output_folder(sources, out) as place:
        tables = _write_summary(request, look, place)
    figures = []
    for result, arrangement in arrangements.items():
        stem = place / request.file_name(arrangement, result)
        figures += write_figures(request.cells, arrangement, result, stem, kind=kind, look=look)
    for note in release_notes(request.cells):
        _log.warning("%s To plot one of them, filter by code_digest.", note)
    return [*figures, *tables]


def plot_sweep(
    rows: pd.DataFrame,
    x: str | None = None,
    y: str | None = None,
    by: Columns = None,
    ax: Axes | None = None,
    *,
    kind: str = "line",
    where: selection.Filters | None = None,
    labels: Mapping[str, str] | None = None,
    xlabel: str | None = None,
    ylabel: str | None = None,
    title: str | None = None,
    width: str | float = "column",
    stat: str = "mean",
) -> Axes:
    """Plot a sweep on one axes, by default as means over seeds with their 95% t intervals.

    Runs that differ in any setting but the seed are never averaged: each combination of settings
    that is not on ``x`` is a series of its own.

    Parameters:
        rows: From :func:`~pcycle_lab.read_runs`, filtered as you like.
        x: A setting, or a numeric result. By default the swept setting that makes the best axis, or
            ``solve_s`` in a scatter plot. A profile takes none.
        y: A numeric result. By default ``redundancy``; ``total_units`` where the routes can differ
            between the runs; or ``redundancy_km`` where every run minimises kilometres. For
            simulations it is ``blocking``, and a single run is drawn with its own interval.
        by: The settings that name the series, as a list or with commas. By default the method,
            or for simulations the scheme and the policy.
        ax: Where to draw. By default a new figure.
        kind: ``line``, ``bar``, ``box``, ``scatter`` or ``profile``.
        where: The value or values to keep of each column, as in ``{"method": ["er", "ilp"]}``.
        labels: Your own words for a value, setting or legend entry, as in ``{"er": "Proposed"}``.
        xlabel, ylabel, title: Plain text in place of ours. An empty text leaves ours out.
        width: Of a new figure: ``column`` (3.5 in), ``page`` (7.16 in), or a number of inches.
        stat: ``mean``, with its 95% t interval, or ``median``, with the quartiles.
    """
    stat = selection.stat_named(stat)
    look = Look(width_in_inches(width), xlabel, ylabel, title, labels or {}, stat=stat)
    request = _request(selection.filtered(rows, where or {}), kind, x, y, by)
    result = request.results()[0]
    cells, arrangement = KINDS[kind].on_one_axes(request.cells, request.arranged(result), result)
    _warn_of_idle_labels(look, cells, {result: arrangement})
    if ax is not None:
        look = replace(look, width_in=_room_in(ax))
    look = look.suited_to(cells)
    series = series_of(cells, arrangement, look.renames)
    chart = KINDS[kind](cells, arrangement, result, series, look)
    height_in = 2.7 + chart.extra_height_in(cells) + chart.tick_height_in()
    with axes_or_new(ax, height_in, words_of(cells, look), look.width_in) as target:
        chart.draw(target, cells)
        entries = [*chart.legend_entries(), *chart.marks.legend_entries()]
        add_notes_under(target, chart.notes(), look.width_in)
        if ax is None:
            lay_out(target.figure.figure)
        add_legend_above_data(target, entries, 72 * chart.extra_height_in(cells))
        chart.finish(target, cells)
    return target


def _warn_of_idle_labels(
    look: Look, cells: Sequence[Cell], arrangements: Mapping[str, Arrangement]
) -> None:
    results = [name for y, arranged in arrangements.items() for name in (y, arranged.x)]
    groups = [names for one in arrangements.values() for names in (one.series, one.along)]
    selection.warn_of_idle_labels(look.renames, cells, results, groups)


def _request(rows: pd.DataFrame, kind: str, x: str | None, y: str | None, by: Columns) -> _Request:
    if kind not in KINDS:
        hint = did_you_mean(kind, KINDS)
        raise InputError(f"There is no kind {kind!r}. The kinds are {', '.join(KINDS)}.{hint}")
    series, settings = selection.settings_named(rows, by, "series"), settings_of(rows)
    x = None if x is None else selection.column_named(rows, x)
    y = None if y is None else selection.result_named(rows, y)
    rows = selection.for_results(rows, [x, y, *series])
    cells = cells_of(rows, each_seed="seed" in (x, *series))
    for name in filter(None, (x, y)):
        if name not in settings:
            selection.require_numbers(cells, name)
    return _Request(cells, kind, x, y, series or None)


def _write_summary(request: _Request, look: Look, place: Path) -> list[Path]:
    stem = "summary" if request.y is None else f"summary_{for_file_name(request.y)}"
    y = request.y or main_results(request.cells)[0]
    return summary_table(request.cells, y, look.renames, look.stat).write(place / stem)


def _room_in(ax: Axes) -> float:
    """The width of a user's axes, as the width in our type that holds as many characters."""
    inches = ax.bbox.width / ax.figure.dpi * TYPE_PT / float(ax.xaxis.label.get_fontsize())
    return max(float(inches), 1.0) + Y_AXIS_IN
