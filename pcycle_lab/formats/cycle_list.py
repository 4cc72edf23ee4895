"""A file of cycles: one a line, as the names of its nodes in order of travel."""

import csv
import re

from pcycle_lab.decoding.delimited import DECLARED_SEPARATOR, split_text
from pcycle_lab.decoding.faults import MAX_ITEMS, MAX_LINES, Fault, require_at_most, shown
from pcycle_lab.decoding.numerals import is_missing, is_whole
from pcycle_lab.decoding.table import Row, Table, counts_up, node_name
from pcycle_lab.decoding.text import numbered_lines
from pcycle_lab.formats.matching import NodeFinder
from pcycle_lab.model.network import Network

_COMMENT = re.compile(r'\s*+"?(#|%|//)')  # Matches "# note"
_REMARK = re.compile(r"\s#\s.*")  # Matches "A,B,C # note"
_BRACKETED = re.compile(r"[\[(]++(.*?)[\])]++,?")  # Matches "(A, B, C),"
_ARROW = re.compile(r"->|→")  # Matches "A->B"
_EXPORTED = re.compile(r'"?nodes"?[,;\t]"?copies\b')  # Matches "nodes,copies"
_HEADING = re.compile(r"(p?-?cycles?|nodes?|n|hop)[ _]?\d*", re.IGNORECASE)  # Matches "p-cycle 1"


def split_cycle_lines(text: str, network: Network) -> Table:
    """The lines that are not comments, each split into names.

    Cycles differ in length, so no column shows the separator. Each line is split in the way that
    gives the most names of the network's nodes, and at commas if that is a tie.
    """
    if _EXPORTED.match(text):
        return _one_row_a_copy(split_text(text))
    finder, rows, cells = NodeFinder(network), [], 0
    for number, line in numbered_lines(text):
        if not line.strip(' \t,;"') or DECLARED_SEPARATOR.fullmatch(line):
            continue
        names = _best_split(line.strip(" "), finder)
        if not _COMMENT.match(line) or names[0] in network.node_index:
            cells += len(names)
            require_at_most(cells, MAX_ITEMS, "cells")
            rows.append(Row(number, names))
    return Table(rows, separator=",")


def cycles_of(table: Table, network: Network) -> list[tuple[str, ...]]:
    """The cycle in each row, checked against the network. Only a heading is passed over."""
    finder, rows = NodeFinder(network), table.rows
    if rows and _is_heading(rows[0], finder):
        rows = rows[1:]
    if not rows:
        raise Fault("", "The file holds no cycles. Give one a line, such as A,B,C.")
    return [_cycle(row, table.where(row), network, finder) for row in rows]


def _one_row_a_copy(exported: Table) -> Table:
    """The cycles that ``export`` writes, each with its number of copies beside it."""
    rows: list[Row] = []
    for row in exported.rows[1:]:
        if not is_whole(row.cell(1)):
            raise Fault(
                exported.where(row), f"copies is {shown(row.cell(1))}. Give a whole number."
            )
        require_at_most(len(rows) + int(row.cell(1)), MAX_LINES, "copies of cycles")
        nodes = row.cell(0)
        names = _split(nodes, "→") if "→" in nodes else _ARROW.split(nodes)
        rows += [Row(row.number, names)] * int(row.cell(1))
    return Table(rows, separator=",")


def _best_split(line: str, finder: NodeFinder) -> list[str]:
    at_commas = _split(line, ",")
    if all(finder.find(name) for name in at_commas if name):
        return at_commas
    line = _REMARK.sub("", line)
    if bracketed := _BRACKETED.fullmatch(line):
        line = bracketed[1].replace("'", '"')
    splits = [_split(line, separator) for separator in ",;\t|→"]
    splits += [_split(_ARROW.sub(",", line), ","), _split(line.replace("\t", " "), " ")]
    if len(splits[0]) == 1:  # A spreadsheet quotes a whole line that it kept in one cell.
        splits.append(_split(splits[0][0], ","))
    return max(splits, key=lambda names: sum(_is_known(name, finder) for name in names))


def _is_known(name: str, finder: NodeFinder) -> bool:
    return bool(finder.find(name) or _HEADING.fullmatch(name))


def _split(line: str, separator: str) -> list[str]:
    cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [""])
    return [cell.strip() for cell in cells]


def _is_heading(row: Row, finder: NodeFinder) -> bool:
    """Whether the row is like ``node1,node2,node3``, or pandas' ``0,1,2``, and names no node."""
    if any(finder.find(cell) for cell in row.filled):
        return False
    return counts_up(row.filled) or all(_HEADING.fullmatch(cell) for cell in row.filled)


def _cycle(row: Row, where: str, network: Network, finder: NodeFinder) -> tuple[str, ...]:
    names = [node_name(cell, where) for cell in _without_padding(row.cells, finder)]
    if "" in names:
        raise Fault(where, "A cell between two nodes is empty. Give the node, or close the gap.")
    nodes = [finder.require(name, where) for name in names]
    if len(nodes) > 1 and nodes[0] == nodes[-1]:
        nodes.pop()
    _require_cycle(nodes, where, network)
    return tuple(nodes)


def _require_cycle(nodes: list[str], where: str, network: Network) -> None:
    if len(nodes) < 3:
        raise Fault(where, "A cycle needs three nodes or more. Part their names by commas.")
    if len(set(nodes)) < len(nodes):
        twice = next(node for node in nodes if nodes.count(node) > 1)
        raise Fault(where, f"The cycle visits {shown(twice)} twice. Give a simple cycle.")
    for source, target in zip(nodes, [*nodes[1:], nodes[0]], strict=True):
        if (source, target) not in network.arc_index:
            raise Fault(where, f"No span joins {source} and {target}. Give the nodes in order.")


def _without_padding(cells: list[str], finder: NodeFinder) -> list[str]:
    """A table pads its short rows with blanks or ``NaN``, and may have a blank margin."""
    start, end = 0, len(cells)
    while end and is_missing(cells[end - 1]) and not finder.find(cells[end - 1]):
        end -= 1
    while start < end and not cells[start]:
        start += 1
    return cells[start:end]
