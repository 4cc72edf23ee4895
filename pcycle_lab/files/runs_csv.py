"""Writing and reading ``runs.csv``, also after a spreadsheet has saved it again.

pandas is imported where it is used, since a sweep needs only the plain rows.
"""

from __future__ import annotations

import csv
import io
import logging
import math
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any

from pcycle_lab.decoding.faults import Fault
from pcycle_lab.decoding.text import decode
from pcycle_lab.errors import InputError, counted
from pcycle_lab.files.declarations import DECLARED, read_declarations
from pcycle_lab.files.folder import RUN_ID, TABLE, unlisted_runs
from pcycle_lab.files.rows import (
    FORMAT_VERSION,
    columns_for,
    columns_of,
    common_kind,
    completed,
    is_own_column,
)
from pcycle_lab.files.runs_damage import repair_ids, require_decimals
from pcycle_lab.files.runs_values import FORMULA, fits_type, typed_columns
from pcycle_lab.model.kinds import COMMAND, TaskKind

if TYPE_CHECKING:
    import pandas as pd

_log = logging.getLogger(__name__)

_REQUIRED = ("run_id", "status", "format_version")
# Matches "run_id;network"
_HEADER = re.compile(r'^(?:[^\n]*?([,;\t|]))?"?run_id"? *([,;\t|\r\n])', re.MULTILINE)


def as_spreadsheet_text(cell: Any) -> Any:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return f"'{cell}" if isinstance(cell, str) and FORMULA.match(cell) else cell


def csv_text(rows: Iterable[Iterable[Any]]) -> str:
    """Rows as CSV in which users' names stay text."""
    # The writer quotes a carriage return only if it ends its own lines with one.
    lines: list[str] = []
    writer = csv.writer(SimpleNamespace(write=lines.append), lineterminator="\r\n")
    writer.writerows(map(as_spreadsheet_text, row) for row in rows)
    return "".join(line.removesuffix("\r\n") + "\n" for line in lines)


def to_csv(frame: pd.DataFrame) -> str:
    """Any table as :func:`csv_text`."""
    rows = frame.astype(object).itertuples(index=False, name=None)
    return csv_text([frame.columns, *(map(_or_none, row) for row in rows)])


def to_frame(rows: Iterable[Mapping[str, Any]]) -> pd.DataFrame:
    """Rows of any release as a table that has every column, in order and with its type.

    A user's own key may share a column with one of ours. Such a column takes our type only if
    all its values have it, and otherwise keeps them as they are.
    """
    import pandas as pd

    records = [completed({name: _or_none(value) for name, value in row.items()}) for row in rows]
    kind = common_kind(record.get(COMMAND) for record in records)
    columns = {name: [record.get(name) for record in records] for name in columns_for(records)}
    return pd.DataFrame({name: _series(name, values, kind) for name, values in columns.items()})


def read_runs(path: str | Path) -> pd.DataFrame:
    """Read ``runs.csv``, or the one in a folder, keeping names such as ``NA`` and ``007``.

    The file may have been saved again by a spreadsheet, with semicolons, decimal commas, another
    encoding, or TRUE and FALSE in another language. Rows of older releases gain today's columns.

    If the folder holds runs that the file does not list, a logged warning says so.

    Raises:
        InputError: If the file is no ``runs.csv``, or a value cannot be what was written.
    """
    file = Path(path) / TABLE if Path(path).is_dir() else Path(path)
    listing = read_listing(file)
    if listing.other_lines:
        raise InputError(
            f"{file}, line {listing.other_lines[0]}: the row is cut short, or is no run. Remove "
            "it, or run the sweep again, which sets it aside."
        )
    rows = listing.rows
    listed = (row["run_id"] for row in rows)
    if file.name == TABLE and (missing := unlisted_runs(file.parent, listed)):
        _log.warning(
            "%s is incomplete: it lists %s, and the folder stores %s more, which are left out "
            "here. Repeat the command of a sweep into that folder, and it lists all that are in "
            "store/.",
            file,
            counted(len(rows), "run"),
            f"{len(missing):,}",
        )
    frame = to_frame(rows)
    if declared := read_declarations(file.parent):
        frame.attrs[DECLARED] = declared
    return frame


@dataclass(frozen=True)
class Listing:
    """All that a ``runs.csv`` holds.

    ``other_lines`` are the numbers of the lines below the header that are no runs, such as totals.
    ``has_margins`` tells of text above the header, or in a column without a name.
    """

    rows: list[dict[str, Any]]
    other_lines: list[int]
    has_margins: bool


def read_listing(file: Path) -> Listing:
    """As :func:`read_runs`, but in plain rows, and what is no run is noted and not refused."""
    try:
        return _listing(file)
    except FileNotFoundError:
        raise InputError(f"{file} does not exist. Name the `out` folder of a run.") from None
    except Fault as fault:
        subject = f"{file}, {fault.where}:" if fault.where else file
        raise InputError(f"{subject} {fault}") from None
    except (OSError, csv.Error) as error:
        raise InputError(f"{file} is not a runs.csv as pcycle-lab writes it: {error}") from None


def _listing(file: Path) -> Listing:
    text = _text(file.read_bytes())
    with _any_length_of_cell(len(text)):
        separator, header, lines, has_title = _split(text)
    named = {
        number: dict(zip_longest(header, line[: len(header)], fillvalue=""))
        for number, line in lines.items()
    }
    runs = {number: cells for number, cells in named.items() if _is_run(cells)}
    places = [f"line {number}" for number in runs]
    cells = {name: [run[name] for run in runs.values()] for name in header if name}
    columns = typed_columns(cells, places, separator)
    repair_ids(columns, places, file)
    rows = [
        dict(zip(columns, values, strict=True)) for values in zip(*columns.values(), strict=True)
    ]
    for row, where in zip(rows, places, strict=True):
        require_decimals(row, where)
    unnamed = [place for place, name in enumerate(header) if not name]
    has_notes = any(any(line[place : place + 1]) for line in lines.values() for place in unnamed)
    return Listing(list(map(completed, rows)), sorted(lines.keys() - runs), has_title or has_notes)


@contextmanager
def _any_length_of_cell(longest: int) -> Iterator[None]:
    """An earlier release may have stored a message of any length."""
    limit = csv.field_size_limit()
    csv.field_size_limit(min(max(limit, longest), 2**31 - 1))
    try:
        yield
    finally:
        csv.field_size_limit(limit)


def _text(data: bytes) -> str:
    """Our own UTF-8 stays as it is, down to the line ends inside a message."""
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise Fault("", "is a workbook. Save its sheet of runs as CSV.")
    try:
        if b"\0" not in data and b"\n" in data:
            return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        pass
    try:
        return decode(data, None, [])
    except Fault:
        raise Fault("", "is not a runs.csv in a known encoding. Save it as UTF-8 CSV.") from None


def _split(text: str) -> tuple[str, list[str], dict[int, list[str]], bool]:
    """The separator, the header, the rows below it by line number, and whether a title is above."""
    found = _HEADER.search(text, 0, 100_000)
    if not found:
        raise Fault("", "is not a pcycle-lab runs.csv: it has no column run_id.")
    separator = found[1] or found[2].strip("\r\n") or ","
    table = text[found.start() :]
    spaced = f"{separator} " in table.partition("\n")[0]
    reader = csv.reader(
        io.StringIO(table, newline=""), delimiter=separator, skipinitialspace=spaced
    )
    header = _checked_header([name.strip() for name in next(reader)])
    lines, above = {}, text.count("\n", 0, found.start())
    for cells in reader:
        if any(cells[len(header) :]):
            raise Fault(
                f"line {above + reader.line_num}",
                "the row has more cells than the header. Quote the cells that hold the separator.",
            )
        if "".join(cells).strip():
            lines[above + reader.line_num] = cells
    return separator, header, lines, any(map(str.isalnum, text[: found.start()]))


def _checked_header(header: list[str]) -> list[str]:
    for name in _REQUIRED:
        if name not in header:
            raise Fault("", f"is not a pcycle-lab runs.csv: it has no column {name}.")
    for name in filter(None, header):
        if header.count(name) > 1:
            raise Fault("", f"has the column {name} twice. Keep one.")
    return header


def _is_run(cells: Mapping[str, str]) -> bool:
    """A line of totals has no status or no version, or else the sum of all versions."""
    version = cells["format_version"].strip()
    if not version or not cells["status"].strip():
        return False
    if not (version.isdecimal() and len(version) < 10 and int(version) > FORMAT_VERSION):
        return True
    if RUN_ID.fullmatch(cells["run_id"]):
        raise Fault("", "was written by a newer pcycle-lab. Upgrade to read it.")
    return False


def _or_none(value: Any) -> Any:
    """None for each way in which pandas and NumPy mark an empty cell."""
    is_nan = isinstance(value, float) and math.isnan(value)
    return None if is_nan or type(value).__name__ == "NAType" else value


def _series(name: str, values: list[Any], kind: TaskKind) -> pd.Series:
    import pandas as pd

    series, ours = pd.Series(values, dtype=object), columns_of(kind).get(name)
    if ours and (not is_own_column(name, kind) or fits_type(values, ours)):
        return series.astype(ours)
    for dtype in ("boolean", "Int64", "float64", "string"):
        if fits_type(values, dtype):
            return series.astype(dtype)
    return series
