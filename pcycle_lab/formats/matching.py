"""Matching the nodes of a traffic file to those of a network."""

import re
from collections.abc import Sequence

from pcycle_lab.errors import did_you_mean, some
from pcycle_lab.formats.draft import Draft, numeric_order
from pcycle_lab.formats.faults import Fault, shown
from pcycle_lab.formats.numerals import is_whole
from pcycle_lab.formats.text import without_accents
from pcycle_lab.network import Network

_USE_NAMES = "Label the traffic with the network's node names"


def match_nodes(traffic: Draft, network: Network, order: Sequence[str] | None) -> dict[str, str]:
    """The network's name for each node id that has traffic. Adds a note unless names agree."""
    order = numeric_order(network.nodes) if order is None else order
    names = traffic.names()
    numbered = all(map(is_whole, names.values()))
    if set(names.values()) <= set(network.nodes) and not (traffic.anonymous and numbered):
        return names
    if traffic.anonymous:
        return _by_position(traffic, dict(zip(names, range(len(names)), strict=True)), order)
    if numbered and (places := _places(names, network)):
        return _by_position(traffic, places, order, len(network.nodes))
    return _by_spelling(traffic, names, network)


def _places(names: dict[str, str], network: Network) -> dict[str, int] | None:
    """Numbers as positions, where they cannot be the network's own and their base is certain."""
    numbers, size = {node: int(name) for node, name in names.items()}, len(network.nodes)
    own = {int(node) for node in network.nodes if is_whole(node)}
    low, high = min(numbers.values()), max(numbers.values())
    complete = len(set(numbers.values())) == size == high - low + 1
    if own.issuperset(numbers.values()) or (own and not complete):
        return None
    if (low == 0 and high < size) or (low > 0 and high == size):
        return {node: number - (low > 0) for node, number in numbers.items()}
    if high < size:
        raise Fault(
            "",
            f"The nodes are numbers from {low} to {high}, which may count from 0 or from 1. "
            f"{_USE_NAMES}: {some(network.nodes, 4)}.",
        )
    return None


def _by_position(
    traffic: Draft, places: dict[str, int], order: Sequence[str], size: int | None = None
) -> dict[str, str]:
    if not order:
        raise Fault(
            "",
            "The nodes are given by position, and the order to match them in is unknown. "
            f"{_USE_NAMES}.",
        )
    if (size or len(places)) != len(order):
        raise Fault(
            "",
            f"The traffic has {size or len(places)} nodes, given by position, and the network has "
            f"{len(order)}. Give the traffic of this network.",
        )
    pairs = (
        f"{traffic.labels[node]} is {order[places[node]]}"
        for node in sorted(places, key=places.__getitem__)
    )
    traffic.notes.append(f"Nodes are matched by position: {some(pairs, 3)}.")
    return {node: order[place] for node, place in places.items()}


def _by_spelling(traffic: Draft, names: dict[str, str], network: Network) -> dict[str, str]:
    alike: dict[str, list[str]] = {}
    for node in network.nodes:
        alike.setdefault(_folded(node), []).append(node)
    matched: dict[str, str] = {}
    for demand in traffic.demands:
        for node in demand[:2]:
            if node in matched:
                continue
            name = names[node]
            found = [name] if name in network.node_index else alike.get(_folded(name), [])
            if len(found) != 1:
                hint = did_you_mean(name, network.nodes) or f" It has {some(network.nodes)}."
                raise Fault(demand.where, f"The network has no node {shown(name)}.{hint}")
            matched[node] = found[0]
    if respelt := [f"{names[n]} is {name}" for n, name in matched.items() if names[n] != name]:
        traffic.notes.append(f"Nodes are matched despite their spelling: {some(respelt, 3)}.")
    return matched


def _folded(name: str) -> str:
    """A name without case, accents and joining marks. Spreadsheets also turn 007 into 7."""
    if is_whole(name):
        return str(int(name))
    return re.sub(r"(?<!\d)[ _.-]|[ _.-](?!\d)", "", without_accents(name).casefold())
