"""Graphs in JSON: networkx's node-link, adjacency and Cytoscape forms, and TopoHub's variety."""

import math
from collections.abc import Mapping
from typing import Any

from pcycle_lab.decoding.faults import Fault
from pcycle_lab.decoding.json_tree import member, objects
from pcycle_lab.decoding.numerals import as_text, is_whole, plain_number
from pcycle_lab.formats.contents import ReadOptions
from pcycle_lab.formats.coordinates import Axes, are_degrees
from pcycle_lab.formats.draft import Draft, GivenPair
from pcycle_lab.formats.graphs.attributes import (
    Edge,
    GivenNode,
    add_edges,
    add_nodes,
    edge_from,
    label_of,
)
from pcycle_lab.model.network import Position

Document = dict[str, Any]

_PARTS = ("nodes", "links", "edges", "graph", "multigraph")


def read_json_graph(document: Document | list[Any], options: ReadOptions) -> Draft | None:
    """The graph in a document, or in the one object that it wraps. None if there is none."""
    if isinstance(document, list):  # Cytoscape's elements may stand alone.
        wrapped_data = document and all(member(item, "data") for item in document)
        return read_json_graph({"elements": document}, options) if wrapped_data else None
    document = _spelt_small(document)
    if _is_node_link(document):
        return read_node_link(document, options)
    if elements := _cytoscape_elements(document):
        return read_node_link(_from_cytoscape(elements), options, "Cytoscape JSON")
    if isinstance(document.get("adjacency"), list) and "nodes" in document:
        return read_node_link(_from_adjacency(document), options, "adjacency JSON")
    if edges := _neighbours_as_edges(document):
        return read_node_link({"edges": edges}, options, "adjacency JSON")
    members = (_spelt_small(member(document, name)) for name in document)
    wrapped = list(filter(_is_node_link, members))
    return read_node_link(wrapped[0], options) if len(wrapped) == 1 else None


def read_node_link(
    document: Document, options: ReadOptions, format: str = "node-link JSON"
) -> Draft:
    """A document with ``links`` or ``edges``, and perhaps ``nodes``."""
    edges = [edge_from(item, where, options) for where, item in _listed_edges(document)]
    draft = Draft(format, multigraph=document.get("multigraph") is True)
    draft.ordered = "nodes" in document
    nodes = _nodes(document, edges)
    add_nodes(draft, nodes)
    if _ends_are_indexes(edges, nodes):
        draft.notes.append("Links name their nodes by position in the list of nodes.")
        edges = [
            edge._replace(source=nodes[int(edge.source)].id, target=nodes[int(edge.target)].id)
            for edge in edges
        ]
    add_edges(draft, edges, member(document, "graph"), options)
    if any("ecmp_fwd" in edge.attributes for edge in edges) and not options.length_column:
        _vet_topohub_lengths(draft)
    _add_demands(draft, document)
    return draft


def _spelt_small(document: Document) -> Document:
    """A graph whose parts are called ``Nodes`` and ``Links``, with those keys in small letters."""
    small = {name: name.lower() for name in document if name.lower() in _PARTS}
    parts = set(small.values())
    if len(parts) < len(small) or "nodes" not in parts or parts.isdisjoint(("links", "edges")):
        return document
    return {small.get(name, name): value for name, value in document.items()}


def _is_node_link(document: Document) -> bool:
    return "links" in document or "edges" in document


def _cytoscape_elements(document: Document) -> list[Document]:
    """Cytoscape keeps nodes and edges in two lists or in one, each with its ``data``."""
    if isinstance(document.get("elements"), list):
        listed = objects(document, "elements")
    else:
        groups = member(document, "elements")
        listed = [
            pair for name in ("nodes", "edges") if name in groups for pair in objects(groups, name)
        ]
    return [item for _, item in listed if member(item, "data")]


def _from_cytoscape(elements: list[Document]) -> Document:
    document: Document = {"nodes": [], "edges": [], "multigraph": True}
    for element in elements:
        data = member(element, "data")
        if "source" in data:
            document["edges"].append(data)
        else:
            document["nodes"].append({"position": element.get("position"), **data})
    return document


def _from_adjacency(document: Document) -> Document:
    """The ``adjacency`` holds, for each node in turn, an object for each neighbour."""
    nodes, adjacency = objects(document, "nodes"), document["adjacency"]
    if len(nodes) != len(adjacency):
        raise Fault("adjacency", "This needs one list for each node. Export the file again.")
    edges = [
        {**neighbour, "source": node.get("id"), "target": neighbour.get("id")}
        for (_, node), neighbours in zip(nodes, adjacency, strict=True)
        for _, neighbour in objects({"adjacency": neighbours}, "adjacency")
    ]
    return {**document, "edges": edges}


def _neighbours_as_edges(document: Document) -> list[Document]:
    """The edges of ``{node: {neighbour: attributes}}``, or none if the document is not that."""
    if not all(isinstance(neighbours, dict) for neighbours in document.values()):
        return []
    arcs = [(a, b, attributes) for a in document for b, attributes in document[a].items()]
    if not all(b in document and isinstance(attributes, dict) for _, b, attributes in arcs):
        return []
    return [{**attributes, "source": a, "target": b} for a, b, attributes in arcs]


def _listed_edges(document: Document) -> list[tuple[str, Document]]:
    if document.get("links") and document.get("edges"):
        raise Fault("", "The file has both 'links' and 'edges'. Keep one.")
    name = "links" if document.get("links") or "edges" not in document else "edges"
    listed = _by_id(document[name]) if name in document else None
    if isinstance(listed, list):
        listed = [_with_names(item) for item in listed]
    # Some writers wrap each edge's fields as Cytoscape does.
    return [(where, _unwrapped(item)) for where, item in objects({name: listed}, name)]


def _by_id(listed: Any) -> Any:
    """``{id: fields}`` as a list of objects. Anything else stays as it is."""
    if isinstance(listed, dict) and listed and all(isinstance(v, dict) for v in listed.values()):
        return [{"id": name, **fields} for name, fields in listed.items()]
    return listed


def _with_names(edge: Any) -> Any:
    """``[a, b]``, ``[a, b, weight]`` or ``[a, b, attributes]``, as networkx lists edges."""
    if not (isinstance(edge, list) and len(edge) in (2, 3)):
        return edge
    rest = edge[2] if len(edge) == 3 else {}
    attributes = rest if isinstance(rest, dict) else {"weight": rest}
    return {**attributes, "source": edge[0], "target": edge[1]}


def _unwrapped(item: Document) -> Document:
    return member(item, "data") if set(item) == {"data"} else item


def _nodes(document: Document, edges: list[Edge]) -> list[GivenNode]:
    nodes, listed = [], _listed_nodes(document, edges)
    id_key = _id_key([item for _, item in listed], edges)
    for index, (where, item) in enumerate(listed):
        label = label_of(item)
        nodes.append(GivenNode(as_text(item.get(id_key, label or index)), label, item, where))
    if all(is_whole(node.id) for node in nodes):
        return nodes
    return [node._replace(label="") for node in nodes]  # Ids that are words are the names.


def _id_key(nodes: list[Document], edges: list[Edge]) -> str:
    """``id``, unless the links refer to the nodes by ``Id`` or ``ID``."""
    ends = {node for edge in edges for node in (edge.source, edge.target)}
    fitting = (k for k in ("id", "Id", "ID") if ends <= {as_text(node.get(k)) for node in nodes})
    return next(fitting, "id")


def _listed_nodes(document: Document, edges: list[Edge]) -> list[tuple[str, Document]]:
    """The nodes as objects, even where the file gives only their ids, or nothing."""
    listed = _by_id(document.get("nodes"))
    if listed is None:
        listed = list(dict.fromkeys(node for edge in edges for node in (edge.source, edge.target)))
    if isinstance(listed, list):
        listed = [_unwrapped(item) if isinstance(item, dict) else {"id": item} for item in listed]
    return objects({"nodes": listed}, "nodes")


def _ends_are_indexes(edges: list[Edge], nodes: list[GivenNode]) -> bool:
    """networkx 1 and D3 refer to nodes by their place in the list."""
    ends = {node for edge in edges for node in (edge.source, edge.target)}
    ids, places = {node.id for node in nodes}, set(map(str, range(len(nodes))))
    return not ends <= ids and (ends == places or (ends <= places and ids.isdisjoint(places)))


def _vet_topohub_lengths(draft: Draft) -> None:
    """TopoHub's ``dist`` is a great circle, whether or not the coordinates are degrees.

    Only its Gabriel networks lie in a plane that is measured in km, and have straight lines.
    """
    lengths = {(link.source, link.target): link.value for link in draft.links}
    draft.notes = [note for note in draft.notes if not note.startswith("Lengths are")]
    if are_degrees(Axes.USUALLY_DEGREES, draft.positions, lengths):
        draft.axes = Axes.DEGREES
        draft.notes.append("Lengths are TopoHub's, from the nodes' coordinates.")
    elif all(_is_straight_line(link, draft.positions) for link in draft.links):
        draft.axes, draft.ties_by_length = Axes.DRAWING, False
        draft.notes.append("Lengths are TopoHub's, in km between points of a plane.")
    else:
        draft.axes = Axes.DRAWING
        draft.links = [link._replace(value=None) for link in draft.links]
        draft.columns.pop("length", None)


def _is_straight_line(link: GivenPair, positions: Mapping[str, Position]) -> bool:
    start, end = positions.get(link.source), positions.get(link.target)
    if start is None or end is None or link.value is None:
        return False
    return math.isclose(math.dist(start, end), link.value, abs_tol=0.03)  # All have two decimals.


def _add_demands(draft: Draft, document: Document) -> None:
    """Demands as TopoHub nests them, ``{source: {target: volume}}``."""
    demands = member(document, "graph", "demands")
    for source in demands:
        for target, volume in member(demands, source).items():
            where = f"graph.demands.{source}.{target}"[:80]
            draft.add_demand(str(source), str(target), plain_number(volume, where, "volume"), where)
