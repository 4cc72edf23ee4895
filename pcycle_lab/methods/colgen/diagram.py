"""A decision diagram whose paths are exactly the directed simple cycles of a network.

Each layer decides one thing: whether a node is on the cycle, or whether and which way a span is
travelled. Partial cycles that look the same on the frontier share a state, so a few million
states can stand for more cycles than could ever be listed (frontier-based search).
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pcycle_lab.kernel import Flags, Floats, Ints, kernel
from pcycle_lab.methods.colgen.highs import check_time
from pcycle_lab.methods.colgen.ordering import narrow_order
from pcycle_lab.topology import Topology

MAX_STATES = 20_000_000
_SLOTS = 12  # Five bits for each frontier node, and one that says the cycle has closed.
_CLOSED = 1 << 5 * _SLOTS
# The end of an open path holds one of the last two, plus twice the slot of its other end.
_OFF, _ALONE, _THROUGH, _MUST_LEAVE, _MUST_ENTER = range(5)


@dataclass(frozen=True, eq=False)
class Layer:
    """``following[state]`` is the next state, or -1, after each of three choices.

    A span's choices are: not travelled, along arc ``2 * span``, along arc ``2 * span + 1``.
    A node's layer has the span -1, and the choices off and on.
    """

    span: int
    following: Ints
    covered: Flags


def build_diagram(topology: Topology, deadline: float) -> list[Layer] | None:
    """None if the network is too wide. The first layer has one state, and all paths end in 0."""
    steps = list(_steps(topology, deadline))
    if max(max(step[1:3]) for step in steps) >= _SLOTS:
        return None
    layers, states, total = [], np.zeros(1, np.int64), 0
    following: Ints
    for span, *step in steps:
        check_time(deadline)
        reached, covered = _advance(states, span < 0, *step)
        states, following = np.unique(np.append(reached.ravel(), -1), return_inverse=True)
        states = states[1:]
        if (total := total + len(states)) > MAX_STATES or len(states) > MAX_STATES // 8:
            return None
        layers.append(Layer(span, (following[:-1] - 1).astype(np.int32).reshape(-1, 3), covered))
    alive = states == _CLOSED
    for index, layer in reversed(list(enumerate(layers))):
        renumbered = np.append(np.where(alive, np.cumsum(alive) - 1, -1), -1).astype(np.int32)
        following = renumbered[layer.following]
        alive = following.max(axis=1) >= 0
        layers[index] = Layer(layer.span, following[alive], layer.covered[alive])
    return layers


def to_go(layers: list[Layer], toll: Floats, prize: Floats) -> list[Floats]:
    """For each layer and state, the least tolls less prizes from there to the end."""
    least = [np.zeros(1)]
    for layer in reversed(layers):
        span = layer.span
        weights = (0.0, 0.0, 0.0) if span < 0 else (*toll[2 * span : 2 * span + 2], prize[span])
        least.append(_step_back(layer.following, layer.covered, least[-1], *weights))
    return least[::-1]


def _steps(topology: Topology, deadline: float) -> Iterator[tuple[int, int, int, int, int]]:
    """For each layer: its span, the slots of its two ends, and the spans each has yet to come."""
    arcs: list[dict[int, int]] = [{} for _ in range(topology.node_count)]
    for arc in np.flatnonzero(~topology.on_bridge).tolist():
        arcs[topology.tail[arc]][int(topology.head[arc])] = arc
    to_come, slot = [len(others) for others in arcs], dict[int, int]()
    for node in narrow_order([list(others) for others in arcs], deadline):
        slot[node] = min(set(range(len(slot) + 1)).difference(slot.values()))
        yield -1, slot[node], slot[node], 0, 0
        for other in sorted(arcs[node].keys() & slot.keys(), key=lambda o: (to_come[o], o)):
            span = arcs[node][other] // 2
            ends = int(topology.tail[2 * span]), int(topology.head[2 * span])
            for end in ends:
                to_come[end] -= 1
            yield span, slot[ends[0]], slot[ends[1]], to_come[ends[0]], to_come[ends[1]]
            for end in ends:
                if not to_come[end]:
                    del slot[end]


@kernel("int int int")
def _with(state: int, slot: int, code: int) -> int:
    return state & ~(31 << 5 * slot) | code << 5 * slot


@kernel("int int int")
def _travel(state: int, tail: int, head: int) -> int:
    at_tail, at_head = state >> 5 * tail & 31, state >> 5 * head & 31
    first, last = tail, head
    if at_tail != _ALONE:
        if at_tail < _MUST_LEAVE or at_tail % 2 != _MUST_LEAVE % 2:
            return -1
        first = (at_tail - _MUST_LEAVE) // 2
    if at_head != _ALONE:
        if at_head < _MUST_ENTER or at_head % 2 != _MUST_ENTER % 2:
            return -1
        last = (at_head - _MUST_ENTER) // 2
    state = _with(_with(state, tail, _THROUGH), head, _THROUGH)
    if first != head:
        return _with(_with(state, first, _MUST_ENTER + 2 * last), last, _MUST_LEAVE + 2 * first)
    for slot in range(_SLOTS):
        if state >> 5 * slot & 31 & ~_THROUGH:  # Another path is open, and could never close.
            return -1
    return state | _CLOSED


@kernel("int int int")
def _settle(state: int, slot: int, to_come: int) -> int:
    """Refuse a node that needs more spans than it has left, and free the slot of one with none."""
    code = state >> 5 * slot & 31
    needs = 2 if code == _ALONE else 1 if code >= _MUST_LEAVE else 0
    if state < 0 or needs > to_come:
        return -1
    return state if to_come else _with(state, slot, _OFF)


@kernel("i8[] bool int int int int")
def _advance(
    states: Ints, is_node: bool, one: int, other: int, one_to_come: int, other_to_come: int
) -> tuple[Ints, Flags]:
    reached, covered = np.empty((len(states), 3), np.int64), np.zeros(len(states), np.bool_)
    for index, state in enumerate(states):
        if is_node:
            on = -1 if state & _CLOSED else _with(state, one, _ALONE)
            reached[index, 0], reached[index, 1], reached[index, 2] = state, on, -1
            continue
        covered[index] = state >> 5 * one & 31 != _OFF and state >> 5 * other & 31 != _OFF
        choices = state, _travel(state, one, other), _travel(state, other, one)
        for choice in range(3):
            settled = _settle(choices[choice], one, one_to_come)
            reached[index, choice] = _settle(settled, other, other_to_come)
    return reached, covered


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
