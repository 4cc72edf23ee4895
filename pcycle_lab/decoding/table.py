"""Rows of cells, from a text file or from one sheet of a workbook."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import NamedTuple, Self

from pcycle_lab.decoding.faults import MAX_NODES, Fault, shown
from pcycle_lab.decoding.numerals import Numbers
from pcycle_lab.decoding.text import clean_name
from pcycle_lab.decoding.words import TOTAL, key

MAX_PREAMBLE = 50  # rows above a table
SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]{3,12}[!?])")  # Matches "#N/A"

# Matches "'=A"
_GUARDED = re.compile(r"'+[=+\-@]")  # An apostrophe keeps a name from running as a formula.
_WHOLE_FLOAT = re.compile(r"[0-9]{1,9}[.,]0+|[0-9](\.[0-9]{1,20})?[eE]\+0?[0-8]")  # Matches "12.0"


class Row(NamedTuple):
    """The cells of the line, or of the sheet's row, that has this ``number`` from 1."""

    number: int
    cells: list[str]

    def cell(self, column: int | None) -> str:
        """The cell in a column, which is empty past the row's end."""
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    @property
    def filled(self) -> list[str]:
        """The cells that are not empty."""
        return list(filter(None, self.cells))

    @property
    def text(self) -> str:
        """The row as one would read it out."""
        return " ".join(self.filled)

    @property
    def width(self) -> int:
        """The number of cells up to the last that holds something."""
        width = len(self.cells)
        while width and not self.cells[width - 1]:
            width -= 1
        return width

    @property
    def indent(self) -> int:
        """The number of empty cells before the first that holds something."""
        return next((column for column, cell in enumerate(self.cells) if cell), len(self.cells))

    @property
    def is_total(self) -> bool:
        """Whether the row's only word is one such as Total."""
        labels = [cell for cell in self.cells if cell[:1].isalpha()]
        return len(labels) == 1 and key(labels[0]) in TOTAL

    def without_first(self, count: int) -> "Row":
        """The row without its first ``count`` cells."""
        return Row(self.number, self.cells[count:])


@dataclass
class Table:
    """The rows that are not blank.

    Attributes:
        separator: Empty if the cells were never text, and a space for any white space.
        comments: The comment lines, split like rows.
        top_lines: The text of the first rows and comments by their numbers, since a header may have
            another separator than its rows.
    """

    rows: list[Row]
    sheet: str = ""
    separator: str = ""
    comments: list[Row] = field(default_factory=list)
    top_lines: Mapping[int, str] = field(default_factory=dict)

    def where(self, row: Row | None = None) -> str:
        """The place of a row, or of the whole table, for a message."""
        sheet = f"sheet {shown(self.sheet)}" if self.sheet else ""
        if row is None:
            return sheet
        if sheet:
            return f"{sheet}, row {row.number}"
        return f"{'line' if self.separator else 'row'} {row.number}"

    def prose_above(self, row: Row) -> str:
        """The sheet's name, and the titles and comments before ``row``, one a line."""
        above = [*self.comments[:MAX_PREAMBLE], *self.rows[:MAX_PREAMBLE]]
        return "\n".join([self.sheet, *(each.text for each in above if each.number < row.number)])

    def part(self, rows: list[Row]) -> Self:
        """A table of some ``rows``, with the comments among them and just above them."""
        first, last = rows[0].number, rows[-1].number
        before = max((row.number for row in self.rows if row.number < first), default=0)
        comments = [row for row in self.comments if before < row.number < last]
        return replace(self, rows=rows, comments=comments)

    def numbers(
        self, cells: Iterable[tuple[str, str]], decimal: str | None, notes: list[str]
    ) -> Numbers:
        """A reader for some of the table's ``cells``, each given as its text and its place."""
        return Numbers(cells, decimal, notes, self.separator)


def usual_width(rows: Sequence[Row]) -> int:
    """The commonest width above 1, and of two that are as common the greater."""
    uses = Counter(row.width for row in rows)
    return max(uses, key=lambda width: (width > 1, uses[width], width))


def cells_in(rows: Iterable[Row], columns: Sequence[int]) -> set[str]:
    """The distinct cells of some columns, without the empty one."""
    return {row.cell(column) for row in rows for column in columns} - {""}


def node_name(cell: str, where: str) -> str:
    """A cell as a name. Numerical tools write node 7 as 7.0, but 007 is another name."""
    if SPREADSHEET_ERROR.fullmatch(cell):
        raise Fault(where, f"The spreadsheet error {cell} stands for a node. Give its name.")
    return _spelling(cell)


@lru_cache(maxsize=MAX_NODES)
def _spelling(cell: str) -> str:
    if _WHOLE_FLOAT.fullmatch(cell) and (value := float(cell.replace(",", "."))).is_integer():
        return str(int(value))
    return clean_name(cell[1:] if _GUARDED.match(cell) else cell)


def label(cell: str) -> str:
    """As :func:`node_name`, for a cell that may turn out to be no name."""
    return cell if cell.startswith("#") else node_name(cell, "")


def counts_up(cells: Sequence[str]) -> bool:
    """Whether the cells are 0, 1, 2, … or 1, 2, 3, …"""
    return any(
        all(label(cell) == str(number) for number, cell in enumerate(cells, base))
        for base in (0, 1)
    )
