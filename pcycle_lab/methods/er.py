"""The letter's greedy heuristic, also known as CIDA."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from pcycle_lab.cycles import Cycles
from pcycle_lab.kernel import Floats, Ints, kernel
from pcycle_lab.problem import Outcome, Problem, Search

_UNLIMITED = 2**62
_TIED = 1 - 1e-12  # Lengths added in another order differ in their last bits.
_FREE_CYCLE_COST = 1e-9  # Nodes on one site give cycles of 0 km.
_BULK_COPIES = 1000


@dataclass(frozen=True)
class Er:
    """Repeatedly take a unity p-cycle of highest efficiency ratio, ties at random.

    ER = still-unprotected working units that it protects / its cost (Zhang, Zhong and Mukherjee,
    2004). With ``disjoint``, a step also takes the other tied cycles that share no span.
    """

    disjoint: bool = False

    uses: ClassVar[frozenset[str]] = frozenset()

    def __call__(self, problem: Problem, search: Search) -> Outcome:
        copies = greedy_copies(problem, problem.columns, search, disjoint=self.disjoint)
        if copies is None:
            return Outcome(
                message="The heuristic got stuck: no cycle that protects a remaining unit fits "
                "the capacity. method=colgen or method=ilp can tell whether a design exists."
            )
        return problem.outcome(copies)


def greedy_copies(
    problem: Problem, columns: Cycles, search: Search, *, disjoint: bool = False
) -> Ints | None:
    """Copies of each of ``columns``, or None if some unit is left that none of them can take."""
    by_column = problem.protection_of(columns)
    by_row = by_column.tocsc()
    left = problem.need.copy()
    copies = _greedy(
        columns.starts,
        columns.arcs,
        problem.row_of_arc,
        np.maximum(columns.sums(problem.arc_cost), _FREE_CYCLE_COST),
        *(part for m in (by_column, by_row) for part in (m.indptr, m.indices, m.data)),
        left,
        np.full_like(left, _UNLIMITED) if problem.room is None else problem.room.copy(),
        disjoint,
        int(search.rng.integers(2**32)),
    )
    return None if left.any() else copies


@kernel("i8[] f8[] i8[]")
def _find_best(score: Ints, cost: Floats, tied: Ints) -> int:
    """Put the columns of highest ratio in ``tied``, and return how many there are."""
    best, count = 0.0, 0
    for column in range(len(score)):
        if score[column] > 0 and score[column] >= best * _TIED * cost[column]:
            ratio = score[column] / cost[column]
            if ratio * _TIED > best:
                best, count = ratio, 0
            tied[count] = column
            count += 1
    return count


@kernel("i8[] i4[] i4[] f8[] i4[] i4[] i1[] i4[] i4[] i1[] i8[] i8[] bool int")
def _greedy(
    starts: Ints,
    arcs: Ints,
    row_of_arc: Ints,
    cost: Floats,
    column_starts: Ints,
    rows: Ints,
    units: Ints,
    row_starts: Ints,
    columns: Ints,
    row_units: Ints,
    left: Ints,
    room: Ints,
    disjoint: bool,
    seed: int,
) -> Ints:
    """A score changes only as a row runs out, so that is the only time that any is updated."""
    np.random.seed(seed)
    copies, score = np.zeros(len(cost), np.int64), np.zeros(len(cost), np.int64)
    for column in range(len(cost)):
        for entry in range(column_starts[column], column_starts[column + 1]):
            score[column] += min(units[entry], left[rows[entry]])
    tied, count, stale = np.empty(len(cost), np.int64), 0, True
    taken_in_step, step = np.zeros(len(row_of_arc) // 2, np.int64), 0
    while True:
        share = 0
        if stale:
            count = _find_best(score, cost, tied)
            if not count:
                return copies
            # Far from the next change of any score, the tied cycles take equal shares at once.
            share = _UNLIMITED
            for column in tied[:count]:
                for entry in range(column_starts[column], column_starts[column + 1]):
                    if left[rows[entry]]:
                        share = min(share, (left[rows[entry]] - 2) // units[entry] // count)
                for arc in arcs[starts[column] : starts[column + 1]]:
                    share = min(share, room[row_of_arc[arc]] // count)
                if share < _BULK_COPIES:
                    share = 0
                    break
        stale, step = share > 0, step + 1
        for turn in range(count if disjoint or share else 1):
            draw = np.random.randint(turn, count)
            column = tied[draw]
            tied[draw], tied[turn] = tied[turn], column
            ring = arcs[starts[column] : starts[column + 1]]
            clashes = False
            for arc in ring:
                clashes |= not share and taken_in_step[arc >> 1] == step
                if not room[row_of_arc[arc]]:
                    score[column], stale = 0, True
            if clashes or score[column] <= 0:
                continue
            added = max(share, 1)
            copies[column] += added
            for arc in ring:
                room[row_of_arc[arc]] -= added
                taken_in_step[arc >> 1] = step
            for entry in range(column_starts[column], column_starts[column + 1]):
                row = rows[entry]
                before, after = left[row], max(0, left[row] - added * units[entry])
                left[row] = after
                if before and after < 2:
                    for other in range(row_starts[row], row_starts[row + 1]):
                        drop = min(row_units[other], before) - min(row_units[other], after)
                        score[columns[other]] -= drop
                    stale = True
