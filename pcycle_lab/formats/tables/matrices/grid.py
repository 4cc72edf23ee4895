"""A square of cells, and the tests that both ways of finding one share."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from pcycle_lab.decoding.faults import Fault
from pcycle_lab.decoding.numerals import is_missing, is_number
from pcycle_lab.decoding.table import Row, Table

FLAGS = {"true": "1", "false": "0"}
WIDEST_LIST = 4  # columns that a list without a header plausibly has


@dataclass
class Square:
    """As many rows as each has cells, in the order of the columns.

    Attributes:
        labels: The nodes' names, or empty if the matrix has none.
        above: The rows of the table before the matrix and its labels.
        corner: The cell where the two sets of labels meet, or the unit in a row of units.
    """

    rows: list[Row]
    labels: list[str]
    above: list[Row] = field(default_factory=list)
    corner: str = ""

    @property
    def has_empty_diagonal(self) -> bool:
        """Whether the diagonal says throughout, and in one way, that there is no link."""
        return is_empty_diagonal(diagonal(self.rows), len(self.rows))


def diagonal(rows: Sequence[Row], offset: int = 0) -> set[str]:
    """The distinct cells on the diagonal, or ``offset`` columns to its right."""
    return {row.cell(index + offset) for index, row in enumerate(rows)}


def is_empty_diagonal(cells: set[str], size: int) -> bool:
    """Whether a diagonal's distinct ``cells`` are one mark, such as 0, ``-`` or 999."""
    if len(cells) != 1:
        return False
    [cell] = cells
    large = cell.startswith("999") or cell == "-1" or not any(map(str.isdigit, cell))
    return is_zero(cell) or large or (cell == "1" and size > 3)


def is_zero(cell: str) -> bool:
    """Whether a cell is 0, however it is written."""
    return is_number(cell) and not cell.lower().partition("e")[0].strip("0.,+-")


def is_value(cell: str) -> bool:
    """Whether a cell could stand inside a matrix. An x marks a diagonal."""
    return is_missing(cell) or is_number(cell) or cell.lower() in (*FLAGS, "x")


def mostly_values(cells: Sequence[str]) -> bool:
    """One mistyped number among many leaves a matrix a matrix, so that it can be reported."""
    allowed = 1 if len(cells) > 3 else 0
    return sum(not is_value(cell) for cell in cells) <= allowed


def widest(rows: Sequence[Row]) -> int:
    """The greatest width of any row."""
    return max((row.width for row in rows), default=0)


def without_totals(rows: list[Row]) -> list[Row]:
    """The rows, but for a last one of totals."""
    return rows[:-1] if rows and rows[-1].is_total else rows


def is_lower_triangle(table: Table, rows: list[Row], blank_rows: int = 0) -> bool:
    """Whether each row reaches the diagonal and no further, unlike a list under count lines."""
    if any(row.width > index + 1 for index, row in enumerate(rows)):
        return False
    if table.separator:
        return all(len(row.cells) + blank_rows > index for index, row in enumerate(rows))
    return rows[-1].width == len(rows) or widest(rows) > WIDEST_LIST


def squared(table: Table, rows: list[Row], extra_columns: int = 0) -> list[Row]:
    """Rows padded to a square. In text, only a lower triangle may leave cells out."""
    size = len(rows)
    may_be_short = not table.separator or is_lower_triangle(table, rows, blank_rows=1)
    for row in rows:
        if (len(row.cells) < size and not may_be_short) or row.width > size + extra_columns:
            raise Fault(
                table.where(row),
                f"The row has {len(row.cells)} values, but the matrix has {size} nodes. Correct "
                "it, or copy the file again if it is cut short.",
            )
    return [Row(row.number, [row.cell(column) for column in range(size)]) for row in rows]
