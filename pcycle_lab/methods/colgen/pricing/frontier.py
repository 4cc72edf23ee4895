"""The states of a frontier-based search for cycles, and how one decision changes them.

Nodes and spans are decided in a fixed order. The *frontier* is the nodes that have both decided
and undecided spans, and each holds a slot. Invariant: a state says all that the undecided part can
know of the decided part. That is, for each slot, whether its node is off the cycle, on it with no
span yet, passed through, or the end of an open path, and then where that path's other end is.

A state is a row with one byte for each slot, padded to whole words of eight bytes.
"""

import numpy as np

from pcycle_lab.model.kernel import Flags, Floats, Ints, inlined, kernel, widened

OUTSIDE = 0
"""The slot of every node beyond a region. Any number of paths may end there.

Its byte says how the state stands as a whole: 0, or one of the next two values.
"""
CLOSED = 1
"""A whole cycle is finished."""
CROSSED = 2
"""Some path has an end outside the region."""

MOST_SLOTS = 120
"""So many slots can be named within a byte."""

# The end of an open path holds one of the last two, plus twice the slot of its other end. Where
# directions are not told apart, both ends hold _MUST_LEAVE.
_OFF, _ALONE, _THROUGH, _MUST_LEAVE, _MUST_ENTER = range(5)
_SCRAMBLE = np.uint64(0x9E3779B97F4A7C15)


def first_states(slots: int) -> Ints:
    """The one state in which nothing is decided, with room for the slots 1 to ``slots``."""
    return np.zeros((1, 8 * (slots // 8 + 1)), np.uint8)


@inlined
def _code(state: Ints, slot: int) -> int:
    return _ALONE if slot == OUTSIDE else widened(state[slot])


@inlined
def _set(state: Ints, slot: int, code: int) -> None:
    state[slot] = CROSSED if slot == OUTSIDE else code


@inlined
def _far_end(state: Ints, slot: int, kind: int) -> int:
    """The other end of the path that ends at ``slot``, or -1 if no end of that ``kind`` is here."""
    code = _code(state, slot)
    if code == _ALONE:
        return slot
    return (code - kind) >> 1 if code >= kind and code & 1 == kind & 1 else -1


@inlined
def _travel(state: Ints, tail: int, head: int, directed: bool) -> bool:
    """Join the path that ends at ``tail`` to the one that starts at ``head``, if that can be."""
    start_kind = _MUST_ENTER if directed else _MUST_LEAVE
    first, last = _far_end(state, tail, _MUST_LEAVE), _far_end(state, head, start_kind)
    if first < 0 or last < 0:
        return False
    _set(state, tail, _THROUGH)
    _set(state, head, _THROUGH)
    if first != head or head == OUTSIDE:
        _set(state, first, start_kind + 2 * last)
        _set(state, last, _MUST_LEAVE + 2 * first)
        return True
    for slot in range(1, len(state)):
        if state[slot] != _OFF and state[slot] != _THROUGH:  # Another path could never close.
            return False
    is_alone = state[OUTSIDE] != CROSSED
    state[OUTSIDE] = CLOSED
    return bool(is_alone)


@inlined
def _settle(state: Ints, slot: int, to_come: int) -> bool:
    """Refuse a node that needs more spans than it has left, and free the slot of one with none."""
    if slot == OUTSIDE:
        return True
    code = _code(state, slot)
    if not to_come:
        state[slot] = _OFF
    return to_come >= (2 if code == _ALONE else 1 if code >= _MUST_LEAVE else 0)


@kernel("u1[,] int")
def decide_node(states: Ints, slot: int) -> tuple[Ints, Ints]:
    """The next states, and for each of ``states`` the one with the node off and with it on.

    A third choice, like every choice that leads nowhere, is -1.
    """
    reached, count = np.empty((2 * len(states), states.shape[1]), np.uint8), 0
    following = np.full((len(states), 3), -1, np.int32)
    for index in range(len(states)):
        for choice in range(1 if states[index, OUTSIDE] == CLOSED else 2):
            for place in range(states.shape[1]):
                reached[count, place] = states[index, place]
            reached[count, slot] = _ALONE if choice else _OFF
            following[index, choice], count = count, count + 1
    return reached[:count], following


@inlined
def _number_of(words: Ints, newest: int, table: Ints) -> int:
    """The first row of ``words`` that equals the row ``newest``, by a table with open addresses."""
    scrambled = np.uint64(0)
    for word in range(words.shape[1]):
        scrambled = (scrambled ^ words[newest, word]) * _SCRAMBLE
        scrambled ^= scrambled >> np.uint64(32)
    place = widened(scrambled * _SCRAMBLE >> np.uint64(32)) & (len(table) - 1)
    while table[place] >= 0:
        is_same = True
        for word in range(words.shape[1]):
            is_same &= words[table[place], word] == words[newest, word]
        if is_same:
            return widened(table[place])
        place = (place + 1) & (len(table) - 1)
    table[place] = newest
    return newest


@kernel("u1[,] int int int int bool")
def decide_span(
    states: Ints, one: int, other: int, one_to_come: int, other_to_come: int, directed: bool
) -> tuple[Ints, Ints, Flags]:
    """Like ``decide_node``, for the span unused, travelled from ``one``, and from ``other``.

    The third leads nowhere unless ``directed``. Also returns whether both ends are on.
    """
    reached, count = np.empty((3 * len(states), states.shape[1]), np.uint8), 0
    words, words_before = reached.view(np.uint64), states.view(np.uint64)
    following = np.full((len(states), 3), -1, np.int32)
    covered, table_size = np.zeros(len(states), np.bool_), 4
    while table_size < 4 * len(states):
        table_size *= 2
    table = np.full(table_size, -1, np.int32)
    for index in range(len(states)):
        covered[index] = _code(states[index], one) != _OFF and _code(states[index], other) != _OFF
        for choice in range((3 if directed else 2) if covered[index] else 1):
            for word in range(words.shape[1]):
                words[count, word] = words_before[index, word]
            state = reached[count]
            tail, head = (one, other) if choice == 1 else (other, one)
            if choice and not _travel(state, tail, head, directed):
                continue
            if _settle(state, one, one_to_come) and _settle(state, other, other_to_come):
                following[index, choice] = _number_of(words, count, table)
                count += following[index, choice] == count
    return reached[:count], following, covered


@inlined
def _least_tour(between: Floats, count: int, nearest: Floats) -> float:
    """A bound on any round trip through ``count`` paths, with ``between[i, j]`` from i to j.

    Each path is left once and entered once. The trip also holds a spanning tree, and it crosses
    the gap that the tree's longest link bridges a second time.
    """
    assigned = 0.0
    for one in range(count):
        nearest[one] = np.inf
        for other in range(count):
            nearest[one] = min(nearest[one], between[one, other])
        assigned += nearest[one]
    if assigned == np.inf or count < 3:
        return assigned
    for other in range(count):
        extra = np.inf
        for one in range(count):
            extra = min(extra, between[one, other] - nearest[one])
        assigned += extra
    for other in range(count):
        nearest[other] = np.inf
    tree = longest = 0.0
    joined = 0
    for _ in range(count - 1):  # Prim's algorithm. A path in the tree has -1 in ``nearest``.
        last, link, nearest[joined] = joined, np.inf, -1.0
        for other in range(count):
            if nearest[other] >= 0:
                nearest[other] = min(nearest[other], between[last, other], between[other, last])
                if nearest[other] <= link:
                    joined, link = other, nearest[other]
        tree, longest = tree + link, max(longest, link)
    return max(assigned, tree + longest)


@kernel("u1[,] f8[,]")
def least_to_close(states: Ints, apart: Floats) -> Floats:
    """For each directed state, a bound on the length that joins its open paths into one cycle.

    ``apart`` is the length of the shortest undecided way between the nodes of each two slots.
    """
    least, slots = np.zeros(len(states)), len(apart)
    last, first = np.empty(slots, np.int64), np.empty(slots, np.int64)
    between, scratch = np.empty((slots, slots)), np.empty(slots)
    for index in range(len(states)):
        count = 0
        for slot in range(1, slots):
            last[count], first[count] = slot, _far_end(states[index], slot, _MUST_LEAVE)
            count += first[count] >= 0
        if count == 1 and last[0] != first[0]:
            least[index] = apart[last[0], first[0]]
        elif count > 1:
            for one in range(count):
                for other in range(count):
                    between[one, other] = apart[last[one], first[other]]
                between[one, one] = np.inf
            least[index] = _least_tour(between, count, scratch)
    return least
