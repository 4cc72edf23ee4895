"""Rows of cells, from a text file or from one sheet of a workbook."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from pcycle_lab.formats.draft import Draft
from pcycle_lab.formats.faults import Fault, counted, shown
from pcycle_lab.formats.numerals import Numbers
from pcycle_lab.formats.text import clean_name
from pcycle_lab.formats.vocabulary import TOTAL, key, subject_of

MAX_PREAMBLE = 50  # rows above a table
SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]{3,12}[!?])")

_WHOLE_FLOAT = re.compile(r"[0-9]{1,9}[.,]0+|[0-9](\.[0-9]{1,20})?[eE]\+0?[0-8]")


class Role(StrEnum):
    """What a file is wanted for. A bare table of numbers could be any of these."""

    NETWORK = "network"
    TRAFFIC = "traffic"
    WORKING = "working"


class Row(NamedTuple):
    number: int
    cells: list[str]

    def cell(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    @property
    def width(self) -> int:
        """The number of cells up to the last that holds something."""
        width = len(self.cells)
        while width and not self.cells[width - 1]:
            width -= 1
        return width

    @property
    def is_total(self) -> bool:
        labels = [cell for cell in self.cells if cell[:1].isalpha()]
        return len(labels) == 1 and key(labels[0]) in TOTAL


@dataclass
class Table:
    """The rows that are not blank.

    Attributes
    ----------
    separator
        Empty if the cells were never text, and a space for any white space.
    comments
        The comment lines, split like rows.
    """

    rows: list[Row]
    sheet: str = ""
    separator: str = ""
    comments: list[Row] = field(default_factory=list)

    def where(self, row: Row | None = None) -> str:
        sheet = f"sheet {shown(self.sheet)}" if self.sheet else ""
        if row is None:
            return sheet
        if sheet:
            return f"{sheet}, row {row.number}"
        return f"{'line' if self.separator else 'row'} {row.number}"

    def prose_above(self, row: Row) -> str:
        """The sheet's name, and the titles and comments before ``row``."""
        above = [*self.comments[:MAX_PREAMBLE], *self.rows[:MAX_PREAMBLE]]
        lines = [" ".join(other.filled) for other in above if other.number < row.number]
        return "\n".join([self.sheet, *lines])

    def subject(self, first: Row, file_name: str) -> Role | None:
        """What the words round the table say it holds."""
        subject = subject_of(self.prose_above(first)) or subject_of(file_name)
        return Role(subject) if subject else None

    def numbers(
        self, cells: Iterable[tuple[str, str]], decimal: str | None, draft: Draft
    ) -> Numbers:
        return Numbers(cells, decimal, draft.notes, self.separator)

    def note_skipped(self, rows: list[Row], draft: Draft) -> None:
        if rows:
            draft.notes.append(
                f"Passed over {counted(len(rows), 'row')} above the table, starting with "
                f"{shown(' '.join(rows[0].filled))}."
            )


def node_name(cell: str, where: str) -> str:
    """A cell as a name. Numerical tools write node 7 as 7.0, but 007 is another name."""
    if SPREADSHEET_ERROR.fullmatch(cell):
        raise Fault(where, f"The spreadsheet error {cell} stands for a node. Give its name.")
    if _WHOLE_FLOAT.fullmatch(cell) and (value := float(cell.replace(",", "."))).is_integer():
        return str(int(value))
    return clean_name(cell)
