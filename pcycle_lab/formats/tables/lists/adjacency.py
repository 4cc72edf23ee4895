"""Adjacency lists: each row names a node, and then its neighbours."""

import re

from pcycle_lab.decoding.table import Table, label
from pcycle_lab.formats.contents import Request, Role
from pcycle_lab.formats.draft import Draft
from pcycle_lab.formats.tables.preamble import account_for

_NETWORKX_STAMP = re.compile(r"GMT \w{3} \w{3} ")  # Matches "GMT Mon Jan "


def read_adjacency_list(table: Table, request: Request) -> Draft | None:
    """The network, if every link is listed at both its ends or networkx wrote the file."""
    if request.role in (Role.TRAFFIC, Role.WORKING):
        return None
    stamped = any(_NETWORKX_STAMP.match(row.text) for row in table.comments[:3])
    counted = not stamped and table.rows[0].text == str(len(table.rows) - 1)
    above, rows = table.rows[:counted], table.rows[counted:]
    nodes = [label(row.cell(0).rstrip(":")) for row in rows]
    if len(set(nodes)) < len(rows):
        return None
    neighbours = {n: list(map(label, row.filled[1:])) for n, row in zip(nodes, rows, strict=True)}
    if not _is_adjacency(neighbours, stamped):
        return None
    draft = _draft(neighbours, list(map(table.where, rows)))
    account_for(table, above, draft, len(draft.links))
    return draft


def _draft(neighbours: dict[str, list[str]], places: list[str]) -> Draft:
    draft = Draft("adjacency list")
    for node, where in zip(neighbours, places, strict=True):
        draft.add_node(node, where)
    draft.sort_by_numeric_id()
    for (node, others), where in zip(neighbours.items(), places, strict=True):
        for other in others:
            draft.add_link(node, other, None, where)
    return draft


def _is_adjacency(neighbours: dict[str, list[str]], one_way: bool) -> bool:
    arcs = {(node, other) for node, others in neighbours.items() for other in others}
    if not arcs or any(other == node or other not in neighbours for node, other in arcs):
        return False
    if one_way:
        return True
    once_each = len(arcs) == sum(map(len, neighbours.values())) > len(neighbours) > 2
    return once_each and arcs == {(other, node) for node, other in arcs}
