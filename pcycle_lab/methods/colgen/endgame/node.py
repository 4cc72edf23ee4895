"""One linear program of the endgame's tree, with a bound that rounding errors cannot make false."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from pcycle_lab.methods.colgen.endgame.tableau import (
    costs_of_branches,
    dual_simplex,
    part_of,
    surplus_weights,
    with_lines,
)
from pcycle_lab.methods.colgen.products import combined
from pcycle_lab.model.kernel import Flags, Floats, Ints, kernel

BRANCH, CUT = -1, -2
"""The names of added rows. Every row has a whole surplus unless it is named ``CUT``."""

_EPSILON = float(np.finfo(np.float64).eps)
_OVERSHOOT = 1e-7  # The tableau's cost must pass a cutoff by more than its own errors.


@dataclass(eq=False)
class Node:
    """Row ``i`` of ``rows`` asks that its surplus, ``rows[i, 0] + rows[i, 1:] @ copies``, is >= 0.

    Row 0 is the cost instead. In ``basic`` and ``nonbasic``, ``j`` stands for the copies of
    column ``j``, and ``-i`` for the surplus of row ``i``. Both start with a 0.
    """

    rows: Floats
    row_names: Ints
    column_names: Ints
    """Names last when others are dropped. The root numbers its columns, and then its rows."""
    sizes: Floats
    """For each row, the most that the absolute values of its terms can add up to."""
    most_copies: float
    tableau: Floats
    basic: Ints
    nonbasic: Ints

    @classmethod
    def root(cls, rows: Floats, steering_cost: Floats, most_copies: float) -> Node:
        """The tableau minimises ``steering_cost``, which may differ a little to break ties."""
        tableau = rows.copy()
        tableau[0, 1:] = steering_cost
        height, width = rows.shape
        row_names = width + np.arange(height)
        row_names[0] = CUT  # Like a cut's surplus, the cost need not be whole.
        sizes, basic = _sizes(rows, most_copies), -np.arange(height)
        columns = np.arange(width)
        return cls(rows, row_names, columns, sizes, most_copies, tableau, basic, columns.copy())

    @property
    def value(self) -> float:
        """The cost as the tableau has it."""
        return float(self.tableau[0, 0])

    def names_of(self, variables: Ints) -> Ints:
        """The name of each variable's column or row."""
        return _names(variables, self.column_names, self.row_names)

    def copies(self) -> Floats:
        """The tableau's solution, by column, after a 0."""
        copies, is_column = np.zeros(len(self.nonbasic)), self.basic > 0
        copies[self.basic[is_column]] = self.tableau[is_column, 0]
        return copies

    def row_weights(self, lines: Ints) -> Floats:
        """For these lines of the tableau, what each row's surplus counts in ``line - basic``."""
        return surplus_weights(self.tableau, self.basic, self.nonbasic, lines)

    def rounding_error(self, weights: Floats) -> Floats:
        """The most by which each of ``combined(weights, rows)`` can be off at any design."""
        return _rounding_error(weights, self.sizes)

    def estimates(self, line: int, cutoff: float) -> Floats:
        """The costs after a branch down and up on ``line``. They guide, and prove nothing."""
        return costs_of_branches(self.tableau, line, *self._where_to_stop(cutoff))

    def solve(self, cutoff: float) -> tuple[float, Floats]:
        """A bound on every design of this node, and what a copy of each column adds to it.

        For any duals y >= 0, cost >= cost - y @ surplus, whose terms are the reduced costs.
        """
        blocked = dual_simplex(
            self.tableau, self.basic, self.nonbasic, *self._where_to_stop(cutoff)
        )
        duals, ray = self.row_weights(np.array([0, blocked]))
        if blocked:  # The duals can follow this ray for ever, so go well past the cutoff.
            distance = 2 * abs(cutoff - self.value) + self.rows[0].max() + 1
            duals += ray * distance / self.tableau[blocked, 0]
        weights = -np.maximum(duals, 0.0)[np.newaxis]
        weights[0, 0] = 1.0
        reduced = combined(weights, self.rows)[0]
        bound, reduced[0] = reduced[0] - self.rounding_error(weights)[0], 0.0
        bound += reduced.min() * self.most_copies
        return (float(bound), reduced) if math.isfinite(bound) else (0.0, self.rows[0])

    def with_rows(self, rows: Floats, name: int) -> Node:
        """A copy with more rows, whose surpluses are basic. It needs to be solved."""
        return Node(
            np.concatenate([self.rows, rows]),
            np.concatenate([self.row_names, [name] * len(rows)]),
            self.column_names,
            np.concatenate([self.sizes, _sizes(rows, self.most_copies)]),
            self.most_copies,
            with_lines(self.tableau, self.basic, self.nonbasic, rows),
            np.concatenate([self.basic, -len(self.rows) - np.arange(len(rows))]),
            self.nonbasic.copy(),
        )

    def narrowed(self, is_too_dear: Flags) -> Node:
        """A copy without those of these columns that are nonbasic, and without idle cuts."""
        keeps_column = ~is_too_dear
        keeps_column[np.maximum(self.basic, 0)] = True
        keeps_row = self.row_names != CUT
        keeps_row[np.maximum(-self.nonbasic, 0)] = True
        # One table of new numbers serves both kinds, because -i counts from its end.
        is_kept = np.concatenate([keeps_column, keeps_row[:0:-1]])
        numbers = np.concatenate([keeps_column.cumsum() - 1, 1 - keeps_row.cumsum()[:0:-1]])
        lines, places = is_kept[self.basic], is_kept[self.nonbasic]
        return Node(
            part_of(self.rows, keeps_row, keeps_column),
            self.row_names[keeps_row],
            self.column_names[keeps_column],
            self.sizes[keeps_row],
            self.most_copies,
            part_of(self.tableau, lines, places),
            numbers[self.basic[lines]],
            numbers[self.nonbasic[places]],
        )

    def _where_to_stop(self, cutoff: float) -> tuple[float, float]:
        """A cost that is clearly above ``cutoff``, and that of the dearest column."""
        dearest = float(self.rows[0].max())
        return cutoff + _OVERSHOOT * (abs(cutoff) + dearest), dearest


@kernel("i8[] i8[] i8[]")
def _names(variables: Ints, column_names: Ints, row_names: Ints) -> Ints:
    names = np.empty(len(variables), np.int64)
    for place, variable in enumerate(variables):
        names[place] = column_names[variable] if variable > 0 else row_names[-variable]
    return names


@kernel("f8[,] float")
def _sizes(rows: Floats, most_copies: float) -> Floats:
    sizes = np.empty(len(rows))
    for index, row in enumerate(rows):
        largest = 0.0
        for entry in row[1:]:
            largest = max(largest, abs(entry))
        sizes[index] = abs(row[0]) + largest * most_copies
    return sizes


@kernel("f8[,] f8[]")
def _rounding_error(weights: Floats, sizes: Floats) -> Floats:
    errors = np.empty(len(weights))
    for index, of_rows in enumerate(weights):
        terms, total = 4, 0.0
        for row in range(len(sizes)):
            terms, total = terms + (of_rows[row] != 0), total + abs(of_rows[row]) * sizes[row]
        errors[index] = _EPSILON * terms * total
    return errors
