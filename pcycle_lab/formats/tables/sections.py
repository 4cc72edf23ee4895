"""A table in several parts: its nodes, its links and its demands.

The parts are marked by a keyword on each row, or by headings. A list of nodes may also stand
above the links with nothing to mark it.
"""

from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import islice, pairwise

from pcycle_lab.decoding.table import Row, Table, cells_in
from pcycle_lab.decoding.words import word_set
from pcycle_lab.formats.fields import named_ends
from pcycle_lab.formats.tables.node_list import is_node_list
from pcycle_lab.formats.tables.preamble import heading_of, is_continuation, is_count_row

_KEYWORDS = {
    **dict.fromkeys(word_set("node vertex site router switch nodo no n v"), "nodes"),
    **dict.fromkeys(word_set("link edge arc span fiber fibre enlace e a l"), "links"),
    **dict.fromkeys(word_set("demand request traffic commodity d"), "demands"),
}
_MOST_TITLES = 3  # above keyword rows; more are taken for a list of nodes
_MOST_RUNS = 12  # of like rows, among which an unmarked list of nodes is looked for

Parts = dict[str, list[Row]]


@dataclass(frozen=True)
class Sections:
    """The parts of a table.

    Attributes:
        others: The rows of no part, such as titles and counts.
        marked: Keywords or headings say what each part is. Otherwise ``links`` may hold any pairs.
    """

    nodes: Table | None
    links: Table | None
    demands: Table | None
    others: list[Row]
    marked: bool


def find_sections(table: Table) -> Sections | None:
    """The table's parts, or None if it is all of one piece."""
    marked = _by_keywords(table) or _by_headings(table)
    parts = marked or _below_a_node_list(table)
    if not parts:
        return None
    nodes = parts.get("nodes", [])
    if _starts_with_count(nodes):
        parts["others"].append(nodes.pop(0))
    titled = replace(table, comments=sorted([*table.comments, *parts.get("headings", [])]))
    tables = {kind: _part(titled, parts, kind) for kind in ("nodes", "links", "demands")}
    if not (tables["links"] or tables["demands"]):
        return None
    return Sections(**tables, others=parts["others"], marked=bool(marked))


def _part(table: Table, parts: Parts, kind: str) -> Table | None:
    """One part as a table. What is said at the top of the file counts as a comment of each."""
    rows = parts.get(kind)
    if not rows:
        return None
    first = min(each[0].number for name, each in parts.items() if each and name != "others")
    top = [row for row in (*table.comments, *parts["others"]) if row.number < first]
    part = table.part(rows)
    return replace(
        part, comments=[*(row for row in top if row not in part.comments), *part.comments]
    )


def _starts_with_count(nodes: list[Row]) -> bool:
    """Whether the first row of the nodes counts them, and is not itself a node's number."""
    if not nodes or len(nodes[0].filled) != 1 or not is_count_row(nodes[0]):
        return False
    rest = nodes[1:]
    return not rest or len(rest[0].filled) > 1 or int(nodes[0].filled[0]) == len(rest)


def _by_keywords(table: Table) -> Parts | None:
    """Rows like ``node A`` and ``link A B 120``. The keyword's cell is blanked."""
    parts: Parts = defaultdict(list)
    keywords = set()
    for row in table.rows:
        kind = _KEYWORDS.get(row.cells[0].lower().removesuffix(":"))
        if kind and len(row.filled) > (1 if kind == "nodes" else 2):
            keywords.add(row.cells[0])
            parts[kind].append(Row(row.number, ["", *row.cells[1:]]))
        else:
            parts["others"].append(row)
    return parts if _are_keywords(table, keywords, parts) else None


def _are_keywords(table: Table, keywords: set[str], parts: Parts) -> bool:
    """Whether the first cells are keywords, and not nodes or a column under a header."""
    pairs, others = parts["links"] + parts["demands"], parts["others"]
    if len(pairs) <= max(1, len(others)) or len(parts["nodes"]) == 1:
        return False
    if not parts["nodes"]:
        titles = [row for row in others if row.number < min(pairs).number]
        has_header = any(row.width == pairs[0].width for row in titles)
        if min(map(len, keywords)) == 1 or len(titles) > _MOST_TITLES or has_header:
            return False
    return keywords.isdisjoint(cells_in(table.rows, (1, 2, 3)))


def _by_headings(table: Table) -> Parts | None:
    """Parts under headings such as ``NODES 6``, ``[links]`` or ``# Demands``."""
    parts: Parts = defaultdict(list)
    comments, current = {row.number for row in table.comments}, "others"
    for row in sorted([*table.rows, *table.comments]):
        if heading := heading_of(row):
            if current != "others" or not is_continuation(row):  # Else the first list goes on.
                current = heading.kind
            if row.number not in comments:
                parts["headings"].append(row)
        elif row.number not in comments:
            parts[current].append(row)
    if not parts["links"] and _ends_in_pairs(parts["others"]):  # Only later parts have headings.
        parts["links"], parts["others"] = parts["others"], []
    _place_counts(parts)
    return parts if sum(bool(parts[kind]) for kind in ("nodes", "links", "demands")) > 1 else None


def _place_counts(parts: Parts) -> None:
    """Put each heading's count above the rows that it counts, as if it stood alone."""
    for row in parts["headings"]:
        heading = heading_of(row)
        if heading and heading.announced and parts[heading.kind]:
            kind = "others" if heading.kind == "nodes" else heading.kind
            parts[kind].insert(0, Row(row.number, [heading.announced]))


def _ends_in_pairs(rows: list[Row]) -> bool:
    even = len(rows) > 2 and len({row.width for row in rows[-3:]}) == 1
    return even and not cells_in(rows, [0]).isdisjoint(cells_in(rows, [1]))


def _below_a_node_list(table: Table) -> Parts | None:
    """A run of like rows that names each node of the rows below it once."""
    rows = table.rows
    breaks = (index for index, pair in enumerate(pairwise(rows), 1) if _is_break(*pair))
    edges = [0, *islice(breaks, _MOST_RUNS)]
    for start, end in pairwise([*edges, len(rows)]):
        if end == len(rows):  # Nothing parts the last run, so it may hold both.
            end = start + _distinct_run(rows[start:])
        if end - start > 2 and is_node_list(rows[start:end], rows[end:]):
            return {"others": rows[:start], "nodes": rows[start:end], "links": rows[end:]}
        if end - start > 2 and rows[start].width == rows[-1].width > 2:
            break  # The pairs have begun.
    return None


def _distinct_run(rows: list[Row]) -> int:
    """The number of rows before a first cell comes again, as it does where the links begin."""
    seen: set[str] = set()
    for row in rows:
        if row.cell(0) in seen:
            break
        seen.add(row.cell(0))
    return len(seen)


def _is_break(row: Row, below: Row) -> bool:
    """Whether a blank line, a comment, a header or another width comes between two rows."""
    if below.number > row.number + 1 or below.width != row.width:
        return True
    return not below.cells[-1][:1].isdigit() and named_ends(below.cells) is not None
