"""Signs that the rows of a list are really two tables, one below the other."""

from bisect import bisect
from collections import Counter
from collections.abc import Collection, Iterator
from itertools import pairwise
from statistics import median

from pcycle_lab.decoding.faults import UnclearTable, shown
from pcycle_lab.decoding.numerals import is_number, is_whole, rough_value
from pcycle_lab.decoding.table import Row, Table, cells_in
from pcycle_lab.decoding.words import word_set, words
from pcycle_lab.formats.contents import Role
from pcycle_lab.formats.fields import named_ends
from pcycle_lab.formats.tables.lists.shape import Ends, ListShape, is_end_mark
from pcycle_lab.formats.tables.preamble import heading_of, is_continuation
from pcycle_lab.formats.vocabulary import names_a_quantity, subject_of

_OTHER_LAYER = word_set("logical virtual overlay")
_FEWEST_ROWS = 3  # that make a table


def require_one_table(table: Table, rows: list[Row], shape: ListShape, notes: list[str]) -> None:
    """Refuse rows among which a second table seems to start. A lone gap is only noted."""
    gaps = [i for i, (a, b) in enumerate(pairwise(rows), 1) if b.number > a.number + 1]
    starts = [
        *_headings(rows, shape.ends),
        *_comments_of_another_table(table, rows),
        *_legend(rows, shape, gaps),
        *_rescaled_block(rows, shape, gaps),
        *_reshaped_block(table, rows, shape),
        *_rows_of_another_kind(rows, shape.ends),
    ]
    if starts:
        raise _second_table(table, starts[0])
    if len(gaps) == 1 and _FEWEST_ROWS <= gaps[0] <= len(rows) - _FEWEST_ROWS:
        notes.append(f"The rows from {table.where(rows[gaps[0]])} on continue the list above them.")


def require_page_breaks(table: Table, rows: list[Row], shape: ListShape, role: Role) -> None:
    """Refuse a repeated header that starts a second table, and not the next page of the first."""
    if header := next(_header_of_another_table(table, rows, shape, role), None):
        raise _second_table(table, header)


def _second_table(table: Table, start: Row) -> UnclearTable:
    return UnclearTable(
        table.where(start),
        f"{shown(start.text)} seems to start a second table or a legend. Keep one table "
        "in the file.",
    )


def _headings(rows: list[Row], ends: Ends) -> Iterator[Row]:
    """Each heading, count, end mark or header among the rows."""
    uses = Counter(row.cell(end) for row in rows for end in ends)
    numbered = _are_mostly_numbers(uses)
    for above, row in pairwise(rows):
        names = list(filter(None, map(row.cell, ends)))
        if row is rows[-1] and len(names) < 2:
            continue  # It is reported as cut short.
        if _is_count_or_end_mark(row, uses) or (
            _names_no_node(names, uses) and (numbered or heading_of(row) or _is_header(row, above))
        ):
            yield row


def _are_mostly_numbers(names: Collection[str]) -> bool:
    """Whether the nodes are numbered, so that the few words among ``names`` are no nodes."""
    word_count = sum(not is_whole(name) for name in names)
    return word_count <= 4 and len(names) - word_count > max(2, word_count)


def _is_count_or_end_mark(row: Row, uses: Counter[str]) -> bool:
    """``uses`` counts the names at the rows' ends. An end mark that is used often is a node."""
    is_count = len(row.filled) == 1 and is_whole(row.filled[0])
    return is_count or (is_end_mark(row) and uses[row.filled[0]] <= 2)


def _names_no_node(names: list[str], uses: Counter[str]) -> bool:
    """A node is a number, or a word that is used more than once."""
    return not any(uses[name] > 1 or is_whole(name) for name in names)


def _is_header(row: Row, above: Row) -> bool:
    """Whether a row names two ends, or has a word where the row above has a number."""
    if any(map(is_number, row.cells)):
        return False
    over_numbers = (cell for c, cell in enumerate(row.cells) if is_number(above.cell(c)))
    return named_ends(row.cells) is not None or any(map(str.isalpha, over_numbers))


def _comments_of_another_table(table: Table, rows: list[Row]) -> Iterator[Row]:
    """Comments among the rows that are a new header, or turn to traffic or another layer."""
    of_traffic = subject_of(table.prose_above(rows[0])) is Role.TRAFFIC
    among = [row for row in table.comments if rows[0].number < row.number < rows[-1].number]
    for comment in among:
        same_subject = of_traffic or is_continuation(comment)
        turns_to_traffic = not same_subject and subject_of(comment.text) is Role.TRAFFIC
        turns = turns_to_traffic or not _OTHER_LAYER.isdisjoint(words(comment.text))
        if _is_other_header(comment, table) or (turns and len(among) == 1):
            yield comment


def _is_other_header(comment: Row, table: Table) -> bool:
    """Whether a comment names the ends and a quantity, as none above the table did."""
    if not named_ends(comment.cells) or any(map(is_number, comment.cells)):
        return False
    earlier = (*table.comments, table.rows[0])
    repeated = any(row.cells == comment.cells and row.number < comment.number for row in earlier)
    return comment.width < 5 and any(map(names_a_quantity, comment.cells)) and not repeated


def _header_of_another_table(
    table: Table, rows: list[Row], shape: ListShape, role: Role
) -> Iterator[Row]:
    """Each repeated header that old pairs or another quantity follow."""
    headers = _repeated_headers(table, rows, shape)
    if not headers:
        return
    second_page = bisect(rows, headers[0])
    above, below = rows[:second_page], rows[second_page:]
    if role is Role.NETWORK and _distinct_cells(above) == _distinct_cells(below):
        return  # A copy changes no link, whereas it would double each demand.
    yield from _headers_over_old_pairs(headers, rows, shape.ends)
    rescaled = len(headers) == 1 and _is_rescaled(above, below, shape.ends)
    if rescaled and not _is_sorted(rows, shape.ends):
        yield headers[0]


def _repeated_headers(table: Table, rows: list[Row], shape: ListShape) -> list[Row]:
    """The copies of the list's header that stand among its rows, as rows or as comments."""
    if not shape.header:
        return []
    return sorted(
        row
        for row in (*table.rows, *table.comments)
        if rows[0].number < row.number < rows[-1].number and row.cells == shape.header.cells
    )


def _distinct_cells(rows: list[Row]) -> set[tuple[str, ...]]:
    return {tuple(row.cells) for row in rows}


def _headers_over_old_pairs(headers: list[Row], rows: list[Row], ends: Ends) -> Iterator[Row]:
    """Each header whose page has a pair of nodes that an earlier page had."""
    starts = [bisect(rows, header) for header in headers]
    pairs = [tuple(map(row.cell, ends)) for row in rows]
    seen = set(pairs[: starts[0]])
    if len(seen) < starts[0]:
        return  # Pairs recur on the first page too, as in a log of requests.
    for header, (start, end) in zip(headers, pairwise([*starts, len(rows)]), strict=True):
        if not seen.isdisjoint(pairs[start:end]):
            yield header
        seen.update(pairs[start:end])


def _is_sorted(rows: list[Row], ends: Ends) -> bool:
    values = _values(rows, ends)
    return sorted(values) in (values, values[::-1])


def _values(rows: list[Row], ends: Ends) -> list[float]:
    return [rough_value(row.cell(max(ends) + 1)) or 0 for row in rows]


def _legend(rows: list[Row], shape: ListShape, gaps: list[int]) -> Iterator[Row]:
    """The first of some last rows that give each node once, beside a name or a coordinate."""
    source, target = shape.ends
    nodes: set[str] = set()
    for start, row in enumerate(rows, 1):
        nodes.update(map(row.cell, shape.ends))
        if len(nodes) == len(rows) - start > _FEWEST_ROWS and start >= len(nodes):
            below = rows[start:]
            strangers = sum(row.cell(target) not in nodes for row in below)
            is_legend = cells_in(below, [source]) == nodes and 2 * strangers > len(below)
            if is_legend and (start in gaps or not shape.has_names):
                yield below[0]


def _rows_of_another_kind(rows: list[Row], ends: Ends) -> Iterator[Row]:
    """The demands of a list that has a column to tell its links from its demands."""
    for column in set(range(rows[0].width)) - set(ends):
        if rows[0].cell(column).lower() in ("link", "edge", "span"):
            yield from (row for row in rows if row.cell(column).lower() in ("demand", "request"))


def _reshaped_block(table: Table, rows: list[Row], shape: ListShape) -> Iterator[Row]:
    """The row from which a text without a header has another width, and keeps to it."""
    widths = [len(row.cells) for row in rows]
    start = next((index for index, width in enumerate(widths) if width != widths[0]), 0)
    lasting = min(start, len(rows) - start) >= _FEWEST_ROWS and widths[0] not in widths[start:]
    # Between commas, a row may leave out its last cell.
    misfit = table.separator == " " or widths[start] > widths[0]
    if lasting and misfit and table.separator and not shape.header:
        yield rows[start]


def _rescaled_block(rows: list[Row], shape: ListShape, gaps: list[int]) -> Iterator[Row]:
    """Nothing but its values tells a second list of the same nodes from more of the first."""
    if len(gaps) == 1 and not shape.has_names:
        above, below = rows[: gaps[0]], rows[gaps[0] :]
        if _is_rescaled(above, below, shape.ends):
            yield below[0]


def _is_rescaled(above: list[Row], below: list[Row], ends: Ends) -> bool:
    same_nodes = cells_in(below, ends) <= cells_in(above, ends)
    both_tables = min(len(above), len(below)) >= _FEWEST_ROWS
    return same_nodes and both_tables and _differ_in_scale(above, below, ends)


def _differ_in_scale(above: list[Row], below: list[Row], ends: Ends) -> bool:
    """Volumes are seldom the size of lengths. A ring's chords are longer, but not ten times."""
    first, second = _values(above, ends), _values(below, ends)
    if set(second) <= set(first) or not (median(first) and median(second)):
        return False
    if min(len(first), len(second)) < 2 * _FEWEST_ROWS:  # Too few for a median to tell.
        return 3 * max(second) < min(first)
    return not median(first) / 3 < median(second) < 10 * median(first)
