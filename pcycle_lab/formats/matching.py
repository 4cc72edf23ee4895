"""Matching the nodes of a traffic file to those of a network."""

import re
from collections.abc import Sequence

from pcycle_lab.decoding.faults import MAX_NAME, Fault, shown
from pcycle_lab.decoding.numerals import is_whole
from pcycle_lab.decoding.text import without_accents
from pcycle_lab.errors import did_you_mean, some
from pcycle_lab.formats.draft import Draft, numeric_order
from pcycle_lab.model.network import Network

_USE_NAMES = "Label the traffic with the network's node names"


class NodeFinder:
    """Finds a network's node by its name, or by another spelling that fits no second node."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._alike: dict[str, list[str]] = {}
        for node in network.nodes:
            self._alike.setdefault(_folded(node), []).append(node)

    def find(self, name: str) -> str | None:
        """The node that ``name`` stands for, if there is exactly one."""
        if name in self._network.node_index:
            return name
        alike = self._alike.get(_folded(name), [])
        return alike[0] if len(alike) == 1 else None

    def require(self, name: str, where: str) -> str:
        """As :meth:`find`, but an unknown name is a fault at ``where``."""
        if node := self.find(name):
            return node
        nodes = self._network.nodes
        hint = did_you_mean(name[:MAX_NAME], nodes) or f" It has {some(nodes)}."
        raise Fault(where, f"The network has no node {shown(name)}.{hint}")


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
    used, own = set(numbers.values()), set(map(int, filter(is_whole, network.nodes)))
    complete = len(used) == size == max(used) - min(used) + 1
    if own >= used or (own and not complete):
        return None
    base = _base(min(used), max(used), network)
    return None if base is None else {node: number - base for node, number in numbers.items()}


def _base(low: int, high: int, network: Network) -> int | None:
    """0 or 1, whichever the numbers count from. None if they are too high to be positions."""
    size = len(network.nodes)
    if high < size and low == 0:
        return 0
    if high == size and low > 0:
        return 1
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
    finder = NodeFinder(network)
    matched = {
        node: finder.require(names[node], demand.where)
        for demand in traffic.demands
        for node in (demand.source, demand.target)
    }
    if respelt := [f"{names[n]} is {name}" for n, name in matched.items() if names[n] != name]:
        traffic.notes.append(f"Nodes are matched despite their spelling: {some(respelt, 3)}.")
    return matched


def _folded(name: str) -> str:
    """A name without case, accents and joining marks. Spreadsheets also turn 007 into 7."""
    if number := re.fullmatch(r"([0-9]{1,18})(\.0+)?", name):  # Matches "12.0"
        return str(int(number[1]))
    # Matches "New York"
    return re.sub(r"(?<!\d)[ _.-]|[ _.-](?!\d)", "", without_accents(name).casefold())
