"""Finding a matrix that has labels on one side, or none."""

from pcycle_lab.decoding.faults import Fault, UnclearTable
from pcycle_lab.decoding.numerals import is_missing, is_whole
from pcycle_lab.decoding.table import MAX_PREAMBLE, Row, Table, counts_up, label
from pcycle_lab.formats.tables.matrices.grid import (
    WIDEST_LIST,
    Square,
    diagonal,
    is_empty_diagonal,
    is_lower_triangle,
    is_value,
    is_zero,
    mostly_values,
    squared,
    widest,
    without_totals,
)
from pcycle_lab.formats.tables.preamble import is_count_row

_MOST_COUNT_ROWS = 4


def bare_grid(table: Table) -> Square | None:
    """The square of values at the end of a table, if there is one."""
    rows = without_totals(table.rows)
    start = _first_row(rows)
    if start is None or len(rows) - start < 2:
        return None
    above, body = rows[:start], rows[start:]
    indent = min(row.indent for row in body)
    # The first column of an upper triangle is blank, like a margin.
    for margin in dict.fromkeys((max(0, indent - 1), indent, 0)):
        if grid := _shaped(table, above, [row.without_first(margin) for row in body]):
            return grid
    _refuse_oblong(table, body)
    return None


def _first_row(rows: list[Row]) -> int | None:
    """Where the rows of values start, below any titles and counts."""
    start = len(rows)
    while start and mostly_values(rows[start - 1].filled[1:]):
        start -= 1
    if start > MAX_PREAMBLE:
        return None
    while start < len(rows):
        if counts := _counts_above_square(rows[start:]):
            return start + counts
        if not _is_preamble(rows[start:]):
            break
        start += 1
    return start


def _counts_above_square(rows: list[Row]) -> int:
    """The number of rows at the top that count the nodes and links of a full square below."""
    for count in range(1, min(_MOST_COUNT_ROWS, len(rows) - 3) + 1):
        above = rows[:count]
        square = rows[count + _numbers_the_columns(rows[count:]) :]
        numbers = [cell for row in above for cell in row.filled]
        if not (is_count_row(above[-1]) or _is_short_of(above[-1], len(square))):
            return 0
        if str(len(square)) in numbers and all(len(row.cells) >= len(square) for row in square):
            return count if _has_empty_diagonal(square) else 0
    return 0


def _numbers_the_columns(rows: list[Row]) -> bool:
    return rows[0].width == len(rows) - 1 and counts_up(rows[0].filled)


def _has_empty_diagonal(rows: list[Row]) -> bool:
    """With a column of labels, or without."""
    return any(is_empty_diagonal(diagonal(rows, labels), len(rows)) for labels in (0, 1))


def _is_short_of(row: Row, size: int) -> bool:
    """Whether a row is the count ``size`` and a few other numbers, too few for a row of values."""
    return (
        all(map(is_whole, row.filled)) and row.filled[0] == str(size) and row.width < min(size, 5)
    )


def _is_preamble(rows: list[Row]) -> bool:
    """Whether the first row is a title or a count, and not the tip of a triangle."""
    first, rest = rows[0], rows[1:]
    if not rest or len(first.filled) > 2:
        return False
    side = [row.cell(0) for row in rest[:MAX_PREAMBLE]]
    if is_value(first.filled[0]):
        return _counts_rows(first, rest, labelled=not mostly_values(side) or counts_up(side))
    if len(first.filled) == 2:
        return all(map(is_value, side[-2:]))
    # A lone word is a label if its row is padded like the labelled rows below.
    return len(first.cells) <= len(rest) or mostly_values(side)


def _counts_rows(first: Row, rest: list[Row], labelled: bool) -> bool:
    """Whether the first row is ``n`` or ``n n`` for the rows below it."""
    cells = first.filled
    if len(set(cells)) > 1 or not is_whole(cells[0]) or len(cells) < first.width:
        return False
    fits = abs(int(cells[0]) - len(rest)) <= 1 and int(cells[0]) > 1
    continues_triangle = rest[0].width == len(cells) + 1 and rest[0].cell(0) and not labelled
    return fits and not continues_triangle


def _shaped(table: Table, above: list[Row], body: list[Row]) -> Square | None:
    grid = _with_labels_apart(table, above, body)
    if len(set(grid.labels) - {""}) < len(grid.labels) or not _is_square(table, grid.rows):
        return None
    grid.rows = squared(table, grid.rows)
    return grid


def _with_labels_apart(table: Table, above: list[Row], body: list[Row]) -> Square:
    """The labels in the first column, the first row or the row above, and the rows of values."""
    side = [label(row.cell(0)) for row in body]
    if _are_side_labels(table, side, body):
        return Square([row.without_first(1) for row in body], side, above)
    top, width = body[0].filled, widest(body)
    if len(top) == width > 2 and counts_up(top):
        below = _with_blank_rows(table, body[1:])
        if len(below) == width:
            return Square(below, list(map(label, top)), above)
    rows = _with_blank_rows(table, body)
    if above and len(above[-1].filled) == len(rows) >= width and not is_count_row(above[-1]):
        return Square(rows, list(map(label, above[-1].filled)), above[:-1])
    return Square(rows, [], above)


def _are_side_labels(table: Table, side: list[str], body: list[Row]) -> bool:
    if not mostly_values(side):
        return True
    one_column_more = widest(body) == len(body) + 1 or is_lower_triangle(table, body)
    return len(body) > 2 and counts_up(side) and one_column_more


def _is_square(table: Table, rows: list[Row]) -> bool:
    """A small square must have an empty diagonal, or it may as well be a list."""
    size, width = len(rows), widest(rows)
    needed = size if table.separator else size - 1  # A sheet does not store blanks at the end.
    if width > size or max(len(row.cells) for row in rows) < needed:
        return False
    starts_with_keyword = size < 8 and len({row.cell(0) for row in rows}) == 1
    if (size <= WIDEST_LIST or starts_with_keyword) and not is_empty_diagonal(diagonal(rows), size):
        return False
    return width == size or all(map(is_missing, diagonal(rows)))


def _with_blank_rows(table: Table, body: list[Row]) -> list[Row]:
    """Put back the blank rows of a triangle whose diagonal is blank."""
    first, width = body[0].number, widest(body)
    if table.separator == " " or body[-1].number - first > width:
        return body
    rows = _rows_from(first, body[-1].number - first + 1, body)
    if is_lower_triangle(table, rows):
        has_diagonal = is_empty_diagonal(diagonal(rows), 0)
        return body if has_diagonal else _rows_from(first - 1, len(rows) + 1, body)
    if len(rows) < width and all(row.indent > index for index, row in enumerate(rows)):
        has_diagonal = is_empty_diagonal(diagonal(rows, offset=1), 0)
        return body if has_diagonal else _rows_from(first, width, body)
    return body


def _rows_from(number: int, size: int, known: list[Row]) -> list[Row]:
    """``size`` consecutive rows from row ``number`` on, blank where none is ``known``."""
    by_number = {row.number: row for row in known}
    return [by_number.get(n, Row(n, [""] * size)) for n in range(number, number + size)]


def _refuse_oblong(table: Table, body: list[Row]) -> None:
    """Wide rows with an empty diagonal are a faulty matrix, and must not pass for a list."""
    width = body[0].width
    cells = diagonal(body[: width - 1]) - {""}
    cut_short = width == WIDEST_LIST == len(body) + 1 and all(map(is_zero, cells))
    if not (width > WIDEST_LIST or cut_short) or not is_empty_diagonal(cells, width):
        return
    size = f"{len(body)} rows and {widest(body)} columns"
    if len(body) >= 2 * width:
        raise UnclearTable(
            table.where(body[width]), f"The matrix has {size}: a second table seems to follow it."
        )
    raise Fault(
        table.where(next((row for row in body if row.width > width), body[-1])),
        f"The matrix has {size}. Make it square, or copy the file again if it is cut short.",
    )
