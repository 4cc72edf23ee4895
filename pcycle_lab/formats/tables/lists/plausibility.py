"""Whether two columns that no header names hold the ends of pairs, and not something else."""

import re
from collections import Counter
from itertools import pairwise

import networkx as nx

from pcycle_lab.decoding.faults import Fault, NotATable, UnclearTable, shown
from pcycle_lab.decoding.numerals import is_number, is_whole
from pcycle_lab.decoding.separators import split_at_spaces
from pcycle_lab.decoding.table import MAX_PREAMBLE, Row, Table, cells_in, counts_up, node_name
from pcycle_lab.decoding.words import key, word_set, words
from pcycle_lab.formats.contents import Role
from pcycle_lab.formats.fields import ENDS_KEY
from pcycle_lab.formats.tables.lists.shape import ListShape, is_end_mark
from pcycle_lab.formats.vocabulary import LATITUDE, LONGITUDE, PORT

Pairs = list[tuple[str, str]]

# Matches "length=80"
_SYNTAX_IN_NAME = re.compile(r"[=<>{}]|^\$|^[-&:–]$|[:;]$|^[^(\[]*[)\]]|[(\[][^)\]]*$")
_SYNTAX_IN_CELL = re.compile(r":?=|[(\[<{]+[\d.]+|[\d.]+[)\]>}]+[,;]?")  # Matches "[80"
_PAIR_IN_A_CELL = re.compile(r"\(?(\w+) ?(?:[-–,]|<?->) ?(\w+)\)?:?")  # Matches "(A, B)"
_WITH_PORT = re.compile(r"([^:]+):[\w/.-]+")  # Matches "A:eth0"
_NODE_WORDS = word_set("node site city vertex router")


def require_pairs(table: Table, shape: ListShape, role: Role | None) -> None:
    """Refuse a legend, a list of nodes, prose or code, and ends that other columns could be."""
    rows = [row for row in shape.rows if all(map(row.cell, shape.ends)) and not is_end_mark(row)]
    pairs = [_pair(row, *shape.ends) for row in rows]
    if not pairs:
        raise no_table(table)
    if _is_node_table(shape, pairs, role):
        raise _both_in_one_cell(table) or _legend(table)
    if _have_ports(pairs):
        raise UnclearTable(
            table.where(rows[0]), "The names seem to end in ports, as in A:1. Remove the ports."
        )
    if _has_syntax(rows, pairs) or not _are_linked(shape, rows, pairs, role):
        raise no_table(table)
    if not shape.has_names:
        _require_no_rival_ends(table, shape, rows, pairs)


def no_table(table: Table) -> Fault:
    """The fault of rows that are no list and no matrix."""
    body = table.rows[-MAX_PREAMBLE:][1:]
    if fault := _both_in_one_cell(table) or _separator_in_names(table):
        return fault
    if len(body) > 2 and any(_numbers_the_names(body, column) for column in (0, 1)):
        return _legend(table)
    cause = "This is no list of node pairs, no square matrix and no other known format."
    # Named columns are taken on trust, so they are offered only where two could be the ends.
    if _two_columns_share_names(body):
        cause += f" If two columns hold pairs, name them in {ENDS_KEY}."
    return NotATable(table.where(table.rows[0]), cause)


def overlap(one: set[str], other: set[str]) -> float:
    """The share of all their names that two columns have in common."""
    return len(one & other) / max(1, len(one | other))


def _legend(table: Table) -> Fault:
    return NotATable(
        table.where(table.rows[0]),
        "This is no list of node pairs: it seems to be a legend or a list of nodes, with no "
        "links between them.",
    )


def _both_in_one_cell(table: Table) -> Fault | None:
    """The fault of a column that holds pairs such as ``A-B``, if there is one."""
    body = table.rows[-MAX_PREAMBLE:][1:]
    for column in (0, 1):
        found = [_PAIR_IN_A_CELL.fullmatch(row.cell(column)) for row in body]
        sources, targets = ({match[end] for match in found if match} for end in (1, 2))
        if len(body) > 2 and all(found) and sources & targets:
            return NotATable(
                table.where(body[0]),
                f"Both ends seem to share one cell, as in {shown(body[0].cell(column))}. Give "
                "each its own column.",
            )
    return None


def _separator_in_names(table: Table) -> Fault | None:
    """The fault of rows that spaces part, and whose names hold the supposed separator."""
    lines = [(row, table.top_lines.get(row.number, "")) for row in table.rows[:MAX_PREAMBLE][1:]]
    rows = [Row(row.number, split_at_spaces(line)) for row, line in lines]
    sources, targets = cells_in(rows, [0]), cells_in(rows, [1])
    names = sorted(name for name in sources & targets if table.separator in name.strip(",;|"))
    if not (names and table.separator.strip()):
        return None
    return NotATable(
        table.where(table.rows[0]),
        f"Spaces seem to part the columns, and names such as {shown(names[0])} hold "
        f"{shown(table.separator)}. Put each name in double quotes.",
    )


def _two_columns_share_names(rows: list[Row]) -> bool:
    seen: set[str] = set()
    for column in range(max((row.width for row in rows), default=0)):
        cells = {cell for cell in cells_in(rows, [column]) if is_whole(cell) or not is_number(cell)}
        if seen & cells:
            return True
        seen |= cells
    return False


def _have_ports(pairs: Pairs) -> bool:
    """Whether every name is like ``A:1``, and only the parts before the colon join up."""
    names = {name for pair in pairs for name in pair}
    found = list(map(_WITH_PORT.fullmatch, names))
    nodes = {match[1] for match in found if match}
    return all(found) and 1 < len(nodes) < len(names) and not nx.is_connected(nx.Graph(pairs))


def _numbers_the_names(rows: list[Row], column: int) -> bool:
    """Whether a column counts on from row to row, and the next holds no numbers."""
    numbers = [row.cell(column).rstrip(":.)") for row in rows]
    if not all(map(is_whole, numbers)) or any(is_number(row.cell(column + 1)) for row in rows):
        return False
    return all(int(below) == int(above) + 1 for above, below in pairwise(numbers))


def _pair(row: Row, source: int, target: int) -> tuple[str, str]:
    return node_name(row.cell(source), ""), node_name(row.cell(target), "")


def _is_node_table(shape: ListShape, pairs: Pairs, role: Role | None) -> bool:
    """Whether the rows are like ``Site A Alder``, or like ``1 40 75`` for a node and its place."""
    top = [shape.header] if shape.header else shape.above[-1:]
    if any((LATITUDE | LONGITUDE) & set(map(key, row.cells)) for row in top):
        return True
    sources, targets = [source for source, _ in pairs], {target for _, target in pairs}
    if {source.lower() for source in sources} <= _NODE_WORDS:
        return True
    strangers = len(targets - set(sources))
    return role is not Role.TRAFFIC and strangers > max(2, len(targets) / 2) and counts_up(sources)


def _has_syntax(rows: list[Row], pairs: Pairs) -> bool:
    """Whether names or cells hold the brackets and signs of a program or a legend."""
    names = {name for pair in pairs for name in pair}
    cells = {cell for row in rows for cell in row.cells}
    return any(map(_SYNTAX_IN_NAME.search, names)) or any(map(_SYNTAX_IN_CELL.fullmatch, cells))


def _are_linked(shape: ListShape, rows: list[Row], pairs: Pairs, role: Role | None) -> bool:
    """Whether the two columns look like nodes, and not like prose or measurements."""
    sources, targets = map(set, zip(*pairs, strict=True))
    names = sources | targets
    if any(is_number(name) and not is_whole(name) for name in names):
        return False
    if sources & targets:
        return 2 * max(Counter(row.width for row in rows).values()) >= len(rows)
    if len(set(map(is_whole, names))) > 1:
        return False
    return _are_one_way(shape, rows[0], pairs, role)


def _are_one_way(shape: ListShape, first: Row, pairs: Pairs, role: Role | None) -> bool:
    """Whether pairs whose sources are never targets are still traffic, or a star of spans."""
    after_ends = first.cells[shape.ends[1] + 1 : first.width]
    valued = any(map(is_number, after_ends))
    if role in (Role.TRAFFIC, Role.WORKING):
        return valued or not after_ends
    # One word all down the second column is a node's country or a command, and no hub.
    if shape.has_names or (len(pairs) > 3 and len({target for _, target in pairs}) == 1):
        return False
    return valued if len(pairs) == 1 else bool(nx.is_connected(nx.Graph(pairs)))


def _require_no_rival_ends(table: Table, shape: ListShape, rows: list[Row], pairs: Pairs) -> None:
    """Refuse supposed ends that may be ports, if two other columns look like nodes."""
    if not _may_be_ports(table, rows, pairs):
        return
    source, target = shape.ends
    rivals = [(column, column + 1) for column in range(target + 1, rows[0].width - 1)]
    if rows[0].width > target + 2:  # Each node may be followed by its port.
        rivals.append((source, target + 1))
    for first, second in rivals:
        later = [_pair(row, first, second) for row in rows]
        sources, targets = map(set, zip(*later, strict=True))
        if overlap(sources, targets) >= 0.3 and all(one != other for one, other in later):
            raise UnclearTable(
                table.where(rows[0]),
                f"The ends may be columns {source + 1} and {target + 1}, or {first + 1} and "
                f"{second + 1}. Name them in {ENDS_KEY}.",
            )


def _may_be_ports(table: Table, rows: list[Row], pairs: Pairs) -> bool:
    """Whether the pairs loop, repeat, never chain or number the rows, or a title has ports."""
    one_way = len(pairs) > 3 and set.isdisjoint(*map(set, zip(*pairs, strict=True)))
    if one_way or PORT & set(words(table.prose_above(rows[0])[-200:])):
        return True
    if len(pairs) > 3 and counts_up([source for source, _ in pairs]):
        return len({target for _, target in pairs}) <= len(pairs) / 2
    return any(source == target for source, target in pairs) or len(set(pairs)) < 0.75 * len(pairs)
