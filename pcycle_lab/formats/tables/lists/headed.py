"""Finding a list by a header that names both ends."""

from pcycle_lab.decoding.delimited import other_splits
from pcycle_lab.decoding.faults import UnclearTable
from pcycle_lab.decoding.numerals import is_number, is_whole
from pcycle_lab.decoding.table import MAX_PREAMBLE, Row, Table, cells_in, usual_width
from pcycle_lab.decoding.words import key, words
from pcycle_lab.formats.fields import ENDS_KEY, find_name, named_ends
from pcycle_lab.formats.tables.lists.shape import Ends, ListShape, is_count_line, numbered_ends
from pcycle_lab.formats.tables.preamble import is_count_row
from pcycle_lab.formats.vocabulary import end_of

Names = tuple[str, str] | None


def headed_shape(table: Table, end_columns: Names) -> ListShape | None:
    """The list under a header, which may be a comment or have another separator than the rows.

    ``end_columns`` are the user's names for the ends, or their columns' numbers from 1.
    """
    numbers = end_columns if end_columns and all(map(is_whole, end_columns)) else None
    names = None if numbers else end_columns
    shape = _under_a_row(table, names) or _under_a_comment(table, names)
    if shape and numbers:
        shape.ends = numbered_ends(table, numbers, shape.header)
    elif shape and shape.header:
        _require_one_header(table, shape.header, shape.ends)
    return shape


def _require_one_header(table: Table, header: Row, ends: Ends) -> None:
    names = list(map(key, header.cells))
    named = {key(header.cell(end)) for end in ends} - {""}
    if len(named) == 2 and all(names.count(name) > 1 for name in named):
        raise UnclearTable(
            table.where(header),
            "The header names both ends twice: the file seems to hold two tables side by side. "
            f"Keep one, or give the columns' numbers in {ENDS_KEY}.",
        )


def _under_a_row(table: Table, names: Names) -> ListShape | None:
    width = usual_width(table.rows)
    for index, row in enumerate(table.rows[:MAX_PREAMBLE]):
        for header in (*_resplit(table, row, width), row):
            ends = _ends(header, names)
            if ends and (names or not _is_data(header, ends, table.rows)):
                above, below = table.rows[:index], table.rows[index + 1 :]
                counts = int(_starts_with_counts(below, ends, width))
                shape = ListShape(below[counts:], ends, header, above + below[:counts])
                return None if not names and _follows_data(shape) else shape
    return None


def _starts_with_counts(rows: list[Row], ends: Ends, width: int) -> bool:
    """Whether counts stand between a header and its rows, which are wider."""
    if len(rows) < 3 or rows[0].width >= width:
        return False
    return rows[0].text == str(len(rows) - 1) or is_count_line(rows, ends)


def _under_a_comment(table: Table, names: Names) -> ListShape | None:
    width = usual_width(table.rows)
    start = next(index for index, row in enumerate(table.rows) if row.width == width)
    above, rows = table.rows[:start], table.rows[start:]
    last_title = max((row.number for row in above if not is_count_row(row)), default=-1)
    for comment in reversed(table.comments):
        in_place = last_title < comment.number < rows[0].number
        if in_place and (shape := _under(table, comment, names, rows)):
            shape.above[:0] = above
            return shape
    return None


def _under(table: Table, comment: Row, names: Names, rows: list[Row]) -> ListShape | None:
    """The list of ``rows``, if the comment is a header of their width."""
    for header in map(_without_lead_in, (comment, *_resplit(table, comment, rows[0].width))):
        ends = _ends(header, names) if header.width == rows[0].width else None
        if ends and (names or not _is_data(header, ends, rows)):
            counts = int(is_count_line(rows, ends))
            return ListShape(rows[counts:], ends, header, rows[:counts])
    return None


def _without_lead_in(comment: Row) -> Row:
    """``Format: source target km`` as the three names."""
    lead_in = next((i for i, cell in enumerate(comment.cells[:3]) if ":" in cell), None)
    if lead_in is None or end_of(comment.cells[lead_in]):
        return comment
    first = comment.cells[lead_in].partition(":")[2].strip()
    return Row(comment.number, [*filter(None, [first]), *comment.cells[lead_in + 1 :]])


def _resplit(table: Table, row: Row, width: int) -> list[Row]:
    """The other ways to split a row of the wrong width that give it the right one."""
    if row.width == width:
        return []
    splits = [split for split in other_splits(table, row) if split.width == width]
    return [split for split in splits if not _is_sentence(split)]


def _is_sentence(row: Row) -> bool:
    """Split at spaces, "Distances from city to city" would name both ends."""
    cells = [cell.lower() for cell in row.cells]
    return "from" in cells and "to" in cells and abs(cells.index("to") - cells.index("from")) > 1


def _ends(row: Row, names: Names) -> Ends | None:
    if names:
        source, target = (find_name(row.cells, name) for name in names)
        return None if source is None or target is None else (source, target)
    ends = named_ends(row.cells)
    # Beside source and target, a number such as a year is a name. Beside A and B it is a value.
    spelt_out = ends is not None and all(_is_a_word(row.cells[end]) for end in ends)
    return ends if spelt_out or not any(map(is_number, row.cells)) else None


def _is_a_word(name: str) -> bool:
    return key(name) in ("source", "target", "destination", "from", "to", "src", "dst")


def _is_data(row: Row, ends: Ends, rows: list[Row]) -> bool:
    """``A,B`` and ``Node 1,Node 2`` may be a header or the first span."""
    names = [row.cells[column] for column in ends]
    if all(len(words(name)[-1]) > 2 for name in names):
        return False
    others = [other for other in rows if other.cells != row.cells and other.number != row.number]
    return not cells_in(others, ends).isdisjoint(names)


def _follows_data(shape: ListShape) -> bool:
    """Whether a row above the supposed header is a pair of the same nodes."""
    nodes = cells_in(shape.rows, shape.ends)
    return any(nodes.issuperset(row.filled[:2]) for row in shape.above if not is_count_row(row))
