"""Accounting for the rows above a table: each is a title, a count, a heading or the nodes."""

import re
from collections.abc import Collection, Sequence
from itertools import pairwise
from typing import NamedTuple

from pcycle_lab.decoding.faults import Fault, UnclearTable, shown
from pcycle_lab.decoding.numerals import is_number, is_whole
from pcycle_lab.decoding.table import Row, Table
from pcycle_lab.decoding.words import word_set, words
from pcycle_lab.errors import counted
from pcycle_lab.formats.draft import Draft

_PLURALS = {
    **dict.fromkeys(word_set("nodes vertices vertexes sites routers switches cities"), "nodes"),
    **dict.fromkeys(word_set("links edges arcs spans fibers fibres adjacency distances"), "links"),
    **dict.fromkeys(word_set("demands requests commodities traffic"), "demands"),
}
_SINGULARS = {
    **dict.fromkeys(word_set("node vertex router"), "nodes"),
    **dict.fromkeys(word_set("link edge distance"), "links"),
    **dict.fromkeys(word_set("demand request"), "demands"),
}
_HEADING_WORD = re.compile("|".join(_PLURALS | _SINGULARS))  # Matches "links"
_TWO_NUMBERS = re.compile(r"[0-9][^0-9]+[0-9]")  # Matches "11 26"
_HEADING_FILLER = word_set("list section table matrix data of the number num physical begin coord")
# Matches "(continued)"
_CONTINUES = re.compile(r"^\W*(more|further|remaining) \w+\W*$|\bcontinued\W*$", re.IGNORECASE)
# Matches "(A, B, 80)"
_TUPLE = re.compile(r"[(<\[]\s*[\w\"']+\s*[, ]\s*[\w\"']+[^()<>\[\]]{0,40}[)>\]]")
_NUMBER_PAIR = re.compile(r"[(<\[]\s*\d+\s*[, ]\s*\d")  # Matches "(1, 2"


class Heading(NamedTuple):
    """A row such as ``EDGES 16``. ``kind`` is ``nodes``, ``links`` or ``demands``."""

    kind: str
    announced: str | None


def heading_of(row: Row) -> Heading | None:
    """The heading that a row is, if it says no more than what follows and how many."""
    text = row.text
    # Every row of a long list is asked, so most are ruled out before they are split into words.
    if _TWO_NUMBERS.search(text) or not _HEADING_WORD.search(text.lower()) or len(row.filled) > 12:
        return None
    # An explanation may follow, as in "Links (source, target, km)".
    explained = re.fullmatch(r"([^:(]+)[:(]\D*", text)  # Matches "Links (from, to)"
    parts = words(explained[1] if explained else text)
    numbers = list(filter(is_whole, parts))
    names = [word for word in parts if not is_whole(word) and word not in _HEADING_FILLER]
    if len(names) != 1 or len(numbers) > 1:
        return None
    kind = _kind(names[0], alone=not numbers and len(parts) == len(words(text)))
    return Heading(kind, min(numbers, default=None)) if kind else None


def _kind(name: str, alone: bool) -> str | None:
    """A singular is a heading only by itself: "Node 7" and "Link: A B" are data."""
    return _PLURALS.get(name) or (_SINGULARS.get(name) if alone else None)


def is_continuation(row: Row) -> bool:
    """Whether a row such as "more demands" or "Links (continued)" says that a list goes on."""
    return _CONTINUES.search(row.text) is not None


def is_count_row(row: Row) -> bool:
    """Whether a row is one or two whole numbers, as a count of nodes or links is."""
    return len(row.filled) < 3 and all(map(is_whole, row.filled))


def account_for(table: Table, above: Sequence[Row], draft: Draft, records: int) -> None:
    """Refuse the table unless each row ``above`` it is a title, a fitting count or its nodes.

    ``draft`` holds what was read, from ``records`` rows of a list or links of a matrix.
    """
    counts: list[int] = []
    titles = []
    for row in above:
        if stated := _counts_in(row, len(draft.labels)):
            counts += stated
        elif _lists_the_nodes(row, draft.labels) or not _looks_like_data(row, draft.labels):
            titles.append(row)
        else:
            raise UnclearTable(
                table.where(row),
                f"{shown(row.text)} looks like data, but is no part of the {draft.format} below "
                "it: the file seems to hold a second table or a legend. Keep one table.",
            )
    if titles:
        draft.notes.append(
            f"Passed over {counted(len(titles), 'row')} above the table, starting with "
            f"{shown(titles[0].text)}."
        )
    if counts:
        _check_counts(counts, draft, records, table.where(table.rows[-1]))


def _counts_in(row: Row, nodes: int) -> list[int]:
    """The counts in a row. After those of nodes and links, one may give wavelengths or the like."""
    if heading := heading_of(row):
        return [int(heading.announced)] if heading.announced else []
    cells = row.filled
    if is_count_row(row) or (
        len(cells) < 5 and all(map(is_whole, cells)) and cells[0] == str(nodes)
    ):
        return list(map(int, cells))
    return []


def _lists_the_nodes(row: Row, nodes: Collection[str]) -> bool:
    named = re.findall(r"[^\s,;{}\[\]()\"']+", row.text)  # Matches "A, B"
    listed = [name for name in named if name in nodes]
    return sorted(listed) == sorted(nodes) and len(named) <= len(nodes) + 4


def _looks_like_data(row: Row, nodes: Collection[str]) -> bool:
    """Whether a row is mostly numbers, holds tuples, or names two nodes side by side."""
    cells = row.filled
    numbers = sum(map(is_number, cells))
    if numbers > max(1, len(cells) / 2):
        return True
    if _NUMBER_PAIR.search(row.text) and len(_TUPLE.findall(row.text[:2000])) > 1:
        return True
    return any(one in nodes and other in nodes for one, other in pairwise(cells))


def _check_counts(counts: list[int], draft: Draft, records: int, where: str) -> None:
    """A link may be counted once or both ways. One count that fits excuses another."""
    nodes = len(draft.labels)
    pairs = len({frozenset(record[:2]) for record in (*draft.links, *draft.demands)})
    sizes = {records, pairs, 2 * pairs}
    if set(counts) <= sizes | {nodes}:
        return
    stated = " and ".join(map(str, counts[:4]))
    found = f"{counted(nodes, 'node')} in {counted(records, 'row')}"
    if draft.format.endswith("matrix"):
        found = f"a matrix of {counted(nodes, 'node')} that joins {counted(pairs, 'pair')}"
    elif max(counts) > max(records, nodes) and (sizes - {nodes}).isdisjoint(counts):
        raise Fault(
            where,
            f"The file announces {stated}, but ends after {found}. Copy it again if it is cut "
            "short, or correct the counts.",
        )
    # Far more rows than announced are a second table, such as demands below the links.
    surplus = any(nodes < count < pairs - 2 for count in counts) and sizes.isdisjoint(counts)
    if surplus or (sizes | {nodes}).isdisjoint(counts):
        raise UnclearTable(
            where,
            f"The file announces {stated}, but has {found}. Correct or remove the counts, and "
            "keep one table.",
        )
    draft.notes.append(f"The file announces {stated}, but has {found}.")
