"""Lengths and positions from the free-form attributes of GML, GraphML and node-link JSON."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from pcycle_lab.errors import some
from pcycle_lab.formats.coordinates import Axes
from pcycle_lab.formats.draft import Draft
from pcycle_lab.formats.faults import Fault, shown
from pcycle_lab.formats.numerals import Exact, Numbers, is_missing, plain_number, split_unit
from pcycle_lab.formats.vocabulary import (
    KM_PER_UNIT,
    LATITUDE,
    LONGITUDE,
    best_length_name,
    key,
    length_name,
    mentions_length,
)
from pcycle_lab.network import Position

Attributes = Mapping[str, Any]

_LENGTH_UNIT = re.compile(r"(length|distance|dist|weight)units?")


class Node(NamedTuple):
    id: str
    label: str
    attributes: Attributes
    where: str


class Edge(NamedTuple):
    source: str
    target: str
    attributes: Attributes
    where: str


def add_nodes(draft: Draft, nodes: Sequence[Node]) -> None:
    """Add nodes at their longitude and latitude or, if none has these, where they are drawn."""
    positions = [degrees_of(node.attributes, node.where) for node in nodes]
    if any(positions):
        draft.axes = Axes.DEGREES
    else:
        positions = [_drawn_position(node.attributes) for node in nodes]
    for node, position in zip(nodes, positions, strict=True):
        draft.add_node(node.id, node.where, node.label, position)
    draft.sort_by_numeric_id()


def add_edges(draft: Draft, edges: Sequence[Edge], graph: Attributes, decimal: str | None) -> None:
    """Add edges, with lengths from the one attribute that most surely holds them."""
    names = {name for edge in edges for name, value in edge.attributes.items() if _given(value)}
    chosen = best_length_name(names)
    lengths: list[float | None] = [None] * len(edges)
    if chosen:
        cells = [(as_text(edge.attributes.get(chosen.name)), edge.where) for edge in edges]
        numbers = Numbers(cells, decimal, draft.notes)
        shared_unit = chosen.km_per_unit or stated_unit(graph, "")
        for index, (edge, (cell, where)) in enumerate(zip(edges, cells, strict=True)):
            text, unit = split_unit(cell)
            unit = unit or chosen.km_per_unit or stated_unit(edge.attributes, where) or shared_unit
            value = numbers.read(text, where, "length")
            lengths[index] = None if value is None else value * (unit or 1)
            draft.unit_stated |= unit is not None
        if set(lengths) - {None, 0, 1}:
            how = "in the unit stated" if draft.unit_stated else "read as km"
            draft.notes.append(f"Lengths are the attribute {shown(chosen.name)}, {how}.")
    unused = sorted(
        shown(name)
        for name in names
        if (length_name(name) or mentions_length(name)) and not _LENGTH_UNIT.fullmatch(key(name))
        if chosen is None or name != chosen.name
    )
    if unused:
        draft.notes.append(f"Not used as lengths: {some(unused, 4)}.")
    for edge, length in zip(edges, lengths, strict=True):
        draft.add_link(edge.source, edge.target, length, edge.where)


def stated_unit(attributes: Attributes, where: str) -> float | None:
    """The km in the unit that an attribute such as ``length_units`` names."""
    for name, value in attributes.items():
        if _LENGTH_UNIT.fullmatch(key(name)) and _given(value):
            if key(str(value)) not in KM_PER_UNIT:
                raise Fault(where, f"The length unit {shown(value)} is unknown. Use km, m or mi.")
            return KM_PER_UNIT[key(str(value))]
    # A bare "unit" may belong to a capacity, where M means mega.
    loose = (str(value) for name, value in attributes.items() if key(name) in ("unit", "units"))
    return next((KM_PER_UNIT.get(value.lower()) for value in loose if value != "M"), None)


def degrees_of(attributes: Attributes, where: str) -> Position | None:
    longitude, latitude = (
        next((value for name, value in attributes.items() if key(name) in axis), None)
        for axis in (LONGITUDE, LATITUDE)
    )
    if not (_given(longitude) and _given(latitude)):
        return None
    return plain_number(longitude, where, "longitude"), plain_number(latitude, where, "latitude")


def label_of(attributes: Attributes) -> str:
    by_key = {key(name): value for name, value in attributes.items()}
    values = (by_key.get(name) for name in ("label", "name", "city"))
    return next((as_text(v) for v in values if isinstance(v, str | int | float) and v != ""), "")


def as_text(value: Any) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Exact.of(value)
    if isinstance(value, Exact):
        return value
    return "" if value is None else str(value).strip()


def _given(value: Any) -> bool:
    return not is_missing(as_text(value))


def _drawn_position(attributes: Attributes) -> Position | None:
    """A position that only serves drawings, so a faulty one is passed over."""
    by_key = {key(name): value for name, value in attributes.items()}
    point = by_key.get("pos", by_key.get("position", by_key.get("graphics", by_key)))
    if isinstance(point, str):
        point = point[:200].strip("()[]! ").replace(",", " ").split()
    elif isinstance(point, Mapping):
        point = [point.get("x"), point.get("y")]
    if not isinstance(point, list) or len(point) < 2:
        return None
    try:
        return plain_number(point[0], "", "x"), plain_number(point[1], "", "y")
    except Fault:
        return None
