"""Rows as the text of ``runs.csv`` and back, without pandas, which is slow to load."""

import math
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from pcycle_lab.files.rows import columns_for, columns_of, completed, is_setting
from pcycle_lab.files.runs_csv import Listing, csv_text, read_listing
from pcycle_lab.model.kinds import DESIGN, kind_of

Row = dict[str, Any]
"""A run's value in each column. An empty column is left out."""


def table_text(rows: Iterable[Row]) -> str:
    """Every column in order, and the rows sorted by settings and not by when they finished."""
    rows = [completed(row) for row in rows]
    kind = kind_of(rows[0]) if rows else DESIGN
    columns, types = columns_for(rows), columns_of(kind)
    settings = (name for name in columns if is_setting(name, kind) and name != "seed")
    order = [*settings, "seed", "run_id"]
    rows.sort(key=lambda row: [_rank(row.get(name)) for name in order])
    lines = ([_cell(row.get(name), types.get(name)) for name in columns] for row in rows)
    return csv_text([columns, *lines])


def listing_of(path: Path) -> Listing:
    """What a ``runs.csv`` holds, which is nothing if there is none yet. Another file is refused."""
    if not path.is_file() or not path.stat().st_size:
        return Listing([], [], has_margins=False)
    listing = read_listing(path)
    filled = [{k: value for k, value in row.items() if value is not None} for row in listing.rows]
    return replace(listing, rows=filled)


def _rank(value: Any) -> tuple[int, Any]:
    """Numbers, then text, then empty cells. A user's own key may hold all three."""
    if value is None:
        return 2, ""
    return (0, value) if isinstance(value, int | float) else (1, str(value))


def _cell(value: Any, dtype: str | None) -> Any:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return None
    if type(value) is int and dtype == "float64":
        return float(value)
    return value
