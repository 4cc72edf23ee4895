"""What a design is like in a failure: its protection paths, and two cuts at once."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pcycle_lab.design import Design
from pcycle_lab.verification import Restoration, Verification


@dataclass(frozen=True)
class FailureMetrics:
    """Means are over working units. A value is None without units, or without lengths for km."""

    mean_path_hops: float | None = None
    max_path_hops: int | None = None
    mean_path_km: float | None = None
    max_path_km: float | None = None
    dual_restorability: float | None = None
    worst_dual_restorability: float | None = None


def failure_metrics(design: Design, verification: Verification) -> FailureMetrics:
    """Measure a design that passed verification."""
    plan = verification.restorations
    if not plan:
        return FailureMetrics()
    units = [step.units for step in plan]
    hops = [step.hops for step in plan]
    km = [step.length_km for step in plan if step.length_km is not None]
    known = len(km) == len(plan)
    return FailureMetrics(
        float(np.average(hops, weights=units)),
        max(hops),
        float(np.average(km, weights=units)) if known else None,
        max(km) if known else None,
        *_dual_restorability(design, plan),
    )


def _dual_restorability(design: Design, plan: Sequence[Restoration]) -> tuple[float, float]:
    """Restored over affected units, across all pairs of spans and for the worst pair.

    Each unit keeps the ring that it has in a single cut. Bridges are left out.
    """
    network = design.network
    count = len(network.spans)
    affected = np.zeros(count, np.int64)
    by_ring: defaultdict[int, list[Restoration]] = defaultdict(list)
    for step in plan:
        affected[network.arc_index[step.arc] // 2] += step.units
        by_ring[id(step.ring)].append(step)
    lost: Counter[int] = Counter()
    for steps in by_ring.values():
        pairs, losses = _losses_on_ring(design, steps)
        lost.update(dict(zip(pairs.tolist(), losses.tolist(), strict=True)))
    if not lost:
        return 1.0, 1.0
    first, second = np.divmod(np.fromiter(lost, np.int64), count)
    losses = np.fromiter(lost.values(), np.int64)
    all_affected = int(affected.sum()) * (count - len(design.unprotected) - 1)
    worst = float((losses / (affected[first] + affected[second])).max())
    return 1 - int(losses.sum()) / all_affected, 1 - worst


def _losses_on_ring(
    design: Design, steps: Sequence[Restoration]
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """The pairs of spans (as first * spans + second) that lose units on a ring, and how many."""
    ring, arc_index = steps[0].ring, design.network.arc_index
    on_ring = [arc_index[arc] // 2 for arc in ring.arcs]
    spans = np.array(sorted({*on_ring, *(arc_index[step.arc] // 2 for step in steps)}))
    local = {span: index for index, span in enumerate(spans.tolist())}
    place = {node: index for index, node in enumerate(ring.nodes)}
    around = [local[span] for span in on_ring] * 2

    # Indexed by the direction of the cut arc, its span, and then another span.
    units = np.zeros((2, len(spans), 1), np.int64)
    crosses = np.zeros((2, len(spans), len(spans)), np.float32)
    for step in steps:
        span, side = divmod(arc_index[step.arc], 2)
        units[side, local[span]] = step.units
        start = place[step.arc[0]]
        crosses[side, local[span], around[start : start + step.hops]] = 1
    mine = units * (crosses == 0)
    theirs = mine.transpose(0, 2, 1)

    # Two overlapping paths share the ring's copies. The conflicts form a bipartite graph, so the
    # fewest units to give up equal the heaviest matching of the excesses (Egerváry's theorem).
    def excess(one: int, other: int) -> NDArray[np.int64]:
        overlap = crosses[one] @ crosses[other].T > 0
        return overlap * np.maximum(0, mine[one] + theirs[other] - ring.copies)

    severed = (units - mine).sum(axis=0)
    crowded_out = np.maximum(excess(0, 0) + excess(1, 1), excess(0, 1) + excess(1, 0))
    losses = np.triu(severed + severed.T + crowded_out, 1)
    first, second = np.nonzero(losses)
    return spans[first] * len(design.network.spans) + spans[second], losses[first, second]
