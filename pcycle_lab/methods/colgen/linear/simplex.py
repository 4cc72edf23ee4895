"""The revised simplex method for bounded variables, with the inverse of the basis in full.

With m rows, variables 0 to m − 1 are the rows' totals, the next m their shortfalls, and the rest
the columns' copies. Each row says ``-total + shortfall + entries[row] @ copies = 0``. The dual
method first brings every variable within its bounds, and the primal method then lowers the cost.

Every sum has a fixed order, so the pivots are the same on every processor.
"""

from typing import Annotated, NamedTuple

import numpy as np

from pcycle_lab.model.kernel import Flags, Floats, Ints, inlined, kernel

_LEAST_PIVOT = 1e-7
_FEASIBLE, _OPTIMAL = 1e-9, 1e-9  # How far a variable may pass a bound, and a reduced cost 0.
_ROUNDING = 1e-13  # Both also allow for this share of the largest value, or the largest dual.
_DRIFT = 20  # An answer is refused if its errors are this many times as large.
_MOST_PIVOTS_PER_ROW = 20


class Basis(NamedTuple):
    """``inverse[k, i]`` is what row ``k`` adds to the variable ``basic[i]``.

    Each of the other variables lies at its least, or else it ``is_at_most``.
    """

    inverse: Annotated[Floats, "f8[,]"]
    basic: Annotated[Ints, "i8[]"]
    is_at_most: Annotated[Flags, "b1[]"]


class _State(NamedTuple):
    """``way`` is 1 for a variable that can rise from its bound, -1 if it can fall, and else 0."""

    entries: Floats
    least: Floats
    most: Floats
    values: Floats
    reduced: Floats
    way: Floats
    duals: Floats
    column: Floats
    line: Floats
    of_rows: Floats


@inlined
def _combine_rows(state: _State) -> None:
    """Fill ``line`` with the sum of the rows, weighted by ``of_rows``."""
    rows = len(state.of_rows)
    of_columns = state.line[2 * rows :]
    of_columns[:] = 0.0
    for row in range(rows):
        weight, entries = state.of_rows[row], state.entries[row]
        state.line[row], state.line[rows + row] = -weight, weight
        if weight != 0:
            for place in range(len(entries)):
                of_columns[place] += weight * entries[place]


@inlined
def _add_variable(state: _State, variable: int, amount: float) -> None:
    """Add to ``of_rows`` what ``amount`` of a variable gives each row."""
    rows = len(state.of_rows)
    if variable < 2 * rows:
        state.of_rows[variable % rows] += amount if variable >= rows else -amount
    else:
        for row in range(rows):
            state.of_rows[row] += amount * state.entries[row, variable - 2 * rows]


@inlined
def _through_inverse(state: _State, basis: Basis) -> None:
    """Fill ``column`` with the basic variables that give ``of_rows``."""
    column = state.column
    column[:] = 0.0
    for row in range(len(column)):
        weight, inverse = state.of_rows[row], basis.inverse[row]
        if weight != 0:
            for place in range(len(column)):
                column[place] += weight * inverse[place]


@inlined
def _find_column(state: _State, basis: Basis, entering: int) -> None:
    state.of_rows[:] = 0.0
    _add_variable(state, entering, 1.0)
    _through_inverse(state, basis)


@inlined
def _find_line(state: _State, basis: Basis, place: int) -> None:
    for row in range(len(state.of_rows)):
        state.of_rows[row] = basis.inverse[row, place] * (abs(basis.inverse[row, place]) > 1e-14)
    _combine_rows(state)


@inlined
def _rest_at(state: _State, basis: Basis, variable: int, at_most: bool) -> None:
    basis.is_at_most[variable] = at_most
    state.values[variable] = state.most[variable] if at_most else state.least[variable]
    state.way[variable] = (1 - 2 * at_most) * (state.least[variable] < state.most[variable])


@inlined
def _move(state: _State, basis: Basis, entering: int, step: float) -> None:
    state.values[entering] += step
    for place in range(len(basis.basic)):
        state.values[basis.basic[place]] -= step * state.column[place]


@inlined
def _pivot(state: _State, basis: Basis, place: int, entering: int, to_most: bool) -> None:
    """``entering`` takes this place in the basis. ``column`` and ``line`` must be theirs."""
    column, leaving = state.column, basis.basic[place]
    bound = state.most[leaving] if to_most else state.least[leaving]
    _move(state, basis, entering, (state.values[leaving] - bound) / column[place])
    dual_step = state.reduced[entering] / state.line[entering]
    for variable in range(len(state.line)):
        state.reduced[variable] -= dual_step * state.line[variable]
    for row in range(len(column)):
        inverse = basis.inverse[row]
        factor = inverse[place] / column[place]
        if abs(factor) > 1e-14:
            for other in range(len(column)):
                inverse[other] -= factor * column[other]
        inverse[place] = factor
    _rest_at(state, basis, leaving, to_most)
    basis.basic[place], basis.is_at_most[entering] = entering, False
    state.way[entering] = state.reduced[entering] = 0.0


@inlined
def _correct_values(state: _State, basis: Basis) -> tuple[float, float]:
    """Move the basic variables so that every row holds. Returns the largest move and tolerance."""
    state.of_rows[:], largest, error = 0.0, 0.0, 0.0
    for variable in range(len(state.values)):
        if state.values[variable] != 0:
            _add_variable(state, variable, -state.values[variable])
    _through_inverse(state, basis)
    for place in range(len(basis.basic)):
        state.values[basis.basic[place]] += state.column[place]
        error = max(error, abs(state.column[place]))
        largest = max(largest, abs(state.values[basis.basic[place]]))
    return error, _FEASIBLE + _ROUNDING * largest


@inlined
def _correct_duals(state: _State, basis: Basis, cost: Floats) -> tuple[float, float]:
    """Find the duals and reduced costs anew. Returns the largest error and the tolerance."""
    largest = error = 0.0
    for row in range(len(state.duals)):
        dual = 0.0
        for place in range(len(basis.basic)):
            dual += basis.inverse[row, place] * cost[basis.basic[place]]
        state.duals[row] = state.of_rows[row] = dual
        largest = max(largest, abs(dual))
    _combine_rows(state)
    for variable in range(len(cost)):
        state.reduced[variable] = cost[variable] - state.line[variable]
    for variable in basis.basic:
        error = max(error, abs(state.reduced[variable]))
    return error, _OPTIMAL + _ROUNDING * largest


@inlined
def _dual_method(state: _State, basis: Basis, feasible: float, optimal: float) -> bool:
    """Pivot until every variable is within its bounds. False if that fails."""
    for variable in range(len(state.way)):
        if state.way[variable] * state.reduced[variable] < 0:  # The primal method will see to it.
            state.reduced[variable] = -state.reduced[variable]
    for _ in range(_MOST_PIVOTS_PER_ROW * len(basis.basic)):
        lengths = state.column
        lengths[:] = 0.0
        for row in range(len(lengths)):
            inverse = basis.inverse[row]
            for place in range(len(lengths)):
                lengths[place] += inverse[place] * inverse[place]
        leaving, steepest, sign = -1, 0.0, 0.0
        for place, variable in enumerate(basis.basic):
            above = state.values[variable] - state.most[variable]
            off = max(above, state.least[variable] - state.values[variable])
            if off > feasible and off * off > steepest * lengths[place]:
                leaving, steepest = place, off * off / lengths[place]
                sign = 1.0 if above > 0 else -1.0
        if leaving < 0:
            return True
        _find_line(state, basis, leaving)
        least_ratio = np.inf  # Harris's ratio test: the largest pivot among the near ties.
        for variable in range(len(state.way)):
            pivot = sign * state.way[variable] * state.line[variable]
            room = max(0.0, state.way[variable] * state.reduced[variable]) + optimal
            if (pivot > _LEAST_PIVOT) & (room < least_ratio * pivot):
                least_ratio = room / pivot
        entering, largest = -1, _LEAST_PIVOT
        for variable in range(len(state.way)):
            pivot = sign * state.way[variable] * state.line[variable]
            room = state.way[variable] * state.reduced[variable]
            if (pivot > largest) & (room <= least_ratio * pivot):
                entering, largest = variable, pivot
        if entering < 0:
            return False
        _find_column(state, basis, entering)
        _pivot(state, basis, leaving, entering, sign > 0)
    return False


@inlined
def _room(state: _State, variable: int, fall: float) -> float:
    """How far a basic variable is from the bound towards which it moves."""
    value = state.values[variable]
    return max(0.0, value - state.least[variable] if fall > 0 else state.most[variable] - value)


@inlined
def _primal_method(
    state: _State, basis: Basis, feasible: float, optimal: float, weights: Floats
) -> bool:
    """Pivot until no variable lowers the cost, choosing by Devex weights. False if that fails."""
    for _ in range(_MOST_PIVOTS_PER_ROW * len(basis.basic)):
        entering, steepest = -1, 0.0
        for variable in range(len(state.way)):
            slope = state.way[variable] * state.reduced[variable]
            if (slope < -optimal) & (slope * slope > steepest * weights[variable]):
                entering, steepest = variable, slope * slope / weights[variable]
        if entering < 0:
            return True
        _find_column(state, basis, entering)
        way, least_ratio = state.way[entering], np.inf
        for place, variable in enumerate(basis.basic):
            fall = way * state.column[place]
            if abs(fall) > _LEAST_PIVOT:
                least_ratio = min(
                    least_ratio, (_room(state, variable, fall) + feasible) / abs(fall)
                )
        leaving, largest = -1, _LEAST_PIVOT
        for place, variable in enumerate(basis.basic):
            fall = way * state.column[place]
            if abs(fall) > largest and _room(state, variable, fall) <= least_ratio * abs(fall):
                leaving, largest = place, abs(fall)
        width = state.most[entering] - state.least[entering]
        if min(width, least_ratio) == np.inf:
            return False
        if width <= least_ratio:
            _move(state, basis, entering, way * width)
            _rest_at(state, basis, entering, way > 0)
            continue
        _find_line(state, basis, leaving)
        share = weights[entering] / (largest * largest)
        for variable in range(len(weights)):
            weights[variable] = max(weights[variable], share * state.line[variable] ** 2)
        weights[basis.basic[leaving]] = max(1.0, share)
        _pivot(state, basis, leaving, entering, way * state.column[leaving] < 0)
    return False


@kernel("f8[,] f8[] f8[] f8[]", Basis)
def optimise(
    entries: Floats, cost: Floats, least: Floats, most: Floats, basis: Basis
) -> tuple[bool, float, Floats, Floats]:
    """Change ``basis`` in place. Returns whether it is optimal, its cost, values and duals."""
    values, reduced, way, line = np.zeros((4, len(cost)))
    duals, column, of_rows = np.zeros((3, len(entries)))
    state = _State(entries, least, most, values, reduced, way, duals, column, line, of_rows)
    for variable in range(len(cost)):
        _rest_at(state, basis, variable, basis.is_at_most[variable] and most[variable] < np.inf)
    for variable in basis.basic:
        way[variable] = values[variable] = 0.0
    feasible, optimal = _correct_values(state, basis)[1], _correct_duals(state, basis, cost)[1]
    is_sound = _dual_method(state, basis, feasible, optimal)
    _correct_duals(state, basis, cost)
    is_sound = is_sound and _primal_method(state, basis, feasible, optimal, np.ones(len(cost)))
    error, tolerance = _correct_values(state, basis)
    is_sound &= error <= _DRIFT * tolerance
    error, optimal = _correct_duals(state, basis, cost)
    total = 0.0
    for variable in range(len(cost)):
        off = max(least[variable] - values[variable], values[variable] - most[variable])
        error = max(error, -way[variable] * reduced[variable])
        is_sound &= off <= _DRIFT * tolerance
        if values[variable] < least[variable] + tolerance:
            values[variable] = least[variable]
        total += cost[variable] * values[variable]
    return is_sound and error <= _DRIFT * optimal, total, values, duals
