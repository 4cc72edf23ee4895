"""The states of a frontier-based search for cycles, and how one decision changes them.

Nodes and spans are decided in a fixed order. The *frontier* is the nodes that have both decided
and undecided spans, and each holds a slot. Invariant: a state says all that the undecided part can
know of the decided part. That is, for each slot, whether its node is off the cycle, on it with no
span yet, passed through, or the end of an open path, and then where that path's other end is.

A state is one integer, with five bits a slot and two flags. -1 is a dead end.
"""

import numpy as np

from pcycle_lab.model.kernel import Flags, Ints, kernel

SLOTS = 12
OUTSIDE = SLOTS
"""Stands for every node beyond a region. Any number of paths may end there."""

CLOSED = 1 << 5 * SLOTS
"""The final state of a whole cycle."""
CROSSED = CLOSED << 1
"""The final state of paths that cross a region, with both ends outside."""

# The end of an open path holds one of the last two, plus twice the slot of its other end. Where
# directions are not told apart, both ends hold _MUST_LEAVE.
_OFF, _ALONE, _THROUGH, _MUST_LEAVE, _MUST_ENTER = range(5)


@kernel("int int")
def _code(state: int, slot: int) -> int:
    return _ALONE if slot == OUTSIDE else state >> 5 * slot & 31


@kernel("int int int")
def _with(state: int, slot: int, code: int) -> int:
    if slot == OUTSIDE:
        return state | CROSSED
    return state & ~(31 << 5 * slot) | code << 5 * slot


@kernel("int int int")
def _far_end(state: int, slot: int, kind: int) -> int:
    """The other end of the path that ends at ``slot``, or -1 if no end of that ``kind`` is here."""
    code = _code(state, slot)
    if code == _ALONE:
        return slot
    return (code - kind) // 2 if code >= kind and code % 2 == kind % 2 else -1


@kernel("int int int bool")
def _travel(state: int, tail: int, head: int, directed: bool) -> int:
    """Join the path that ends at ``tail`` to the one that starts at ``head``."""
    start_kind = _MUST_ENTER if directed else _MUST_LEAVE
    first, last = _far_end(state, tail, _MUST_LEAVE), _far_end(state, head, start_kind)
    if first < 0 or last < 0:
        return -1
    state = _with(_with(state, tail, _THROUGH), head, _THROUGH)
    if first != head or head == OUTSIDE:
        return _with(_with(state, first, start_kind + 2 * last), last, _MUST_LEAVE + 2 * first)
    for slot in range(SLOTS):
        if _code(state, slot) & ~_THROUGH:  # Another path is open, and could never close.
            return -1
    return -1 if state & CROSSED else state | CLOSED


@kernel("int int int")
def _settle(state: int, slot: int, to_come: int) -> int:
    """Refuse a node that needs more spans than it has left, and free the slot of one with none."""
    if state < 0 or slot == OUTSIDE:
        return state
    code = _code(state, slot)
    needs = 2 if code == _ALONE else 1 if code >= _MUST_LEAVE else 0
    if needs > to_come:
        return -1
    return state if to_come else _with(state, slot, _OFF)


@kernel("i8[] int")
def decide_node(states: Ints, slot: int) -> Ints:
    """For each state, the states with the node off and on. The third choice is a dead end."""
    reached = np.full((len(states), 3), -1)
    for index, state in enumerate(states):
        reached[index, 0] = state
        if not state & CLOSED:
            reached[index, 1] = _with(state, slot, _ALONE)
    return reached


@kernel("i8[] int int int int bool")
def decide_span(
    states: Ints, one: int, other: int, one_to_come: int, other_to_come: int, directed: bool
) -> tuple[Ints, Flags]:
    """For each state, the states with the span unused, travelled from ``one``, and from ``other``.

    The third is a dead end unless ``directed``. Also returns whether both ends are on.
    """
    reached, covered = np.empty((len(states), 3), np.int64), np.zeros(len(states), np.bool_)
    for index, state in enumerate(states):
        covered[index] = _code(state, one) != _OFF and _code(state, other) != _OFF
        back = _travel(state, other, one, directed) if directed else -1
        choices = state, _travel(state, one, other, directed), back
        for choice in range(3):
            settled = _settle(choices[choice], one, one_to_come)
            reached[index, choice] = _settle(settled, other, other_to_come)
    return reached, covered
