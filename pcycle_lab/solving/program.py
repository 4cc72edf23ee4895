"""An integer program as plain arrays, and a solver's answer to it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import block_diag, csr_array


@dataclass(frozen=True, eq=False)
class Program:
    """Minimise ``cost @ x`` over whole ``x >= 0`` with ``lower <= matrix @ x <= upper``.

    No cost is negative. The names serve only a file that people read, and may be any text.
    """

    cost: NDArray[np.float64]
    matrix: csr_array
    lower: NDArray[np.float64]
    upper: NDArray[np.float64]
    variable_names: Sequence[str] | None = None
    row_names: Sequence[str] | None = None

    def checked(self, values: NDArray[np.float64]) -> NDArray[np.int64] | None:
        """``values`` rounded, if they then meet every constraint.

        A solver that is stopped early may hand back a relaxation's values as a solution.
        """
        if len(values) != len(self.cost) or not (np.abs(values) < 2**53).all():
            return None
        whole = np.rint(values).astype(np.int64)
        activity = self.matrix @ whole
        meets_rows = (activity >= self.lower).all() and (activity <= self.upper).all()
        return whole if meets_rows and (whole >= 0).all() else None

    def names(self) -> tuple[Sequence[str], Sequence[str]]:
        """The names of the variables and of the rows, numbered where none were given."""
        return (
            self.variable_names or [f"x{index}" for index in range(len(self.cost))],
            self.row_names or [f"row{index}" for index in range(len(self.lower))],
        )


def joined(programs: Mapping[str, Program]) -> Program:
    """Independent programs as one, whose optimum is the sum of theirs.

    Each program's key goes before the names of its variables and rows.
    """
    if not programs:
        return Program(np.empty(0), csr_array((0, 0)), np.empty(0), np.empty(0))
    variable_names: list[str] = []
    row_names: list[str] = []
    for key, program in programs.items():
        variables, rows = program.names()
        variable_names += [f"{key} {name}" for name in variables]
        row_names += [f"{key} {name}" for name in rows]
    parts = programs.values()
    return Program(
        np.concatenate([part.cost for part in parts]),
        csr_array(block_diag([part.matrix for part in parts], format="csr")),
        np.concatenate([part.lower for part in parts]),
        np.concatenate([part.upper for part in parts]),
        variable_names,
        row_names,
    )


@dataclass(frozen=True, eq=False)
class Answer:
    """What is known of a program, at the end of a search or along the way.

    Attributes:
        values: The best solution, checked against every constraint.
        bound: No solution costs less. It is infinite if none can exist.
        hit_time_limit: True if the search was stopped before its end.
        doubt: A sentence that says why the solver's proof is not believed, if it is not.
        cost_found: The cost of a solution that the solver has announced but not handed over yet.
    """

    values: NDArray[np.int64] | None = None
    bound: float = 0.0
    hit_time_limit: bool = False
    doubt: str = ""
    cost_found: float | None = None
