"""Finding a square matrix in a table, with or without labels."""

from dataclasses import dataclass, field

from pcycle_lab.formats.faults import Fault, shown
from pcycle_lab.formats.numerals import is_missing, is_number, is_whole
from pcycle_lab.formats.table import MAX_PREAMBLE, Row, Table, node_name
from pcycle_lab.formats.vocabulary import KM_PER_UNIT, TOTAL, key

FLAGS = {"true": "1", "false": "0", "x": "x"}

_WIDEST_LIST = 4  # columns that a list without a header plausibly has


@dataclass
class Grid:
    """Rows of equal width, in the order of the columns. ``labels`` is empty if there are none."""

    rows: list[Row]
    labels: list[str]
    above: list[Row] = field(default_factory=list)
    corner: str = ""

    @property
    def has_empty_diagonal(self) -> bool:
        diagonal = {row.cell(index) for index, row in enumerate(self.rows)}
        return len(diagonal) == 1 and _is_empty_diagonal(diagonal, len(self.rows))


def labelled_grid(table: Table) -> Grid | None:
    """The matrix whose rows are labelled with the names of its columns."""
    rows = _without_totals(table.rows)
    width = max((row.width for row in rows), default=0)
    if not 2 <= len(rows) <= 2 * width + MAX_PREAMBLE:
        return None
    # Labels on the right are on the left in a mirror.
    mirrored = [Row(row.number, [row.cell(c) for c in reversed(range(width))]) for row in rows]
    return _labelled(table, rows) or _labelled(table, mirrored)


def _labelled(table: Table, rows: list[Row]) -> Grid | None:
    for index, header in enumerate(rows[: min(MAX_PREAMBLE, len(rows) - 2)]):
        body, units = rows[index + 1 :], {key(cell) for cell in rows[index + 1].filled}
        unit = units.pop() if len(units) == 1 and units <= KM_PER_UNIT.keys() else ""
        body = body[bool(unit) :]
        side = min(_indent(row) for row in body)
        labels = [_label(row.cell(side)) for row in body]
        # Split at spaces, or written by R, a header has no cell for the corner.
        cornered = _label(header.cell(side)) not in labels or not header.cell(side)
        first = side + (cornered or max(row.width for row in body) <= header.width)
        columns = [_label(cell) for cell in header.cells[first : header.width]]
        corner = header.cell(side) if first > side else ""
        while len(columns) > len(labels) and _is_extra(columns[-1], body, side + len(columns)):
            columns.pop()
        cut = [Row(row.number, row.cells[side + 1 :]) for row in body]
        plausible = first > side or not _mostly_values(columns) or _counts_up(columns)
        if plausible and _are_labels(columns, labels, corner, cut):
            _require_same_labels(table, header, body, columns, labels)
            by_label = dict(zip(labels, cut, strict=True))
            extra = header.width - first - len(columns)
            square = _squared(table, [by_label[label] for label in columns], extra)
            return Grid(square, columns, rows[:index], unit or corner)
        numbers = sum(map(is_number, header.filled))
        if len(header.filled) > 2 and numbers > (table.separator == " "):
            break  # The data has begun.
    return None


def bare_grid(table: Table) -> Grid | None:
    """The matrix that has labels on one side, or none."""
    rows = _without_totals(table.rows)
    start = len(rows)
    while start and _mostly_values(rows[start - 1].filled[1:]):
        start -= 1
    if start > MAX_PREAMBLE:
        return None
    while start < len(rows) and _is_preamble(rows[start:]):
        start += 1
    above, body = rows[:start], rows[start:]
    if len(body) < 2:
        return None
    indent = min(_indent(row) for row in body)
    # The first column of an upper triangle is blank, like a margin.
    for skip in dict.fromkeys((max(0, indent - 1), indent, 0)):
        cut = [Row(row.number, row.cells[skip:]) for row in body]
        if grid := _shaped(table, above, cut):
            return grid
    _refuse_oblong(table, body)
    return None


def _shaped(table: Table, above: list[Row], body: list[Row]) -> Grid | None:
    count, width = len(body), max(row.width for row in body)
    side, top = [_label(row.cell(0)) for row in body], body[0].filled
    labels: list[str] = []
    numbered = count > 2 and _counts_up(side)
    if not _mostly_values(side) or (
        numbered and (width == count + 1 or _is_lower_triangle(table, body))
    ):
        labels, body = side, [Row(row.number, row.cells[1:]) for row in body]
    elif len(top) == width > 2 and _counts_up(top) and len(_whole(table, body[1:])) == width:
        labels, body = [_label(cell) for cell in top], _whole(table, body[1:])
    else:
        body = _whole(table, body)
        if above and len(above[-1].filled) == len(body) >= width:
            labels, above = [_label(cell) for cell in above[-1].filled], above[:-1]
    if len(set(labels) - {""}) < len(labels):
        return None
    size, width = len(body), max(row.width for row in body)
    if width > size or max(len(row.cells) for row in body) < size - (not table.separator):
        return None
    diagonal = {row.cell(index) for index, row in enumerate(body)}
    if size <= _WIDEST_LIST and not (len(diagonal) == 1 and _is_empty_diagonal(diagonal, size)):
        return None
    if width < size and not all(map(is_missing, diagonal)):
        return None
    return Grid(_squared(table, body), labels, above)


def _whole(table: Table, body: list[Row]) -> list[Row]:
    """Put back the blank rows of a triangle whose diagonal is blank."""
    first, width = body[0].number, max(row.width for row in body)
    if table.separator == " " or body[-1].number - first > width:
        return body
    by_number = {row.number: row for row in body}

    def filled(start: int, size: int) -> list[Row]:
        return [by_number.get(n, Row(n, [""] * size)) for n in range(start, start + size)]

    def marks_diagonal(cells: set[str]) -> bool:
        return len(cells) == 1 and _is_empty_diagonal(cells, 0)

    rows = filled(first, body[-1].number - first + 1)
    if _is_lower_triangle(table, rows):
        marked = marks_diagonal({row.cell(index) for index, row in enumerate(rows)})
        return body if marked else filled(first - 1, len(rows) + 1)
    if len(rows) < width and all(_indent(row) > index for index, row in enumerate(rows)):
        marked = marks_diagonal({row.cell(index + 1) for index, row in enumerate(rows)})
        return body if marked else filled(first, width)
    return body


def _is_lower_triangle(table: Table, body: list[Row], blank_rows: int = 0) -> bool:
    """Whether each row reaches the diagonal and no further, unlike a list under count lines."""
    if any(row.width > index + 1 for index, row in enumerate(body)):
        return False
    if table.separator:
        return all(len(row.cells) + blank_rows > index for index, row in enumerate(body))
    return body[-1].width == len(body) or max(row.width for row in body) > _WIDEST_LIST


def _squared(table: Table, body: list[Row], extra: int = 0) -> list[Row]:
    """Rows padded to a square. In text, only a lower triangle may leave cells out."""
    size = len(body)
    triangle = _is_lower_triangle(table, body, blank_rows=1)
    for row in body:
        short = len(row.cells) < size and table.separator and not triangle
        if short or row.width > size + extra:
            raise Fault(
                table.where(row),
                f"The row has {len(row.cells)} values, but the matrix has {size} nodes. Correct "
                "it, or copy the file again if it is cut short.",
            )
    return [Row(row.number, [row.cell(column) for column in range(size)]) for row in body]


def _are_labels(columns: list[str], labels: list[str], corner: str, body: list[Row]) -> bool:
    shared = len(set(columns) & set(labels))
    if shared < 2 or 2 * shared <= max(len(columns), len(labels)):
        return False
    if _is_value(corner) and _mostly_values(columns):
        # The first row of any symmetric matrix repeats its first column.
        if columns != labels or shared < len(labels) or not all(map(is_whole, labels)):
            return False
        if is_number(corner):
            return _counts_up(labels) and len(labels) >= _WIDEST_LIST
        return _counts_up(labels) or body[0].cell(0) != corner
    cells = [cell for row in body[:20] for cell in row.cells]
    return not is_number(corner) and 2 * sum(map(_is_value, cells)) >= len(cells)


def _is_extra(name: str, body: list[Row], column: int) -> bool:
    """Whether a column holds totals or remarks."""
    cells = [row.cell(column) for row in body]
    return key(name) in TOTAL or (not all(map(_is_value, cells)) and not any(map(is_number, cells)))


def _require_same_labels(
    table: Table, header: Row, body: list[Row], columns: list[str], labels: list[str]
) -> None:
    for index, (row, label) in enumerate(zip(body, labels, strict=True)):
        if label not in columns or label in labels[:index]:
            cause = "is given twice" if label in columns else "has no column"
            raise Fault(table.where(row), f"The row {shown(label)} {cause}. Correct its label.")
    for index, label in enumerate(columns):
        if label not in labels or label in columns[:index]:
            cause = "is given twice" if label in labels else "has no row"
            raise Fault(
                table.where(header),
                f"The column {shown(label)} {cause}. Correct it, or copy the file again if it "
                "is cut short.",
            )


def _refuse_oblong(table: Table, body: list[Row]) -> None:
    """Wide rows with an empty diagonal are a faulty matrix, and must not pass for a list."""
    width = body[0].width
    diagonal = {row.cell(index) for index, row in enumerate(body[: width - 1]) if row.cell(index)}
    cut_short = width == _WIDEST_LIST == len(body) + 1 and all(map(_is_zero, diagonal))
    if (
        (width > _WIDEST_LIST or cut_short)
        and len(diagonal) == 1
        and _is_empty_diagonal(diagonal, width)
    ):
        raise Fault(
            table.where(next((row for row in body if row.width > width), body[-1])),
            f"The matrix has {len(body)} rows and {max(row.width for row in body)} columns. Make "
            "it square, or copy the file again if it is cut short.",
        )


def _is_preamble(rows: list[Row]) -> bool:
    """Whether the first row is a title or a count, and not the tip of a triangle."""
    first, rest = rows[0].filled, rows[1:]
    if not rest or len(first) > 2:
        return False
    side = [row.cell(0) for row in rest[:MAX_PREAMBLE]]
    labelled = not _mostly_values(side) or _counts_up(side)
    if not _is_value(first[0]):
        padded = len(rows[0].cells) > len(rest) and not _mostly_values(side)
        return not padded if len(first) == 1 else all(map(_is_value, side[-2:]))
    if not all(map(is_whole, first)) or len(first) < rows[0].width or len(set(first)) > 1:
        return False
    counts = abs(int(first[0]) - len(rest)) <= 1 and int(first[0]) > 1
    return counts and (labelled or rest[0].width != len(first) + 1 or not rest[0].cell(0))


def _without_totals(rows: list[Row]) -> list[Row]:
    return rows[:-1] if rows and rows[-1].is_total else rows


def _label(cell: str) -> str:
    return cell if cell.startswith("#") else node_name(cell, "")


def _indent(row: Row) -> int:
    return next((column for column, cell in enumerate(row.cells) if cell), len(row.cells))


def _is_value(cell: str) -> bool:
    return is_missing(cell) or is_number(cell) or cell.lower() in FLAGS


def _mostly_values(cells: list[str]) -> bool:
    """One mistyped number among many leaves a matrix a matrix, so that it can be reported."""
    return sum(not _is_value(cell) for cell in cells) <= (len(cells) > 3)


def _is_zero(cell: str) -> bool:
    return is_number(cell) and not cell.lower().partition("e")[0].strip("0.,+-")


def _is_empty_diagonal(diagonal: set[str], size: int) -> bool:
    cell = next(iter(diagonal))
    large = cell.startswith("999") or cell == "-1" or not any(map(str.isdigit, cell))
    return _is_zero(cell) or large or (cell == "1" and size > 3)


def _counts_up(cells: list[str]) -> bool:
    labels = [_label(cell) for cell in cells]
    return any(labels == [str(n + base) for n in range(len(cells))] for base in (0, 1))
