"""Finding a matrix whose rows are labelled with the names of its columns."""

from pcycle_lab.decoding.faults import Fault, shown
from pcycle_lab.decoding.numerals import is_missing, is_number, is_whole
from pcycle_lab.decoding.table import MAX_PREAMBLE, Row, Table, counts_up, label
from pcycle_lab.decoding.words import KM_PER_UNIT, TOTAL, key
from pcycle_lab.formats.tables.matrices.grid import (
    WIDEST_LIST,
    Square,
    is_value,
    mostly_values,
    squared,
    widest,
    without_totals,
)


def labelled_grid(table: Table) -> Square | None:
    """The matrix with labels above it, and the same ones on its left or its right."""
    rows = without_totals(table.rows)
    width = widest(rows)
    if not 2 <= len(rows) <= 2 * width + MAX_PREAMBLE:
        return None
    if grid := _labelled_on_the_left(table, rows):
        return grid
    # Labels on the right are on the left in a mirror.
    mirrored = [Row(row.number, [row.cell(c) for c in reversed(range(width))]) for row in rows]
    if grid := _labelled_on_the_left(table, mirrored):
        grid.above = rows[: len(grid.above)]
    return grid


def _labelled_on_the_left(table: Table, rows: list[Row]) -> Square | None:
    for index, header in enumerate(rows[: min(MAX_PREAMBLE, len(rows) - 2)]):
        unit = _unit_of(rows[index + 1])
        no_units = all(map(is_missing, rows[index + 1].cells))  # as in a row of dashes
        if grid := _under(table, header, rows[index + (2 if unit or no_units else 1) :]):
            grid.above, grid.corner = rows[:index], unit or grid.corner
            return grid
        allowed_numbers = 1 if table.separator == " " else 0  # as in the title "Table 2"
        if len(header.filled) > 2 and sum(map(is_number, header.filled)) > allowed_numbers:
            break  # The data has begun.
    return None


def _unit_of(row: Row) -> str:
    """The unit of length that fills a row of units, or nothing."""
    units = set(map(key, row.filled))
    return units.pop() if len(units) == 1 and units <= KM_PER_UNIT.keys() else ""


def _under(table: Table, header: Row, body: list[Row]) -> Square | None:
    """The matrix in ``body``, if ``header`` labels its columns."""
    side = min(row.indent for row in body)
    labels = [label(row.cell(side)) for row in body]
    has_corner = _has_corner(header, body, side, labels)
    first, corner = (side + 1, header.cell(side)) if has_corner else (side, "")
    columns = _column_labels(header, first, body, side)
    values = [row.without_first(side + 1) for row in body]
    if not (has_corner or _may_label(columns)) or not _are_labels(columns, labels, corner, values):
        return None
    _require_same_labels(table, header, body, columns, labels)
    by_label = dict(zip(labels, values, strict=True))
    extra = header.width - first - len(columns)
    return Square(squared(table, [by_label[name] for name in columns], extra), columns, [], corner)


def _column_labels(header: Row, first: int, body: list[Row], side: int) -> list[str]:
    """The header's cells from column ``first`` on, without those above totals or remarks."""
    columns = list(map(label, header.cells[first : header.width]))
    while len(columns) > len(body) and _is_extra(columns[-1], body, side + len(columns)):
        columns.pop()
    return columns


def _has_corner(header: Row, body: list[Row], side: int, labels: list[str]) -> bool:
    """Split at spaces, or written by R, a header has no cell above the rows' labels."""
    above_labels = header.cell(side)
    return not above_labels or label(above_labels) not in labels or widest(body) <= header.width


def _may_label(cells: list[str]) -> bool:
    return not mostly_values(cells) or counts_up(cells)


def _are_labels(columns: list[str], labels: list[str], corner: str, values: list[Row]) -> bool:
    shared = len(set(columns) & set(labels))
    if shared < 2 or 2 * shared <= max(len(columns), len(labels)):
        return False
    if is_value(corner) and mostly_values(columns):
        return columns == labels and _are_numbered_labels(labels, corner, values[0].cell(0))
    cells = [cell for row in values[:20] for cell in row.cells]
    return not is_number(corner) and 2 * sum(map(is_value, cells)) >= len(cells)


def _are_numbered_labels(labels: list[str], corner: str, first_value: str) -> bool:
    """The first row of any symmetric matrix repeats its first column, so numbers need more."""
    if len(set(labels)) < len(labels) or not all(map(is_whole, labels)):
        return False
    if is_number(corner):
        return counts_up(labels) and len(labels) >= WIDEST_LIST
    return counts_up(labels) or first_value != corner


def _is_extra(name: str, body: list[Row], column: int) -> bool:
    """Whether a column holds totals or remarks."""
    cells = [row.cell(column) for row in body]
    return key(name) in TOTAL or (not all(map(is_value, cells)) and not any(map(is_number, cells)))


def _require_same_labels(
    table: Table, header: Row, body: list[Row], columns: list[str], labels: list[str]
) -> None:
    for index, (row, name) in enumerate(zip(body, labels, strict=True)):
        if name not in columns or name in labels[:index]:
            cause = "is given twice" if name in columns else "has no column"
            raise Fault(table.where(row), f"The row {shown(name)} {cause}. Correct its label.")
    for index, name in enumerate(columns):
        if name not in labels or name in columns[:index]:
            cause = "is given twice" if name in labels else "has no row"
            raise Fault(
                table.where(header),
                f"The column {shown(name)} {cause}. Correct it, or copy the file again if it "
                "is cut short.",
            )
