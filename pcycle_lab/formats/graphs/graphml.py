"""GraphML, as the Topology Zoo, networkx, igraph, Gephi and yEd write it."""

from typing import Any

from pcycle_lab.decoding.faults import Fault, require_at_most
from pcycle_lab.decoding.numerals import Exact
from pcycle_lab.decoding.xml_tree import Element
from pcycle_lab.formats.contents import ReadOptions
from pcycle_lab.formats.draft import Draft
from pcycle_lab.formats.graphs.attributes import Edge, GivenNode, add_edges, add_nodes, label_of

_MAX_DEFAULTS = 100  # Each is copied into every node or edge.


def read_graphml(root: Element, options: ReadOptions) -> Draft:
    """The one graph of the file. Nested graphs are flattened."""
    graphs = root.all("graph")
    if len(graphs) != 1:
        raise Fault("", f"The file holds {len(graphs)} graphs. Give exactly one.")
    graph, keys = graphs[0], _Keys(root)
    for hyperedge in graph.descendants("hyperedge"):
        raise Fault(hyperedge.where, "A hyperedge is not a span. Give edges between two nodes.")
    edges = [
        Edge(edge.require("source"), edge.require("target"), keys.values(edge), edge.where)
        for edge in graph.descendants("edge")
    ]
    linked = {node for edge in edges for node in edge[:2]}
    draft = Draft("GraphML", multigraph=True)
    add_nodes(
        draft,
        [
            _node(element, keys.values(element))
            for element in graph.descendants("node")
            if not element.all("graph") or element.require("id") in linked  # not a mere frame
        ],
    )
    add_edges(draft, edges, keys.values(graph), options)
    return draft


class _Keys:
    """The declared attributes: their names, types and defaults."""

    def __init__(self, root: Element) -> None:
        self.declared = {key.require("id"): key.attributes for key in root.all("key")}
        self.defaults = [
            (key.require("id"), key.attributes.get("for", "all"), default.text)
            for key in root.all("key")
            for default in key.all("default")
        ]
        require_at_most(len(self.defaults), _MAX_DEFAULTS, "attribute defaults")

    def values(self, element: Element) -> dict[str, Any]:
        """An element's attributes by their declared names, defaults included."""
        texts = {key: text for key, scope, text in self.defaults if scope in (element.tag, "all")}
        texts |= {data.require("key"): data.text for data in element.all("data")}
        values: dict[str, Any] = {}
        for key, text in texts.items():
            declared = self.declared.get(key, {})
            numeric = declared.get("attr.type", "string") != "string" and "," not in text
            values[declared.get("attr.name", key)] = Exact(text) if numeric else text
        return values


def _node(element: Element, attributes: dict[str, Any]) -> GivenNode:
    label = label_of(attributes)
    for data in element.all("data"):  # yEd keeps labels and positions in its own markup.
        label = label or next((e.text for e in data.descendants("NodeLabel") if e.text), "")
        for geometry in data.descendants("Geometry"):
            attributes.setdefault("graphics", geometry.attributes)
    return GivenNode(element.require("id"), label, attributes, element.where)
