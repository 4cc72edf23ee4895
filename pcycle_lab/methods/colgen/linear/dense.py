"""The master's linear program in dense arrays, for a network with few spans."""

import math

import numpy as np

from pcycle_lab.methods.colgen.linear.program import Optimum, ProgramTerms
from pcycle_lab.methods.colgen.linear.simplex import Basis, optimise
from pcycle_lab.methods.colgen.linear.sparse import SparseProgram
from pcycle_lab.model.kernel import Floats, Ints
from pcycle_lab.model.method import check_time


class DenseProgram:
    """A ``LinearProgram``. Its variables are numbered as ``simplex`` describes."""

    _basis: Basis

    def __init__(self) -> None:
        self._entries, self._cost = np.empty((0, 0)), np.empty(0)
        self._start_afresh()

    def add_rows(self, entries: Floats) -> None:
        """The totals of the new rows join the basis, and the variables move up to make room."""
        (inverse, basic, is_at_most), old, new = self._basis, len(self._entries), len(entries)
        grown = -np.eye(old + new)
        grown[:old, :old] = inverse
        for line in np.flatnonzero(basic >= 2 * old).tolist():
            grown[:old, old:] += np.outer(inverse[:, line], entries[:, basic[line] - 2 * old])
        basic = np.append(basic + new * np.minimum(basic // max(old, 1), 2), old + np.arange(new))
        is_at_most = np.insert(is_at_most, np.repeat([old, 2 * old], new), False)
        self._basis = Basis(grown, basic, is_at_most)
        self._entries = np.concatenate([self._entries, entries])

    def add_columns(self, entries: Floats, cost: Floats) -> None:
        """They start outside the basis."""
        self._entries = np.ascontiguousarray(np.concatenate([self._entries, entries.T], axis=1))
        self._cost = np.concatenate([self._cost, cost])
        is_at_most = np.concatenate([self._basis.is_at_most, np.zeros(len(cost), bool)])
        self._basis = self._basis._replace(is_at_most=is_at_most)

    def drop_columns(self, places: Ints) -> None:
        """The basis is lost if one of them is in it, which is rare."""
        (inverse, basic, is_at_most), first = self._basis, 2 * len(self._entries)
        is_kept = np.ones(len(is_at_most), bool)
        is_kept[first + places] = False
        self._entries = self._entries.compress(is_kept[first:], axis=1)
        self._cost = self._cost[is_kept[first:]]
        if is_kept[basic].all():
            self._basis = Basis(inverse, is_kept.cumsum()[basic] - 1, is_at_most[is_kept])
        else:
            self._start_afresh()

    def solve(self, terms: ProgramTerms, deadline: float) -> Optimum:
        """If rounding errors spoil the search it starts afresh, and then HiGHS gets the program."""
        check_time(deadline)
        rows = len(self._entries)
        cost = np.concatenate([np.zeros(rows), np.full(rows, terms.penalty), self._cost])
        least = np.concatenate([terms.lower, np.zeros(rows), terms.least])
        most = np.concatenate([terms.upper, np.full(rows, math.inf), terms.most])
        for _ in range(2):
            is_optimal, value, values, duals = optimise(
                self._entries, cost, least, most, self._basis
            )
            if is_optimal:
                return Optimum(value, values[2 * rows :], values[rows : 2 * rows].sum(), duals)
            self._start_afresh()
        in_highs = SparseProgram()
        in_highs.add_rows(self._entries[:, :0])
        in_highs.add_columns(self._entries.T, self._cost)
        return in_highs.solve(terms, deadline)

    def _start_afresh(self) -> None:
        rows, columns = self._entries.shape
        self._basis = Basis(-np.eye(rows), np.arange(rows), np.zeros(2 * rows + columns, bool))
