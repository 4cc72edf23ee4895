"""The dual simplex method on a dense tableau, which beats a general solver on a small program.

Each row of a tableau gives one basic variable in terms of the nonbasic ones, which are 0::

    basic[i] = tableau[i, 0] + sum(tableau[i, j] * nonbasic[j] for j >= 1)

Row 0 is the cost. Every variable must be at least 0, and no reduced cost is below 0.
"""

import numpy as np

from pcycle_lab.model.kernel import Flags, Floats, Ints, inlined, kernel

FEASIBLE = 1e-8
"""A variable counts as negative only if it is this far below 0."""

_LEAST_PIVOT = 1e-7
_COST_TIE = 1e-12  # As a share of the dearest cycle's cost.
_MOST_PIVOTS_PER_ROW = 30


@inlined
def _sum_of_squares(entries: Floats) -> float:
    """In four sums side by side, because one sum would wait for each addition in turn."""
    first = second = third = fourth = 0.0
    for group in range(len(entries) // 4):
        first += entries[4 * group] ** 2
        second += entries[4 * group + 1] ** 2
        third += entries[4 * group + 2] ** 2
        fourth += entries[4 * group + 3] ** 2
    for place in range(len(entries) // 4 * 4, len(entries)):
        first += entries[place] ** 2
    return first + second + third + fourth


@kernel("f8[,]", allocates=False)
def _leaving_row(tableau: Floats) -> int:
    """The row of a negative variable with the steepest edge, or 0 if there is none."""
    leaving, steepest = 0, 0.0
    for row in range(1, len(tableau)):
        if tableau[row, 0] < -FEASIBLE:
            slope = tableau[row, 0] * tableau[row, 0] / (1 + _sum_of_squares(tableau[row, 1:]))
            if slope > steepest:
                leaving, steepest = row, slope
    return leaving


@kernel("f8[] f8[] float", allocates=False)
def _entering_column(reduced: Floats, row: Floats, tie: float) -> int:
    """Harris's ratio test: the largest pivot among the near ties, or 0 if there is no pivot."""
    least_ratio = np.inf
    for column in range(1, len(row)):
        room = max(reduced[column], 0.0) + tie
        if (row[column] > _LEAST_PIVOT) & (room < least_ratio * row[column]):
            least_ratio = room / row[column]
    entering, largest = 0, _LEAST_PIVOT
    for column in range(1, len(row)):
        if (row[column] > largest) & (reduced[column] <= least_ratio * row[column]):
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


@kernel("f8[,] int float float")
def costs_of_branches(tableau: Floats, line: int, enough: float, dearest: float) -> Floats:
    """The cost with the variable of ``line`` rounded down, and rounded up. Neither is proved."""
    height, width = tableau.shape
    trial, costs, part = np.empty((height + 1, width)), np.empty(2), tableau[line, 0] % 1
    for side in range(2):
        for row in range(height + 1):
            sign = 1 if side or row < height else -1
            source, copy = tableau[row if row < height else line], trial[row]
            for column in range(width):
                copy[column] = sign * source[column]
        trial[height, 0] = part - 1 if side else -part
        basic, nonbasic = np.zeros(height + 1, np.int64), np.zeros(width, np.int64)
        blocked = dual_simplex(trial, basic, nonbasic, enough, dearest)
        costs[side] = np.inf if blocked else trial[0, 0]
    return costs


@kernel("f8[,] b1[] b1[]")
def part_of(matrix: Floats, keeps_row: Flags, keeps_column: Flags) -> Floats:
    """A copy with only these rows and columns."""
    rows, columns = np.flatnonzero(keeps_row), np.flatnonzero(keeps_column).astype(np.uint32)
    part = np.empty((len(rows), len(columns)))
    for row in range(len(rows)):
        source, copy = matrix[rows[row]], part[row]
        for column in range(len(columns)):
            copy[column] = source[columns[column]]
    return part


@kernel("f8[,] i8[] i8[] f8[,]")
def with_lines(tableau: Floats, basic: Ints, nonbasic: Ints, rows: Floats) -> Floats:
    """A copy with a line for each of ``rows``, whose entry ``j`` belongs to the variable ``j``."""
    height, width = tableau.shape
    longer = np.empty((height + len(rows), width))
    for row in range(height):
        source, copy = tableau[row], longer[row]
        for column in range(width):
            copy[column] = source[column]
    for index in range(len(rows)):
        row, line = rows[index], longer[height + index]
        for column in range(width):
            line[column] = row[nonbasic[column]] if nonbasic[column] >= 0 else 0.0
        for place in range(height):
            if basic[place] > 0 and row[basic[place]] != 0:
                weight, source = row[basic[place]], tableau[place]
                for column in range(width):
                    line[column] += weight * source[column]
    return longer


@kernel("f8[,] i8[] i8[] i8[]")
def surplus_weights(tableau: Floats, basic: Ints, nonbasic: Ints, lines: Ints) -> Floats:
    """For these lines, what each variable ``-i`` counts in ``line - basic``, at the place ``i``."""
    weights = np.zeros((len(lines), len(tableau)))
    for index, line in enumerate(lines):
        for column in range(len(nonbasic)):
            if nonbasic[column] < 0:
                weights[index, -nonbasic[column]] = tableau[line, column]
        if basic[line] < 0:
            weights[index, -basic[line]] = -1.0
    return weights
