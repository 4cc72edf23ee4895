"""Nodes and the spans between them."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from numbers import Real

import networkx as nx

from pcycle_lab.errors import InputError, NoLengthsError, did_you_mean, some

Arc = tuple[str, str]
Position = tuple[float, float]

EARTH_RADIUS_KM = 6371.0088


@dataclass(frozen=True)
class Span:
    """A link between two nodes, with one arc each way."""

    source: str
    target: str
    length_km: float | None = None

    @property
    def ends(self) -> Arc:
        """The two nodes, as the arc from source to target."""
        return self.source, self.target

    def __str__(self) -> str:
        return f"{self.source}–{self.target}"


@dataclass(frozen=True)
class Network:
    """A simple undirected graph, made by :meth:`build` or :meth:`from_graph`.

    Nodes and spans are sorted by name, so no result depends on the order of a file's lines.
    Span ``s`` has the arcs ``2s`` (source to target) and ``2s + 1`` (back).
    ``positions`` holds (x, y), which is (longitude, latitude) if ``geographic``.
    Lengths break ties between equal cycles or routes unless ``ties_by_length`` is false. That keeps
    the results on TopoHub's Gabriel networks equal to those of releases that read no lengths there.
    """

    nodes: tuple[str, ...]
    spans: tuple[Span, ...]
    name: str = ""
    positions: Mapping[str, Position] = field(default_factory=dict, compare=False)
    geographic: bool = False
    ties_by_length: bool = field(default=True, compare=False, repr=False)

    @classmethod
    def build(
        cls,
        spans: Iterable[Span],
        *,
        nodes: Iterable[str] = (),
        name: str = "",
        positions: Mapping[str, Position] | None = None,
        geographic: bool = False,
    ) -> Network:
        """Check and sort ``spans``; ``nodes`` may add nodes that have none."""
        by_ends = _checked_spans(spans)
        names = sorted({*nodes, *(node for ends in by_ends for node in ends)})
        placed = {node: positions[node] for node in names if positions and node in positions}
        ordered = tuple(by_ends[ends] for ends in sorted(by_ends))
        return cls(tuple(names), ordered, name, placed, geographic)

    @classmethod
    def from_graph(cls, graph: nx.Graph, length: str = "length_km") -> Network:
        """Convert a networkx graph, naming each node ``str(node)``.

        ``length`` is the edge attribute in km, and the node attribute ``pos`` gives positions.
        Self-loops are dropped. Parallel and opposite edges become one span if their lengths agree.
        """
        if len({str(node) for node in graph}) < len(graph):
            raise InputError("Two nodes of the graph have the same name as text. Relabel one.")
        spans: dict[Arc, Span] = {}
        for source, target, length_km in graph.edges(data=length):
            ends = span_key(str(source), str(target))
            span = Span(*ends, _checked_length(Span(*ends, length_km)))
            if source != target and spans.setdefault(ends, span) != span:
                raise InputError(f"Span {span} has two different lengths. Keep one.")
        positions = {
            str(node): (float(pos[0]), float(pos[1]))
            for node, pos in graph.nodes(data="pos")
            if pos is not None
        }
        return cls.build(
            spans.values(), nodes=map(str, graph), name=str(graph.name), positions=positions
        )

    def to_graph(self) -> nx.Graph:
        """A new networkx graph, with ``length_km`` and ``pos`` where they are known."""
        graph: nx.Graph = nx.Graph(name=self.name)
        graph.add_nodes_from(self.nodes)
        nx.set_node_attributes(graph, dict(self.positions), "pos")
        for span in self.spans:
            known = {} if span.length_km is None else {"length_km": span.length_km}
            graph.add_edge(*span.ends, **known)
        return graph

    @cached_property
    def arcs(self) -> tuple[Arc, ...]:
        """Both directions of each span, side by side."""
        return tuple(arc for span in self.spans for arc in (span.ends, span.ends[::-1]))

    @cached_property
    def arc_index(self) -> dict[Arc, int]:
        """Each arc's place in :attr:`arcs`."""
        return {arc: index for index, arc in enumerate(self.arcs)}

    @cached_property
    def node_index(self) -> dict[str, int]:
        """Each node's place in ``nodes``."""
        return {node: index for index, node in enumerate(self.nodes)}

    @cached_property
    def bridges(self) -> tuple[Span, ...]:
        """The spans that lie on no cycle, so that nothing can protect them."""
        found = {span_key(*ends) for ends in nx.bridges(self.to_graph())}
        return tuple(span for span in self.spans if span.ends in found)

    @cached_property
    def components(self) -> tuple[tuple[str, ...], ...]:
        """The nodes of each connected part, in name order."""
        parts = nx.connected_components(self.to_graph())
        return tuple(sorted(tuple(sorted(part)) for part in parts))

    def span(self, source: str, target: str) -> Span:
        """The span between two nodes, named in either order."""
        self.require_node(source)
        self.require_node(target)
        if (source, target) not in self.arc_index:
            raise InputError(f"No span joins {source} and {target}.")
        return self.spans[self.arc_index[source, target] // 2]

    def require_node(self, node: str) -> None:
        """Refuse an unknown name, offering the nearest ones."""
        if node not in self.node_index:
            hint = did_you_mean(node, self.nodes) or f" Its nodes are {some(self.nodes)}."
            raise InputError(f"The network has no node {node!r}.{hint}")

    def require_lengths(self, setting: str, *, bridges_too: bool = False) -> None:
        """Refuse ``setting`` unless every span has a length. No cycle needs a bridge's."""
        excused = set() if bridges_too else set(self.bridges)
        unknown = [str(s) for s in self.spans if s.length_km is None and s not in excused]
        if unknown:
            which = "any span" if all(s.length_km is None for s in self.spans) else some(unknown)
            remedy = "use max_hops" if setting == "max_length_km" else "leave the setting out"
            raise NoLengthsError(
                f"{setting} needs span lengths, but {self.name or 'the network'} has no length "
                f"for {which}. Give the lengths, or {remedy}."
            )


def span_key(source: str, target: str) -> Arc:
    """The ends of a span in the order that :class:`Network` keeps them."""
    return (source, target) if source <= target else (target, source)


def great_circle_km(start: Position, end: Position) -> float:
    """The haversine distance between two (longitude, latitude) points in degrees."""
    lon1, lat1, lon2, lat2 = map(math.radians, (*start, *end))
    chord = math.sin((lat2 - lat1) / 2) ** 2
    chord += math.cos(lat1) * math.cos(lat2) * math.sin((lon2 - lon1) / 2) ** 2
    return 2 * EARTH_RADIUS_KM * math.asin(min(1.0, math.sqrt(chord)))


def _checked_spans(spans: Iterable[Span]) -> dict[Arc, Span]:
    by_ends: dict[Arc, Span] = {}
    for span in spans:
        ends = span_key(*span.ends)
        if span.source == span.target:
            raise InputError(f"Span {span} joins a node to itself. Remove it.")
        if ends in by_ends:
            raise InputError(f"Span {span} is given twice. Keep one.")
        by_ends[ends] = Span(*ends, _checked_length(span))
    return by_ends


def _checked_length(span: Span) -> float | None:
    length = span.length_km
    if length is None:
        return None
    if isinstance(length, bool) or not isinstance(length, Real) or not 0 <= length < math.inf:
        raise InputError(f"Span {span} has the length {length!r}. Give 0 km or more.")
    return float(length)
