"""The heuristic's inner loops, on sets of working units packed into bits.

Span ``s`` has the bits ``2s`` and ``2s + 1``. They stand for its two arcs or, in the
bidirectional model, for its first and second unit. So bit ``b`` belongs to the problem's row
``b >> row_shift``, where ``row_shift`` is 0 or 1. A column's score is then the number of bits that
it protects and that are still wanted. Column ``2i`` is cycle ``i``, and ``2i + 1`` its reverse.

Where wanted bits have weights, each binary digit of the weights is a set of bits too: a *plane*.
The score is then the sum over the planes of that count times the digit's value.

``plain`` is the version to read, and the tests hold these to it.
"""

import numpy as np

from pcycle_lab.model.kernel import Flags, Floats, Ints, kernel

UNLIMITED = 2**62
"""The room of a row whose capacity is not enforced."""

_TIED = 1 - 1e-12  # Lengths added in another order differ in their last bits.
_JUST_BELOW = 1 - 1e-9
_BULK_COPIES = 1000
_EVEN_BITS = 0x5555555555555555


@kernel("i8[] i4[] i8[] i4[] bool")
def unit_masks(
    starts: Ints, arcs: Ints, span_starts: Ints, spans: Ints, both_ways: bool
) -> tuple[Ints, Ints, Ints]:
    """The bits that each cycle protects, as ``word_starts``, ``words`` and ``masks``.

    For each ``place`` from ``word_starts[i]`` up to ``word_starts[i + 1]``, cycle ``i`` protects
    the bits ``masks[place]`` of the 64-bit word ``words[place]``. Empty words are left out.
    """
    word_starts = np.zeros(len(starts), np.int64)
    highest = max(arcs.max() if len(arcs) else 0, 2 * spans.max() if len(spans) else 0)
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
    """What the reverse of a cycle protects: the two bits of each span change places."""
    return (bits & _EVEN_BITS) << 1 | (bits >> 1) & _EVEN_BITS


@kernel("i8[] int bool i8[]")
def _mark_wanted(left: Ints, row_shift: int, weighted: bool, wanted: Ints) -> int:
    """Want a row's first bit if it has a unit left, and its second (if any) if it has two.

    Returns the number of planes. Plane ``p`` of word ``w`` is ``wanted[w * planes + p]``.
    """
    planes = 1
    while weighted and left.max() >> planes:
        planes += 1
    wanted[: planes * ((len(left) << row_shift) // 64 + 1)] = 0
    for bit in range(len(left) << row_shift):
        if left[bit >> row_shift] > bit & row_shift:
            weight = left[bit >> row_shift] if weighted else 1
            for plane in range(planes):
                wanted[(bit >> 6) * planes + plane] |= (weight >> plane & 1) << (bit & 63)
    return planes


@kernel("i8[] i4[] i8[] int b1[]")
def _drop_blocked(starts: Ints, arcs: Ints, room: Ints, row_shift: int, usable: Flags) -> None:
    """A column that travels a row without room is never usable again."""
    for column in range(len(usable)):
        for place in range(starts[column >> 1], starts[(column >> 1) + 1]):
            usable[column] &= room[(arcs[place] ^ column & 1) >> row_shift] > 0


@kernel("i8[] i4[] i8[] f8[] i8[] int i8[] b1[] i8[] i8[] float")
def _find_best(
    word_starts: Ints,
    words: Ints,
    masks: Ints,
    cost: Floats,
    wanted: Ints,
    planes: int,
    at_most: Ints,
    usable: Flags,
    tied: Ints,
    among: Ints,
    reached: float,
) -> tuple[int, float]:
    """Put the best columns ``among`` these cycles in ``tied``. Return their count and ratio.

    Scores only fall, so a cycle's last score, kept in ``at_most``, bounds its present one. A
    cycle whose bound cannot reach the best is not scored again. So it saves work to know a ratio
    that one of the cycles has ``reached``.
    """
    best, count = reached * _JUST_BELOW, 0
    for cycle in among:
        if at_most[cycle] < best * _TIED * cost[cycle]:
            continue
        forward = backward = 0
        for place in range(word_starts[cycle], word_starts[cycle + 1]):
            for plane in range(planes):
                bits = wanted[words[place] * planes + plane]
                forward += _bit_count(masks[place] & bits) << plane
                backward += _bit_count(_reversed(masks[place]) & bits) << plane
        forward, backward = forward * usable[2 * cycle], backward * usable[2 * cycle + 1]
        at_most[cycle] = max(forward, backward)
        for column, score in ((2 * cycle, forward), (2 * cycle + 1, backward)):
            if score and score >= best * _TIED * cost[cycle]:
                if score / cost[cycle] * _TIED > best:
                    best, count = score / cost[cycle], 0
                tied[count] = column
                count += 1
    return count, best


@kernel("i8[] i4[] i8[] int int i4[]")
def _protected_rows(
    word_starts: Ints, words: Ints, masks: Ints, column: int, row_shift: int, rows: Ints
) -> Ints:
    """The row of each unit that ``column`` protects, written to the start of ``rows``."""
    count = 0
    for place in range(word_starts[column >> 1], word_starts[(column >> 1) + 1]):
        mask = _reversed(masks[place]) if column & 1 else masks[place]
        while mask:
            lowest_bit = _bit_count((mask & -mask) - 1)
            rows[count] = (64 * words[place] + lowest_bit) >> row_shift
            mask &= mask - 1
            count += 1
    return rows[:count]


@kernel("i8[] i4[] i8[] i4[] i8[] i8[] int i8[] i8[] i4[]")
def _bulk_share(
    starts: Ints,
    arcs: Ints,
    word_starts: Ints,
    words: Ints,
    masks: Ints,
    tied: Ints,
    row_shift: int,
    left: Ints,
    room: Ints,
    rows: Ints,
) -> int:
    """Copies that every tied column can take before any score changes, or 0 if they are few."""
    share = UNLIMITED
    for column in tied:
        for row in _protected_rows(word_starts, words, masks, column, row_shift, rows):
            if left[row]:
                share = min(share, ((left[row] - 2) >> row_shift) // len(tied))
        for place in range(starts[column >> 1], starts[(column >> 1) + 1]):
            share = min(share, room[(arcs[place] ^ column & 1) >> row_shift] // len(tied))
        if share < _BULK_COPIES:
            return 0
    return share


@kernel("i8[] i4[] i8[] i4[] i8[] i8[] int int i8[] i8[] i8[] i4[] bool")
def _take_step(
    starts: Ints,
    arcs: Ints,
    word_starts: Ints,
    words: Ints,
    masks: Ints,
    tied: Ints,
    share: int,
    row_shift: int,
    left: Ints,
    room: Ints,
    copies: Ints,
    rows: Ints,
    every_tied: bool,
) -> tuple[bool, bool]:
    """Take one tied column at random, or ``every_tied`` one in random order.

    Each takes ``share`` copies; or if that is 0, one copy unless it shares a span with an earlier
    column of this step. Returns whether any score has changed, and whether any row has filled.
    """
    span_taken = np.zeros(len(rows) // 2, np.bool_)
    stale, filled, added = share > 0, False, max(share, 1)
    for turn in range(len(tied) if every_tied else 1):
        draw = np.random.randint(turn, len(tied))
        column = tied[draw]
        tied[draw], tied[turn] = tied[turn], column
        ring = arcs[starts[column >> 1] : starts[(column >> 1) + 1]]
        protected = _protected_rows(word_starts, words, masks, column, row_shift, rows)
        clashes = helps = False  # An earlier column of this step may have taken its last units.
        for arc in ring:
            clashes |= span_taken[arc >> 1]
        for row in protected:
            helps |= left[row] > 0
        if clashes or not helps:
            continue
        copies[column] += added
        for arc in ring:
            room[(arc ^ column & 1) >> row_shift] -= added
            filled |= room[(arc ^ column & 1) >> row_shift] == 0
            span_taken[arc >> 1] = share == 0
        for row in protected:
            if left[row]:
                left[row] -= added
                stale |= left[row] <= row_shift
    return stale, filled


@kernel("i8[] i4[] i8[] i4[] i8[] f8[] int i8[] i8[] bool bool bool int")
def take_greedily(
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
    weighted: bool,
    reversible: bool,
    seed: int,
) -> Ints:
    """The copies taken of each column. ``left`` and ``room`` are used up in place.

    Before each step, ``tied[:count]`` holds exactly the usable columns of highest ratio. A score
    changes only as a row runs out of units or room, so only then are the columns scored again.

    A ``weighted`` score changes with every copy. Where rows hold thousands of units, a step takes
    as many copies as lower no weight by more than a thousandth, or it could go on for hours.
    """
    np.random.seed(seed)
    bit_total = len(left) << row_shift
    copies, tied = np.zeros(2 * len(cost), np.int64), np.empty(2 * len(cost), np.int64)
    usable, at_most = np.ones(2 * len(cost), np.bool_), np.full(len(cost), UNLIMITED)
    usable[1::2] = reversible
    wanted, rows = np.zeros(64 * (bit_total // 64 + 1), np.int64), np.empty(bit_total, np.int32)
    cycles = starts, arcs, word_starts, words, masks
    every_cycle = np.arange(len(cost))
    count, stale, filled = 0, True, not room.all()
    while True:
        share = 0
        if filled:
            _drop_blocked(starts, arcs, room, row_shift, usable)
        if stale or filled or weighted:
            planes = _mark_wanted(left, row_shift, weighted, wanted)
            scoring = word_starts, words, masks, cost, wanted, planes, at_most, usable, tied
            last_winner = tied[: min(count, 1)] >> 1
            _, reached = _find_best(*scoring, last_winner, 0.0)
            count, _ = _find_best(*scoring, every_cycle, reached)
            if not count:
                return copies
            share = _bulk_share(*cycles, tied[:count], row_shift, left, room, rows)
            if weighted:
                share = share // _BULK_COPIES if share >= 2 * _BULK_COPIES else 0
        every_tied = disjoint or share > 0
        stale, filled = _take_step(
            *cycles, tied[:count], share, row_shift, left, room, copies, rows, every_tied
        )
