"""Accounting for the rows of a list: each is a pair, the units, the totals or the header again."""

import math
import unicodedata
from collections import Counter
from typing import NamedTuple

from pcycle_lab.decoding.faults import Fault, shown
from pcycle_lab.decoding.numerals import is_missing, is_number, rough_value
from pcycle_lab.decoding.table import Row, Table, cells_in, node_name
from pcycle_lab.decoding.words import TOTAL, word_set, words
from pcycle_lab.formats.tables.lists.second_table import require_one_table
from pcycle_lab.formats.tables.lists.shape import Ends, ListShape, is_end_mark

_SUMMARY = TOTAL | word_set("average mean")
_MOST_TRAILERS = 5  # rows below a list


class DataRows(NamedTuple):
    """The rows of a list that hold pairs, each one's two nodes, and the row of units, if any."""

    rows: list[Row]
    pairs: list[tuple[str, str]]
    units: Row | None


def data_rows(table: Table, shape: ListShape, notes: list[str]) -> DataRows:
    """The list's pairs. A row that is anything else unknown, or of another width, is a fault."""
    rows, units = shape.rows, None
    if shape.header:
        if rows and _is_units_row(rows[0], shape.ends):
            units, rows = rows[0], rows[1:]
        rows = [row for row in rows if row.cells != shape.header.cells]
    rows = _without_trailer(table, rows, shape.ends, notes)
    if not rows:
        raise Fault(table.where(shape.header), "No rows follow the header. Add the data.")
    require_one_table(table, rows, shape, notes)
    pairs = [_pair(table, row, shape.ends) for row in rows]
    if table.separator:
        _require_widths(table, rows, shape.header)
    _note_doubts(table, rows, pairs, shape.ends, notes)
    return DataRows(rows, pairs, units)


def _is_units_row(row: Row, ends: Ends) -> bool:
    unnamed = all(is_missing(row.cell(end).strip("()[]")) for end in ends)
    return unnamed and not any(map(is_number, row.cells))


def _without_trailer(table: Table, rows: list[Row], ends: Ends, notes: list[str]) -> list[Row]:
    """The rows without the end marks, totals and footnotes below them."""
    last = len(rows)
    while last and len(rows) - last < _MOST_TRAILERS:
        row = rows[last - 1]
        if not is_end_mark(row):
            what = _trailer_kind(row, rows[: last - 1], ends)
            if what is None:
                break
            notes.append(f"Left out the {what} at {table.where(row)}.")
        last -= 1
    return rows[:last]


def _trailer_kind(row: Row, above: list[Row], ends: Ends) -> str | None:
    """``totals`` or ``footnote``, if the row is that. Neither names a node of the rows above."""
    if row.is_total and not all(map(row.cell, ends)):
        return "totals"
    if not above:
        return None
    nodes, first = cells_in(above, ends), row.filled[0]
    if not _SUMMARY.isdisjoint(words(first)[:1]) and first not in nodes:
        numbers_alone = row.width < above[-1].width
        return "totals" if numbers_alone or nodes.isdisjoint(map(row.cell, ends)) else None
    if not any(map(row.cell, ends)):
        return "totals" if _holds_a_sum(row, above) else None
    return "footnote" if _is_prose(row, nodes) else None


def _is_prose(row: Row, nodes: set[str]) -> bool:
    """Whether a row is one cell of several words, and neither has nor begins a node's name."""
    text = row.filled[0]
    if len(row.filled) > 1 or len(text.split()) <= 2:
        return False
    return nodes.isdisjoint(text.split()) and not any(node.startswith(text) for node in nodes)


def _holds_a_sum(row: Row, above: list[Row]) -> bool:
    column = row.width - 1
    total = sum(rough_value(other.cell(column)) or 0 for other in above)
    return len(above) > 1 and math.isclose(rough_value(row.cell(column)) or -1, total, rel_tol=1e-3)


def _pair(table: Table, row: Row, ends: Ends) -> tuple[str, str]:
    where = table.where(row)
    source, target = (node_name(row.cell(column), where) for column in ends)
    if not (source and target):
        raise Fault(
            where, f"{shown(row.text)} does not name two nodes. Complete the row, or remove it."
        )
    return source, target


def _require_widths(table: Table, rows: list[Row], header: Row | None) -> None:
    """A field too many or too few shifts the columns, as a comma inside a number does."""
    usual = Counter(len(row.cells) for row in rows).most_common(1)[0][0]
    width, others = (len(header.cells), "the header has") if header else (usual, "other rows have")
    spaced = table.separator == " "
    for row in rows:
        if row.width > width:
            remedy = "Quote names and numbers that contain the separator."
        elif len(row.cells) < min(usual, width) and (spaced or row is rows[-1]):
            remedy = "Complete it, or copy the file again if it is cut short."
        elif spaced and len(row.cells) < width:
            remedy = "Write each column's name as one word."
        else:
            continue
        raise Fault(
            table.where(row), f"The row has {len(row.cells)} fields, but {others} {width}. {remedy}"
        )


def _note_doubts(
    table: Table, rows: list[Row], pairs: list[tuple[str, str]], ends: Ends, notes: list[str]
) -> None:
    nodes = dict.fromkeys(node for pair in pairs for node in pair)
    spellings: dict[str, str] = {}
    for node in nodes:
        if (other := spellings.setdefault(node.casefold(), node)) != node:
            notes.append(f"{other} and {node} are read as two nodes.")
            break
    typed: dict[str, str] = {}
    for cell in sorted(cells_in(rows, ends)):
        spaced = unicodedata.normalize("NFC", cell.strip())
        if (other := typed.setdefault(" ".join(spaced.split()), spaced)) != spaced:
            notes.append(
                f"{shown(other)} and {shown(spaced)} differ only in their spaces, and are read as "
                "one node."
            )
            break
    for comment in table.comments:
        if comment.width == rows[0].width and comment.cell(ends[1]) in nodes:
            notes.append(f"The row at {table.where(comment)} is a comment, and left out.")
            break
