"""Net2Plan ``.n2p`` files: the first schema, without layers, and the later ones with them."""

import re

from pcycle_lab.decoding.faults import Fault, shown
from pcycle_lab.decoding.numerals import plain_number
from pcycle_lab.decoding.xml_tree import Element
from pcycle_lab.errors import counted
from pcycle_lab.formats.draft import Draft

# Matches "WDM layer"
_PHYSICAL = re.compile(r"wdm|optical|physical|fib(er|re)|\bo[mt]s\b", re.IGNORECASE)
_DEFAULT_NAME = re.compile(r"(node[ _-]?\d+)?", re.IGNORECASE)  # Matches "Node 3"


def is_net2plan(root: Element) -> bool:
    """Whether a root ``network`` has the children or the coordinates of either schema."""
    placed = any("xCoord" in node.attributes for node in root.all("node"))
    return placed or bool(root.all("physicalTopology") or root.all("layer"))


def read_net2plan(root: Element) -> Draft:
    """The fibres and the unicast demands. Lengths are always in km."""
    draft = Draft("Net2Plan", multigraph=True, unit_stated=True)
    virtual = _add_nodes(draft, root)
    layers = root.all("layer")
    if layers:
        physical = _physical_layer(root, layers)
        carrier = _traffic_layer(physical, layers)
        links, demands = physical.all("link"), carrier.all("demand")
        if len(layers) > 1:
            traffic = f" and demands from {_name(carrier)}" if demands else ""
            draft.notes.append(
                f"Of {len(layers)} layers, spans come from {_name(physical)}{traffic}."
            )
    else:
        links, demands = root.all("physicalTopology", "link"), root.all("demandSet", "demandEntry")
    for link in links:
        ends = link.require("originNodeId"), link.require("destinationNodeId")
        length = link.attributes.get("lengthInKm", link.attributes.get("linkLengthInKm"))
        if virtual.isdisjoint(ends):
            length_km = None if length is None else plain_number(length, link.where, "length")
            draft.add_link(*ends, length_km, link.where)
    left_out = len(root.all("layer", "multicastDemand"))
    for demand in demands:
        ends = demand.require("ingressNodeId"), demand.require("egressNodeId")
        volume = demand.require("offeredTraffic", "offeredTrafficInErlangs")
        if virtual.isdisjoint(ends):
            draft.add_demand(*ends, plain_number(volume, demand.where, "volume"), demand.where)
        else:
            left_out += 1
    if left_out:
        draft.notes.append(f"Left out {counted(left_out, 'multicast or anycast demand')}.")
    return draft


def _add_nodes(draft: Draft, root: Element) -> set[str]:
    """Add the real nodes, and return the ids of those that only model anycast."""
    virtual, names = set(), []
    first_schema = root.all("physicalTopology", "node")
    for index, node in enumerate(first_schema or root.all("node")):
        node_id = str(index) if first_schema else node.attributes.get("id", str(index))
        if any("INDICATIONVIRTUAL" in tag.attributes.get("value", "") for tag in node.all("tag")):
            virtual.add(node_id)
            continue
        x, y = (
            plain_number(node.attributes.get(axis, 0), node.where, axis)
            for axis in ("xCoord", "yCoord")
        )
        names.append(node.attributes.get("name", "").strip())
        draft.add_node(node_id, node.where, names[-1], (x, y))
    draft.anonymous = all(map(_DEFAULT_NAME.fullmatch, names))
    return virtual


def _physical_layer(root: Element, layers: list[Element]) -> Element:
    """The layer of fibres: one that no other carries, else the one named so."""
    linked = [layer for layer in layers if layer.all("link")]
    candidates = _lowest_layers(root, linked) or linked
    candidates = [layer for layer in candidates if _PHYSICAL.search(_name(layer))] or candidates
    if len(candidates) > 1:
        raise Fault(
            candidates[1].where,
            f"Layers {_name(candidates[0])} and {_name(candidates[1])} may both hold the fibres. "
            "Name that layer WDM, or remove the other.",
        )
    return (candidates or layers)[0]


def _lowest_layers(root: Element, layers: list[Element]) -> list[Element]:
    """The layers whose links are not demands of another layer."""
    upper_layers, upper_links = set(), set()
    for coupling in root.all("layerCouplingDemand"):
        # Where a coupling names its layer, link ids are unique only within a layer.
        if "upperLayerId" in coupling.attributes:
            upper_layers.add(coupling.attributes["upperLayerId"])
        else:
            upper_links.add(coupling.attributes.get("upperLayerLinkId", ""))
    return [
        layer
        for layer in layers
        if layer.attributes.get("id") not in upper_layers
        and not any(link.attributes.get("id") in upper_links for link in layer.all("link"))
    ]


def _traffic_layer(physical: Element, layers: list[Element]) -> Element:
    """Layers carry each other's traffic, so adding their demands would count it twice."""
    loaded = [layer for layer in (physical, *layers) if layer.all("demand")]
    return (loaded or [physical])[0]


def _name(layer: Element) -> str:
    return shown(layer.attributes.get("name") or f"layer {layer.attributes.get('id', '')}")
