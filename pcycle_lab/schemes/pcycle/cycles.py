"""Many directed cycles, packed into two arrays."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pcycle_lab.model.kernel import Floats, Ints, kernel
from pcycle_lab.model.topology import Topology


@dataclass(frozen=True, eq=False)
class Cycles:
    """Cycle ``i`` travels the arcs ``arcs[starts[i]:starts[i + 1]]`` in order."""

    starts: Ints
    arcs: Ints

    @classmethod
    def of(cls, cycles: Sequence[Sequence[int] | Ints]) -> Cycles:
        """Pack cycles that are each given as a sequence of arcs."""
        arcs = np.concatenate([np.empty(0, np.int32), *cycles]).astype(np.int32)
        return cls(offsets([len(cycle) for cycle in cycles]), arcs)

    @classmethod
    def joined(cls, parts: Sequence[Cycles]) -> Cycles:
        """The cycles of all ``parts``, in order."""
        hops = np.concatenate([np.empty(0, np.int64), *(part.hops for part in parts)])
        return cls(offsets(hops), np.concatenate([np.empty(0, np.int32), *(p.arcs for p in parts)]))

    def __len__(self) -> int:
        return len(self.starts) - 1

    def __getitem__(self, index: int) -> Ints:
        return self.arcs[self.starts[index] : self.starts[index + 1]]

    @property
    def hops(self) -> Ints:
        """The number of arcs of each cycle."""
        return self.starts[1:] - self.starts[:-1]

    def sums(self, per_arc: Floats) -> Floats:
        """Each cycle's total of a value per arc."""
        return _sums(self.starts, self.arcs, per_arc)

    def directed(self, picks: Ints) -> Cycles:
        """For each pick ``2i`` cycle ``i``, and for each pick ``2i + 1`` its reverse."""
        return Cycles(*_directed(self.starts, self.arcs, picks.astype(np.int64, copy=False)))

    def take(self, indices: Ints) -> Cycles:
        """The cycles at ``indices``, each in its own direction."""
        return self.directed(2 * indices)

    def from_lowest_arc(self) -> Ints:
        """``arcs`` with each cycle turned to start at its lowest arc."""
        return _from_lowest_arc(self.starts, self.arcs)

    def straddling(self, topology: Topology) -> tuple[Ints, Ints]:
        """The spans that straddle each cycle, packed like the arcs: offsets, then spans."""
        return _straddling(self.starts, self.arcs, *topology.adjacency)


def offsets(sizes: Sequence[int] | Ints) -> Ints:
    """Where each item of these ``sizes`` starts in a packed array, and where the last one ends."""
    starts = np.zeros(len(sizes) + 1, np.int64)
    np.cumsum(sizes, out=starts[1:])
    return starts


@kernel("i8[] i4[] f8[]")
def _sums(starts: Ints, arcs: Ints, per_arc: Floats) -> Floats:
    sums = np.empty(len(starts) - 1)
    for cycle in range(len(sums)):
        total = 0.0
        for place in range(starts[cycle], starts[cycle + 1]):
            total += per_arc[arcs[place]]
        sums[cycle] = total
    return sums


@kernel("i8[] i4[] i8[]")
def _directed(starts: Ints, arcs: Ints, picks: Ints) -> tuple[Ints, Ints]:
    """The reverse of a cycle travels the opposite arcs (``arc ^ 1``) in the opposite order."""
    new_starts = np.zeros(len(picks) + 1, np.int64)
    for index, pick in enumerate(picks):
        new_starts[index + 1] = new_starts[index] + starts[pick // 2 + 1] - starts[pick // 2]
    new_arcs = np.empty(new_starts[-1], np.int32)
    for index, pick in enumerate(picks):
        first, end = starts[pick // 2], starts[pick // 2 + 1]
        for hop in range(end - first):
            arc = arcs[end - 1 - hop] ^ 1 if pick % 2 else arcs[first + hop]
            new_arcs[new_starts[index] + hop] = arc
    return new_starts, new_arcs


@kernel("i8[] i4[]")
def _from_lowest_arc(starts: Ints, arcs: Ints) -> Ints:
    turned = np.empty(len(arcs), np.int32)
    for cycle in range(len(starts) - 1):
        first, hops, lowest = starts[cycle], starts[cycle + 1] - starts[cycle], 0
        for hop in range(hops):
            if arcs[first + hop] < arcs[first + lowest]:
                lowest = hop
        for hop in range(hops):
            turned[first + hop] = arcs[first + (lowest + hop) % hops]
    return turned


@kernel("i8[] i4[] i4[] i4[] i4[]")
def _straddling(
    starts: Ints, arcs: Ints, out_start: Ints, out_arcs: Ints, head: Ints
) -> tuple[Ints, Ints]:
    """Walk each cycle, marking its nodes. An off-cycle span back to a marked node straddles it.

    So each straddling span is found once, from the end that the cycle visits later.
    """
    span_starts = np.zeros(len(starts), np.int64)
    spans = np.empty(len(arcs) // 2 + len(head), np.int32)
    # A mark equal to the cycle's index means "on this cycle", so no mark needs clearing.
    node_mark, span_mark = np.full(len(out_start), -1), np.full(len(head) // 2, -1)
    count = 0
    for cycle in range(len(starts) - 1):
        if count + len(head) > len(spans):
            spans = np.concatenate((spans, spans))
        for place in range(starts[cycle], starts[cycle + 1]):
            span_mark[arcs[place] >> 1] = cycle
        for place in range(starts[cycle], starts[cycle + 1]):
            node = head[arcs[place]]
            node_mark[node] = cycle
            for out in range(out_start[node], out_start[node + 1]):
                arc = out_arcs[out]
                # Always written, and kept only by counting it: a branch here is hard to predict.
                spans[count] = arc >> 1
                count += (node_mark[head[arc]] == cycle) & (span_mark[arc >> 1] != cycle)
        span_starts[cycle + 1] = count
    return span_starts, spans[:count]
