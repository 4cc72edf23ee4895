"""What a reader has found in a file, before the rules that all formats share are applied."""

import math
import re
from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from pcycle_lab.decoding.faults import MAX_LINKS, MAX_NAME, MAX_NODES, Fault, require_at_most, shown
from pcycle_lab.decoding.numerals import is_whole
from pcycle_lab.decoding.text import clean_name
from pcycle_lab.errors import did_you_mean
from pcycle_lab.formats.coordinates import Axes
from pcycle_lab.model.network import Position


class GivenPair(NamedTuple):
    """A link with its length in km, or a demand with its volume, between two node ids."""

    source: str
    target: str
    value: float | None
    where: str


@dataclass
class Draft:
    """Nodes, links and demands as a file lists them.

    Attributes:
        multigraph: Links between the same nodes may differ in length. Otherwise that is a fault.
        ordered: The order in which nodes were added means something.
        anonymous: The nodes' names only stand for their positions.
        unit_stated: The file says what unit its lengths have.
        great_circles: Coordinates in degrees may stand in for lengths if the file has none.
        ties_by_length: As in a ``Network``.
        labels: The label of each node, by its id.
        columns: The column or attribute of ``source``, ``target``, ``length`` and ``volume``.
        unused: The numeric columns or attributes that were left, if none was taken for lengths.
    """

    format: str
    axes: Axes = Axes.UNSTATED
    multigraph: bool = False
    ordered: bool = True
    anonymous: bool = False
    unit_stated: bool = False
    great_circles: bool = True
    ties_by_length: bool = True
    labels: dict[str, str] = field(default_factory=dict)
    positions: dict[str, Position] = field(default_factory=dict)
    links: list[GivenPair] = field(default_factory=list)
    demands: list[GivenPair] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    columns: dict[str, str] = field(default_factory=dict)
    unused: list[str] = field(default_factory=list)

    def add_node(
        self, node: str, where: str, label: str = "", position: Position | None = None
    ) -> None:
        """Declare the node with the id ``node``, which is also its label unless one is given."""
        if not clean_name(node):
            raise Fault(where, "A node has no id. Give it one.")
        if node in self.labels:
            raise Fault(where, f"Node {shown(node)} is declared twice. Give each its own id.")
        require_at_most(len(self.labels) + 1, MAX_NODES, "nodes", where)
        require_at_most(max(len(node), len(label)), MAX_NAME, "characters in a name", where)
        # JSON and GML can spell half a surrogate pair, which no output file could hold.
        self.labels[node] = (
            (clean_name(label) or clean_name(node)).encode(errors="replace").decode()
        )
        if position is not None:
            self.positions[node] = position

    def mention(self, nodes: Iterable[str], where: str) -> None:
        """Declare those ``nodes`` that are new, in a format that has no list of its nodes."""
        for node in nodes:
            if node not in self.labels:
                self.add_node(node, where)

    def add_link(self, source: str, target: str, length_km: float | None, where: str) -> None:
        """Add a link between two declared nodes."""
        require_at_most(len(self.links) + 1, MAX_LINKS, "links", where)
        self.links.append(self._checked(GivenPair(source, target, length_km, where), "length"))

    def add_demand(self, source: str, target: str, volume: float, where: str) -> None:
        """Add a demand between two declared nodes."""
        self.demands.append(self._checked(GivenPair(source, target, volume, where), "volume"))

    def in_km(self, length: float | None, km_per_unit: float | None) -> float | None:
        """A length in km, which it is taken to be if it has no unit. Records that one has."""
        self.unit_stated |= km_per_unit is not None
        return None if length is None else length * (km_per_unit or 1)

    def sort_by_numeric_id(self) -> None:
        """Number nodes as their ids do: graph libraries list them as edges first mention them."""
        if all(map(is_whole, self.labels)):
            self.labels = {node: self.labels[node] for node in sorted(self.labels, key=int)}

    def names(self) -> dict[str, str]:
        """A distinct name for each node id: its label, followed by the id if labels repeat."""
        uses = Counter(self.labels.values())
        taken, names = set(uses), {}
        for node, label in self.labels.items():
            name = label
            while uses[label] > 1 and name in taken:
                name += "_" + clean_name(node).encode(errors="replace").decode()
            taken.add(name)
            names[node] = name
        return names

    def _checked(self, record: GivenPair, what: str) -> GivenPair:
        for node in record[:2]:
            if node not in self.labels:
                hint = did_you_mean(node[:MAX_NAME], self.labels) or " Add it to the nodes."
                raise Fault(record.where, f"Node {shown(node)} is not declared.{hint}")
        if record.value is not None and not 0 <= record.value < math.inf:
            raise Fault(
                record.where, f"The {what} is {record.value:g}. Give a finite number, 0 or more."
            )
        return record


def numeric_order(names: Collection[str]) -> tuple[str, ...]:
    """Names like 1, 2, 10 or N1, N2, N10 by their numbers. Other names have no order."""
    matches = [re.fullmatch(r"(\D*)([0-9]{1,18})", name) for name in names]  # Matches "N12"
    numbered = {int(match[2]): match[0] for match in matches if match}
    if len(numbered) < len(names) or len({match[1] for match in matches if match}) > 1:
        return ()
    return tuple(numbered[number] for number in sorted(numbered))
