"""A list of nodes that comes with a table of links, in the same file or on another sheet."""

from collections.abc import Iterator
from contextlib import suppress

from pcycle_lab.decoding.faults import Fault, UnclearTable, shown
from pcycle_lab.decoding.numerals import is_number, is_whole
from pcycle_lab.decoding.table import Row, Table, counts_up, label, usual_width
from pcycle_lab.decoding.words import word_set, words
from pcycle_lab.errors import counted, some
from pcycle_lab.formats.coordinates import Axes, read_positions
from pcycle_lab.formats.draft import Draft, numeric_order
from pcycle_lab.formats.fields import named_ends
from pcycle_lab.formats.tables.matrices.grid import diagonal, is_empty_diagonal
from pcycle_lab.formats.vocabulary import LATITUDE, LONGITUDE

_HEADER_WORDS = word_set("id name label node nodes city site index") | LATITUDE | LONGITUDE
_ID_COLUMNS = 3  # The id is among the first columns, as in "Site 0: Alder".


def is_node_list(rows: list[Row], below: list[Row]) -> bool:
    """Whether ``rows`` name, once each, the nodes of the list or the matrix ``below``."""
    has_header = _is_header(rows)
    body = rows[1:] if has_header else rows
    if len(below) < 2 or (has_header and named_ends(rows[0].cells)):
        return False
    if body[0].width >= len(body) and is_empty_diagonal(diagonal(body), len(body)):
        return False  # This is a matrix, or the top of one.
    runs_on = _runs_on(body, below)
    for column, ids in _id_columns(body):
        if runs_on and (_are_links(body, column, ids) or _is_one_list(body, below, column)):
            return False
        if _is_square(below, len(body), body[0].width) or _joins(below, body, ids):
            return True
    return False


def declare_nodes(draft: Draft, table: Table, decimal: str | None) -> None:
    """Check the draft's nodes against their list, and take the list's order and coordinates.

    Nodes keep the names by which the links call them.
    """
    header = table.rows[0] if _is_header(table.rows) else _commented_header(table)
    body = [row for row in table.rows if row is not header]
    rows = _rows_by_name(body, draft) or _rows_by_position(body, draft)
    if rows is None:
        raise _unmatched(table, body, draft)
    _add_unlinked(draft, list(rows), table.where(body[0]))
    if not draft.ordered and not numeric_order(draft.labels):
        draft.labels, draft.ordered = {node: draft.labels[node] for node in rows}, True
    if header:
        _add_positions(draft, table, header, rows, decimal)


def degree_columns(header: Row) -> tuple[int, int] | None:
    """The columns of longitude and latitude, if a header has exactly one of each."""
    longitudes, latitudes = (
        [column for column, name in enumerate(header.cells) if axis & set(words(name))]
        for axis in (LONGITUDE, LATITUDE)
    )
    return (longitudes[0], latitudes[0]) if len(longitudes) == len(latitudes) == 1 else None


def _is_header(rows: list[Row]) -> bool:
    """Whether the first row has words where the next has numbers, or only names columns."""
    if len(rows) < 2:
        return False
    first, second = rows[0], rows[1]
    if all(words(cell) and _HEADER_WORDS.issuperset(words(cell)) for cell in first.filled):
        return True
    return any(
        is_number(cell) and first.cell(column)[:1].isalpha()
        for column, cell in enumerate(second.cells)
    )


def _add_unlinked(draft: Draft, nodes: list[str], where: str) -> None:
    if unlinked := [node for node in nodes if node not in draft.labels]:
        draft.notes.append(
            f"No link reaches {counted(len(unlinked), 'node')}: {some(unlinked, 4)}."
        )
        draft.mention(unlinked, where)


def _commented_header(table: Table) -> Row | None:
    first = table.rows[0]
    above = [row for row in table.comments if row.number < first.number]
    return above[-1] if above and above[-1].width == first.width else None


def _ids(rows: list[Row], column: int) -> list[str]:
    return [label(row.cell(column).removesuffix(":")) for row in rows]


def _id_columns(rows: list[Row]) -> Iterator[tuple[int, list[str]]]:
    """Each of the first columns that tells all rows apart, with its cells."""
    for column in range(rows[0].indent, rows[0].indent + _ID_COLUMNS):
        ids = _ids(rows, column)
        if len(set(ids) - {""}) == len(rows):
            yield column, ids


def _runs_on(rows: list[Row], below: list[Row]) -> bool:
    """Whether ``rows`` may be the first links: no count or header starts a new table below."""
    restarts = is_whole(below[0].text) or _is_header(below)
    return rows[0].width > 1 and not restarts and abs(rows[0].width - below[0].width) < 2


def _are_links(rows: list[Row], column: int, ids: list[str]) -> bool:
    """A ring's first column also names each node once, but its second names them too."""
    known = set(ids)
    for beside in {max(0, column - 1), column + 1} - {column}:
        pairs = zip(ids, _ids(rows, beside), strict=True)
        if 3 * sum(other in known and other != own for own, other in pairs) >= len(rows):
            return True
    return _are_leaves(ids, _ids(rows, column + 1))


def _is_one_list(rows: list[Row], below: list[Row], id_column: int) -> bool:
    """Rows as wide as the links are nodes only if ids lead, and the links are enough for them."""
    unlike_nodes = id_column > rows[0].indent or len(below) < len(rows)
    return unlike_nodes and rows[0].width == below[0].width and not _is_square(below, len(rows), 0)


def _are_leaves(ids: list[str], others: list[str]) -> bool:
    """Whether each node has another beside it, named in the same way, as an access node is."""
    names = [*ids, *others]
    if all(map(is_whole, names)):
        return counts_up(sorted(names, key=int))
    return len(set(names) - {""}) == len(names) and not any(map(is_number, names))


def _is_square(below: list[Row], size: int, list_width: int) -> bool:
    fits = size <= len(below) <= size + 3 and size > list_width
    last = below[-size:]
    wide = fits and all(size <= len(row.cells) <= size + 1 for row in last)
    return wide and any(is_empty_diagonal(diagonal(last, labels), size) for labels in (0, 1))


def _joins(below: list[Row], nodes: list[Row], ids: list[str]) -> bool:
    """Whether two neighbouring columns ``below`` use just these nodes, by name or by position."""
    width = usual_width(below)
    links = [row for row in below if row.width == width]
    surely_links = links if all(map(is_number, links[0].filled)) and width > 2 else links[1:]
    choices = [set(ids)]
    if not any(map(is_whole, ids)) and nodes[0].width != width:
        # The links may give named nodes by their positions, counted from 0 or from 1.
        choices += [set(map(str, range(base, base + len(ids)))) for base in (0, 1)]
    for column in range(min(width - 1, _ID_COLUMNS)):
        # The first row may be a header, or two counts.
        first = {*_ids(links[:1], column), *_ids(links[:1], column + 1)}
        rest = {*_ids(surely_links, column), *_ids(surely_links, column + 1)}
        if any(_covers(choice, rest, first, nodes[0].width) for choice in choices):
            return True
    return False


def _covers(listed: set[str], used: set[str], perhaps_used: set[str], list_width: int) -> bool:
    """A few nodes may have no link, except in a list of bare numbers, which could be counts."""
    unlinked = len(listed - used - perhaps_used)
    return (
        len(used) > 1 and used <= listed and unlinked <= (len(listed) // 4 if list_width > 1 else 0)
    )


def _rows_by_name(body: list[Row], draft: Draft) -> dict[str, Row] | None:
    for _, ids in _id_columns(body):
        if draft.labels.keys() <= set(ids):
            return dict(zip(ids, body, strict=True))
    in_a_line = {label(cell): row for row in body for cell in row.filled}
    return in_a_line if draft.labels.keys() == in_a_line.keys() else None


def _rows_by_position(body: list[Row], draft: Draft) -> dict[str, Row] | None:
    """Links may give a node's place in the list. A 0, or the list's length, shows the base."""
    if draft.format.endswith("matrix") and len(body) == len(draft.labels):
        return dict(zip(draft.labels, body, strict=True))
    base = 0 if "0" in draft.labels else 1
    rows = {str(place): row for place, row in enumerate(body, base)}
    certain = base == 0 or str(len(body)) in draft.labels
    return rows if certain and draft.labels.keys() <= rows.keys() else None


def _unmatched(table: Table, body: list[Row], draft: Draft) -> Fault:
    listed = {label(cell.removesuffix(":")) for row in body for cell in row.cells}
    unknown = [node for node in draft.labels if node not in listed]
    cause = f"has no {shown(unknown[0])}, which a link names" if unknown else "repeats a node"
    return UnclearTable(table.where(body[0]), f"This list of nodes {cause}. Correct or remove it.")


def _add_positions(
    draft: Draft, table: Table, header: Row, rows: dict[str, Row], decimal: str | None
) -> None:
    names = [name.lower() for name in header.cells]
    if columns := degree_columns(header):
        draft.positions = read_positions(table, rows, columns, decimal, draft.notes)
        draft.axes = Axes.DEGREES
    elif "x" in names and "y" in names:
        with suppress(Fault):  # Such positions only serve drawings.
            columns = names.index("x"), names.index("y")
            draft.positions = read_positions(table, rows, columns, decimal, [])
