"""Dropping the copies that a design does not need."""

import numpy as np

from pcycle_lab.model.kernel import Ints
from pcycle_lab.schemes.pcycle.cycles import Cycles
from pcycle_lab.schemes.pcycle.problem import Problem


def without_surplus(problem: Problem, columns: Cycles, copies: Ints) -> Ints:
    """Fewer copies that still protect every unit. The least efficient cycles go first.

    ``surplus`` is each row's protection beyond its need, and never falls below 0. A cycle gives
    up as many copies as the tightest of its rows can spare.
    """
    used = np.flatnonzero(copies)
    taken, kept = columns.take(used), copies.copy()
    protection = problem.protection_of(taken)
    surplus = protection.T @ copies[used] - problem.need
    cost_per_unit = taken.sums(problem.arc_cost) / np.diff(protection.indptr)
    for column in np.argsort(-cost_per_unit, kind="stable").tolist():
        entries = slice(protection.indptr[column], protection.indptr[column + 1])
        rows, units = protection.indices[entries], protection.data[entries].astype(np.int64)
        if dropped := min(kept[used[column]], (surplus[rows] // units).min()):
            kept[used[column]] -= dropped
            surplus[rows] -= dropped * units
    return kept
