"""The master's linear program, kept warm in HiGHS."""

import math

import numpy as np

from pcycle_lab.methods.colgen.linear.program import Optimum, ProgramTerms
from pcycle_lab.model.kernel import Flags, Floats, Ints
from pcycle_lab.schemes.highs import DUAL_SIMPLEX, PRIMAL_SIMPLEX, new_highs, run_to_optimum

_MANY_ENTRIES = 200_000


class SparseProgram:
    """A ``LinearProgram``. HiGHS hears only of the terms that have changed."""

    def __init__(self) -> None:
        self._highs = new_highs(presolve="off", simplex_scale_strategy=0)
        self._row_bounds, self._column_bounds = np.empty((2, 0)), np.empty((2, 0))
        self._penalty = self._value = math.nan
        self._set_kinds(np.empty(0, bool))

    def add_rows(self, entries: Floats) -> None:
        """Each row comes with a column for its shortfall."""
        count, first = len(entries), self._row_bounds.shape[1]
        starts, places, values = _packed(entries)
        low, high = bounds = _open_bounds(count)
        self._highs.addRows(count, low, high, len(values), starts, self._columns[places], values)
        ones, own = np.ones(count), np.arange(count, dtype=np.int32)
        self._highs.addCols(count, ones, low, high, count, own, first + own, ones)
        self._row_bounds, self._penalty = np.hstack([self._row_bounds, bounds]), math.nan
        self._set_kinds(np.append(self._is_cycle, np.zeros(count, bool)))

    def add_columns(self, entries: Floats, cost: Floats) -> None:
        """They start with any number of copies allowed."""
        (starts, rows, values), bounds = _packed(entries), _open_bounds(len(cost))
        self._highs.addCols(
            len(cost), cost, bounds[0], bounds[1], len(values), starts, rows, values
        )
        self._column_bounds = np.hstack([self._column_bounds, bounds])
        self._set_kinds(np.append(self._is_cycle, np.ones(len(cost), bool)))

    def drop_columns(self, places: Ints) -> None:
        """HiGHS mends its basis by itself."""
        self._highs.deleteCols(len(places), np.sort(self._columns[places]))
        self._column_bounds = np.delete(self._column_bounds, places, axis=1)
        self._set_kinds(np.delete(self._is_cycle, self._columns[places]))

    def solve(self, terms: ProgramTerms, deadline: float) -> Optimum:
        """The dual simplex method suits moved bounds, and the primal one new columns.

        A large program that has no basis yet gets its first from the interior point method.
        """
        is_large_and_new = self._highs.getNumNz() > _MANY_ENTRIES and math.isnan(self._value)
        self._highs.setOptionValue("solver", "ipx" if is_large_and_new else "simplex")
        strategy = DUAL_SIMPLEX if self._tell(terms) else PRIMAL_SIMPLEX
        self._highs.setOptionValue("simplex_strategy", strategy)
        run_to_optimum(self._highs, deadline)
        solution = self._highs.getSolution()
        values, duals = np.array(solution.col_value), np.array(solution.row_dual)
        shortfall = float(values[~self._is_cycle].sum())
        self._value = self._highs.getObjectiveValue()
        return Optimum(self._value, values[self._columns], shortfall, duals)

    def _tell(self, terms: ProgramTerms) -> bool:
        """Pass on what has changed, and return whether a bound has."""
        if terms.penalty != self._penalty:
            columns, self._penalty = np.flatnonzero(~self._is_cycle).astype(np.int32), terms.penalty
            self._highs.changeColsCost(len(columns), columns, np.full(len(columns), terms.penalty))
        of_rows, of_columns = np.array(terms[:2]), np.array(terms[2:4])
        rows = np.flatnonzero((of_rows != self._row_bounds).any(axis=0))
        for row in rows.tolist():
            self._highs.changeRowBounds(row, terms.lower[row], terms.upper[row])
        if len(moved := np.flatnonzero((of_columns != self._column_bounds).any(axis=0))):
            bounds = terms.least[moved], terms.most[moved]
            self._highs.changeColsBounds(len(moved), self._columns[moved], *bounds)
        self._row_bounds, self._column_bounds = of_rows, of_columns
        return bool(len(rows) or len(moved))

    def _set_kinds(self, is_cycle: Flags) -> None:
        self._is_cycle, self._columns = is_cycle, np.flatnonzero(is_cycle).astype(np.int32)


def _open_bounds(count: int) -> Floats:
    return np.array([np.zeros(count), np.full(count, math.inf)])


def _packed(dense: Floats) -> tuple[Ints, Ints, Floats]:
    outer, inner = np.nonzero(dense)
    starts = np.searchsorted(outer, np.arange(len(dense)))
    return starts.astype(np.int32), inner.astype(np.int32), dense[outer, inner]
