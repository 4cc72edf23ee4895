"""GNPy topologies in JSON. A span runs from ROADM to ROADM and sums the fibres between."""

import math
import re
from typing import Any

from pcycle_lab.decoding.faults import MAX_ITEMS, Fault, require_at_most, shown
from pcycle_lab.decoding.json_tree import member, objects
from pcycle_lab.decoding.numerals import as_text, plain_number
from pcycle_lab.decoding.words import key
from pcycle_lab.errors import some
from pcycle_lab.formats.coordinates import Axes
from pcycle_lab.formats.draft import Draft
from pcycle_lab.formats.graphs.attributes import degrees_of, stated_unit

SPAN_RULE = "Spans run from ROADM to ROADM and sum the fibres between."

_TYPES = {"roadm", "transceiver", "fiber", "ramanfiber", "edfa", "multibandamplifier", "fused"}

Item = dict[str, Any]


def gnpy_topology(document: Item) -> Item | None:
    """The topology, which the YANG form wraps in one more object."""
    topology = member(document, "gnpy-network-topology:topology") or document
    elements = topology.get("elements")
    if not isinstance(elements, list) or any(member(item, "data") for item in elements[:1]):
        return None  # Cytoscape has a list of elements too, each with its data.
    return topology


def gnpy_draft(format: str) -> Draft:
    """A draft without great circles: GNPy's examples give the points of a sketch as degrees."""
    return Draft(
        format,
        Axes.USUALLY_DEGREES,
        multigraph=True,
        unit_stated=True,
        great_circles=False,
        notes=[SPAN_RULE],
    )


def site_name(uid: str) -> str:
    """The site of an element such as ``roadm Brest`` or ``trx Brest``."""
    return re.sub(r"(?i)^(roadm|trx)[ _-]+", "", uid)  # Matches "roadm Paris"


def read_gnpy_json(topology: Item) -> Draft:
    """The sites of a topology, and the lines between them."""
    elements: dict[str, Item] = {}
    for where, element in objects(topology, "elements"):
        uid = as_text(element.get("uid"))
        if not uid or uid in elements:
            raise Fault(where, f"The uid {shown(uid)} is empty or used twice. Give each its own.")
        elements[uid] = element
    following = _connections(topology, elements)
    draft = gnpy_draft("GNPy JSON")
    if unknown := [shown(uid) for uid in elements if _type(elements[uid]) not in _TYPES]:
        draft.notes.append(f"Elements of unknown type are passed through: {some(unknown, 3)}.")
    _add_sites(draft, elements)
    _add_lines(draft, elements, following)
    return draft


def _add_lines(
    draft: Draft, elements: dict[str, Item], following: dict[str, dict[str, None]]
) -> None:
    """Follow each connection that leaves a site, and add a link if it reaches another."""
    dead_ends, steps = [], 0
    for site in draft.labels:
        for first in following[site]:
            chain = _follow(site, first, following, draft, elements)
            steps += len(chain)
            require_at_most(steps, MAX_ITEMS, "elements along the spans")
            fibres = [uid for uid in chain if _type(elements[uid]).endswith("fiber")]
            if chain[-1] in draft.labels:
                length_km = _total_km(fibres, elements, draft.notes)
                draft.add_link(site, chain[-1], length_km, _place(first))
            elif fibres:
                dead_ends.append(shown(chain[-1]))
    if dead_ends:
        draft.notes.append(f"Left out fibres that reach no ROADM, ending at {some(dead_ends, 3)}.")


def _of_type(elements: dict[str, Item], wanted: str) -> list[str]:
    return [uid for uid, element in elements.items() if _type(element) == wanted]


def _type(element: Item) -> str:
    return key(as_text(element.get("type")).lower())


def _place(uid: str) -> str:
    return f"element {shown(uid)}"


def _connections(topology: Item, elements: dict[str, Item]) -> dict[str, dict[str, None]]:
    following: dict[str, dict[str, None]] = {uid: {} for uid in elements}
    for where, connection in objects(topology, "connections"):
        start, end = (as_text(connection.get(name)) for name in ("from_node", "to_node"))
        for uid in (start, end):
            if uid not in elements:
                raise Fault(where, f"No element has the uid {shown(uid)}. Add or correct it.")
        following[start][end] = None
    return following


def _add_sites(draft: Draft, elements: dict[str, Item]) -> None:
    """The ROADMs or, on a line that has none, the transceivers."""
    sites = _of_type(elements, "roadm") or _of_type(elements, "transceiver")
    places = {uid: member(elements[uid], "metadata", "location") for uid in sites}
    cities = [as_text(place.get("city")) for place in places.values()]
    by_city = all(cities) and len(set(cities)) == len(cities)
    for uid, city in zip(sites, cities, strict=True):
        label = city if by_city else site_name(uid)
        draft.add_node(uid, _place(uid), label, degrees_of(places[uid], _place(uid)))


def _follow(
    site: str,
    first: str,
    following: dict[str, dict[str, None]],
    draft: Draft,
    elements: dict[str, Item],
) -> list[str]:
    """The elements from ``first`` to the next site, or to where the line ends."""
    chain, previous, current = {first: None}, site, first
    while current not in draft.labels and _type(elements[current]) != "transceiver":
        onward = [uid for uid in following[current] if uid != previous]
        if not onward:
            break
        if len(onward) > 1 or onward[0] in chain:
            raise Fault(
                _place(current),
                "The line branches or loops outside a ROADM. Correct the connections.",
            )
        previous, current = current, onward[0]
        chain[current] = None
    return list(chain)


def _total_km(fibres: list[str], elements: dict[str, Item], notes: list[str]) -> float | None:
    lengths = []
    for uid in fibres:
        params = member(elements[uid], "params")
        if params.get("length") is None:
            return None
        unit = stated_unit(params, _place(uid))
        if unit is None:
            notes.append("Fibres without length_units are read as km.")
        length = plain_number(params["length"], _place(uid), "length")
        if not 0 <= length < 1e100:
            raise Fault(_place(uid), f"The length is {length:g}. Give the fibre's real length.")
        lengths.append(length * (unit or 1))
    return math.fsum(lengths) if lengths else None
