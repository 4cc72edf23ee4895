"""XML that lists ``node`` and ``link`` elements: GEXF, and the optical network simulators.

WDMSim, FlexGridSim and ONS keep their fibres in an element ``physical-topology``, beside a
virtual topology and traffic settings that are not read.
"""

from typing import Any

from pcycle_lab.decoding.faults import Fault
from pcycle_lab.decoding.xml_tree import Element
from pcycle_lab.formats.contents import ReadOptions
from pcycle_lab.formats.draft import Draft
from pcycle_lab.formats.graphs.attributes import (
    GivenNode,
    add_edges,
    add_nodes,
    edge_from,
    label_of,
)


def find_topology(root: Element) -> Element | None:
    """The element that holds the network's links, if the file has any."""
    physical = [root] if root.tag == "physical-topology" else root.descendants("physical-topology")
    if len(physical) > 1:
        raise Fault(physical[1].where, "This is a second physical-topology. Give exactly one.")
    topology = physical[0] if physical else root
    return topology if _links(topology) and (physical or topology.descendants("node")) else None


def read_xml_links(root: Element, topology: Element, options: ReadOptions) -> Draft:
    """The nodes and links under ``topology``, which :func:`find_topology` found in ``root``."""
    lists = topology.descendants("links") + topology.descendants("edges")
    if len(lists) > 1:
        raise Fault(lists[1].where, "This is a second list of links. Keep only the fibres.")
    formats = {"physical-topology": "physical-topology XML", "gexf": "GEXF"}
    draft = Draft(formats.get(topology.tag, "XML"), multigraph=True)
    titles = _gexf_titles(root)
    nodes = []
    for element in topology.descendants("node"):
        attributes = _attributes(element, titles)
        nodes.append(
            GivenNode(
                element.require("id", "name"), label_of(attributes), attributes, element.where
            )
        )
    add_nodes(draft, nodes)
    edges = [edge_from(_attributes(link, titles), link.where, options) for link in _links(topology)]
    if not nodes:
        draft.ordered = False
        for edge in edges:
            draft.mention((edge.source, edge.target), edge.where)
    add_edges(draft, edges, topology.attributes, options)
    return draft


def _links(topology: Element) -> list[Element]:
    return topology.descendants("link") + topology.descendants("edge")


def _gexf_titles(root: Element) -> dict[tuple[str, str], str]:
    """GEXF numbers its attributes. This gives the title for each element's tag and number."""
    return {
        (group.attributes.get("class", ""), attribute.require("id")): attribute.require("title")
        for group in root.all("graph", "attributes")
        for attribute in group.all("attribute")
    }


def _attributes(element: Element, titles: dict[tuple[str, str], str]) -> dict[str, Any]:
    """An element's values, be they XML attributes, children that hold text, or GEXF's."""
    values: dict[str, Any] = {child.tag: child.text for child in element.children if child.text}
    values |= {name: value.strip() for name, value in element.attributes.items()}
    for entry in element.all("attvalues", "attvalue"):
        number = entry.require("for", "id")
        values[titles.get((element.tag, number), number)] = entry.require("value")
    for position in element.all("position"):
        values["position"] = position.attributes
    return values
