"""The parts of a list."""

from dataclasses import dataclass, field

from pcycle_lab.decoding.faults import Fault, shown
from pcycle_lab.decoding.numerals import is_whole
from pcycle_lab.decoding.table import Row, Table, cells_in, label, usual_width
from pcycle_lab.formats.fields import ENDS_KEY, find_name

Ends = tuple[int, int]


@dataclass
class ListShape:
    """Where a list's parts are.

    Attributes:
        rows: The rows from the first pair on.
        ends: The columns of the source and the target.
        above: The rows before the first pair, other than the header.
    """

    rows: list[Row]
    ends: Ends
    header: Row | None = None
    above: list[Row] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def has_names(self) -> bool:
        """Whether there is a header that does more than number the columns."""
        return self.header is not None and not all(map(is_whole, self.header.filled))


def numbered_ends(table: Table, wanted: tuple[str, str], header: Row | None) -> Ends:
    """The columns that the user gives by numbers: the header's if it has any, else from 1."""
    columns = []
    for name in wanted:
        column = find_name(header.cells, name) if header else None
        if column is None and not (is_whole(name) and 0 < int(name) <= usual_width(table.rows)):
            raise Fault(
                table.where(table.rows[0]),
                f"No header has both {' and '.join(map(shown, wanted))}, which {ENDS_KEY} names. "
                "Give two names of the header, or two columns' numbers from 1.",
            )
        columns.append(int(name) - 1 if column is None else column)
    return columns[0], columns[1]


def is_end_mark(row: Row) -> bool:
    """Whether a row is like ``END`` or ``-1 -1 -1``, with which a program's input closes."""
    return row.text.lower() in ("end", "eof", "end;") or set(row.filled) in ({"-1"}, {"0"})


def is_count_line(rows: list[Row], ends: Ends) -> bool:
    """Whether the first row is ``nodes links``, perhaps with more numbers, and could be no span."""
    cells = rows[0].filled
    if len(rows) < 3 or len(cells) < 2 or not all(map(is_whole, cells)):
        return False
    nodes = set(map(label, cells_in(rows[1:], ends)))
    if len(cells) > 2:
        return _counts_the_rest(cells, nodes, rows[1:], ends)
    first, second = map(int, cells)
    if (first, second) == (len(nodes), len(rows) - 1):
        return first == second or not nodes.issuperset(cells)
    if len(rows) - 1 > second > first + 1 and _fit_a_part(first, second, rows[1:], ends):
        return True
    highest = max([first, *map(int, filter(is_whole, nodes))])
    return second > highest + 1 and first >= len(nodes)


def _fit_a_part(nodes: int, links: int, rows: list[Row], ends: Ends) -> bool:
    """Whether the counts are those of the first rows or the last, with another table beside."""
    parts = (cells_in(part, ends) for part in (rows[:links], rows[-links:]))
    return any(len(named) == nodes and str(links) not in named for named in parts)


def _counts_the_rest(cells: list[str], nodes: set[str], rest: list[Row], ends: Ends) -> bool:
    """``14 21 80`` may count nodes, links and wavelengths. Matrix Market writes ``14 14 21``."""
    pairs = len({frozenset(row.cell(end) for end in ends) for row in rest})
    first, second, third = map(int, cells[:3])
    if first != len(nodes) or len(cells) > 4:
        return False
    if first == second:
        return len(rest) in (second, third)
    beyond_the_nodes = second > first + 1 and all(is_whole(n) and int(n) <= first for n in nodes)
    return (second in (len(rest), pairs, 2 * pairs) or beyond_the_nodes) and cells[1] not in nodes
