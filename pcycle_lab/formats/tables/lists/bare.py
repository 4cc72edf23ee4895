"""Finding a list whose ends no header names: they are its first columns that hold nodes."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from typing import Self

from pcycle_lab.decoding.faults import UnclearTable, shown
from pcycle_lab.decoding.numerals import is_missing, is_number, is_whole, rough_value
from pcycle_lab.decoding.table import MAX_PREAMBLE, Row, Table, cells_in, counts_up, usual_width
from pcycle_lab.decoding.words import key, word_set, words
from pcycle_lab.formats.contents import Request, Role
from pcycle_lab.formats.fields import named_ends
from pcycle_lab.formats.tables.lists.plausibility import no_table, overlap, require_pairs
from pcycle_lab.formats.tables.lists.shape import Ends, ListShape, is_count_line, numbered_ends
from pcycle_lab.formats.tables.preamble import heading_of, is_count_row
from pcycle_lab.formats.vocabulary import (
    PORT,
    is_label,
    length_name,
    names_a_quantity,
    volume_sureness,
)

_RECORDS = word_set("link edge arc span fiber fibre request")
_UNNAMED = re.compile(r"Unnamed: 0(\.\d)?")  # Matches "Unnamed: 0"
_MOST_NUMBERS = 7  # columns of numbers in a list without a header; more is a faulty matrix
_PLAUSIBLE_STEP = 5  # A value of 2 may belong among others up to this many times larger.


@dataclass(frozen=True)
class _RowForm:
    """What most rows are like: their width, the columns in use, and those of them with numbers."""

    width: int
    used: list[int]
    numeric: list[int]

    @classmethod
    def of(cls, rows: list[Row]) -> Self:
        """The form of the rows of the usual width. A column is numeric if half of it is."""
        width = usual_width(rows)
        typical = [row for row in rows if row.width == width]
        used = [column for column in range(width) if cells_in(typical, [column])]
        numbers = {column: sum(is_number(row.cell(column)) for row in typical) for column in used}
        return cls(width, used, [column for column in used if 2 * numbers[column] >= len(typical)])

    def fits(self, row: Row) -> bool:
        """Whether a row has this width and no word where numbers belong, and is no heading."""
        cells = map(row.cell, self.numeric)
        if row.width != self.width or not all(is_number(c) or is_missing(c) for c in cells):
            return False
        return self.width > 3 or heading_of(row) is None


def with_index_unnamed(table: Table) -> Table:
    """The table with a blank in its header above each column of row numbers.

    R and a printed frame leave that cell out, and pandas calls it ``Unnamed: 0`` once it is read.
    """
    header, rest = table.rows[0], table.rows[1:]
    cells = ["" if _UNNAMED.fullmatch(cell) else cell for cell in header.cells]
    if _lacks_index_cell(cells, rest):
        cells.insert(0, "")
    return replace(table, rows=[Row(header.number, cells), *rest]) if any(cells) else table


def _lacks_index_cell(header: list[str], rows: list[Row]) -> bool:
    """Whether ``header`` is one cell short of ``rows``, whose first column numbers them."""
    width = len(header) + 1
    one_short = len(rows) > len(header) > 1 and {row.width for row in rows} == {width}
    is_header = named_ends(header) or (len(header) > 2 and counts_up(header))
    if not (one_short and is_header and counts_up([row.cell(0) for row in rows])):
        return False
    return _starts_with_ids(rows, list(range(width)), None)


def has_numbered_columns(table: Table) -> bool:
    """Whether the first row is pandas' ``,0,1,2``, above more rows than a matrix would have."""
    first, rest = table.rows[0], table.rows[1:]
    if first.cells[0] or not _numbers_columns(first, table):
        return False
    return len(rest) > len(first.filled) and counts_up([row.cell(0) for row in rest])


def bare_shape(table: Table, request: Request) -> ListShape:
    """The list whose ends are its first two columns, or the two after a column of ids."""
    wanted = request.options.end_columns
    header = table.rows[0] if _starts_with_column_numbers(table) else None
    if header:
        table = replace(table, rows=[_without_index(row, header) for row in table.rows[1:]])
    shape = _by_position(
        table, request.role, numbered_ends(table, wanted, header) if wanted else None
    )
    if header:
        shape.header = header
        shape.notes.append(f"The row {shown(header.text)} is read as the numbers of the columns.")
    else:
        _take_header(shape, table, keep_ends=bool(wanted))
    if not wanted:
        require_pairs(table, shape, request.role)
        if shape.has_names or shape.ends[0] > shape.rows[0].indent:
            source, target = (column + 1 for column in shape.ends)
            shape.notes.append(f"Columns {source} and {target} are read as the two ends.")
    return shape


def _numbers_columns(row: Row, table: Table) -> bool:
    numbers = [str(column) for column in range(len(row.filled))]
    fits = 1 < len(numbers) <= _MOST_NUMBERS and row.width == usual_width(table.rows)
    return len(table.rows) > 1 and fits and row.filled == numbers


def _starts_with_column_numbers(table: Table) -> bool:
    """Whether the first row is pandas' header ``0,1,2``, and not a pair of 0 and 1 with value 2."""
    first, rest = table.rows[0], table.rows[1:]
    if not _numbers_columns(first, table):
        return False
    if has_numbered_columns(table) or not any(map(is_whole, cells_in(rest, [first.indent + 1]))):
        return True
    if table.separator == " ":
        return False
    if len(first.filled) == 2 and _leaves_zero_dangling(rest):
        raise _header_or_pair(table)
    return len(first.filled) > 2 and _is_unlike_the_pairs(table)


def _leaves_zero_dangling(rows: list[Row]) -> bool:
    """Whether a first pair ``0,1`` would make 0 the only node with just one link."""
    uses = Counter(cell for row in rows for cell in row.filled)
    return "0" not in uses and min(uses.values()) > 1


def _header_or_pair(table: Table) -> UnclearTable:
    first = table.rows[0]
    return UnclearTable(
        table.where(first),
        f"The row {','.join(first.filled)} may number the columns, as pandas does, or join the "
        "nodes 0 and 1. Put a header in its place, or above it.",
    )


def _is_unlike_the_pairs(table: Table) -> bool:
    """Whether ``0,1,2`` can be no pair among numbered nodes. If that is open, it is refused."""
    start, rest = table.rows[0].indent, table.rows[1:]
    pairs = [(row.cell(start), row.cell(start + 1)) for row in rest]
    values = cells_in(rest, [start + 2])
    if pairs.count(("0", "1")) == 1 and len(set(pairs)) == len(pairs):
        return True
    if any(value.endswith(".0") for value in values):
        return True
    if min(filter(None, map(rough_value, values)), default=0) <= 2 * _PLAUSIBLE_STEP:
        return False
    if any("0" in pair for pair in pairs):
        raise _header_or_pair(table)
    return True


def _without_index(row: Row, header: Row) -> Row:
    """The row with nothing in the columns that pandas' header leaves blank."""
    if row.width <= header.indent:  # It is cut short, and is reported as it stands.
        return row
    return Row(row.number, ["" if c < header.indent else cell for c, cell in enumerate(row.cells)])


def _by_position(table: Table, role: Role | None, ends: Ends | None) -> ListShape:
    """The list that starts at the first row of the usual form. ``ends`` are the user's, if any."""
    form = _RowForm.of(table.rows)
    start = next((i for i, row in enumerate(table.rows[:MAX_PREAMBLE]) if form.fits(row)), None)
    if start is None or len(form.used) < 2:
        raise no_table(table)
    ends = ends or _first_ends(table, form, role)
    if is_count_line(table.rows[start:], ends) or _is_unknown_header(
        table.rows[start:], form, ends
    ):
        start += 1
    start = _first_data_row(table.rows, start, ends, form.width)
    return ListShape(table.rows[start:], ends, above=table.rows[:start])


def _first_ends(table: Table, form: _RowForm, role: Role | None) -> Ends:
    if len(form.numeric) > _MOST_NUMBERS:
        raise no_table(table)
    rows = list(filter(form.fits, table.rows))
    first = 1 if _starts_with_ids(rows, form.used, role) else 0
    return form.used[first], form.used[first + 1]


def _starts_with_ids(rows: list[Row], used: list[int], role: Role | None) -> bool:
    """Whether the first column numbers the rows, or is one keyword, so that the ends follow it."""
    if len(used) < 3 or len(rows) < 2 or _agree_somewhere(rows, used[1], used[2]):
        return False
    first, second, third = columns = [cells_in(rows, [column]) for column in used[:3]]
    if len(first) not in (1, len(rows)):
        return False
    if [all(map(is_whole, cells)) for cells in columns] == [True, False, False]:
        return True
    if len(used) == 3:
        return _numbers_the_pairs(rows, used) or _narrow_list_has_ids(first, second, third, role)
    return _wide_list_has_ids(first, second, third, rows, used)


def _numbers_the_pairs(rows: list[Row], used: list[int]) -> bool:
    """Whether rows numbered 1, 2, 3, … far outnumber the nodes 1 to n in the next two columns."""
    nodes = cells_in(rows, used[1:3])
    if not (all(map(is_whole, nodes)) and counts_up([row.cell(used[0]) for row in rows])):
        return False
    chained = cells_in(rows, used[1:2]) & cells_in(rows, used[2:3])
    return bool(chained) and 3 < len(nodes) < len(rows) - 1 and counts_up(sorted(nodes, key=int))


def _narrow_list_has_ids(
    first: set[str], second: set[str], third: set[str], role: Role | None
) -> bool:
    """In traffic, small volumes would pass for nodes, so only text can be an id there."""
    if role in (Role.TRAFFIC, Role.WORKING) and any(map(is_number, first | third)):
        return False
    return overlap(second, third) > overlap(first, second)


def _wide_list_has_ids(
    first: set[str], second: set[str], third: set[str], rows: list[Row], used: list[int]
) -> bool:
    if all(map(is_whole, first | second | third)) and _agree_somewhere(rows, used[0], used[1]):
        return True  # As ends, these two columns would make a loop.
    if second == third:  # Lengths are not just the nodes' numbers.
        return True
    # Row numbers overlap with node numbers too, but a ring's first column is as well all different.
    few_nodes = len(second | third) <= len(rows) + 1 and first != second
    return overlap(second, third) > (0 if few_nodes else overlap(first, second))


def _agree_somewhere(rows: list[Row], one: int, other: int) -> bool:
    return any(row.cell(one) == row.cell(other) for row in rows)


def _is_unknown_header(rows: list[Row], form: _RowForm, ends: Ends) -> bool:
    """Whether the first row is a header in unknown words: its names are never used again."""
    if form.numeric:  # Then a header does not fit the form.
        return False
    others = cells_in(rows[1:], ends)
    return len(others) < 2 * (len(rows) - 1) and others.isdisjoint(cells_in(rows[:1], ends))


def _first_data_row(rows: list[Row], start: int, ends: Ends, width: int) -> int:
    """A faulty row at the top must be reported, not passed over as a title."""
    nodes = cells_in(rows[start:], ends)
    for index, row in enumerate(rows[:start]):
        known = sum(row.cell(column) in nodes for column in ends)
        if not _only_counts(row, known, len(nodes)) and (
            known == 2 or (known and row.width == width)
        ):
            return index
    return start


def _only_counts(row: Row, known_ends: int, nodes: int) -> bool:
    if all(map(is_whole, row.filled)) and int(row.filled[0]) == nodes:
        return len(row.filled) < 5
    return heading_of(row) is not None or (is_count_row(row) and known_ends < 2)


def _take_header(shape: ListShape, table: Table, keep_ends: bool) -> None:
    """Take the last title for a header if it fits the rows. It may show that an end is none."""
    titles = [row for row in shape.above if not is_count_row(row)]
    if not titles or titles[-1].width != usual_width(table.rows):
        return
    header = titles[-1]
    # Split at spaces, a title can have as many words as the table has columns.
    known = table.separator != " " or any(map(names_a_quantity, header.cells))
    if known and not any(map(is_number, header.cells)) and "=" not in header.text:
        shape.header = header
        shape.above.remove(header)
        shape.notes.append(f"{shown(header.text)} is read as the header.")
        if not keep_ends:
            shape.ends = _ends_under(header, shape, table)


def _ends_under(header: Row, shape: ListShape, table: Table) -> Ends:
    """The first two columns from the supposed source on that are no id, port or quantity."""
    columns = [
        column
        for column in range(shape.ends[0], header.width)
        if cells_in(shape.rows, [column]) and not _is_no_end(header, column, shape.rows)
    ]
    if len(columns) < 2:
        raise no_table(table)
    return columns[0], columns[1]


def _is_no_end(header: Row, column: int, rows: list[Row]) -> bool:
    name, cells = header.cell(column), cells_in(rows, [column])
    if PORT & set(words(name)) or length_name(name) or volume_sureness(name) is not None:
        return True
    # name1 and name2 are ends, although a ring's first column is as distinct as an id.
    alone = (
        not is_label(header.cell(column + 1)) or len(cells_in(rows, [column + 1])) < len(rows) - 1
    )
    named_as_id = is_label(name) or key(name) in _RECORDS
    return column == rows[0].indent and named_as_id and len(cells) == len(rows) and alone
