"""The sheets of ``.xlsx`` and ``.xls`` workbooks as tables. Formulas are never evaluated."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any
from xml.parsers import expat

from pcycle_lab.decoding.faults import (
    MAX_BYTES,
    MAX_COLUMNS,
    MAX_DEPTH,
    MAX_ITEMS,
    MAX_SHEETS,
    Fault,
    require_at_most,
)
from pcycle_lab.decoding.numerals import UNCALCULATED, as_text
from pcycle_lab.decoding.table import Row, Table
from pcycle_lab.decoding.text import clean_name

Sheets = Iterator[tuple[str, Iterable[Sequence[Any]]]]

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MAX_PARTS = 5_000
_MAX_AREA = 10 * MAX_ITEMS  # cells passed over, empty ones included
_ROW_AREA = 8  # what an empty row costs to pass over, in cells
# Programs that write a formula leave its value out, and openpyxl would give an empty cell.
_NO_VALUE = re.compile(  # Matches b'<c r="A1"><f>B1*2</f><v/></c>'
    rb'<c (r="\w++")(?![^<>]*t="str")[^<>]*+><f[^<>]*+>(?:[^<]*+</f>)?(?:<v ?/>|<v></v>)?</c>'
)


def is_workbook(data: bytes) -> bool:
    """Whether the bytes start as a zip archive or an old Office file does."""
    return data.startswith((_ZIP, _OLE))


def read_sheets(data: bytes) -> list[Table]:
    """The visible sheets that hold anything."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            return _tables(_xlsx_sheets(data) if data.startswith(_ZIP) else _xls_sheets(data))
    except Fault:
        raise
    except Exception:  # A damaged workbook fails in its parser in any number of ways.
        raise Fault(
            "", "The workbook is damaged, cut short or locked. Save it again as .xlsx or CSV."
        ) from None


def _tables(sheets: Sheets) -> list[Table]:
    tables, area, cells = [], 0, 0
    for name, rows in sheets:
        table = Table([], clean_name(name))
        for number, values in enumerate(rows, 1):
            area += len(values) + _ROW_AREA
            require_at_most(area, _MAX_AREA, "cells, counting empty ones", table.where())
            if values.count(None) == len(values):
                continue
            row = Row(number, list(map(as_text, values)))
            del row.cells[row.width :]
            cells += len(row.cells)
            require_at_most(len(row.cells), MAX_COLUMNS, "columns", table.where(row))
            require_at_most(cells, MAX_ITEMS, "cells", table.where())
            if row.cells:
                table.rows.append(row)
        tables.append(table)
    if not any(table.rows for table in tables):
        raise Fault("", "The workbook is empty. Export it again.")
    return [table for table in tables if table.rows]


def _xlsx_sheets(data: bytes) -> Sheets:
    from openpyxl import load_workbook

    book = load_workbook(_vetted(data), read_only=True, data_only=True, keep_links=False)
    for sheet in book.worksheets:
        if sheet.sheet_state == "visible":
            sheet.reset_dimensions()  # Some programs state a wrong size, which would hide rows.
            yield sheet.title, sheet.iter_rows(values_only=True)


def _vetted(data: bytes) -> io.BytesIO:
    """A copy of the archive whose true sizes and XML are within the limits."""
    copy, size, check = io.BytesIO(), 0, _XmlCheck()
    require_at_most(data.count(b"PK\x01\x02"), _MAX_PARTS, "parts in the workbook")
    with zipfile.ZipFile(io.BytesIO(data)) as archive, zipfile.ZipFile(copy, "w") as vetted:
        if not any(name.endswith("workbook.xml") for name in archive.namelist()):
            raise Fault("", "This archive is no .xlsx workbook. Unpack it, or save it as .xlsx.")
        for part in archive.infolist():
            size += part.file_size
            require_at_most(size, MAX_BYTES, "bytes once unpacked")
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile  # Other methods cannot be unpacked a piece at a time.
            with archive.open(part) as file:
                content = file.read(part.file_size)
            check.feed(content)
            marked = rb'<c \1 t="e"><v>' + UNCALCULATED.encode() + rb"</v></c>"
            vetted.writestr(part.filename, _NO_VALUE.sub(marked, content))
    return copy


class _XmlCheck:
    """Holds all parts of a workbook together to the limits, before openpyxl parses them."""

    def __init__(self) -> None:
        self.items = self.depth = self.sheets = 0

    def feed(self, content: bytes) -> None:
        """Count one part toward the limits, and refuse it if it has a document type."""
        if content.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \r\n\t").startswith(b"<"):
            self.items += content.count(b"<") - content.count(b"</") + content.count(b"=") // 4
            require_at_most(self.items, MAX_ITEMS, "XML items")
        parser, self.depth = expat.ParserCreate(), 0
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.StartDoctypeDeclHandler = self._refuse
        with suppress(expat.ExpatError):  # A picture, or a fault that openpyxl will meet too.
            parser.Parse(content, True)

    def _start(self, tag: str, attributes: object) -> None:
        self.depth += 1
        self.sheets += tag == "sheet" or tag.endswith(":sheet")
        require_at_most(self.depth, MAX_DEPTH, "levels of nesting")
        require_at_most(self.sheets, MAX_SHEETS, "sheets")

    def _end(self, tag: str) -> None:
        self.depth -= 1

    def _refuse(self, *declaration: object) -> None:
        raise Fault(
            "", "The workbook declares XML entities, which are never expanded. Save it anew."
        )


def _xls_sheets(data: bytes) -> Sheets:
    import xlrd

    _require_chains_end(xlrd.compdoc.CompDoc(data, logfile=io.StringIO()))
    book = xlrd.open_workbook(
        file_contents=data, logfile=io.StringIO(), on_demand=True, ragged_rows=True
    )
    require_at_most(book.nsheets, MAX_SHEETS, "sheets")

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#VALUE!")
        if cell.ctype == xlrd.XL_CELL_DATE:
            return f"date {cell.value:g}"  # Excel turns 1.5 into the first of May.
        return None if cell.value == "" else cell.value

    for index in range(book.nsheets):
        sheet = book.sheet_by_index(index)
        if not sheet.visibility:
            area = sum(map(sheet.row_len, range(sheet.nrows)))
            require_at_most(area, MAX_ITEMS, "cells")
            yield sheet.name, ([value(cell) for cell in row] for row in sheet.get_rows())
        book.unload_sheet(index)


def _require_chains_end(document: Any) -> None:
    """xlrd would follow a loop in the chain of a small stream until memory runs out."""
    for entry in document.dirlist:
        if entry.name.lower() in ("workbook", "book") and (
            entry.tot_size < document.min_size_std_stream
        ):
            sector, seen = entry.first_SID, set()
            while sector >= 0:
                if sector in seen:
                    raise ValueError
                seen.add(sector)
                sector = document.SSAT[sector]
