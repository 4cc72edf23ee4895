"""Reading a text as a table, also where its titles outnumber its rows."""

import re
from collections.abc import Collection
from itertools import pairwise

from pcycle_lab.decoding.delimited import split_text
from pcycle_lab.decoding.faults import Fault
from pcycle_lab.decoding.table import MAX_PREAMBLE, Row, Table
from pcycle_lab.formats.contents import Request
from pcycle_lab.formats.draft import Draft
from pcycle_lab.formats.tables.reading import read_table


def read_text_table(text: str, request: Request) -> Draft:
    """Most lines show the separator. If that gives no table, a short text's last lines do."""
    table = split_text(text)
    try:
        return read_table(table, request)
    except Fault:
        if draft := _read_by_last_lines(text, table, request):
            return draft
        raise


def _read_by_last_lines(text: str, refused: Table, request: Request) -> Draft | None:
    if len(refused.rows) > 2 * MAX_PREAMBLE:
        return None
    try:
        table = split_text(text, by_last_lines=True)
        if table.separator in (refused.separator, " "):
            return None
        draft = read_table(table, request)
    except Fault:
        return None
    return None if any(_is_unsplit_pair(row, draft.labels) for row in table.rows) else draft


def _is_unsplit_pair(row: Row, nodes: Collection[str]) -> bool:
    """Whether a supposed title is a row of data that has another separator."""
    words = re.split(r"[\s,;|]+", row.text) if len(row.filled) == 1 else []  # Matches "A; B|C"
    return any(one in nodes and other in nodes for one, other in pairwise(words))
