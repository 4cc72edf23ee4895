"""Dropping the copies that a design does not need."""

import numpy as np

from pcycle_lab.model.kernel import Ints, kernel
from pcycle_lab.schemes.pcycle.cycles import Cycles
from pcycle_lab.schemes.pcycle.problem import Problem


def without_surplus(problem: Problem, columns: Cycles, copies: Ints) -> Ints:
    """Fewer copies that still protect every unit. The least efficient cycles go first."""
    return trimmed(problem, columns, copies)[0]


def trimmed(problem: Problem, columns: Cycles, copies: Ints) -> tuple[Ints, bool]:
    """``without_surplus``, and whether the copies protect every unit at all."""
    used = np.flatnonzero(copies)
    taken, kept = columns.take(used), copies.copy()
    protection = problem.protection_of(taken)
    starts, rows = protection.indptr.astype(np.int64), protection.indices.astype(np.int32)
    cost_per_unit = taken.sums(problem.arc_cost) / (starts[1:] - starts[:-1])
    order, surplus = np.argsort(-cost_per_unit, kind="stable"), -problem.need.astype(np.int64)
    kept[used] = _trim(starts, rows, protection.data, order, copies[used].astype(np.int64), surplus)
    return kept, bool((surplus >= 0).all())


@kernel("i8[] i4[] i1[] i8[] i8[] i8[]")
def _trim(starts: Ints, rows: Ints, units: Ints, order: Ints, copies: Ints, surplus: Ints) -> Ints:
    """``surplus`` becomes each row's protection beyond its need. A cycle then gives up as many
    copies as the tightest of its rows can spare."""
    for column in order:
        for entry in range(starts[column], starts[column + 1]):
            surplus[rows[entry]] += copies[column] * units[entry]
    for column in order:
        spare = copies[column]
        for entry in range(starts[column], starts[column + 1]):
            spare = max(0, min(spare, surplus[rows[entry]] // units[entry]))
        copies[column] -= spare
        for entry in range(starts[column], starts[column + 1]):
            surplus[rows[entry]] -= spare * units[entry]
    return copies
