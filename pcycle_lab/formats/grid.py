"""Finding a square matrix in a table, with or without labels."""

from dataclasses import dataclass, field

from pcycle_lab.formats.faults import Fault, shown
from pcycle_lab.formats.numerals import is_missing, is_number, is_whole
from pcycle_lab.formats.table import MAX_PREAMBLE, Row, Table, node_name
from pcycle_lab.formats.vocabulary import TOTAL, key

FLAGS = {"true": "1", "false": "0", "x": "x"}

_WIDEST_LIST = 4  # columns that a list without a header plausibly has


@dataclass
class Grid:
    """Rows of equal width, in the order of the columns. ``labels`` is empty if there are none."""

    rows: list[Row]
    labels: list[str]
    above: list[Row] = field(default_factory=list)
    corner: str = ""


def labelled_grid(table: Table) -> Grid | None:
    """The matrix whose rows are labelled with the names of its columns."""
    rows = _without_totals(table.rows)
    for index, header in enumerate(rows[: min(MAX_PREAMBLE, len(rows) - 2)]):
        body = rows[index + 1 :]
        side = min(_indent(row) for row in body)
        # Split at spaces, or written by R, a header has no cell for the corner.
        for first in (side + 1, side):
            columns = [_label(cell) for cell in header.cells[first : header.width]]
            corner = header.cell(side) if first > side else ""
            if columns and key(columns[-1]) in TOTAL:
                columns.pop()
            labels = [_label(row.cell(side)) for row in body]
            if not _are_labels(columns, labels, corner, body, side):
                continue
            if first == side and max(len(row.cells) for row in body) <= header.width:
                continue
            _require_same_labels(table, header, body, columns, labels)
            by_label = dict(zip(labels, body, strict=True))
            cut = [Row(by_label[c].number, by_label[c].cells[side + 1 :]) for c in columns]
            extra = header.width - first - len(columns)
            return Grid(_squared(table, cut, extra), columns, rows[:index], corner)
    return None


def bare_grid(table: Table) -> Grid | None:
    """The matrix that has labels on one side, or none."""
    rows = _without_totals(table.rows)
    start = len(rows)
    while start and all(map(_is_value, rows[start - 1].filled[1:])):
        start -= 1
    if start > MAX_PREAMBLE:
        return None
    while start < len(rows) and _is_preamble(rows[start:]):
        start += 1
    above, body = rows[:start], rows[start:]
    if len(body) < 2:
        return None
    indent = min(_indent(row) for row in body)
    for skip in dict.fromkeys((indent, max(0, indent - 1), 0)):
        cut = [Row(row.number, row.cells[skip:]) for row in body]
        if grid := _shaped(table, above, cut):
            return grid
    _refuse_oblong(table, body)
    return None


def _shaped(table: Table, above: list[Row], body: list[Row]) -> Grid | None:
    count, width = len(body), max(row.width for row in body)
    side = [_label(row.cell(0)) for row in body]
    labels: list[str] = []
    if not all(map(_is_value, side)) or (width == count + 1 > _WIDEST_LIST and _counts_up(side)):
        labels, body = side, [Row(row.number, row.cells[1:]) for row in body]
    elif width == count - 1 > 2 and _counts_up(body[0].filled):
        labels, body = [_label(cell) for cell in body[0].filled], body[1:]
    elif above and len(above[-1].filled) == count == width:
        labels, above = [_label(cell) for cell in above[-1].filled], above[:-1]
    if len(set(labels) - {""}) < len(labels):
        return None
    if not labels and table.separator != " ":
        body = _with_blank_row(body)
    size, width = len(body), max(row.width for row in body)
    if width > size or max(len(row.cells) for row in body) < size - (not table.separator):
        return None
    diagonal = {row.cell(index) for index, row in enumerate(body)}
    if size <= _WIDEST_LIST and not (len(diagonal) == 1 and _is_empty_diagonal(diagonal, size)):
        return None
    if width < size and not all(map(is_missing, diagonal)):
        return None
    return Grid(_squared(table, body), labels, above)


def _with_blank_row(body: list[Row]) -> list[Row]:
    """A triangle with a blank diagonal has a blank first or last row, which was dropped."""
    if body[0].width == 1 and all(
        row.width <= index + 1 and (index or not _is_zero(row.cell(0)))
        for index, row in enumerate(body)
    ):
        return [Row(body[0].number - 1, [""] * (len(body) + 1)), *body]
    upper = all(_indent(row) > index for index, row in enumerate(body))
    if upper and max(row.width for row in body) == len(body) + 1 and not _is_zero(body[0].cell(1)):
        return [*body, Row(body[-1].number + 1, [""] * (len(body) + 1))]
    return body


def _squared(table: Table, body: list[Row], extra: int = 0) -> list[Row]:
    """Rows padded to a square. In text, only a lower triangle may leave cells out."""
    size = len(body)
    triangle = all(row.width <= index + 1 for index, row in enumerate(body))
    for row in body:
        short = len(row.cells) < size and table.separator and not triangle
        if short or row.width > size + extra:
            raise Fault(
                table.where(row),
                f"The row has {len(row.cells)} values, but the matrix has {size} nodes. Correct "
                "it, or copy the file again if it is cut short.",
            )
    return [Row(row.number, [row.cell(column) for column in range(size)]) for row in body]


def _are_labels(
    columns: list[str], labels: list[str], corner: str, body: list[Row], side: int
) -> bool:
    shared = len(set(columns) & set(labels))
    if shared < 2 or 2 * shared <= max(len(columns), len(labels)):
        return False
    if is_number(corner) or (not corner and all(map(is_number, columns))):
        # Numbers are labels only where both sides count up alike, or the corner marks them.
        counting = columns == labels and _counts_up(columns) and len(columns) > 2
        marked = not corner and columns == labels and all(map(is_whole, columns))
        if not (counting or marked) or (is_number(corner) and len(columns) < _WIDEST_LIST):
            return False
    cells = [cell for row in body[:20] for cell in row.cells[side + 1 :]]
    return 2 * sum(map(_is_value, cells)) > len(cells)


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
    if width > _WIDEST_LIST and len(diagonal) == 1 and _is_empty_diagonal(diagonal, width):
        raise Fault(
            table.where(next((row for row in body if row.width > width), body[-1])),
            f"The matrix has {len(body)} rows and {max(row.width for row in body)} columns. Make "
            "it square, or copy the file again if it is cut short.",
        )


def _is_preamble(rows: list[Row]) -> bool:
    """Whether the first row is a title or a count, and not the tip of a triangle."""
    first, rest = rows[0].filled, rows[1:]
    if not rest or len(rows[0].filled) > 2:
        return False
    if not _is_value(first[0]):
        return all(_is_value(row.filled[0]) for row in rest[-2:])
    counts = all(map(is_whole, first)) and int(first[0]) == max(row.width for row in rest)
    return counts and len(first) == rows[0].width and rest[0].width != len(first) + 1


def _without_totals(rows: list[Row]) -> list[Row]:
    return rows[:-1] if rows and rows[-1].is_total else rows


def _label(cell: str) -> str:
    return cell if cell.startswith("#") else node_name(cell, "")


def _indent(row: Row) -> int:
    return next((column for column, cell in enumerate(row.cells) if cell), len(row.cells))


def _is_value(cell: str) -> bool:
    return is_missing(cell) or is_number(cell) or cell.lower() in FLAGS


def _is_zero(cell: str) -> bool:
    return is_number(cell) and not cell.lower().partition("e")[0].strip("0.,+-")


def _is_empty_diagonal(diagonal: set[str], size: int) -> bool:
    cell = next(iter(diagonal))
    large = cell.startswith("999") or cell == "-1" or not any(map(str.isdigit, cell))
    return _is_zero(cell) or large or (cell == "1" and size > 3)


def _counts_up(cells: list[str]) -> bool:
    labels = [_label(cell) for cell in cells]
    return any(labels == [str(n + base) for n in range(len(cells))] for base in (0, 1))
