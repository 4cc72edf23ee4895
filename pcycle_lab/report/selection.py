"""The rows and columns that a user asked for, or a message that says what there is instead.

Figures and tables both select through this module.
"""

import logging
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pcycle_lab.errors import InputError, counted, did_you_mean, require_choice, some
from pcycle_lab.files.declarations import DECLARED, agreed_on
from pcycle_lab.files.rows import DERIVED, FOLDER, is_own_result, kind_of_frame
from pcycle_lab.files.runs_csv import read_runs
from pcycle_lab.model.kinds import DESIGN, has_result
from pcycle_lab.report.analysis.cells import NETWORK_KEY, Cell, all_runs, settings_of, sort_key
from pcycle_lab.report.analysis.stats import STATS
from pcycle_lab.report.analysis.sweeps import is_number
from pcycle_lab.report.text import labels
from pcycle_lab.report.text.labels import Renames

Filters = Mapping[str, Any]
"""The value, or list of values, to keep of each column."""

Columns = str | Sequence[str] | None
"""Names of columns, as a list or as a text with commas."""

_log = logging.getLogger(__name__)

# A network answers to its label and to its file's name too.
_OTHER_NAMES = {"network": ("network_label", "network.name", "network.path")}
_EMPTY = ("null", "none", "no limit", "")


def folders_named(folders: str | Path | Iterable[str | Path]) -> list[Path]:
    """One folder or several, as a list."""
    paths = [Path(folders)] if isinstance(folders, str | PathLike) else list(map(Path, folders))
    if not paths:
        raise InputError("There is no folder to read. Name the `out` folder of a run.")
    return paths


@contextmanager
def output_folder(folders: Sequence[Path], out: str | Path | None) -> Iterator[Path]:
    """Where to write: ``out``, or else beside the first rows. A failure there is explained."""
    place = Path(out or (folders[0] if folders[0].is_dir() else folders[0].parent))
    try:
        yield place
    except OSError as error:
        raise InputError(
            f"Cannot write in {place}: {error.strerror}. Name another folder with --out."
        ) from None


def read_folders(folders: Sequence[Path], where: Filters, *, keep_apart: bool) -> pd.DataFrame:
    """The filtered rows of all the folders, in which a run that several hold counts once.

    If those copies disagree, or if ``keep_apart``, the column ``folder`` tells them apart.
    """
    distinct = {folder.resolve(): folder for folder in folders}.values()
    tables = [read_runs(folder).assign(**{FOLDER: name}) for folder, name in _named(distinct)]
    rows = filtered(pd.concat(tables, ignore_index=True), where)
    rows.attrs[DECLARED] = agreed_on([table.attrs.get(DECLARED, {}) for table in tables])
    kind = kind_of_frame(rows)
    if keep_apart:
        return rows
    same_run = ["run_id", "code_digest", "status", "cost" if kind is DESIGN else kind.headline[0]]
    # Copies within one folder are left for the cells to refuse.
    first_folder = rows.groupby(same_run, dropna=False)[FOLDER].transform("first")
    merged = rows[rows[FOLDER] == first_folder]
    if (merged.groupby("run_id")[FOLDER].nunique() > 1).any():
        _log.warning("The folders disagree on some runs, so each folder has its own series.")
        return rows
    if len(merged) < len(rows):
        copies = counted(len(rows) - len(merged), "run")
        _log.warning("Left out: %s that an earlier folder has too.", copies)
    return merged.drop(columns=FOLDER)


def filtered(rows: pd.DataFrame, where: Filters) -> pd.DataFrame:
    """The rows that pass every filter. A value that no row has is refused, as a likely slip."""
    kept = rows
    applied: list[str] = []
    for name, wanted in where.items():
        column = name.strip()
        _require_column(list(map(str, rows.columns)), column)
        values = _values_asked(rows, column, wanted)
        for value in values:
            if not _matches(rows, column, value).any():
                raise InputError(f"No run has {column}={value}. {_existing(rows, column)}")
        passes = pd.concat([_matches(kept, column, value) for value in values], axis=1).any(axis=1)
        asked = f"{column}={','.join(map(str, values))}"
        if not passes.any():
            raise InputError(
                f"No run with {' and '.join(applied)} has {asked}. {_existing(kept, column)}"
            )
        kept = kept[passes]
        applied.append(asked)
    return kept


def for_results(rows: pd.DataFrame, named: Iterable[str | None]) -> pd.DataFrame:
    """The rows to show for the columns that a user ``named``, where runs have several metrics.

    Rows that differ only in their metric hold one design, which must not count twice. For a
    metric's own column, the rows of other metrics on the same design are left out.
    """
    of_metric = [name for name in rows.columns if str(name).partition(".")[0] == "metric"]
    if "metric" not in rows or len(rows[of_metric].drop_duplicates()) < 2:
        return rows
    names = [name for name in named if name and name in rows]
    others = [name for name in settings_of(rows) if name not in of_metric]
    design = rows.groupby(others, dropna=False).ngroup().to_numpy()
    if measured := [name for name in names if _is_of_a_metric(name)]:
        gives = rows.metric.isin(rows.metric[rows[measured].notna().all(axis=1)]).to_numpy()
        return rows[gives | ~np.isin(design, design[gives])]
    if not set(of_metric).isdisjoint(names):
        return rows
    # Copies of one row are left for the cells to refuse.
    is_again = rows.duplicated(others) & ~rows.duplicated([*others, *of_metric])
    return rows[~is_again].assign(**dict.fromkeys(of_metric))


def column_named(rows: pd.DataFrame, name: str) -> str:
    """The setting or result that a user means by ``name``."""
    name = name.strip()
    _require_column([*map(str, rows.columns), *DERIVED], name)
    return "network" if name == "network_label" else name


def parted(names: Columns) -> list[str]:
    """The names in a list, or in a text with commas."""
    parts = names.split(",") if isinstance(names, str) else names or ()
    return [part.strip() for part in parts if part.strip()]


def settings_named(rows: pd.DataFrame, names: Columns, what: str) -> list[str]:
    """The settings that tell ``what`` apart, such as the series. A result is refused."""
    chosen = list(dict.fromkeys(column_named(rows, name) for name in parted(names)))
    settings = settings_of(rows)
    for name in chosen:
        if name not in settings:
            raise InputError(
                f"{name} is a result, and {what} are told apart by settings, such as "
                f"{kind_of_frame(rows).contenders[0]} or traffic.{did_you_mean(name, settings)}"
            )
    return chosen


def result_named(rows: pd.DataFrame, name: str) -> str:
    """The result that a user means by ``name``. A setting is refused."""
    y = column_named(rows, name)
    if y in settings_of(rows):
        usual = " or ".join(kind_of_frame(rows).headline)
        raise InputError(f"{y} is a setting. For y, name a result such as {usual}.")
    return y


def stat_named(stat: str) -> str:
    """``stat``, if it is a way to summarise the seeds."""
    require_choice("stat", stat, *STATS)
    return stat


def has_value(cell: Cell, setting: str, wanted: Any) -> bool:
    """Whether ``wanted`` names the cell's value of ``setting``, as a filter would."""
    if cell[setting] is None:
        return str(wanted).lower() in _EMPTY
    values = [cell[setting], cell[NETWORK_KEY]] if setting == "network" else [cell[setting]]
    return any(_is_value(setting, value, wanted) for value in values)


def warn_of_idle_labels(
    renames: Renames, cells: Sequence[Cell], results: Iterable[str], groups: Iterable[Sequence[str]]
) -> None:
    """Say which of a user's labels rename no setting, result, or phrase for one of ``groups``.

    That is no error, since one list of labels may serve many sweeps.
    """
    if not renames:
        return
    known = {name for result in results for name in (result, cells[0].quantity(result).label)}
    for setting, value in {pair for cell in cells for pair in cell.settings.items()}:
        known |= {setting, labels.heading(setting), labels.describe({setting: value})}
        known.update(labels.spellings(setting, value))
    known.update(labels.describe(cell.pick(names)) for names in groups for cell in cells)
    for old in renames:
        if old not in known:
            _log.warning("Nothing here is called %r to relabel.%s", old, did_you_mean(old, known))


def require_numbers(cells: Sequence[Cell], result: str) -> None:
    """Refuse a result that is text, or that no run has."""
    runs = all_runs(cells)
    values = [run[result] for run in runs if run[result] is not None]
    if not all(isinstance(value, int | float) for value in values):
        usual = " or ".join(cells[0].kind.headline)
        raise InputError(f"{result} is not a number. Name a result such as {usual}.")
    if not values and any(map(has_result, runs)):
        raise InputError(f"{result} is empty in every run. Name another column.")


def _is_of_a_metric(column: str) -> bool:
    if column in DESIGN.results:
        return DESIGN.results[column].source == "metric"
    return is_own_result(column)


def _named(folders: Iterable[Path]) -> list[tuple[Path, str]]:
    """Each with as many of its last parts as tell them all apart, and so no whole path."""
    parts = {folder: folder.resolve().parts for folder in folders}
    parts = {folder: own[:-1] if own[-1] == "runs.csv" else own for folder, own in parts.items()}
    for count in range(1, max(map(len, parts.values())) + 1):
        names = ["/".join(own[-count:]) for own in parts.values()]
        if len(set(names)) == len(names):
            break
    return list(zip(parts, names, strict=True))


def _require_column(columns: Sequence[str], name: str) -> None:
    if name not in columns:
        hint = did_you_mean(name, columns) or f" Its columns are {some(columns, 6)}."
        raise InputError(f"The table of runs has no column {name!r}.{hint}")


def _values_asked(rows: pd.DataFrame, column: str, wanted: Any) -> list[Any]:
    """A text is parted at its commas, unless all of it is a value."""
    several = isinstance(wanted, Iterable) and not isinstance(wanted, str)
    values = []
    for value in wanted if several else [wanted]:
        whole = not isinstance(value, str) or _matches(rows, column, value).any()
        values += [value] if whole else [part.strip() for part in value.split(",")]
    if not values:
        raise InputError(f"The filter on {column} names no value. {_existing(rows, column)}")
    return values


def _matches(rows: pd.DataFrame, column: str, wanted: Any) -> pd.Series:
    names = [column, *(name for name in _OTHER_NAMES.get(column, ()) if name in rows)]
    found = pd.Series(False, index=rows.index)
    for name in names:
        fitting = [value for value in _distinct(rows, name) if _is_value(name, value, wanted)]
        found |= rows[name].isin(fitting)
    # "none" is a value of its own in model.conversion.
    if not found.any() and str(wanted).lower() in _EMPTY:
        return rows[column].isna()
    return found


def _is_value(column: str, value: Any, wanted: Any) -> bool:
    if isinstance(value, bool):
        return str(wanted).lower() == str(value).lower()
    if not is_number(value):
        return str(wanted) in labels.spellings(column, value)
    try:
        return float(wanted) == float(value)
    except (TypeError, ValueError):
        return False


def _distinct(rows: pd.DataFrame, column: str) -> list[Any]:
    return list(dict.fromkeys(rows[column].dropna().tolist()))


def _existing(rows: pd.DataFrame, column: str) -> str:
    values = sorted(_distinct(rows, column), key=lambda value: sort_key((value,)))
    if rows[column].isna().any():
        values.append(None)
    return f"The values are {some((labels.spellings(column, one)[0] for one in values), 40)}."
