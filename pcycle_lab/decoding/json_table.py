"""JSON that is a table: a list of records or of rows, or a frame as pandas writes it."""

from collections.abc import Iterable
from typing import Any

from pcycle_lab.decoding.delimited import records_table
from pcycle_lab.decoding.faults import MAX_COLUMNS, Fault, require_at_most
from pcycle_lab.decoding.numerals import as_text, is_whole
from pcycle_lab.decoding.table import Row, Table


def json_table(document: Any) -> Table | None:
    """The document as rows of cells, or None if it is no table."""
    if isinstance(document, list):
        return _from_list(document)
    if isinstance(document.get("columns"), list) and isinstance(document.get("data"), list):
        return _from_list([document["columns"], *document["data"]])
    parts = list(document.values())
    if len(parts) > 1 and all(isinstance(part, dict) for part in parts):
        return _from_nested(document)
    if holds_columns(document):
        return _from_list([list(document), *map(list, zip(*parts, strict=True))])
    lists = [name for name, part in document.items() if isinstance(part, list)]
    if len(lists) == 1:  # As in {"demands": […]}, where the name serves as a title.
        table = _from_list(document[lists[0]])
        table.comments.append(Row(0, lists))
        return table
    return None


def holds_columns(document: dict[str, Any]) -> bool:
    """Whether each of several keys has a plain list, and all the lists are as long."""
    parts = list(document.values())
    return len(parts) > 1 and all(map(_is_column, parts)) and len(set(map(len, parts))) == 1


def _is_column(part: Any) -> bool:
    return isinstance(part, list) and not any(isinstance(item, list | dict) for item in part)


def _from_nested(document: dict[str, dict[str, Any]]) -> Table | None:
    """A frame by columns, which is pandas' default, or by rows. A square one keeps its labels."""
    inner = list(next(iter(document.values())))
    if any(list(part) != inner or not _is_column([*part.values()]) for part in document.values()):
        return None
    if set(inner) == set(document):
        # pandas nests columns first and people rows, so only a symmetric matrix is clear.
        symmetric = all(document[a][b] == document[b][a] for a in inner for b in inner)
        return _from_columns(document, row_labels=inner) if symmetric else None
    if all(map(is_whole, inner)):
        return _from_columns(document, row_labels=map(str, range(len(inner))))
    return _from_list(list(document.values())) if all(map(is_whole, document)) else None


def _from_columns(columns: dict[str, dict[str, Any]], row_labels: Iterable[str]) -> Table:
    """A table of ``columns``, which list their rows in the same order, after one of labels."""
    rows = zip(row_labels, *(column.values() for column in columns.values()), strict=True)
    return _from_list([["", *columns], *map(list, rows)])


def _from_list(items: list[Any]) -> Table:
    if all(isinstance(item, dict) for item in items):
        records = ({name: as_text(value) for name, value in item.items()} for item in items)
        return records_table(list(enumerate(records, 1)))
    if not all(isinstance(item, list) for item in items):
        raise Fault("", "This JSON list mixes rows with other values. Give only rows.")
    require_at_most(max(map(len, items)), MAX_COLUMNS, "columns")
    rows = (Row(number, list(map(as_text, item))) for number, item in enumerate(items, 1))
    return Table([row for row in rows if row.filled])
