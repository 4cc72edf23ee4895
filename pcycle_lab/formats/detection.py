"""Recognising a file by its content, and handing it to its reader."""

import re
from pathlib import Path

from pcycle_lab.decoding.faults import Fault, UnclearTable, shown
from pcycle_lab.decoding.json_tree import parse_json
from pcycle_lab.decoding.text import decode, read_bytes
from pcycle_lab.decoding.workbook import is_workbook, read_sheets
from pcycle_lab.decoding.xml_tree import parse_xml
from pcycle_lab.formats.contents import ReadOptions, Request, Role
from pcycle_lab.formats.draft import Draft
from pcycle_lab.formats.graphs.dimacs import is_dimacs, read_dimacs
from pcycle_lab.formats.graphs.gml import is_gml, read_gml
from pcycle_lab.formats.graphs.gnpy_json import gnpy_topology, read_gnpy_json
from pcycle_lab.formats.graphs.gnpy_requests import gnpy_services, read_gnpy_requests
from pcycle_lab.formats.graphs.gnpy_sheets import read_gnpy_sheets
from pcycle_lab.formats.graphs.graphml import read_graphml
from pcycle_lab.formats.graphs.net2plan import is_net2plan, read_net2plan
from pcycle_lab.formats.graphs.node_link import read_json_graph
from pcycle_lab.formats.graphs.repetita import is_repetita, read_repetita
from pcycle_lab.formats.graphs.sndlib import is_sndlib_native, read_sndlib_native, read_sndlib_xml
from pcycle_lab.formats.graphs.xml_links import find_topology, read_xml_links
from pcycle_lab.formats.program_text import language_of, may_hold_lengths
from pcycle_lab.formats.tables.json_tables import table_in
from pcycle_lab.formats.tables.reading import read_table
from pcycle_lab.formats.tables.sheets import read_workbook
from pcycle_lab.formats.tables.text_tables import read_text_table

_XML = re.compile(r"\s*+<[?!\w]")  # Matches "<graphml"
# Matches "<1,2,80>"
_NO_TAG = re.compile(r"\s*+<([^<>=\n]*,|\w+ [\w ]*\w>)")  # OPL's <1,2,80>, or <NUMBER OF NODES>
# Matches '{"nodes": []}'
_JSON = re.compile(r'(?:\s*+//.*+)*+\s*+(\{\s*+(["\'/#}]|$)|\[\s*+(\{|\]|\[[^\]]*+\]\s*+[,\]]))')


def read_draft(path: Path, role: Role | None, options: ReadOptions) -> Draft:
    """What the file holds. ``role`` is what it is wanted for, or None to find that out."""
    request = Request(role, options, path.stem)
    data = read_bytes(path)
    if is_workbook(data):
        sheets = read_sheets(data)
        return read_gnpy_sheets(sheets, role, options.decimal) or read_workbook(sheets, request)
    notes: list[str] = []
    draft = _read_text(decode(data, options.encoding, notes), request)
    draft.notes[:0] = notes
    return draft


def _read_text(text: str, request: Request) -> Draft:
    if _XML.match(text) and not _NO_TAG.match(text):
        return _read_xml(text, request.options)
    if _JSON.match(text):
        return _read_json(text, request)
    if is_sndlib_native(text):
        return read_sndlib_native(text)
    if is_gml(text):
        return read_gml(text, request.options)
    if is_repetita(text):
        return read_repetita(text, request.options)
    if is_dimacs(text):
        return read_dimacs(text, request.options)
    return _read_text_table(text, request)


def _read_text_table(text: str, request: Request) -> Draft:
    """A program that only wraps one plain table is read as that table. Any other is named."""
    language = language_of(text)
    refusal = f"This seems to be {language}, which is never run or interpreted."
    try:
        draft = read_text_table(text, request)
    except Fault as fault:
        if language:
            raise UnclearTable(fault.where, refusal) from None
        raise
    if language and "length" in draft.columns and not may_hold_lengths(text, language):
        raise UnclearTable("", refusal)
    return draft


def _read_json(text: str, request: Request) -> Draft:
    document = parse_json(text)
    if isinstance(document, dict) and (topology := gnpy_topology(document)):
        return read_gnpy_json(topology)
    if isinstance(document, dict) and (services := gnpy_services(document)):
        return read_gnpy_requests(services)
    if draft := read_json_graph(document, request.options):
        return draft
    if table := table_in(document, request.options):
        return read_table(table, request)
    raise UnclearTable(
        "", "This JSON has no 'links' or 'edges', and is no GNPy or Cytoscape graph and no table."
    )


def _read_xml(text: str, options: ReadOptions) -> Draft:
    if re.match(r"\s*+<(!doctype )?html", text, re.IGNORECASE):  # Matches "<!DOCTYPE html"
        raise Fault("", "This is a web page. Download the raw file that it shows.")
    root = parse_xml(text)
    if root.tag == "graphml":
        return read_graphml(root, options)
    if root.all("networkStructure") or (root.all("demands") and not root.descendants("link")):
        return read_sndlib_xml(root)
    if root.tag == "network" and is_net2plan(root):
        return read_net2plan(root)
    if topology := find_topology(root):
        return read_xml_links(root, topology, options)
    raise UnclearTable(
        root.where,
        f"XML that starts with {shown(root.tag)} is not known, and lists no nodes and links.",
    )
