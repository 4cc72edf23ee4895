"""The linear program that the master poses, again and again with small changes.

minimise    cost · copies + penalty · Σ shortfall
subject to  lower <= entries.T @ copies + shortfall <= upper
            least <= copies <= most,  shortfall >= 0
"""

from typing import NamedTuple, Protocol

from pcycle_lab.model.kernel import Floats, Ints


class ProgramTerms(NamedTuple):
    """What may change between two solutions, besides the rows and columns themselves."""

    lower: Floats
    upper: Floats
    least: Floats
    most: Floats
    penalty: float


class Optimum(NamedTuple):
    """``shortfall`` is the sum over all rows, and ``duals`` has an entry for each."""

    value: float
    copies: Floats
    shortfall: float
    duals: Floats


class LinearProgram(Protocol):
    """It starts empty, and each solution starts from the one before."""

    def add_rows(self, entries: Floats) -> None:
        """``entries`` has a line for each new row, with an entry for each column."""

    def add_columns(self, entries: Floats, cost: Floats) -> None:
        """``entries`` has a line for each new column, with an entry for each row."""

    def drop_columns(self, places: Ints) -> None:
        """The other columns keep their order."""

    def solve(self, terms: ProgramTerms, deadline: float) -> Optimum:
        """The terms must allow a solution. Raises ``StopSearch`` at the deadline."""
