"""Writing and reading ``runs.csv``, also after a spreadsheet has saved it again.

pandas is imported where it is used, since a sweep needs only the plain rows.
"""

from __future__ import annotations

import csv
import io
import math
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pcycle_lab.decoding.faults import Fault
from pcycle_lab.decoding.text import decode
from pcycle_lab.errors import InputError
from pcycle_lab.files.rows import COLUMNS, FORMAT_VERSION, completed
from pcycle_lab.files.runs_damage import repair_ids, require_decimals
from pcycle_lab.files.runs_values import FORMULA, fits_type, is_own_column, typed_columns

if TYPE_CHECKING:
    import pandas as pd

_REQUIRED = ("run_id", "status", "format_version")
_HEADER = re.compile(r'^(?:[^\n]*?([,;\t|]))?"?run_id"? *([,;\t|\r\n])', re.MULTILINE)


def as_spreadsheet_text(cell: Any) -> Any:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return f"'{cell}" if isinstance(cell, str) and FORMULA.match(cell) else cell


def to_csv(frame: pd.DataFrame) -> str:
    """Any table as CSV in which users' names stay text."""
    import pandas as pd

    safe = frame.astype(object).rename(columns=as_spreadsheet_text)
    for position in range(safe.shape[1]):
        cells = [as_spreadsheet_text(cell) for cell in safe.iloc[:, position]]
        safe.isetitem(position, pd.Series(cells, index=safe.index, dtype=object))
    return str(safe.to_csv(index=False, lineterminator="\n"))


def to_frame(rows: Iterable[Mapping[str, Any]]) -> pd.DataFrame:
    """Rows of any release as a table that has every column, in order and with its type.

    A user's own key may share a column with one of ours. Such a column takes our type only if
    all its values have it, and otherwise keeps them as they are.
    """
    import pandas as pd

    records = [completed({name: _or_none(value) for name, value in row.items()}) for row in rows]
    extra = sorted({name for record in records for name in record} - COLUMNS.keys())
    columns = {name: [record.get(name) for record in records] for name in (*COLUMNS, *extra)}
    return pd.DataFrame({name: _series(name, values) for name, values in columns.items()})


def read_runs(path: str | Path) -> pd.DataFrame:
    """Read ``runs.csv``, or the one in a folder, keeping names such as ``NA`` and ``007``.

    The file may have been saved again by a spreadsheet, with semicolons, decimal commas, another
    encoding, or TRUE and FALSE in another language. Rows of older releases gain today's columns.

    Raises
    ------
    InputError
        If the file is no ``runs.csv``, or a value cannot be what was written.
    """
    return to_frame(read_rows(path))


def read_rows(path: str | Path) -> list[dict[str, Any]]:
    """As :func:`read_runs`, but as plain rows in which an empty cell is None."""
    file = Path(path) / "runs.csv" if Path(path).is_dir() else Path(path)
    try:
        return _rows(file)
    except FileNotFoundError:
        raise InputError(f"{file} does not exist. Name the `out` folder of a run.") from None
    except Fault as fault:
        subject = f"{file}, {fault.where}:" if fault.where else file
        raise InputError(f"{subject} {fault}") from None
    except (OSError, csv.Error) as error:
        raise InputError(f"{file} is not a runs.csv as pcycle-lab writes it: {error}") from None


def _rows(file: Path) -> list[dict[str, Any]]:
    separator, header, lines = _split(_text(file.read_bytes()))
    places = [f"line {number}" for number in lines]
    cells = {
        name: [line[column] if column < len(line) else "" for line in lines.values()]
        for column, name in enumerate(header)
        if name
    }
    _require_known_version(cells["format_version"], places)
    columns = typed_columns(cells, places, separator)
    repair_ids(columns, places, file)
    rows = [
        dict(zip(columns, values, strict=True)) for values in zip(*columns.values(), strict=True)
    ]
    for row, where in zip(rows, places, strict=True):
        require_decimals(row, where)
    return list(map(completed, rows))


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


def _split(text: str) -> tuple[str, list[str], dict[int, list[str]]]:
    """The separator, the header, and the rows below it by line number. Titles are passed over."""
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
    return separator, header, lines


def _checked_header(header: list[str]) -> list[str]:
    for name in _REQUIRED:
        if name not in header:
            raise Fault("", f"is not a pcycle-lab runs.csv: it has no column {name}.")
    for name in filter(None, header):
        if header.count(name) > 1:
            raise Fault("", f"has the column {name} twice. Keep one.")
    return header


def _require_known_version(cells: list[str], places: list[str]) -> None:
    for cell, where in zip(cells, places, strict=True):
        if not cell.strip():
            raise Fault(
                where, "the row is cut short, or is no run. Remove it, or run the sweep again."
            )
        if cell.isdecimal() and len(cell) < 10 and int(cell) > FORMAT_VERSION:
            raise Fault("", "was written by a newer pcycle-lab. Upgrade to read it.")


def _or_none(value: Any) -> Any:
    """None for each way in which pandas and NumPy mark an empty cell."""
    is_nan = isinstance(value, float) and math.isnan(value)
    return None if is_nan or type(value).__name__ == "NAType" else value


def _series(name: str, values: list[Any]) -> pd.Series:
    import pandas as pd

    series = pd.Series(values, dtype=object)
    if name in COLUMNS and (not is_own_column(name) or fits_type(values, COLUMNS[name])):
        return series.astype(COLUMNS[name])
    for dtype in ("boolean", "Int64", "float64", "string"):
        if fits_type(values, dtype):
            return series.astype(dtype)
    return series
