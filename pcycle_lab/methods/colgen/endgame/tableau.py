"""The dual simplex method on a dense tableau, which beats a general solver on a small program.

Each row of a tableau gives one basic variable in terms of the nonbasic ones, which are 0::

    basic[i] = tableau[i, 0] + sum(tableau[i, j] * nonbasic[j] for j >= 1)

Row 0 is the cost. Every variable must be at least 0, and no reduced cost is below 0.
"""

import numpy as np

from pcycle_lab.model.kernel import Floats, Ints, kernel

FEASIBLE = 1e-8
"""A variable counts as negative only if it is this far below 0."""

_LEAST_PIVOT = 1e-7
_COST_TIE = 1e-12  # As a share of the dearest cycle's cost.
_MOST_PIVOTS_PER_ROW = 30


@kernel("f8[,]", allocates=False)
def _leaving_row(tableau: Floats) -> int:
    """The row of a negative variable with the steepest edge, or 0 if there is none."""
    leaving, steepest = 0, 0.0
    for row in range(1, len(tableau)):
        if tableau[row, 0] < -FEASIBLE:
            length = 1.0
            for entry in tableau[row, 1:]:
                length += entry * entry
            slope = tableau[row, 0] * tableau[row, 0] / length
            if slope > steepest:
                leaving, steepest = row, slope
    return leaving


@kernel("f8[] f8[] float", allocates=False)
def _entering_column(reduced: Floats, row: Floats, tie: float) -> int:
    """Harris's ratio test: the largest pivot among the near ties, or 0 if there is no pivot."""
    least_ratio = np.inf
    for column in range(1, len(row)):
        if row[column] > _LEAST_PIVOT:
            least_ratio = min(least_ratio, (max(reduced[column], 0.0) + tie) / row[column])
    entering, largest = 0, _LEAST_PIVOT
    for column in range(1, len(row)):
        if row[column] > largest and reduced[column] <= least_ratio * row[column]:
            entering, largest = column, row[column]
    return entering


@kernel("f8[,] int int", allocates=False)
def _pivot(tableau: Floats, leaving: int, entering: int) -> None:
    """Solve the leaving row for the entering variable, and put that into every other row."""
    solved = tableau[leaving]
    factor, solved[entering] = -1 / solved[entering], -1.0
    for column in range(len(solved)):
        solved[column] *= factor
    for index in range(len(tableau)):
        row = tableau[index]
        if index != leaving and row[entering] != 0:
            factor, row[entering] = row[entering], 0.0
            for column in range(len(row)):
                row[column] += factor * solved[column]


@kernel("f8[,] i8[] i8[] float float", allocates=False)
def dual_simplex(
    tableau: Floats, basic: Ints, nonbasic: Ints, enough: float, dearest: float
) -> int:
    """Pivot in place until no variable is negative, the cost passes ``enough``, or it stalls.

    Returns a row whose variable is negative and cannot rise, or else 0.
    """
    for _ in range(_MOST_PIVOTS_PER_ROW * len(tableau)):
        leaving = _leaving_row(tableau)
        if not leaving or tableau[0, 0] > enough:
            break
        entering = _entering_column(tableau[0], tableau[leaving], _COST_TIE * dearest)
        if not entering:
            return leaving
        _pivot(tableau, leaving, entering)
        basic[leaving], nonbasic[entering] = nonbasic[entering], basic[leaving]
    return 0


@kernel("f8[,] f8[,]")
def combined(weights: Floats, rows: Floats) -> Floats:
    """``weights @ rows``, summed in the same order on every processor."""
    sums = np.zeros((len(weights), rows.shape[1]))
    for index in range(len(weights)):
        total = sums[index]
        for place in range(len(rows)):
            weight, row = weights[index, place], rows[place]
            if weight != 0:
                for column in range(len(row)):
                    total[column] += weight * row[column]
    return sums
