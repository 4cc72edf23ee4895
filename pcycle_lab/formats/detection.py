"""Recognising a file by its content, and handing it to its reader."""

import re
from pathlib import Path
from typing import Any

from pcycle_lab.errors import InputError
from pcycle_lab.formats.attributes import as_text
from pcycle_lab.formats.contents import ReadOptions
from pcycle_lab.formats.delimited import records_table, split_text
from pcycle_lab.formats.draft import Draft
from pcycle_lab.formats.faults import MAX_COLUMNS, Fault, require_at_most, shown
from pcycle_lab.formats.gml import is_gml, read_gml
from pcycle_lab.formats.gnpy_json import gnpy_topology, read_gnpy_json
from pcycle_lab.formats.graphml import read_graphml
from pcycle_lab.formats.json_tree import parse_json
from pcycle_lab.formats.net2plan import is_net2plan, read_net2plan
from pcycle_lab.formats.node_link import is_node_link, read_node_link
from pcycle_lab.formats.sndlib import is_sndlib_native, read_sndlib_native, read_sndlib_xml
from pcycle_lab.formats.table import Role, Row, Table
from pcycle_lab.formats.tables import read_table, read_workbook
from pcycle_lab.formats.text import decode, read_bytes
from pcycle_lab.formats.workbook import is_workbook, read_sheets
from pcycle_lab.formats.xml_tree import parse_xml

_JSON = re.compile(r'(?:\s*+//.*+)*+\s*+(\{\s*+(["\'/#}]|$)|\[\s*+(\{|\]|\[[^\]]*+\]\s*+[,\]]))')


def read_draft(path: Path, role: Role | None, options: ReadOptions) -> Draft:
    if options.decimal not in (None, "point", "comma"):
        raise InputError(f"The decimal mark is {shown(options.decimal)}. Give point or comma.")
    data = read_bytes(path)
    if is_workbook(data):
        return read_workbook(read_sheets(data), role, options.decimal, path.stem)
    notes: list[str] = []
    draft = _read_text(decode(data, options.encoding, notes), role, options.decimal, path.stem)
    draft.notes[:0] = notes
    return draft


def _read_text(text: str, role: Role | None, decimal: str | None, file_name: str) -> Draft:
    if re.match(r"\s*+<[?!\w]", text):
        return _read_xml(text, decimal)
    if _JSON.match(text):
        document = parse_json(text)
        if isinstance(document, list):
            return read_table(_json_table(document), role, decimal, file_name)
        if topology := gnpy_topology(document):
            return read_gnpy_json(topology)
        if is_node_link(document):
            return read_node_link(document, decimal)
        raise Fault(
            "",
            "This JSON has no 'links', 'edges' or 'elements'. Give a node-link or GNPy topology.",
        )
    if is_sndlib_native(text):
        return read_sndlib_native(text)
    if is_gml(text):
        return read_gml(text, decimal)
    return read_table(split_text(text), role, decimal, file_name)


def _read_xml(text: str, decimal: str | None) -> Draft:
    if re.match(r"\s*+<(!doctype )?html", text, re.IGNORECASE):
        raise Fault("", "This is a web page. Download the raw file that it shows.")
    root = parse_xml(text)
    if root.tag == "graphml":
        return read_graphml(root, decimal)
    if root.all("networkStructure") or root.all("demands"):
        return read_sndlib_xml(root)
    if root.tag == "network" and is_net2plan(root):
        return read_net2plan(root)
    raise Fault(
        root.where,
        f"XML that starts with {shown(root.tag)} is not known. Give SNDlib, GraphML or Net2Plan.",
    )


def _json_table(items: list[Any]) -> Table:
    """A list of records or of rows."""
    if all(isinstance(item, dict) for item in items):
        return records_table(
            [(n, {name: as_text(v) for name, v in item.items()}) for n, item in enumerate(items, 1)]
        )
    if not all(isinstance(item, list) for item in items):
        raise Fault("", "This JSON list mixes rows with other values. Give only rows.")
    require_at_most(max(map(len, items)), MAX_COLUMNS, "columns")
    rows = (Row(number, list(map(as_text, item))) for number, item in enumerate(items, 1))
    return Table([row for row in rows if row.filled])
