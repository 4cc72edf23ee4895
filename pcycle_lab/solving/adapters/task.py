"""What an adapter is given, and what it gives back."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pulp

from pcycle_lab.model.kernel import Floats
from pcycle_lab.solving.program import Program
from pcycle_lab.solving.tolerances import PRECISION


@dataclass(frozen=True, eq=False)
class Statement:
    """What a solver says, before any of it is checked.

    Attributes:
        values: Its solution, if it hands one over.
        bound: The lower bound that it reports, which is infinite if it says that there is no
            solution. A proof rests on this, and never on the gap that we asked for: a solver may
            not get that.
        exhausted: True if its log says that no branch is left. CBC and GLPK then print no bound.
        stopped: True if the time limit or an interrupt ended its search.
        cost: The cost of a solution that it has found and still keeps to itself.
    """

    values: Floats | None = None
    bound: float = 0.0
    exhausted: bool = False
    stopped: bool = False
    cost: float | None = None


INFEASIBLE = Statement(bound=math.inf)


@dataclass(frozen=True, eq=False)
class PulpCall:
    """A PuLP model to solve on one thread. ``report`` takes claims made along the way."""

    interface: str
    model: Any
    variables: list[Any]
    time_limit_s: float
    gap: float
    report: Callable[[Statement], None]

    def values(self) -> Floats:
        """What PuLP has read back from the solver, with 0 where it has read nothing."""
        return np.array([variable.varValue or 0.0 for variable in self.variables], float)


@dataclass(frozen=True)
class Adapter:
    """How to run one solver.

    ``version`` gives its name and version. ``precision`` is the least share by which it tells
    two costs apart, or None if its claims cannot be read at all.
    """

    solve: Callable[[PulpCall], Statement]
    version: Callable[[], str]
    precision: float | None = PRECISION


def pulp_model(program: Program) -> tuple[Any, list[Any]]:
    """``program`` as a PuLP problem, and that problem's variables in the program's order."""
    expression = getattr(pulp.LpAffineExpression, "from_list", pulp.LpAffineExpression)
    model = pulp.LpProblem("pcycles", pulp.LpMinimize)
    new_variable = getattr(model, "add_variable", pulp.LpVariable)  # PuLP 3.3.0 lacks the first.
    # PuLP 3 orders variables by name, and HiGHS reports them in that order.
    variables = [
        new_variable(f"n{index:09}", 0, None, pulp.LpInteger) for index in range(len(program.cost))
    ]
    model += expression(list(zip(variables, program.cost.tolist(), strict=True)))
    matrix = program.matrix
    for row, (lower, upper) in enumerate(zip(program.lower, program.upper, strict=True)):
        entries = slice(matrix.indptr[row], matrix.indptr[row + 1])
        terms = zip(matrix.indices[entries].tolist(), matrix.data[entries].tolist(), strict=True)
        total = expression([(variables[column], value) for column, value in terms])
        if lower == upper:
            model += total == float(lower)
            continue
        if lower > -math.inf:
            model += total >= float(lower)
        if upper < math.inf:
            model += total <= float(upper)
    return model, variables
