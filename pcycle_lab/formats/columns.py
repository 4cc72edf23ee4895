"""Which rows of a list are data, and which columns hold the ends of each pair."""

from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise

from pcycle_lab.formats.faults import Fault, NotATable, shown
from pcycle_lab.formats.numerals import is_missing, is_number, is_whole
from pcycle_lab.formats.table import MAX_PREAMBLE, Role, Row, Table, node_name
from pcycle_lab.formats.vocabulary import (
    LATITUDE,
    LONGITUDE,
    end_of,
    key,
    length_name,
    names_a_quantity,
    words,
)

_ALSO_TIMES = {"start", "end"}
_MOST_NUMBERS = 7  # columns of numbers in a list without a header; more is a faulty matrix


@dataclass
class Layout:
    """A list's parts. ``counts`` are the numbers of nodes and rows that it announces."""

    rows: list[Row]
    source: int
    target: int
    header: Row | None = None
    above: list[Row] = field(default_factory=list)
    counts: list[int] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def named_layout(table: Table) -> Layout | None:
    """The list under a header that names both ends. The header may be a comment."""
    for index, row in enumerate(table.rows[:MAX_PREAMBLE]):
        ends, below = _named_ends(row), table.rows[index + 1 :]
        if ends and not _is_data(row, ends, table.rows):
            above, counts = _split_counts(table.rows[:index])
            if any(set(other.filled[:2]) <= _names(below, ends) for other in above):
                return None
            return Layout(below, *ends, row, above, counts)
    if not table.rows:
        return None
    width = _usual_width(table.rows)
    start = next(index for index, row in enumerate(table.rows) if row.width == width)
    for row in reversed(table.comments):
        ends = _named_ends(row) if row.number < table.rows[start].number else None
        if ends and row.width == width and not _is_data(row, ends, table.rows[start:]):
            above, counts = _split_counts(table.rows[:start])
            return None if above else Layout(table.rows[start:], *ends, row, above, counts)
    return None


def positional_layout(table: Table, role: Role | None) -> Layout:
    """The list whose ends are its first two columns, or the two after a row number."""
    width = _usual_width(table.rows)
    typical = [row for row in table.rows if row.width == width]
    used = [column for column in range(width) if any(row.cell(column) for row in typical)]
    if len(used) < 2:
        raise _no_table(table)
    numeric = {c for c in used if 2 * sum(is_number(r.cell(c)) for r in typical) >= len(typical)}

    if len(numeric) > _MOST_NUMBERS:
        raise _no_table(table)

    def fits(row: Row) -> bool:
        return row.width == width and all(
            is_number(row.cell(column)) or is_missing(row.cell(column)) for column in numeric
        )

    start = next((i for i, row in enumerate(table.rows[:MAX_PREAMBLE]) if fits(row)), None)
    if start is None:
        raise _no_table(table)
    rows = table.rows[start:]
    numbered = _starts_with_ids([row for row in rows if fits(row)], used, role)
    ends = used[numbered], used[numbered + 1]
    start += _is_count_line(rows, ends) or (not numeric and _is_stray(rows, ends))
    start = _first_data_row(table.rows, start, ends, width)
    above, counts = _split_counts(table.rows[:start])
    layout = Layout(table.rows[start:], *ends, None, above, counts)
    if above and above[-1].width == width and _is_header(above[-1], table.separator):
        layout.header = above.pop()
        layout.notes.append(f"{shown(' '.join(layout.header.filled))} is read as the header.")
    if numbered or layout.header:
        layout.notes.append(f"Columns {ends[0] + 1} and {ends[1] + 1} are read as the two ends.")
    numbers_above = sum(len(r.filled) > 1 and all(map(is_number, r.filled)) for r in above)
    if numbers_above > 1 or not _holds_pairs(layout, role):
        raise _no_table(table)
    return layout


def _named_ends(row: Row) -> tuple[int, int] | None:
    if any(map(is_number, row.cells)):
        return None
    found: dict[str | None, list[tuple[bool, int]]] = {}
    for column, name in enumerate(row.cells):
        weak = len(name) == 1 or key(name) in _ALSO_TIMES
        found.setdefault(end_of(name), []).append((weak, column))
    if "source" in found and "target" in found:
        return min(found["source"])[1], min(found["target"])[1]
    return None


def _is_header(row: Row, separator: str) -> bool:
    """Split at spaces, a title can have as many words as the table has columns."""
    known = any(length_name(name) or names_a_quantity(name) for name in row.cells)
    return (known or separator != " ") and not any(map(is_number, row.cells))


def _is_data(row: Row, ends: tuple[int, int], rows: list[Row]) -> bool:
    """``A,B`` and ``Node 1,Node 2`` may be a header or the first span."""
    names = [row.cells[column] for column in ends]
    if all(len(words(name)[-1]) > 2 for name in names):
        return False
    return not _names([r for r in rows if r.cells != row.cells], ends).isdisjoint(names)


def _names(rows: list[Row], columns: tuple[int, ...]) -> set[str]:
    return {row.cell(column) for row in rows for column in columns} - {""}


def _usual_width(rows: list[Row]) -> int:
    uses = Counter(row.width for row in rows)
    return max(uses, key=lambda width: (width > 1, uses[width], width))


def _split_counts(above: list[Row]) -> tuple[list[Row], list[int]]:
    counting = [row for row in above if len(row.filled) < 3 and all(map(is_whole, row.filled))]
    counts = [int(cell) for row in counting for cell in row.filled]
    if len(counts) > 2:
        return above, []
    return [row for row in above if row not in counting], counts


def _starts_with_ids(rows: list[Row], used: list[int], role: Role | None) -> bool:
    if len(used) < (3 if role in (None, Role.NETWORK) else 4) or len(rows) < 2:
        return False
    first, second, third = (_names(rows, (column,)) for column in used[:3])
    loops = [any(r.cell(a) == r.cell(b) for r in rows) for a, b in pairwise(used[:3])]
    if len(first) not in (1, len(rows)) or loops[1]:
        return False
    numbers = [all(map(is_whole, names)) for names in (first, second, third)]
    if numbers == [True, False, False] or (len(used) > 3 and loops[0] and all(numbers)):
        return True

    def overlap(one: set[str], other: set[str]) -> float:
        return len(one & other) / max(1, len(one | other))

    # Row numbers overlap with node numbers too, but a ring's first column is as well all different.
    few = len(second | third) <= len(rows) + 1 and len(used) > 3 and first != second
    return overlap(second, third) > (0 if few else overlap(first, second))


def _is_count_line(rows: list[Row], ends: tuple[int, int]) -> bool:
    """Whether the first of two-column rows is ``nodes links`` and could be no span."""
    cells, nodes = rows[0].filled, _names(rows[1:], ends)
    if len(cells) != 2 or not all(map(is_whole, cells)) or len(rows) < 3:
        return False
    announces = int(cells[0]) == len(nodes) and int(cells[1]) == len(rows) - 1
    if announces:
        return cells[0] == cells[1] or not nodes.issuperset(cells)
    numbers = [int(node) for node in nodes if is_whole(node)]
    return int(cells[1]) > max([int(cells[0]), *numbers]) + 1 and int(cells[0]) >= len(nodes)


def _is_stray(rows: list[Row], ends: tuple[int, int]) -> bool:
    """Whether the first row is a header in unknown words: its names are never used again."""
    others = _names(rows[1:], ends)
    return len(others) < 2 * (len(rows) - 1) and others.isdisjoint(_names(rows[:1], ends))


def _first_data_row(rows: list[Row], start: int, ends: tuple[int, int], width: int) -> int:
    """A faulty row at the top must be reported, not passed over as a title."""
    nodes = _names(rows[start:], ends)
    for index, row in enumerate(rows[:start]):
        known = sum(row.cell(column) in nodes for column in ends)
        counting = len(row.filled) < 3 and all(map(is_whole, row.filled))
        if counting and (known < 2 or int(row.filled[0]) == len(nodes)):
            continue
        if known == 2 or (known and row.width == width):
            return index
    return start


def _holds_pairs(layout: Layout, role: Role | None) -> bool:
    """Whether the columns of the ends look like nodes, and not like prose or measurements."""
    top = [layout.header] if layout.header else layout.above[-1:]
    if {key(name) for row in top for name in row.cells} & (LATITUDE | LONGITUDE):
        return False
    rows = [row for row in layout.rows if row.cell(layout.source) and row.cell(layout.target)]
    sources, targets = ([node_name(r.cell(c), "") for r in rows] for c in _ends(layout))
    names = {*sources, *targets}
    if not rows or any(is_number(name) and not is_whole(name) for name in names):
        return False
    if not set(sources).isdisjoint(targets):
        widths = Counter(row.width for row in rows)
        return 2 * max(widths.values()) >= len(rows)
    if len(set(map(is_whole, names))) > 1:
        return False
    valued = any(map(is_number, rows[0].cells[layout.target + 1 :]))
    if role in (Role.TRAFFIC, Role.WORKING):
        return valued or rows[0].width == layout.target + 1
    star = len(rows) > 1 and min(len(set(sources)), len(set(targets))) < len(rows)
    return not layout.header and (star or (len(rows) == 1 and valued))


def _ends(layout: Layout) -> tuple[int, int]:
    return layout.source, layout.target


def _no_table(table: Table) -> Fault:
    return NotATable(
        table.where(table.rows[0] if table.rows else None),
        "This is no list of node pairs, no square matrix and no other known format. Give rows "
        "under a header such as source,target,length_km or source,target,demand.",
    )
