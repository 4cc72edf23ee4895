"""The comparison table of any sweep: ``pcycle-lab table``, and the same from Python."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from pcycle_lab.errors import InputError, require_choice, some
from pcycle_lab.files.atomic import write_atomically
from pcycle_lab.files.rows import kind_of_frame
from pcycle_lab.report import selection
from pcycle_lab.report.analysis.cells import Key, cells_of
from pcycle_lab.report.analysis.grid import Grid, grid_of
from pcycle_lab.report.analysis.quantities import IN_OBJECTIVE_UNITS
from pcycle_lab.report.analysis.ranking import objectives_of
from pcycle_lab.report.analysis.sweeps import contender
from pcycle_lab.report.selection import Columns, Filters
from pcycle_lab.report.tables.records import records_csv
from pcycle_lab.report.tables.wide import WideTable
from pcycle_lab.report.text import labels as words
from pcycle_lab.report.text.escaping import for_file_name


def table(
    runs: pd.DataFrame,
    y: str | None = None,
    rows: Columns = None,
    columns: Columns = None,
    baseline: Any = None,
    *,
    where: Filters | None = None,
    labels: Mapping[str, str] | None = None,
    stat: str = "mean",
    better: str | None = None,
    form: str = "wide",
) -> pd.DataFrame:
    """The table of ``pcycle-lab table``. Runs that differ in a setting are never averaged.

    Parameters:
        runs: From :func:`~pcycle_lab.read_runs`.
        y: The result in the cells. By default ``redundancy``, or for simulations ``blocking``.
        rows, columns: The settings that go down and across, as a list or with commas. By default
            the network and whatever else was swept go down, and the method goes across with its
            swept options. For simulations, the scheme or policy does.
        baseline: The value of ``columns`` that the others are compared with, on shared seeds.
        where, labels, stat: As for :func:`plot_sweep`.
        better: ``lower`` or ``higher``. By default what is known of ``y``.
        form: ``wide`` has the values, in the unit of ``runs.csv``, and after them any differences
            from the baseline; it is NaN where nothing was blocked.
            ``text`` has the entries as they are printed. ``tidy`` has a line for
            each cell with its interval and whether it is best, and ``tests`` a line for each test.
    """
    require_choice("form", form, "wide", "text", "tidy", "tests")
    if not isinstance(runs, pd.DataFrame):
        raise InputError(
            "table() takes the rows as a DataFrame. For a folder, pass read_runs(DIR)."
        )
    wide = wide_table(
        selection.filtered(runs, where or {}), y, rows, columns, baseline, labels, stat, better
    )
    if form == "tests" and baseline is None:
        raise InputError("Tests need something to compare with. Give baseline=…")
    if form in ("tidy", "tests"):
        return pd.DataFrame(wide.cell_records() if form == "tidy" else wide.test_records())
    if form == "text":
        text = wide.for_readers()
        frame = pd.DataFrame(text.body, columns=text.header)
        return frame.set_index(list(text.header[: text.names])) if text.names else frame
    return _wide_frame(wide)


def wide_table(
    runs: pd.DataFrame,
    y: str | None,
    rows: Columns,
    columns: Columns,
    baseline: Any,
    labels: Mapping[str, str] | None,
    stat: str,
    better: str | None,
) -> WideTable:
    """Check the arguments of :func:`table` against the selected ``runs``, and arrange those."""
    if better is not None:
        require_choice("better", better, "lower", "higher")
    y = selection.result_named(runs, y or kind_of_frame(runs).headline[0])
    down = selection.settings_named(runs, rows, "rows")
    across = selection.settings_named(runs, columns, "columns")
    runs = selection.for_results(runs, [y, *down, *across])
    cells = cells_of(runs, each_seed="seed" in (*down, *across))
    selection.require_numbers(cells, y)
    grid = grid_of(cells, down or None, across or [contender(cells)])
    _require_one_unit(grid, y)
    selection.warn_of_idle_labels(labels or {}, cells, [y], [grid.across])
    return WideTable(
        grid,
        y,
        selection.stat_named(stat),
        better or cells[0].quantity(y).better,
        None if baseline is None else _column_named(grid, baseline),
        words.suited_words(cells, labels or {}),
    )


def write_table(wide: WideTable, folder: Path, caption: str | None) -> list[Path]:
    """Write ``table_<y>`` as Markdown, CSV and LaTeX, and with a baseline ``tests_<y>.csv``."""
    name = for_file_name(wide.y)
    paths = wide.for_readers(caption).write(folder / f"table_{name}")
    if wide.tests:
        paths.append(folder / f"tests_{name}.csv")
        write_atomically(paths[-1], records_csv(wide.test_records()))
    return paths


def _require_one_unit(grid: Grid, y: str) -> None:
    for row in grid.rows.values() if y in IN_OBJECTIVE_UNITS else ():
        if len(found := objectives_of(list(row.values()))) > 1:
            raise InputError(
                f"{y} counts {' and '.join(found)} in one row, which cannot be compared. Keep one "
                f"(--where objective={found[0]}), or take total_units as y."
            )


def _column_named(grid: Grid, baseline: Any) -> Key:
    """The column with this value of the first setting that goes across, or with this heading."""
    names = {
        column: words.describe(grid.columns[column].pick(grid.across)) for column in grid.columns
    }
    found = [column for column in names if names[column] == str(baseline)] or [
        column
        for column in names
        if selection.has_value(grid.columns[column], grid.across[0], baseline)
    ]
    if len(found) != 1:
        cause = f"Several columns have {grid.across[0]}=" if found else "No column is "
        choices = some((repr(names[column]) for column in found or names), 20)
        raise InputError(f"{cause}{baseline}. As the baseline, name one of {choices}.")
    if len(names) == 1:
        raise InputError(f"{baseline} is the only column, so nothing can be compared with it.")
    return found[0]


def _wide_frame(wide: WideTable) -> pd.DataFrame:
    grid, scale = wide.grid, wide.measure.scale

    def name(column: Key) -> Any:
        first, *options = wide.settings_of(grid.columns[column], grid.across).items()
        own = words.renamed(wide.renames, str(first[1]))
        said = [f"{key}={value}" for key, value in options if value is not None]
        return " ".join([own, *said]) if said or own != str(first[1]) else first[1]

    names, lines = {column: name(column) for column in grid.columns}, []
    headings = [*names.values(), *(f"Δ {names[column]}" for column in wide.tests)]
    for row in grid.rows.values():
        found = [wide.summary(row[column]) if column in row else None for column in names]
        found += [wide.difference(row, column) for column in wide.tests]
        lines.append([one.value / scale if one else None for one in found])
    keys = pd.DataFrame(
        wide.settings_of(next(iter(r.values())), grid.down) for r in grid.rows.values()
    )
    index = keys.set_index(list(keys.columns)).index if grid.down else None
    return pd.DataFrame(lines, index=index, columns=headings, dtype=float)
