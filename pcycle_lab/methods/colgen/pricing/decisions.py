"""The decisions that a diagram's layers stand for, in an order that keeps the frontier narrow."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pcycle_lab.methods.colgen.pricing.frontier import OUTSIDE
from pcycle_lab.methods.colgen.pricing.ordering import narrow_order
from pcycle_lab.model.kernel import Floats
from pcycle_lab.model.topology import Topology


class Decision(NamedTuple):
    """A span with the slots of its ends and the spans each has to come, or -1 and a node's slot."""

    span: int
    slots: tuple[int, ...]
    to_come: tuple[int, ...] = ()


def decisions_about(
    topology: Topology, nodes: Sequence[int], beam: int, deadline: float
) -> list[Decision]:
    """One for each of ``nodes`` that can be on a cycle, and one for each of its spans."""
    spans: dict[int, dict[int, int]] = {node: {} for node in nodes}
    for arc in np.flatnonzero(np.isin(topology.tail, nodes) & ~topology.on_bridge).tolist():
        spans[int(topology.tail[arc])][int(topology.head[arc])] = arc // 2
    place = {node: index for index, node in enumerate(nodes)}
    neighbours = [[place[other] for other in spans[node] if other in place] for node in nodes]
    order = [nodes[index] for index in narrow_order(neighbours, beam, deadline)]
    return list(_in_order(topology, spans, order))


def slot_count(decisions: list[Decision]) -> int:
    """The most nodes that are on the frontier at once."""
    return max((max(decision.slots) for decision in decisions), default=0)


def undecided_ways(decisions: list[Decision], length: Floats) -> list[Floats]:
    """After each decision, the shortest way between the nodes of each two slots.

    A way takes only spans that are yet to be decided, and passes no node of the frontier. This
    works backwards, so a span joins the ways, and a node leaves its slot and may then be passed.
    """
    apart, ways = np.full((slot_count(decisions) + 1,) * 2, np.inf), []
    for span, slots, _ in reversed(decisions):
        ways.append(apart)
        if span < 0:
            apart = np.minimum(apart, apart[:, slots] + apart[slots, :])
            apart[:, slots] = apart[slots, :] = np.inf
        else:
            apart = apart.copy()
            apart[slots] = apart[slots[::-1]] = min(apart[slots], length[2 * span])
    return ways[::-1]


def _in_order(
    topology: Topology, spans: dict[int, dict[int, int]], order: list[int]
) -> Iterator[Decision]:
    """Each node, then its spans to earlier nodes, then those that leave the region."""
    to_come = {node: len(spans[node]) for node in order}
    slot: dict[int, int] = {}
    for node in order:
        slot[node] = min(set(range(1, len(slot) + 2)).difference(slot.values()))
        yield Decision(-1, (slot[node],))
        earlier = sorted(spans[node].keys() & slot.keys(), key=lambda n: (to_come[n], n))
        for other in earlier + sorted(spans[node].keys() - to_come.keys()):
            span = spans[node][other]
            ends = int(topology.tail[2 * span]), int(topology.head[2 * span])
            inside = to_come.keys() & ends
            for end in inside:
                to_come[end] -= 1
            slots = tuple(slot.get(end, OUTSIDE) for end in ends)
            yield Decision(span, slots, tuple(to_come.get(end, 0) for end in ends))
            for end in inside:
                if not to_come[end]:
                    del slot[end]
