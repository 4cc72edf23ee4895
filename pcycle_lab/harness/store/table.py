"""Rows as the text of ``runs.csv`` and back, without pandas, which is slow to load."""

from __future__ import annotations

import csv
import io
import math
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from pcycle_lab.files.rows import COLUMNS, completed, is_setting
from pcycle_lab.files.runs_csv import as_spreadsheet_text, read_rows

Row = dict[str, Any]
"""A run's value in each column. An empty column is left out."""


def table_text(rows: Iterable[Row]) -> str:
    """Every column in order, and the rows sorted by settings and not by when they finished."""
    rows = [completed(row) for row in rows]
    columns = [*COLUMNS, *sorted({name for row in rows for name in row} - COLUMNS.keys())]
    order = [*(name for name in columns if is_setting(name) and name != "seed"), "seed", "run_id"]
    rows.sort(key=lambda row: [_rank(row.get(name)) for name in order])
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(as_spreadsheet_text, columns))
    writer.writerows([_cell(name, row.get(name)) for name in columns] for row in rows)
    return text.getvalue()


def listed_rows(path: Path) -> list[Row]:
    """The rows of a ``runs.csv``, or none if there is no such file yet. Any other is refused."""
    if not path.is_file() or not path.stat().st_size:
        return []
    return [{k: value for k, value in row.items() if value is not None} for row in read_rows(path)]


def _rank(value: Any) -> tuple[int, Any]:
    """Numbers, then text, then empty cells. A user's own key may hold all three."""
    if value is None:
        return 2, ""
    return (0, value) if isinstance(value, int | float) else (1, str(value))


def _cell(column: str, value: Any) -> Any:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return None
    if type(value) is int and COLUMNS.get(column) == "float64":
        return float(value)
    return as_spreadsheet_text(value)
