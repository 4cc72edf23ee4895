"""Noticing what a user has written into ``runs.csv``, which is about to be written anew."""

import math
from collections.abc import Mapping
from typing import Any

from pcycle_lab.errors import some
from pcycle_lab.files.rows import columns_of, completed
from pcycle_lab.files.runs_csv import Listing
from pcycle_lab.harness.store.records import Record
from pcycle_lab.harness.store.table import Row
from pcycle_lab.model.kinds import kind_of

_ROUNDING = 5e-3  # A spreadsheet saves a number as it shows it.


def edits_in(listing: Listing, records: Mapping[str, Record]) -> list[str]:
    """A phrase for each kind of thing in the file that no record holds."""
    columns: dict[str, None] = {}
    for row in listing.rows:
        if record := records.get(row.get("run_id", "")):
            columns |= dict.fromkeys(_edited_columns(row, completed(record.row)))
    edits = []
    if columns:
        edits.append(
            f"entries in the {'columns' if len(columns) > 1 else 'column'} {some(columns)}"
        )
    if listing.other_lines:
        lines = some(map(str, listing.other_lines), 3)
        edits.append(f"lines that are no runs ({lines})")
    if listing.has_margins:
        edits.append("text beside the table")
    return edits


def _edited_columns(listed: Row, stored: Row) -> list[str]:
    edited = [name for name, value in listed.items() if not _is_same(value, stored.get(name))]
    # Another sweep has made the run again, and has not yet listed it.
    is_older = not {"code_digest", "solve_s", "simulate_s"}.isdisjoint(edited)
    return [name for name in edited if not is_older or name not in columns_of(kind_of(stored))]


def _is_same(listed: Any, stored: Any) -> bool:
    if listed == stored:
        return True
    if isinstance(listed, int | float) and isinstance(stored, float):
        return math.isclose(listed, stored, rel_tol=_ROUNDING, abs_tol=_ROUNDING)
    return stored is not None and str(listed).split() == str(stored).split()
