"""The letter's greedy heuristic, also known as CIDA."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from pcycle_lab.cycles import Cycles
from pcycle_lab.kernel import Flags, Floats, Ints, kernel
from pcycle_lab.problem import Outcome, Problem, Search

_UNLIMITED = 2**62
_TIED = 1 - 1e-12  # Lengths added in another order differ in their last bits.
_FREE_CYCLE_COST = 1e-9  # Nodes on one site give cycles of 0 km.
_BULK_COPIES = 1000
_EVEN_BITS = 0x5555555555555555


@dataclass(frozen=True)
class Er:
    """Repeatedly take a unity p-cycle of highest efficiency ratio, ties at random.

    ER = still-unprotected working units that it protects / its cost (Zhang, Zhong and Mukherjee,
    2004). With ``disjoint``, a step also takes the other tied cycles that share no span.
    """

    disjoint: bool = False

    uses: ClassVar[frozenset[str]] = frozenset()

    def __call__(self, problem: Problem, search: Search) -> Outcome:
        assert problem.candidates is not None
        taken = greedy(
            problem, problem.candidates, problem.need, problem.room, search.rng, self.disjoint
        )
        if taken is None:
            return Outcome(
                message="The heuristic got stuck: no cycle that protects a remaining unit fits "
                "the capacity. method=colgen or method=ilp can tell whether a design exists."
            )
        return Outcome(problem.named(*taken))


def greedy(
    problem: Problem,
    cycles: Cycles,
    need: Ints,
    room: Ints | None,
    rng: np.random.Generator,
    disjoint: bool = False,
) -> tuple[Cycles, Ints] | None:
    """The columns taken from ``cycles`` in either direction and their copies, or None if stuck."""
    left = need.copy()
    straddling = cycles.straddling(problem.topology)
    copies = _greedy(
        cycles.starts,
        cycles.arcs,
        *_unit_masks(cycles.starts, cycles.arcs, *straddling, problem.arcs_per_row == 2),
        np.maximum(cycles.sums(problem.arc_cost), _FREE_CYCLE_COST),
        problem.arcs_per_row - 1,
        left,
        np.full_like(left, _UNLIMITED) if room is None else room.copy(),
        disjoint,
        int(rng.integers(2**32)),
    )
    picks = np.flatnonzero(copies)
    return None if left.any() else (cycles.directed(picks), copies[picks])


@kernel("i8[] i4[] i8[] i4[] bool")
def _unit_masks(
    starts: Ints, arcs: Ints, span_starts: Ints, spans: Ints, both_ways: bool
) -> tuple[Ints, Ints, Ints]:
    """What each cycle protects, as bits: its offsets, then the number and bits of each word.

    Span ``s`` has the bits ``2s`` and ``2s + 1``. They are its arcs, or in the bidirectional
    model its first and second unit. Words without a bit are left out.
    """
    word_starts = np.zeros(len(starts), np.int64)
    highest = 0
    for arc in arcs:
        highest = max(highest, arc)
    for span in spans:
        highest = max(highest, 2 * span)
    scratch = np.zeros(highest // 64 + 1, np.int64)
    size = min(len(arcs) + len(spans), len(scratch) * len(starts))
    words, masks, count = np.empty(size, np.int32), np.empty(size, np.int64), 0
    for cycle in range(len(starts) - 1):
        for place in range(starts[cycle], starts[cycle + 1]):
            bit = arcs[place] & ~1 if both_ways else arcs[place] ^ 1
            scratch[bit >> 6] |= 1 << (bit & 63)
        for place in range(span_starts[cycle], span_starts[cycle + 1]):
            scratch[spans[place] >> 5] |= 3 << (2 * spans[place] & 63)
        for word in range(len(scratch)):
            if scratch[word]:
                words[count], masks[count], scratch[word] = word, scratch[word], 0
                count += 1
        word_starts[cycle + 1] = count
    return word_starts, words, masks


@kernel("int")
def _bit_count(bits: int) -> int:
    # The compiler turns this loop into one instruction.
    count = 0
    while bits:
        bits &= bits - 1
        count += 1
    return count


@kernel("int")
def _reversed(bits: int) -> int:
    return (bits & _EVEN_BITS) << 1 | (bits >> 1) & _EVEN_BITS


@kernel("i8[] i4[] i8[] f8[] i8[] i8[] b1[] i8[]")
def _find_best(
    word_starts: Ints,
    words: Ints,
    masks: Ints,
    cost: Floats,
    wanted: Ints,
    at_most: Ints,
    usable: Flags,
    tied: Ints,
) -> int:
    """Put the columns of highest ratio in ``tied``, and return how many there are.

    Scores only fall, so a cycle whose last score cannot reach the best is not scored again.
    """
    best, count = 0.0, 0
    for cycle in range(len(cost)):
        if at_most[cycle] < best * _TIED * cost[cycle]:
            continue
        forward = backward = 0
        for place in range(word_starts[cycle], word_starts[cycle + 1]):
            forward += _bit_count(masks[place] & wanted[words[place]])
            backward += _bit_count(_reversed(masks[place]) & wanted[words[place]])
        forward, backward = forward * usable[2 * cycle], backward * usable[2 * cycle + 1]
        at_most[cycle] = max(forward, backward)
        for column, score in ((2 * cycle, forward), (2 * cycle + 1, backward)):
            if score and score >= best * _TIED * cost[cycle]:
                if score / cost[cycle] * _TIED > best:
                    best, count = score / cost[cycle], 0
                tied[count] = column
                count += 1
    return count


@kernel("i8[] i4[] i8[] int i4[]")
def _protected_bits(word_starts: Ints, words: Ints, masks: Ints, column: int, bits: Ints) -> int:
    count = 0
    for place in range(word_starts[column >> 1], word_starts[(column >> 1) + 1]):
        mask = _reversed(masks[place]) if column & 1 else masks[place]
        while mask:
            bits[count] = 64 * words[place] + _bit_count((mask & -mask) - 1)
            mask &= mask - 1
            count += 1
    return count


@kernel("i8[] i4[] i8[] i4[] i8[] f8[] int i8[] i8[] bool int")
def _greedy(
    starts: Ints,
    arcs: Ints,
    word_starts: Ints,
    words: Ints,
    masks: Ints,
    cost: Floats,
    row_shift: int,
    left: Ints,
    room: Ints,
    disjoint: bool,
    seed: int,
) -> Ints:
    """A score changes only as a row runs out, so that is the only time that any is computed."""
    np.random.seed(seed)
    bit_total = len(left) << row_shift
    copies, tied = np.zeros(2 * len(cost), np.int64), np.empty(2 * len(cost), np.int64)
    usable, at_most = np.ones(2 * len(cost), np.bool_), np.full(len(cost), bit_total)
    for column in range(1, len(usable), 2):
        usable[column] = not row_shift
    wanted, bits = np.zeros(bit_total // 64 + 1, np.int64), np.empty(bit_total, np.int32)
    taken_in_step, step = np.zeros(bit_total // 2, np.int64), 0
    count, stale, filled = 0, True, not room.all()
    while True:
        share = 0
        if filled:
            for column in range(len(usable)):
                for arc in arcs[starts[column >> 1] : starts[(column >> 1) + 1]]:
                    usable[column] &= room[(arc ^ column & 1) >> row_shift] > 0
        if stale or filled:
            for bit in range(bit_total):
                wanted[bit >> 6] &= ~(1 << (bit & 63))
                wanted[bit >> 6] |= (left[bit >> row_shift] > bit & row_shift) << (bit & 63)
            count = _find_best(word_starts, words, masks, cost, wanted, at_most, usable, tied)
            if not count:
                return copies
            # Far from the next change of any score, the tied cycles take equal shares at once.
            share = _UNLIMITED
            for column in tied[:count]:
                for bit in bits[: _protected_bits(word_starts, words, masks, column, bits)]:
                    if left[bit >> row_shift]:
                        share = min(share, ((left[bit >> row_shift] - 2) >> row_shift) // count)
                for place in range(starts[column >> 1], starts[(column >> 1) + 1]):
                    share = min(share, room[(arcs[place] ^ column & 1) >> row_shift] // count)
                if share < _BULK_COPIES:
                    share = 0
                    break
        stale, filled, step = share > 0, False, step + 1
        for turn in range(count if disjoint or share else 1):
            draw = np.random.randint(turn, count)
            column = tied[draw]
            tied[draw], tied[turn] = tied[turn], column
            ring = arcs[starts[column >> 1] : starts[(column >> 1) + 1]]
            clashes = False
            for arc in ring:
                clashes |= not share and taken_in_step[arc >> 1] == step
            protected = bits[: _protected_bits(word_starts, words, masks, column, bits)]
            helps = False  # An earlier cycle of this step may have taken its last units.
            for bit in protected:
                helps |= left[bit >> row_shift] > 0
            if clashes or not helps:
                continue
            added = max(share, 1)
            copies[column] += added
            for arc in ring:
                room[(arc ^ column & 1) >> row_shift] -= added
                filled |= room[(arc ^ column & 1) >> row_shift] == 0
                taken_in_step[arc >> 1] = step
            for bit in protected:
                if left[bit >> row_shift]:
                    left[bit >> row_shift] -= added
                    stale |= left[bit >> row_shift] <= row_shift
