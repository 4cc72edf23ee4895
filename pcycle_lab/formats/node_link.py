"""networkx node-link JSON, and the variety of it that TopoHub publishes."""

from typing import Any

from pcycle_lab.formats.attributes import Edge, Node, add_edges, add_nodes, as_text, label_of
from pcycle_lab.formats.coordinates import Axes, are_degrees
from pcycle_lab.formats.draft import Draft
from pcycle_lab.formats.faults import Fault
from pcycle_lab.formats.json_tree import member, objects
from pcycle_lab.formats.numerals import is_whole, plain_number

_ENDS = (("source", "target"), ("from", "to"), ("src", "dst"), ("source", "destination"))


def is_node_link(document: dict[str, Any]) -> bool:
    return "links" in document or "edges" in document


def read_node_link(document: dict[str, Any], decimal: str | None) -> Draft:
    if document.get("links") and document.get("edges"):
        raise Fault("", "The file has both 'links' and 'edges'. Keep one.")
    listed = objects(
        document, "links" if document.get("links") or "edges" not in document else "edges"
    )
    edges = [Edge(*_ends(item, where), item, where) for where, item in listed]
    draft = Draft("node-link JSON", multigraph=document.get("multigraph") is True)
    draft.ordered = "nodes" in document
    nodes = _nodes(document, edges)
    add_nodes(draft, nodes)
    if _ends_are_indexes(edges, nodes):
        draft.notes.append("Links name their nodes by position in the list of nodes.")
        edges = [
            edge._replace(source=nodes[int(edge.source)].id, target=nodes[int(edge.target)].id)
            for edge in edges
        ]
    graph = member(document, "graph")
    add_edges(draft, edges, graph, decimal)
    if any("ecmp_fwd" in edge.attributes for edge in edges):
        _vet_topohub_lengths(draft)
    _add_demands(draft, document)
    return draft


def _ends(item: dict[str, Any], where: str) -> tuple[str, str]:
    for source, target in _ENDS:
        if source in item and target in item:
            return as_text(item[source]), as_text(item[target])
    raise Fault(where, "This has no 'source' and 'target'. Add them.")


def _nodes(document: dict[str, Any], edges: list[Edge]) -> list[Node]:
    listed = document.get("nodes")
    if listed is None:
        listed = list(dict.fromkeys(node for edge in edges for node in edge[:2]))
    if isinstance(listed, list):
        listed = [item if isinstance(item, dict) else {"id": item} for item in listed]
    nodes = []
    for index, (where, item) in enumerate(objects({"nodes": listed}, "nodes")):
        label = label_of(item)
        nodes.append(Node(as_text(item.get("id", label or index)), label, item, where))
    if all(is_whole(node.id) for node in nodes):
        return nodes
    return [node._replace(label="") for node in nodes]  # Ids that are words are the names.


def _ends_are_indexes(edges: list[Edge], nodes: list[Node]) -> bool:
    """networkx 1 and D3 refer to nodes by their place in the list."""
    ends = {node for edge in edges for node in edge[:2]}
    ids, places = {node.id for node in nodes}, set(map(str, range(len(nodes))))
    return not ends <= ids and (ends == places or (ends <= places and ids.isdisjoint(places)))


def _vet_topohub_lengths(draft: Draft) -> None:
    """TopoHub's ``dist`` comes from the coordinates, whether or not they are degrees."""
    lengths = {(link.source, link.target): link.value for link in draft.links}
    draft.notes = [note for note in draft.notes if not note.startswith("Lengths are")]
    if are_degrees(Axes.USUALLY_DEGREES, draft.positions, lengths):
        draft.axes = Axes.DEGREES
        draft.notes.append("Lengths are TopoHub's, from the nodes' coordinates.")
    else:
        draft.axes = Axes.DRAWING
        draft.links = [link._replace(value=None) for link in draft.links]


def _add_demands(draft: Draft, document: dict[str, Any]) -> None:
    """Demands as TopoHub nests them, ``{source: {target: volume}}``."""
    demands = member(document, "graph", "demands")
    for source in demands:
        for target, volume in member(demands, source).items():
            where = f"graph.demands.{source}.{target}"[:80]
            draft.add_demand(str(source), str(target), plain_number(volume, where, "volume"), where)
