"""Ends, lengths and positions from the free-form attributes of a graph's nodes and edges."""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple

from pcycle_lab.decoding.faults import Fault, shown
from pcycle_lab.decoding.numerals import (
    Numbers,
    as_text,
    is_missing,
    plain_number,
    rough_value,
    split_unit,
)
from pcycle_lab.decoding.words import KM_PER_UNIT, key, mentions_length, words
from pcycle_lab.errors import some
from pcycle_lab.formats.contents import ReadOptions
from pcycle_lab.formats.coordinates import Axes
from pcycle_lab.formats.draft import Draft
from pcycle_lab.formats.fields import (
    ENDS_KEY,
    Field,
    choose_length,
    find_name,
    length_unit,
    named_ends,
    note_unused,
)
from pcycle_lab.formats.finishing import LONGEST_PLAUSIBLE_KM
from pcycle_lab.formats.vocabulary import LATITUDE, LONGITUDE, end_of, length_name
from pcycle_lab.model.network import Position

Attributes = Mapping[str, Any]

_UNIT_OF = re.compile(r"(length|distance|dist|weight)units?")  # Matches "lengthunit"
_BARE_UNIT = ("unit", "units")
_MOST_ATTRIBUTES = 50  # that are looked at; those named like a length come first
_STRUCTURE = ("id", "key")  # numbers that only identify an edge


class GivenNode(NamedTuple):
    """A node as a file gives it. ``label`` is empty if the id is its name."""

    id: str
    label: str
    attributes: Attributes
    where: str


class Edge(NamedTuple):
    """An edge as a file gives it, between two node ids."""

    source: str
    target: str
    attributes: Attributes
    where: str


def edge_from(attributes: Attributes, where: str, options: ReadOptions) -> Edge:
    """The edge whose ends are among its attributes, under the usual names or the user's."""
    names = list(attributes)
    if options.end_columns:
        source, target = (find_name(names, wanted) for wanted in options.end_columns)
    elif "source" in names and "target" in names:
        source, target = names.index("source"), names.index("target")
    else:
        source, target = named_ends(names) or (None, None)
    if source is None or target is None:
        first, second = map(shown, options.end_columns or ("source", "target"))
        raise Fault(where, f"This has no {first} and {second}. Name the ends in {ENDS_KEY}.")
    others = dict(attributes)
    return Edge(
        as_text(others.pop(names[source])), as_text(others.pop(names[target])), others, where
    )


def add_nodes(draft: Draft, nodes: Sequence[GivenNode]) -> None:
    """Add nodes at their longitude and latitude or, if none has these, where they are drawn."""
    positions = [degrees_of(node.attributes, node.where) for node in nodes]
    if any(positions):
        draft.axes = Axes.DEGREES
    else:
        positions = [_drawn_position(node.attributes) for node in nodes]
    for node, position in zip(nodes, positions, strict=True):
        draft.add_node(node.id, node.where, node.label, position)
    draft.sort_by_numeric_id()


def add_edges(
    draft: Draft,
    edges: Sequence[Edge],
    graph: Attributes,
    options: ReadOptions,
    not_lengths: Collection[str] = (),
) -> None:
    """Add edges, with lengths from the attribute that the user names or that surely holds them.

    ``graph`` holds the attributes of the whole graph, which may state the unit. ``not_lengths``
    are attributes that the format gives another meaning.
    """
    fields = _fields(edges, options.length_column)
    allowed = [f for f in fields if options.length_column or f.name not in not_lengths]
    chosen = choose_length(allowed, options.length_column, "")
    lengths: Sequence[float | None] = [None] * len(edges)
    if chosen:
        _require_clear_unit(chosen, fields, edges, graph)
        lengths = _lengths(draft, chosen, edges, graph, options.decimal)
        _note_rivals(draft, [field for field in fields if field is not chosen])
    else:
        note_unused(draft, [field for field in fields if _may_measure(field)])
    for edge, length in zip(edges, lengths, strict=True):
        draft.add_link(edge.source, edge.target, length, edge.where)


def stated_unit(attributes: Attributes, where: str, of: str = "length") -> float | None:
    """The km in the unit that an attribute such as ``length_units`` gives the attribute ``of``."""
    return _named_unit(attributes, where, of) or _bare_unit(attributes)


def degrees_of(attributes: Attributes, where: str) -> Position | None:
    """The longitude and latitude, if the attributes have both."""
    longitude, latitude = (
        next((value for name, value in attributes.items() if key(name) in axis), None)
        for axis in (LONGITUDE, LATITUDE)
    )
    if not (_given(longitude) and _given(latitude)):
        return None
    return plain_number(longitude, where, "longitude"), plain_number(latitude, where, "latitude")


def label_of(attributes: Attributes) -> str:
    """The first of a node's label, name and city that is given, or nothing."""
    by_key = {key(name): value for name, value in attributes.items()}
    values = (by_key.get(name) for name in ("label", "name", "city"))
    return next((as_text(v) for v in values if isinstance(v, str | int | float) and v != ""), "")


def _fields(edges: Sequence[Edge], wanted: str | None) -> list[Field]:
    given = {name for edge in edges for name, value in edge.attributes.items() if _given(value)}
    names = sorted(given, key=lambda name: (name != wanted, length_name(name) is None, name))
    return [
        Field(name, [as_text(edge.attributes.get(name)) for edge in edges])
        for name in names[:_MOST_ATTRIBUTES]
    ]


def _may_measure(field: Field) -> bool:
    return field.is_quantity and field.name not in _STRUCTURE and end_of(field.name) is None


def _require_clear_unit(
    length: Field, fields: list[Field], edges: Sequence[Edge], graph: Attributes
) -> None:
    """Refuse a bare ``unit`` of m or ft that may as well be that of a speed or a height."""
    others = [
        f.name for f in fields if f is not length and not length_name(f.name) and _may_measure(f)
    ]
    if not others or _is_too_long_for_km(length) or length_unit(length):
        return
    for edge, cell in zip(edges, length.cells, strict=True):
        if not _rests_on_small_bare_unit(edge, cell, length.name, graph):
            continue
        rival = _quantity_before_unit(edge.attributes, [length.name, *others]) or others[0]
        if rival != length.name:
            raise Fault(
                edge.where,
                f"The attribute 'unit' may be that of {length} or of {shown(rival)}. Rename it to "
                "length_unit if it is that of the lengths, and otherwise remove it.",
            )


def _is_too_long_for_km(length: Field) -> bool:
    return any((rough_value(cell) or 0) > LONGEST_PLAUSIBLE_KM for cell in length.cells)


def _rests_on_small_bare_unit(edge: Edge, cell: str, name: str, graph: Attributes) -> bool:
    """Whether the length ``cell`` has no unit but a bare ``unit`` that is less than a km."""
    holder = edge.attributes if _bare_unit(edge.attributes) else graph
    if any(_named_unit(each, edge.where, name) for each in (edge.attributes, holder)):
        return False
    km_per_unit = _bare_unit(holder) or 1
    return km_per_unit < 1 and not split_unit(cell)[1]


def _quantity_before_unit(attributes: Attributes, quantities: list[str]) -> str | None:
    """The last of the ``quantities`` that comes before a bare ``unit``, if there are both."""
    last = None
    for name in attributes:
        if key(name) in _BARE_UNIT:
            return last
        if name in quantities:
            last = name
    return None


def _lengths(
    draft: Draft, field: Field, edges: Sequence[Edge], graph: Attributes, decimal: str | None
) -> list[float | None]:
    """Each edge's length in km. A unit in the value comes first, and one of the graph last."""
    places = [edge.where for edge in edges]
    numbers = Numbers(zip(field.cells, places, strict=True), decimal, draft.notes)
    named_unit = length_unit(field)
    shared_unit = named_unit or stated_unit(graph, "", field.name)
    lengths = []
    for edge, cell in zip(edges, field.cells, strict=True):
        text, unit = split_unit(cell)
        unit = unit or named_unit or stated_unit(edge.attributes, edge.where, field.name)
        lengths.append(draft.in_km(numbers.read(text, edge.where, "length"), unit or shared_unit))
    draft.columns["length"] = field.name
    _note_choice(draft, field, lengths)
    return lengths


def _note_choice(draft: Draft, field: Field, lengths: list[float | None]) -> None:
    if set(lengths) - {None, 0, 1}:
        how = "in the unit stated" if draft.unit_stated else "read as km"
        draft.notes.append(f"Lengths are the attribute {field}, {how}.")


def _note_rivals(draft: Draft, others: list[Field]) -> None:
    rivals = [
        str(field)
        for field in others
        if (length_name(field.name) or mentions_length(field.name)) and field.has_numbers
    ]
    if rivals:
        draft.notes.append(f"Not used as lengths: {some(rivals, 4)}.")


def _named_unit(attributes: Attributes, where: str, of: str) -> float | None:
    for name, value in attributes.items():
        subject = _UNIT_OF.fullmatch(key(name))
        if subject and _given(value) and (subject[1] != "weight" or "weight" in words(of)):
            if key(str(value)) not in KM_PER_UNIT:
                raise Fault(where, f"The length unit {shown(value)} is unknown. Use km, m or mi.")
            return KM_PER_UNIT[key(str(value))]
    return None


def _bare_unit(attributes: Attributes) -> float | None:
    """A bare ``unit`` may belong to a capacity, where M means mega."""
    values = (str(value) for name, value in attributes.items() if key(name) in _BARE_UNIT)
    return next((KM_PER_UNIT.get(value.lower()) for value in values if value != "M"), None)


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
