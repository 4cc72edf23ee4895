"""Figures and the summary table of any sweep."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import pandas as pd
from matplotlib.axes import Axes

from pcycle_lab.errors import InputError, did_you_mean, some
from pcycle_lab.report.cells import Cell, all_runs, cells_of, has_design
from pcycle_lab.report.curves import Curves
from pcycle_lab.report.escaping import for_file_name
from pcycle_lab.report.figures import panel_title, write_figures
from pcycle_lab.report.layout import Layout, choose_layout
from pcycle_lab.report.style import axes_or_new
from pcycle_lab.report.summary import summary_table
from pcycle_lab.rows import read_runs, setting_columns

Columns = str | Sequence[str] | None


def plot_folder(
    folder: str | Path, x: str | None = None, y: str | None = None, by: Columns = None
) -> list[Path]:
    """Write a sweep's figures (PDF, PNG) and summary table (Markdown, CSV, LaTeX) beside its rows.

    Parameters
    ----------
    folder
        Holds ``runs.csv``.
    x, y, by
        As for :func:`plot_sweep`. Without ``y``, solve time is drawn as well. Swept settings that
        are on neither ``x`` nor ``by`` get panels or figures of their own.

    Returns
    -------
    list of Path
        The files written.
    """
    rows = read_runs(folder)
    place = Path(folder) if Path(folder).is_dir() else Path(folder).parent
    cells, layout, main = _arrange(rows, x, y, by)
    stem = "summary" if y is None else f"summary_{for_file_name(y)}"
    try:
        tables = summary_table(cells, main).write(place / stem)
    except OSError as error:
        raise InputError(f"Cannot write in {place}: {error.strerror}. Plot a copy.") from None
    figures = []
    for column in [main] if y else [main, "solve_s"]:
        name = f"{column}_vs_{layout.x}" + f"_by_{'_'.join(layout.series)}" * bool(by)
        figures += write_figures(cells, layout, column, place / for_file_name(name))
    return [*figures, *tables]


def plot_sweep(
    rows: pd.DataFrame,
    x: str | None = None,
    y: str | None = None,
    by: Columns = None,
    ax: Axes | None = None,
) -> Axes:
    """Plot means over seeds with their 95% t intervals.

    Runs that differ in any setting but the seed are never averaged: each combination of settings
    that is not on ``x`` is a series of its own.

    Parameters
    ----------
    rows
        From :func:`~pcycle_lab.read_runs`, filtered as you like.
    x
        A setting, or a numeric result. By default the swept setting that makes the best axis.
    y
        A numeric result. By default ``redundancy``, or ``total_units`` where ``joint`` is among
        the methods, or ``redundancy_km`` where every run minimises kilometres.
    by
        The settings that name the series, as a list or with commas. By default the method.
    ax
        Where to draw. By default a new figure, one IEEE column wide.
    """
    cells, layout, column = _arrange(rows, x, y, by)
    layout = layout.on_one_axes()
    curves = Curves(cells, layout, column)
    with axes_or_new(ax, 2.7) as target:
        curves.draw(target, cells, panel_title(cells, layout))
        if entries := curves.legend_entries():
            target.legend(handles=entries)
    return target


def main_result(cells: Sequence[Cell]) -> str:
    """The result by which the methods are fairly compared."""
    if any(cell["method"] == "joint" for cell in cells):
        return "total_units"  # it lowers redundancy by lengthening working paths
    return "redundancy_km" if all(cell["model.cost"] == "km" for cell in cells) else "redundancy"


def _arrange(
    rows: pd.DataFrame, x: str | None, y: str | None, by: Columns
) -> tuple[list[Cell], Layout, str]:
    asked = by.split(",") if isinstance(by, str) else by or ()
    series = list(dict.fromkeys(_column(rows, name) for name in asked if name.strip()))
    across = None if x is None else _column(rows, x)
    settings = setting_columns(rows)
    for name in series:
        if name not in settings:
            raise InputError(
                f"{name} is a result, and series are told apart by settings, such as method or "
                f"traffic.{did_you_mean(name, settings)}"
            )
    if y is not None and _column(rows, y) in settings:
        raise InputError(f"{y} is a setting. For y, name a result such as redundancy or solve_s.")
    cells = cells_of(rows, each_seed="seed" in (across, *series))
    for result in (across, y):
        if result is not None and result not in settings:
            _require_numbers(rows, cells, result.strip())
    layout = choose_layout(cells, across, series or None)
    return cells, layout, y.strip() if y else main_result(cells)


def _column(rows: pd.DataFrame, name: str) -> str:
    name = name.strip()
    if name not in rows:
        columns = [str(column) for column in rows.columns]
        hint = did_you_mean(name, columns) or f" Its columns are {some(columns, 6)}."
        raise InputError(f"The table of runs has no column {name!r}.{hint}")
    return "network" if name == "network_label" else name


def _require_numbers(rows: pd.DataFrame, cells: Sequence[Cell], result: str) -> None:
    if not pd.api.types.is_numeric_dtype(rows[result]):
        raise InputError(f"{result} is not a number. Name a result such as redundancy or solve_s.")
    if rows[result].isna().all() and any(map(has_design, all_runs(cells))):
        raise InputError(f"{result} is empty in every run. Name another column.")
