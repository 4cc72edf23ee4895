"""A table of shared-risk groups: each row puts one span into one group."""

from pcycle_lab.decoding.faults import Fault, shown
from pcycle_lab.decoding.table import MAX_PREAMBLE, Row, Table, node_name
from pcycle_lab.decoding.words import words
from pcycle_lab.formats.matching import NodeFinder
from pcycle_lab.formats.vocabulary import end_of
from pcycle_lab.model.failures import RiskGroup
from pcycle_lab.model.network import Arc, Network, span_key

_GROUP = {"group", "groups", "srlg", "srg", "risk", "duct", "conduit"}
_REMEDY = "Give rows under the header group,source,target."


def groups_of(table: Table, network: Network) -> tuple[RiskGroup, ...]:
    """The spans of each group. Groups and spans come in the order of their first rows."""
    finder = NodeFinder(network)
    columns, rows = _columns_and_rows(table, finder)
    groups: dict[str, dict[Arc, None]] = {}
    for row in rows:
        where = table.where(row)
        group, *ends = (node_name(row.cell(column), where) for column in columns)
        if not (group and all(ends)):
            text = shown(" ".join(row.filled))
            raise Fault(where, f"{text} does not name a group and two nodes. {_REMEDY}")
        source, target = (finder.require(name, where) for name in ends)
        if (source, target) not in network.arc_index:
            raise Fault(where, f"No span joins {source} and {target}. Correct the row.")
        groups.setdefault(group, {})[span_key(source, target)] = None
    if not groups:
        raise Fault("", f"The file holds no groups. {_REMEDY}")
    return tuple(RiskGroup(name, tuple(spans)) for name, spans in groups.items())


def _columns_and_rows(table: Table, finder: NodeFinder) -> tuple[list[int], list[Row]]:
    """The columns of the group and of the two ends, and the rows of data."""
    for index, header in enumerate(table.rows[:MAX_PREAMBLE]):
        if sum(bool(finder.find(cell)) for cell in header.cells) >= 2:
            break  # The data has begun.
        if columns := _named_columns(header):
            rows = [row for row in table.rows[index + 1 :] if row.cells != header.cells]
            _require_width(table, rows, header.width)
            return columns, _without_totals(rows)
    _require_width(table, table.rows, 3)
    return [0, 1, 2], table.rows


def _named_columns(header: Row) -> list[int] | None:
    roles = ["group" if _GROUP & set(words(name)) else end_of(name) for name in header.cells]
    wanted = ("group", "source", "target")
    if all(roles.count(role) == 1 for role in wanted):
        return [roles.index(role) for role in wanted]
    return None


def _require_width(table: Table, rows: list[Row], width: int) -> None:
    for row in rows:
        if row.width > width:
            raise Fault(table.where(row), f"The row has {row.width} fields, not {width}. {_REMEDY}")


def _without_totals(rows: list[Row]) -> list[Row]:
    return rows[:-1] if rows and rows[-1].is_total and len(rows[-1].filled) < 3 else rows
