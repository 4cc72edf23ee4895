"""What a reader has found, and the rules that turn it into a network in every format."""

import math
import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import NamedTuple

from pcycle_lab.errors import did_you_mean, some
from pcycle_lab.formats.contents import Contents, Demand
from pcycle_lab.formats.coordinates import Axes, are_degrees, detour_ratio, without_placeholders
from pcycle_lab.formats.faults import (
    MAX_LINKS,
    MAX_NAME,
    MAX_NODES,
    Fault,
    counted,
    require_at_most,
    shown,
)
from pcycle_lab.formats.numerals import is_whole
from pcycle_lab.formats.text import clean_name
from pcycle_lab.network import Arc, Network, Position, Span, great_circle_km, span_key

_LONGEST_PLAUSIBLE_KM = 50_000


class Record(NamedTuple):
    """A link with its length in km, or a demand with its volume, between two node ids."""

    source: str
    target: str
    value: float | None
    where: str


@dataclass
class Draft:
    """Nodes, links and demands as a file lists them.

    Attributes
    ----------
    multigraph
        Links between the same nodes may differ in length. Otherwise that is a fault.
    ordered
        The order in which nodes were added means something.
    anonymous
        The nodes' names only stand for their positions.
    unit_stated
        The file says what unit its lengths have.
    great_circles
        Coordinates in degrees may stand in for lengths if the file has none.
    """

    format: str
    axes: Axes = Axes.UNSTATED
    multigraph: bool = False
    ordered: bool = True
    anonymous: bool = False
    unit_stated: bool = False
    great_circles: bool = True
    labels: dict[str, str] = field(default_factory=dict)
    positions: dict[str, Position] = field(default_factory=dict)
    links: list[Record] = field(default_factory=list)
    demands: list[Record] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def add_node(
        self, node: str, where: str, label: str = "", position: Position | None = None
    ) -> None:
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

    def add_link(self, source: str, target: str, length_km: float | None, where: str) -> None:
        require_at_most(len(self.links) + 1, MAX_LINKS, "links", where)
        self.links.append(self._checked(Record(source, target, length_km, where), "length"))

    def add_demand(self, source: str, target: str, volume: float, where: str) -> None:
        self.demands.append(self._checked(Record(source, target, volume, where), "volume"))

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

    def finish(self, name: str) -> Contents:
        names, notes = self.names(), list(self.notes)
        if renamed := [names[node] for node, label in self.labels.items() if names[node] != label]:
            notes.append(f"Nodes that share a label have their id added: {some(renamed, 4)}.")
        lengths = self._merged_links(names, notes)
        positions = {names[node]: point for node, point in self.positions.items()}
        if self.axes in (Axes.DEGREES, Axes.USUALLY_DEGREES):
            positions = without_placeholders(positions)
        elif len(set(positions.values())) < 2:
            positions = {}
        geographic = are_degrees(self.axes, positions, lengths)
        if lengths:
            lengths = self._settled_lengths(lengths, positions, geographic, notes)
        network = Network.build(
            (Span(*ends, length) for ends, length in lengths.items()),
            nodes=names.values(),
            name=name,
            positions=positions,
            geographic=geographic,
        )
        demands = tuple(
            Demand(names[source], names[target], volume or 0.0)
            for source, target, volume, _ in self.demands
            if source != target
        )
        if looped := len(self.demands) - len(demands):
            notes.append(f"Left out {counted(looped, 'demand')} from a node to itself.")
        order = tuple(names.values()) if self.ordered else numeric_order(network.nodes)
        return Contents(self.format, network, demands, tuple(dict.fromkeys(notes)), order)

    def _checked(self, record: Record, what: str) -> Record:
        for node in record[:2]:
            if node not in self.labels:
                hint = did_you_mean(node[:MAX_NAME], self.labels) or " Add it to the nodes."
                raise Fault(record.where, f"Node {shown(node)} is not declared.{hint}")
        if record.value is not None and not 0 <= record.value < math.inf:
            raise Fault(
                record.where, f"The {what} is {record.value:g}. Give a finite number, 0 or more."
            )
        return record

    def _merged_links(self, names: dict[str, str], notes: list[str]) -> dict[Arc, float | None]:
        groups: dict[Arc, list[Record]] = {}
        for link in self.links:
            if link.source != link.target:
                groups.setdefault(span_key(names[link.source], names[link.target]), []).append(link)
        kept = sum(map(len, groups.values()))
        if kept < len(self.links):
            notes.append(f"Left out {counted(len(self.links) - kept, 'self-loop')}.")
        if kept > len(groups):
            notes.append(
                f"Parallel and opposite links are merged: {kept:,} links make "
                f"{counted(len(groups), 'span')}."
            )
        lengths: dict[Arc, float | None] = {}
        unequal = []
        for ends, links in groups.items():
            known = [(link.value, link.where) for link in links if link.value is not None]
            lengths[ends] = max((length for length, _ in known), default=None)
            other = next(
                (k for k in known if not math.isclose(k[0], known[0][0], rel_tol=1e-7)), None
            )
            if other and not self.multigraph:
                raise Fault(
                    other[1],
                    f"Span {Span(*ends)} has two different lengths: {other[0]:.10g} km here and "
                    f"{known[0][0]:.10g} km at {known[0][1]}. Keep one.",
                )
            if other:
                unequal.append(str(Span(*ends)))
        if unequal:
            notes.append(f"Where merged links differ, the longest counts: {some(unequal, 4)}.")
        return lengths

    def _settled_lengths(
        self,
        lengths: dict[Arc, float | None],
        positions: dict[str, Position],
        geographic: bool,
        notes: list[str],
    ) -> dict[Arc, float | None]:
        given = set(lengths.values()) - {None}
        if given == {0} or (given == {1} and not self.unit_stated):
            notes.append(f"Every link has the value {given.pop():g}, which is not a length.")
            lengths = dict.fromkeys(lengths)
        if given:
            self._check_scale(detour_ratio(positions, lengths) if geographic else None, notes)
        elif geographic and self.great_circles:
            notes.append("Lengths are great circles between the nodes' coordinates.")
            lengths = {
                (a, b): great_circle_km(positions[a], positions[b])
                if a in positions and b in positions
                else None
                for a, b in lengths
            }
        else:
            why = ": the coordinates are not known to be degrees" * (bool(positions) > geographic)
            notes.append(f"The spans have no lengths{why}.")
            return lengths
        for value, state in ((None, "No length is known"), (0, "The length is 0 km")):
            if spans := [str(Span(*ends)) for ends, length in lengths.items() if length == value]:
                notes.append(f"{state} for {counted(len(spans), 'span')}: {some(spans, 3)}.")
        return lengths

    def _check_scale(self, detour: float | None, notes: list[str]) -> None:
        longest = max(self.links, key=lambda link: link.value or 0)
        too_long = (longest.value or 0) > _LONGEST_PLAUSIBLE_KM or (detour or 0) > 300
        if too_long and not self.unit_stated:
            raise Fault(
                longest.where,
                f"The length {longest.value:.10g} has no unit and is too long to be km. "
                "Name the unit, as in length_m or length_km.",
            )
        if detour is not None and not 0.8 <= detour <= 3:
            notes.append(
                f"Lengths are about {detour:.2g} times the great circles. Check their unit."
            )


def numeric_order(names: Collection[str]) -> tuple[str, ...]:
    """Names like 1, 2, 10 or N1, N2, N10 by their numbers. Other names have no order."""
    matches = [re.fullmatch(r"(\D*)([0-9]{1,18})", name) for name in names]
    numbered = {int(match[2]): match[0] for match in matches if match}
    if len(numbered) < len(names) or len({match[1] for match in matches if match}) > 1:
        return ()
    return tuple(numbered[number] for number in sorted(numbered))
