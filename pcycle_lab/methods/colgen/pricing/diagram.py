"""A decision diagram whose paths are exactly the simple cycles of a network.

Each layer decides one thing: whether a node is on the cycle, or whether and which way a span is
travelled. Partial cycles that look the same on the frontier share a state, so a few million
states can stand for more cycles than could ever be listed.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pcycle_lab.methods.colgen.pricing.frontier import (
    CLOSED,
    CROSSED,
    OUTSIDE,
    SLOTS,
    decide_node,
    decide_span,
)
from pcycle_lab.methods.colgen.pricing.ordering import narrow_order
from pcycle_lab.model.kernel import Flags, Floats, Ints, kernel
from pcycle_lab.model.method import check_time
from pcycle_lab.model.topology import Topology

MAX_STATES = 20_000_000
_ORDERING_WORK = 12_000


@dataclass(frozen=True, eq=False)
class Layer:
    """``following[state]`` is the next state, or -1, after each of three choices.

    A span's choices are: not travelled, along arc ``2 * span``, along arc ``2 * span + 1``.
    A node's layer has the span -1, and the choices off and on. The first layer of a diagram has
    one state, and the last leads to the state 0.
    """

    span: int
    following: Ints
    covered: Flags


class _Step(NamedTuple):
    """A span with the slots of its ends and the spans each has to come, or -1 and a node's slot."""

    span: int
    slots: tuple[int, ...]
    to_come: tuple[int, ...] = ()


def build_diagram(topology: Topology, deadline: float) -> list[Layer] | None:
    """The diagram of all directed cycles, or None if the network is too wide."""
    beam = max(3, min(120, _ORDERING_WORK // topology.node_count))
    steps = _steps(topology, range(topology.node_count), beam, deadline)
    return _layers(steps, MAX_STATES, deadline, directed=True)


def build_region_diagram(
    topology: Topology, nodes: Sequence[int], max_states: int, deadline: float
) -> list[Layer] | None:
    """The diagram of what an undirected cycle can look like on the spans that touch ``nodes``.

    That is a whole cycle, or disjoint paths that come from outside and return there. A travelled
    span takes the second choice. None if the region is too wide.
    """
    return _layers(_steps(topology, nodes, 4, deadline), max_states, deadline, directed=False)


def _layers(
    steps: list[_Step] | None, max_states: int, deadline: float, *, directed: bool
) -> list[Layer] | None:
    if not steps:
        return None
    layers, states, total = [], np.zeros(1, np.int64), 0
    following: Ints
    for step in steps:
        check_time(deadline)
        if step.span < 0:
            reached, covered = decide_node(states, *step.slots), np.zeros(len(states), bool)
        else:
            reached, covered = decide_span(states, *step.slots, *step.to_come, directed)
        states, following = np.unique(np.append(reached.ravel(), -1), return_inverse=True)
        states, following = states[1:], following[:-1] - 1  # The dead end sorts first.
        total += len(states)
        if total > max_states or len(states) > max_states // 8:
            return None
        layers.append(Layer(step.span, following.astype(np.int32).reshape(-1, 3), covered))
    return _without_dead_ends(layers, (states == CLOSED) | (states == CROSSED))


def _without_dead_ends(layers: list[Layer], accepted: Flags) -> list[Layer]:
    """Keep the states that lead to an ``accepted`` final one. Changes ``layers`` in place."""
    new_number = np.where(accepted, 0, -1)
    for index in reversed(range(len(layers))):
        layer = layers[index]
        following = np.append(new_number, -1).astype(np.int32)[layer.following]
        alive = following.max(axis=1) >= 0
        layers[index] = Layer(layer.span, following[alive], layer.covered[alive])
        new_number = np.where(alive, np.cumsum(alive) - 1, -1)
    return layers


def _steps(
    topology: Topology, nodes: Sequence[int], beam: int, deadline: float
) -> list[_Step] | None:
    """The decisions in a narrow order, or None if the frontier still outgrows its slots."""
    spans: dict[int, dict[int, int]] = {node: {} for node in nodes}
    for arc in np.flatnonzero(np.isin(topology.tail, nodes) & ~topology.on_bridge).tolist():
        spans[int(topology.tail[arc])][int(topology.head[arc])] = arc // 2
    place = {node: index for index, node in enumerate(nodes)}
    neighbours = [[place[other] for other in spans[node] if other in place] for node in nodes]
    order = [nodes[index] for index in narrow_order(neighbours, beam, deadline)]
    steps = list(_in_order(topology, spans, order))
    return None if any(step.span < 0 and step.slots[0] >= SLOTS for step in steps) else steps


def _in_order(
    topology: Topology, spans: dict[int, dict[int, int]], order: list[int]
) -> Iterator[_Step]:
    """Each node, then its spans to earlier nodes, then those that leave the region."""
    to_come = {node: len(spans[node]) for node in order}
    slot: dict[int, int] = {}
    for node in order:
        slot[node] = min(set(range(len(slot) + 1)).difference(slot.values()))
        yield _Step(-1, (slot[node],))
        earlier = sorted(spans[node].keys() & slot.keys(), key=lambda n: (to_come[n], n))
        for other in earlier + sorted(spans[node].keys() - to_come.keys()):
            span = spans[node][other]
            ends = int(topology.tail[2 * span]), int(topology.head[2 * span])
            inside = to_come.keys() & ends
            for end in inside:
                to_come[end] -= 1
            slots = tuple(slot.get(end, OUTSIDE) for end in ends)
            yield _Step(span, slots, tuple(to_come.get(end, 0) for end in ends))
            for end in inside:
                if not to_come[end]:
                    del slot[end]


def to_go(layers: list[Layer], toll: Floats, prize: Floats) -> list[Floats]:
    """For each layer and state, the least tolls less prizes from there to the end."""
    least = [np.zeros(1)]
    for layer in reversed(layers):
        span = layer.span
        weights = (0.0, 0.0, 0.0) if span < 0 else (*toll[2 * span : 2 * span + 2], prize[span])
        least.append(_step_back(layer.following, layer.covered, least[-1], *weights))
    return least[::-1]


@kernel("i4[,] b1[] f8[] float float float")
def _step_back(
    following: Ints, covered: Flags, later: Floats, forward: float, backward: float, prize: float
) -> Floats:
    least = np.empty(len(following))
    for state in range(len(following)):
        skip, along, against = following[state, 0], following[state, 1], following[state, 2]
        best = later[skip] if skip >= 0 else np.inf
        if along >= 0:
            best = min(best, later[along] + forward)
        if against >= 0:
            best = min(best, later[against] + backward)
        least[state] = best - prize * covered[state]
    return least
