"""What two span cuts at once do to a design of p-cycles or rings.

Each unit keeps the ring and the path that it has in a single cut. It is *severed* if the other
cut lies on that path, and it may be *crowded out* if the other cut's path overlaps its own.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from pcycle_lab.model.design import Design, PCycle
from pcycle_lab.schemes.checking.findings import Restoration

Ints = NDArray[Any]
Units = NDArray[Any]  # Whole numbers, which np.bincount adds up as floats.
Losses = tuple[Ints, Units]
"""Pairs of spans, numbered by ``_pair``, and the units lost in each. Most pairs lose none."""

_PAIRS_AT_ONCE = 1 << 18  # Bounds the memory, and keeps the arrays in the processor's cache.


def dual_restorability(design: Design, plan: Sequence[Restoration]) -> tuple[float, float]:
    """Restored over affected units: across all pairs of spans, and for the worst pair.

    Bridges are left out.
    """
    count = len(design.network.spans)
    steps = _Steps(design, plan)
    affected = np.bincount(steps.span, steps.units, count)
    losses = [steps.severed(count)]
    losses += [steps.crowded_out(*batch, count) for batch in steps.pairs_on_one_ring()]
    pairs, lost = _summed(*map(np.concatenate, zip(*losses, strict=True)))
    if not len(pairs):
        return 1.0, 1.0
    one, other = np.divmod(pairs, count)
    worst = float((lost / (affected[one] + affected[other])).max())
    all_affected = float(affected.sum()) * (count - len(design.unprotected) - 1)
    return 1 - float(lost.sum()) / all_affected, 1 - worst


class _Steps:
    """The restorations as arrays, sorted by ring and then by cut arc.

    ``ring`` is where a step's ring starts in ``spans_round``, and ``size`` is its hops.
    A step's path takes ``hops`` arcs of its ring, from the place ``start`` up to ``end``, which
    exceeds ``size`` if the path wraps. ``own_place`` is where the cut span lies on the ring, or -1
    if it straddles.
    """

    def __init__(self, design: Design, plan: Sequence[Restoration]) -> None:
        arc_index = design.network.arc_index
        by_ring = defaultdict(list)
        for step in plan:
            by_ring[id(step.ring)].append(step)
        spans_round: list[int] = []  # Each ring's spans twice over, so that no path wraps.
        of_rings: list[tuple[int, int, int]] = []
        of_steps: list[int] = []
        for steps in by_ring.values():
            ring = cast(PCycle, steps[0].ring)
            of_rings.append((len(spans_round), len(ring.nodes), ring.copies))
            spans_round += 2 * [arc_index[arc] // 2 for arc in ring.arcs]
            place = {node: index for index, node in enumerate(ring.nodes)}
            for step in steps:
                path = step.path
                of_steps += arc_index[path[0], path[-1]], place[path[0]], len(path) - 1, step.units
        counts = [len(steps) for steps in by_ring.values()]
        self.ring, self.size, self.copies = np.repeat(np.transpose(of_rings), counts, axis=1)
        rows = np.fromiter(of_steps, np.int64).reshape(len(plan), -1)
        # Steps move only within their ring, so the rings' three columns stay in line with them.
        arc, self.start, self.hops, self.units = rows[np.lexsort((rows[:, 0], self.ring))].T.copy()
        self.spans_round = np.array(spans_round)
        self.end = self.start + self.hops
        self.span, self.side = np.divmod(arc, 2)
        self.own_place = np.where(self.hops == self.size - 1, (self.start - 1) % self.size, -1)

    def severed(self, count: int) -> Losses:
        """The units of one span whose path runs over the other."""
        step, place = _ranges(self.ring + self.start, self.hops)
        return _summed(_pair(self.span[step], self.spans_round[place], count), self.units[step])

    def pairs_on_one_ring(self) -> Iterator[tuple[Ints, Ints]]:
        """Every two steps of one ring and of different spans, in batches of whole rings."""
        ring_end = np.searchsorted(self.ring, self.ring, side="right")
        ring_and_span = self.ring * (self.span.max() + 1) + self.span
        span_end = np.searchsorted(ring_and_span, ring_and_span, side="right")
        partners = ring_end - span_end
        batch = np.cumsum(partners)[ring_end - 1] // _PAIRS_AT_ONCE
        for steps in np.split(np.arange(len(batch)), np.flatnonzero(np.diff(batch)) + 1):
            first, second = _ranges(span_end[steps], partners[steps])
            yield steps[first], second

    def crowded_out(self, first: Ints, second: Ints, count: int) -> Losses:
        """The units given up because paths of the two spans overlap on a ring.

        Two overlapping paths share the ring's copies. Each span has up to two paths on a ring,
        so the conflicts form a bipartite graph of two and two. The fewest units to give up equal
        the heavier of its two matchings, weighted by the excesses (Egerváry's theorem).
        """
        excess = self.units[first] + self.units[second] - self.copies[first]
        first, second, excess = _where(excess > 0, first, second, excess)
        first, second, excess = _where(~self._severs(first, second), first, second, excess)
        first, second, excess = _where(~self._severs(second, first), first, second, excess)
        overlap = self._covers(first, self.start[second]) | self._covers(second, self.start[first])
        first, second, excess = _where(overlap, first, second, excess)

        pair = _pair(self.span[first], self.span[second], count)
        cases, case = np.unique(self.ring[first] * count**2 + pair, return_inverse=True)
        matching = self.side[first] ^ self.side[second]
        weights = np.bincount(2 * case + matching, excess, 2 * len(cases))
        heavier = np.maximum(weights[::2], weights[1::2])
        return _summed(cases % count**2, heavier)

    def _covers(self, step: Ints, place: Ints) -> NDArray[np.bool_]:
        """Whether each step's path takes the arc that leaves this place of its ring."""
        start, end = self.start[step], self.end[step]
        # The last term is the part of a path that wraps past the ring's first node.
        return (start <= place) & (place < end) | (place < end - self.size[step])

    def _severs(self, cut: Ints, step: Ints) -> NDArray[np.bool_]:
        """Whether the span that ``cut`` restores lies on the path of ``step``."""
        place = self.own_place[cut]
        return (place >= 0) & self._covers(step, place)


def _pair(one: Ints, other: Ints, count: int) -> Ints:
    """One number for two of ``count`` spans, in either order."""
    pair: Ints = np.minimum(one, other) * count + np.maximum(one, other)
    return pair


def _where(kept: NDArray[np.bool_], *columns: Ints) -> list[Ints]:
    places = np.flatnonzero(kept)
    return [column[places] for column in columns]


def _summed(pairs: Ints, units: Units) -> Losses:
    distinct, place = np.unique(pairs, return_inverse=True)
    return distinct, np.bincount(place, units, len(distinct))


def _ranges(starts: Ints, lengths: Ints) -> tuple[Ints, Ints]:
    """Each pair (i, n) with ``starts[i] <= n < starts[i] + lengths[i]``, as two arrays."""
    owner = np.repeat(np.arange(len(starts)), lengths)
    return owner, np.arange(len(owner)) + (starts + lengths - np.cumsum(lengths))[owner]
