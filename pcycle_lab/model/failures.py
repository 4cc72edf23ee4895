"""What can fail: a span, a node with all its spans, or a shared-risk group of spans."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from pcycle_lab.model.network import Arc, Network, span_key


@dataclass(frozen=True)
class RiskGroup:
    """Spans that fail together, as those in one duct do. Each is given by its two ends."""

    name: str
    spans: tuple[Arc, ...]


@dataclass(frozen=True)
class Failure:
    """One event that takes spans down.

    Attributes:
        kind: ``"span"``, ``"node"`` or ``"group"``.
        name: The span as ``A–B``, the node, or the group's name.
        spans: The spans that go down, each with its ends in the order of ``span_key``.
    """

    kind: str
    name: str
    spans: frozenset[Arc]

    @classmethod
    def of_span(cls, source: str, target: str) -> Failure:
        """The cut of the span between two nodes, named in either order."""
        ends = span_key(source, target)
        return cls("span", "–".join(ends), frozenset([ends]))

    @classmethod
    def of_spans(cls, spans: Iterable[Arc]) -> Failure:
        """The cut of one span, or of several at once."""
        cuts = list(dict.fromkeys(cls.of_span(*ends) for ends in spans))
        if len(cuts) == 1:
            return cuts[0]
        down = frozenset(ends for cut in cuts for ends in cut.spans)
        return cls("group", " and ".join(cut.name for cut in cuts), down)

    @classmethod
    def of_node(cls, network: Network, node: str) -> Failure:
        """The loss of a node, which takes all its spans down."""
        network.require_node(node)
        return cls("node", node, frozenset(s.ends for s in network.spans if node in s.ends))

    @classmethod
    def of_group(cls, group: RiskGroup) -> Failure:
        """The cut of every span of a group at once."""
        return cls("group", group.name, frozenset(span_key(*ends) for ends in group.spans))

    @property
    def arcs(self) -> frozenset[Arc]:
        """Both arcs of each span that goes down."""
        return self.spans | {(target, source) for source, target in self.spans}

    def __str__(self) -> str:
        return f"the {self.kind} {self.name}"


@dataclass(frozen=True)
class FailureSet:
    """The failures to survive, one at a time. Every span cut is always among them."""

    nodes: bool = False
    groups: tuple[RiskGroup, ...] = ()

    @property
    def name(self) -> str:
        """The value of the key ``failures`` that gives this set."""
        if self.groups:
            return "groups"
        return "nodes" if self.nodes else "spans"

    @property
    def spans_only(self) -> bool:
        """Whether there is nothing to survive but single span cuts."""
        return not self.nodes and not self.groups

    def on(self, network: Network) -> tuple[Failure, ...]:
        """The failures of ``network``: its spans in their order, then nodes, then groups."""
        failures = [Failure.of_span(*span.ends) for span in network.spans]
        if self.nodes:
            failures += [Failure.of_node(network, node) for node in network.nodes]
        return (*failures, *map(Failure.of_group, self.groups))


SPAN_CUTS = FailureSet()
"""The default failures: each span by itself."""
