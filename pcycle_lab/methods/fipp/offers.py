"""Which lightpaths a cycle could protect, each taken alone.

A cycle makes an *offer* to each demand whose stretch on it has no banned span. An offer is a row
(item, first place, hops): its stretch is that many arcs of the cycle from that place on. The item
is the demand's number, or in the bidirectional mode 2 · demand + (1 if against the cycle). Two
offers *clash* if one failure hits both and their stretches meet.
"""

from typing import Annotated, NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from pcycle_lab.model.kernel import Flags, Ints, kernel, widened
from pcycle_lab.schemes.fipp.problem import FippProblem
from pcycle_lab.schemes.pcycle.cycles import Cycles, offsets


class Demands(NamedTuple):
    """A problem's demands, as kernels read them.

    Attributes:
        sides: Items for each demand: 1, or 2 in the bidirectional mode.
        tail: The node at which each arc starts.
        ends: Each demand's source and target.
        banned, risks: For each demand, a bit for each span that its backup must avoid, and for
            each failure that hits it.
        hit_starts, hits: Those failures again, as packed lists.
    """

    sides: Annotated[int, "int"]
    tail: Annotated[Ints, "i4[]"]
    ends: Annotated[Ints, "i4[,]"]
    banned: Annotated[Ints, "i8[,]"]
    risks: Annotated[Ints, "i8[,]"]
    hit_starts: Annotated[Ints, "i8[]"]
    hits: Annotated[Ints, "i4[]"]


class Offers(NamedTuple):
    """Cycle ``i`` has ``size[i]`` arcs, and makes the offers ``rows[starts[i]:starts[i + 1]]``."""

    size: Annotated[Ints, "i8[]"]
    starts: Annotated[Ints, "i8[]"]
    rows: Annotated[Ints, "i4[,]"]


def demands_in(problem: FippProblem) -> Demands:
    """The demands of ``problem``."""
    counts = [len(failures) for failures in problem.hits]
    hits = np.concatenate(problem.hits).astype(np.int32)
    is_hit = np.zeros((len(counts), problem.failure_count), bool)
    is_hit[np.arange(len(counts)).repeat(counts), hits] = True
    ends, bits = np.array(problem.ends, np.int32), (_as_bits(problem.banned), _as_bits(is_hit))
    return Demands(problem.arcs_per_row, problem.topology.tail, ends, *bits, offsets(counts), hits)


def offers_to(demands: Demands, wanted: Ints, cycles: Cycles) -> Offers:
    """The offers that each of ``cycles`` makes to the ``wanted`` demands, in their order."""
    return Offers(cycles.hops, *_offers(demands, wanted, cycles.starts, cycles.arcs))


def _as_bits(table: Flags) -> Ints:
    packed = np.packbits(table, axis=1, bitorder="little")
    return np.ascontiguousarray(np.pad(packed, ((0, 0), (0, 8 - packed.shape[1] % 8)))).view(
        np.int64
    )


@kernel("i8[,,] i8[] i8[]")
def _between(ending_at: Ints, nodes: Ints, found: Ints) -> int:
    """Write to ``found`` the positions, in ``ending_at``, that have both ends among ``nodes``."""
    words, count = ending_at.shape[2], 0
    sources, targets = np.zeros(words, np.int64), np.zeros(words, np.int64)
    for node in nodes:
        for word in range(words):
            sources[word] |= ending_at[node, 0, word]
            targets[word] |= ending_at[node, 1, word]
    for word in range(words):
        both = sources[word] & targets[word]
        while both:
            found[count] = 64 * word + trailing_zeros(both)  # type: ignore[call-arg]
            both, count = both & (both - 1), count + 1
    return count


@kernel(Demands, "i8[] i8[] i4[]")
def _offers(demands: Demands, wanted: Ints, starts: Ints, arcs: Ints) -> tuple[Ints, Ints]:
    """``before[p]`` has a bit for each span before place p, so two rows give a stretch's spans."""
    sides, tail, ends, banned = demands.sides, demands.tail, demands.ends, demands.banned
    nodes, words = tail.max() + 1, banned.shape[1]
    # For each node, a bit for each wanted demand that starts there, and for each that ends there.
    ending_at = np.zeros((nodes, 2, (len(wanted) + 63) >> 6), np.int64)
    for position, demand in enumerate(wanted):
        for end in range(2):
            ending_at[ends[demand, end], end, position >> 6] |= 1 << (position & 63)
    place_of, node_at = np.empty(nodes, np.int64), np.empty(nodes, np.int64)
    before, positions = np.zeros((nodes + 1, words), np.int64), np.empty(len(wanted), np.int64)
    row_starts, count = np.zeros(len(starts), np.int64), 0
    rows = np.empty(((len(starts) - 1) * sides * len(wanted) + 1, 3), np.int32)
    for cycle in range(len(starts) - 1):
        size = starts[cycle + 1] - starts[cycle]
        for place in range(size):
            arc = arcs[starts[cycle] + place]
            place_of[tail[arc]], node_at[place] = place, tail[arc]
            for word in range(words):
                before[place + 1, word] = before[place, word]
            before[place + 1, arc >> 7] |= 1 << (arc >> 1 & 63)
        for position in positions[: _between(ending_at, node_at[:size], positions)]:
            demand = wanted[position]
            for side in range(sides):
                first, last = place_of[ends[demand, side]], place_of[ends[demand, 1 - side]]
                wraps, broken = widened(last < first), 0
                for word in range(words):
                    spans = before[first, word] ^ before[last, word] ^ (before[size, word] & -wraps)
                    broken |= spans & banned[demand, word]
                # Always written, and kept only by counting it: a branch here is hard to predict.
                rows[count, 0], rows[count, 1] = sides * demand + side, first
                rows[count, 2] = last - first + size * wraps
                count += broken == 0
        row_starts[cycle + 1] = count
    return row_starts, rows[:count]
