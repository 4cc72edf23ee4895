"""Which JSON is read as a table, where that depends on what its keys name."""

from typing import Any

from pcycle_lab.decoding.faults import UnclearTable, shown
from pcycle_lab.decoding.json_table import holds_columns, json_table
from pcycle_lab.decoding.table import Table
from pcycle_lab.formats.contents import ReadOptions
from pcycle_lab.formats.fields import find_name, named_ends


def table_in(document: Any, options: ReadOptions) -> Table | None:
    """The document as rows of cells, or None if it is no table."""
    if not isinstance(document, dict) or not document:
        return json_table(document)
    keys, parts = list(document), list(document.values())
    if holds_columns(document) and len(keys) > len(parts[0]) and not _name_ends(keys, options):
        raise UnclearTable(
            "",
            f"The keys, such as {shown(keys[0])}, may be links, nodes or columns. Give each link "
            "as an object with a source and a target.",
        )
    if table := json_table(document):
        return table
    are_records = all(isinstance(part, dict) and _name_ends([*part], options) for part in parts)
    return json_table(parts) if are_records else None  # The keys are then their ids.


def _name_ends(names: list[str], options: ReadOptions) -> bool:
    if options.end_columns and all(find_name(names, n) is not None for n in options.end_columns):
        return True
    return named_ends(names) is not None
