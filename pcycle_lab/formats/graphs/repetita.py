"""REPETITA and DEFO topologies: a section ``NODES``, then a section ``EDGES``.

Edges name their nodes by position from 0. ``x`` and ``y`` are longitude and latitude, and
``weight`` is a routing metric. The demands, which have a file of their own, are an ordinary list.
"""

import re
from typing import NamedTuple

from pcycle_lab.decoding.faults import Fault, shown
from pcycle_lab.decoding.numerals import Exact, is_whole, plain_number
from pcycle_lab.decoding.text import numbered_lines
from pcycle_lab.errors import counted
from pcycle_lab.formats.contents import ReadOptions
from pcycle_lab.formats.coordinates import Axes
from pcycle_lab.formats.draft import Draft
from pcycle_lab.formats.graphs.attributes import Edge, add_edges, edge_from

# Matches "NODES 2\nlabel x y"
_START = re.compile(r"^NODES\b.*\n(?:#.*\n)*+\s*+label([ \t]+x[ \t]+y)?[ \t]*$", re.MULTILINE)
_EDGE_HEADER = re.compile(r"^label[ \t]+src[ \t]+dest\b", re.MULTILINE)  # Matches "label src dest"
_HEADING = re.compile(r"(NODES|EDGES)(?:\s+([0-9]{1,9}))?")  # Matches "EDGES 52"


class _Section(NamedTuple):
    """A heading's place and count, and the words of each line below it after the line's place."""

    where: str
    announced: str | None
    lines: list[tuple[str, list[str]]]


def is_repetita(text: str) -> bool:
    """Whether the text has the format's two headers."""
    return bool(_START.search(text, 0, 20_000) and _EDGE_HEADER.search(text))


def read_repetita(text: str, options: ReadOptions) -> Draft:
    """The nodes and edges. Lengths are great circles unless the user names a column."""
    sections = _sections(text)
    draft = Draft("REPETITA", Axes.DEGREES, multigraph=True)
    for index, (where, node) in enumerate(_records(sections, "NODES")):
        # A node at 0, 0 is one whose place is unknown.
        x, y = (plain_number(node.get(axis, 0), where, axis) for axis in "xy")
        draft.add_node(str(index), where, node.get("label", ""), (x, y))
    edges = [edge_from(edge, where, options) for where, edge in _records(sections, "EDGES")]
    add_edges(draft, _by_position(edges, draft), {}, options, not_lengths={"weight"})
    return draft


def _sections(text: str) -> dict[str, _Section]:
    sections: dict[str, _Section] = {}
    current = None
    for number, raw in numbered_lines(text):
        line, where = raw.partition("#")[0].strip(), f"line {number}"
        heading = _HEADING.fullmatch(line)
        if heading and heading[1] not in sections:
            current = sections[heading[1]] = _Section(where, heading[2], [])
        elif line and current:
            current.lines.append((where, line.split()))
    return sections


def _records(sections: dict[str, _Section], name: str) -> list[tuple[str, dict[str, str]]]:
    """Each line of a section under the names of its header, after the line's place."""
    if name not in sections or not sections[name].lines:
        raise Fault("", f"The section {name} is missing. Copy the file again if it is cut short.")
    section = sections[name]
    (_, header), *lines = section.lines
    for where, cells in lines:
        if len(cells) != len(header):
            raise Fault(
                where,
                f"{shown(' '.join(cells))} does not have the {len(header)} fields of its header. "
                "Correct it, or copy the file again if it is cut short.",
            )
    if section.announced and int(section.announced) != len(lines):
        raise Fault(
            section.where,
            f"{name} announces {section.announced}, but has {counted(len(lines), 'row')}. Copy the "
            "file again if it is cut short, or correct the count.",
        )
    return [(where, dict(zip(header, map(Exact, cells), strict=True))) for where, cells in lines]


def _by_position(edges: list[Edge], draft: Draft) -> list[Edge]:
    """Some programs write the nodes' labels in place of their positions."""
    if all(is_whole(edge.source) and is_whole(edge.target) for edge in edges):
        return edges
    ids = {label: node for node, label in draft.labels.items()}
    return [
        edge._replace(
            source=ids.get(edge.source, edge.source), target=ids.get(edge.target, edge.target)
        )
        for edge in edges
    ]
