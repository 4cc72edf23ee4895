"""A design as tables for a spreadsheet: a workbook, or CSV files in a folder."""

import io
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from pcycle_lab.errors import InputError
from pcycle_lab.files.atomic import write_atomically
from pcycle_lab.files.runs_csv import csv_text
from pcycle_lab.model.design import Design
from pcycle_lab.model.design_tables import (
    CYCLE_COLUMNS,
    LIGHTPATH_COLUMNS,
    SPAN_COLUMNS,
    cycle_rows,
    lightpath_rows,
    span_rows,
)
from pcycle_lab.schemes.verification import Verification

Sheets = dict[str, list[Sequence[Any]]]
"""The rows of each table by its name. The first row is the header."""

RESTORATION_COLUMNS = [
    "source", "target", "units", "route", "path", "hops", "length_km", "cycle", "wavelength",
]  # fmt: skip

_MOST_ROWS, _MOST_CHARACTERS = 1_048_576, 32_767  # of a sheet and of a cell, in Excel
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")  # Matches "\x0b"


def design_sheets(verification: Verification) -> Sheets:
    """The tables of a design that passed verification. ``lightpaths`` needs its routes."""
    design = verification.design
    sheets: Sheets = {
        "spans": [SPAN_COLUMNS, *span_rows(design)],
        "cycles": [CYCLE_COLUMNS, *map(_with_arrows, cycle_rows(design))],
        "restoration": [RESTORATION_COLUMNS, *_restoration_rows(design, verification)],
    }
    if design.has_routes:
        sheets["lightpaths"] = [LIGHTPATH_COLUMNS, *map(_with_arrows, lightpath_rows(design))]
    return sheets


def write_folder(sheets: Sheets, folder: Path) -> None:
    """Write each table as ``NAME.csv``. Text that would run as a formula gets an apostrophe."""
    for name, rows in sheets.items():
        text = csv_text(rows)
        # Excel needs a byte order mark to read UTF-8, but a plain script takes it for a letter.
        content = text.encode("ascii" if text.isascii() else "utf-8-sig")
        write_atomically(folder / f"{name}.csv", content)


def write_workbook(sheets: Sheets, path: Path) -> None:
    """Write each table as a sheet. Names are stored as text, even ``007`` and ``=A1``."""
    from openpyxl import Workbook

    _require_fit(sheets)
    book = Workbook(write_only=True)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.freeze_panes = "A2"
        for row in rows:
            sheet.append([_text_cell(sheet, v) if isinstance(v, str) else v for v in row])
    content = io.BytesIO()
    book.save(content)
    write_atomically(path, content.getvalue())


def _restoration_rows(design: Design, verification: Verification) -> Iterator[tuple[Any, ...]]:
    """What each group of units is switched to. Units that nothing protects have no path."""
    for step in verification.restorations:
        ring = step.ring
        cycle = (_arrows(ring.nodes), ring.wavelength) if ring else (None, None)
        paths = _arrows(step.route), _arrows(step.path)
        yield (*step.arc, step.units, *paths, step.hops, step.length_km, *cycle)
    for route, units, wavelength in _unprotected(design):
        yield (route[0], route[-1], units, _arrows(route), None, None, None, None, wavelength)


def _unprotected(design: Design) -> list[tuple[Sequence[str], int, int | None]]:
    if design.anatomy.end_to_end:
        return [(path.route, path.units, None) for path in design.lightpaths if not path.backup]
    protected = set(design.protected_working())
    on_bridges = [entry for entry in design.working if entry.units and entry not in protected]
    return [((entry.source, entry.target), entry.units, entry.wavelength) for entry in on_bridges]


def _with_arrows(row: Sequence[Any]) -> list[Any]:
    return [_arrows(cell) if isinstance(cell, tuple) else cell for cell in row]


def _arrows(nodes: Sequence[str]) -> str:
    # With commas or hyphens, a spreadsheet would read 1,200,300 as a number and 1-2-3 as a date.
    return "→".join(map(_quoted_if_needed, nodes))


def _quoted_if_needed(node: str) -> str:
    """A name that holds an arrow is quoted, as one that holds a comma is in CSV."""
    if "→" in node or node.startswith('"'):
        return '"' + node.replace('"', '""') + '"'
    return node


def _require_fit(sheets: Sheets) -> None:
    """openpyxl would cut a long cell short without a word."""
    for name, rows in sheets.items():
        longest = max(len(value) for row in rows for value in row if isinstance(value, str))
        if len(rows) > _MOST_ROWS or longest > _MOST_CHARACTERS:
            raise InputError(f"The table {name} is too large for a workbook. Export to a folder.")


def _text_cell(sheet: Any, text: str) -> Any:
    from openpyxl.cell import WriteOnlyCell

    cell = WriteOnlyCell(sheet, _NOT_IN_XML.sub(lambda found: f"_x{ord(found[0]):04X}_", text))
    cell.data_type, cell.number_format = "s", "@"  # The format keeps it text when it is edited.
    return cell
