"""An integer program as plain arrays, and a solver's answer to it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from scipy.sparse import csr_array


@dataclass(frozen=True, eq=False)
class Program:
    """Minimise ``cost @ x`` over whole ``x >= 0`` with ``lower <= matrix @ x <= upper``."""

    cost: NDArray[np.float64]
    matrix: csr_array
    lower: NDArray[np.float64]
    upper: NDArray[np.float64]

    def checked(self, values: NDArray[np.float64]) -> NDArray[np.int64] | None:
        """``values`` rounded, if they then meet every constraint.

        A solver that is stopped early may hand back a relaxation's values as a solution.
        """
        if len(values) != len(self.cost) or not np.isfinite(values).all():
            return None
        whole = np.rint(values).astype(np.int64)
        activity = self.matrix @ whole
        meets = (whole >= 0).all() and (activity >= self.lower).all()
        return whole if meets and (activity <= self.upper).all() else None


@dataclass(frozen=True, eq=False)
class Answer:
    """The best checked solution and the proved bound, which is infinite if none can exist."""

    values: NDArray[np.int64] | None = None
    bound: float = 0.0
    hit_time_limit: bool = False
