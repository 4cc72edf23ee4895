"""SNDlib networks and demand matrices, native and XML."""

import re
from collections.abc import Iterator

from pcycle_lab.decoding.faults import Fault, shown
from pcycle_lab.decoding.numerals import plain_number
from pcycle_lab.decoding.text import clean_name, numbered_lines
from pcycle_lab.decoding.xml_tree import Element
from pcycle_lab.formats.coordinates import Axes
from pcycle_lab.formats.draft import Draft

# Matches "LINKS ("
_START = re.compile(r"^[ \t]*+(\?SNDlib|(NODES|LINKS|DEMANDS)[ \t]*+\([ \t]*+$)", re.MULTILINE)
_SECTION = re.compile(r"([A-Z_-]+) ?\( ?(\))?")  # Matches "NODES ("
# Matches "Paris ( 2.35 48.85 )"
_NODE = re.compile(r"([^\s()]+)(?: ?\( ?([^\s(),]+),? ([^\s()]+) ?\)[^()]*+)?(?: ?\( ?\))*+")
_PAIR = re.compile(r"[^\s()]+ ?\( ?([^\s()]+) ([^\s()]+) ?\) ?(.*)")  # Matches "L1 ( A B ) 0 0"
_MULTIPLIED = "Each demand's value is multiplied by its routing unit."


def is_sndlib_native(text: str) -> bool:
    """Whether the text has the format's first line, or opens one of its sections."""
    return bool(_START.search(text, 0, 200_000))


def read_sndlib_native(text: str) -> Draft:
    """The nodes, links and demands. A file of demands alone need not declare its nodes."""
    # Matches "?SNDlib native format; type: network"
    kind = re.match(r"\s*\?SNDlib[^\n]{0,40}type: *(\w+)", text)
    if kind and kind[1] != "network":
        raise Fault("line 1", f"This is an SNDlib {kind[1]} file. Give the network file.")
    draft = Draft("SNDlib native", Axes.USUALLY_DEGREES, multigraph=True)
    entries = list(_entries(text))
    declares_nodes = any(section == "NODES" for section, _, _ in entries)
    draft.ordered = declares_nodes
    for section, line, where in entries:
        if section == "NODES":
            node, x, y = _fields(_NODE, line, where, "name ( longitude latitude )")
            position = (plain_number(x, where, "x"), plain_number(y, where, "y")) if x else None
            draft.add_node(node, where, position=position)
            continue
        source, target, rest = _fields(_PAIR, line, where, "id ( source target ) ...")
        if not declares_nodes:
            draft.mention((source, target), where)
        if section == "LINKS":
            draft.add_link(source, target, None, where)
        elif len(values := rest.split()) == 3:
            draft.add_demand(source, target, _volume(draft, values[0], values[1], where), where)
        else:
            raise Fault(where, "A demand needs a routing unit, a value and a path limit. Give all.")
    return draft


def read_sndlib_xml(root: Element) -> Draft:
    """As :func:`read_sndlib_native`, for the XML form."""
    draft = Draft("SNDlib XML", Axes.USUALLY_DEGREES, multigraph=True)
    for nodes in root.all("networkStructure", "nodes"):
        if nodes.attributes.get("coordinatesType", "geographical") != "geographical":
            draft.axes = Axes.DRAWING
        for node in nodes.all("node"):
            position = None
            for point in node.all("coordinates"):
                x, y = (plain_number(point.child_text(axis), point.where, axis) for axis in "xy")
                position = x, y
            draft.add_node(clean_name(node.require("id")), node.where, position=position)
    draft.ordered = bool(draft.labels)
    for link in root.all("networkStructure", "links", "link"):
        draft.add_link(*_ends(link), None, link.where)
    for demand in root.all("demands", "demand"):
        if not draft.ordered:
            draft.mention(_ends(demand), demand.where)
        unit = demand.child_text("routingUnit") or "1"
        volume = _volume(draft, unit, demand.require("demandValue"), demand.where)
        draft.add_demand(*_ends(demand), volume, demand.where)
    return draft


def _volume(draft: Draft, routing_unit: str, value: str, where: str) -> float:
    """A demand's value counts routing units."""
    unit = plain_number(routing_unit, where, "routing unit")
    if not unit > 0:
        raise Fault(where, f"The routing unit is {unit:g}. Give a number above 0, such as 1.")
    if unit != 1 and _MULTIPLIED not in draft.notes:
        draft.notes.append(_MULTIPLIED)
    return unit * plain_number(value, where, "volume")


def _ends(element: Element) -> tuple[str, str]:
    return clean_name(element.require("source")), clean_name(element.require("target"))


def _fields(pattern: re.Pattern[str], line: str, where: str, form: str) -> tuple[str, ...]:
    match = pattern.fullmatch(line)
    if not match:
        raise Fault(where, f"{shown(line)} is broken or cut short. Write it as: {form}")
    return match.groups()


def _entries(text: str) -> Iterator[tuple[str, str, str]]:
    """Each line of the node, link and demand sections, with its section and place."""
    section, opened_at, depth = "", "", 0
    for number, raw in numbered_lines(text):
        # Matches "A B # note"
        line, where = clean_name(re.sub(r"(^|\s)#.*", "", raw)), f"line {number}"
        if not line or line.startswith("?"):
            continue
        if depth == 0:
            if not (start := _SECTION.fullmatch(line)):
                raise Fault(where, f"{shown(line)} is outside any section. Move or remove it.")
            section, opened_at, depth = start[1], where, 0 if start[2] else 1
        elif section not in ("NODES", "LINKS", "DEMANDS"):
            depth += line.count("(") - line.count(")")
        elif line == ")":
            depth = 0
        else:
            yield section, line, where
    if depth:
        raise Fault(opened_at, f"{section} never closes: the file is cut short. Copy it again.")
