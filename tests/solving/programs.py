"""Small programs that the tests of the solvers share."""

import math
import time

import numpy as np
import pytest
from scipy.sparse import csr_array

from pcycle_lab.solving.program import Program
from pcycle_lab.solving.solver_process import solve_program
from pcycle_lab.solving.solvers import installed_solvers

KNOWN = ("cbc", "highs", "glpk", "scip", "gurobi", "cplex")
every_solver = pytest.mark.parametrize("solver", [s for s in installed_solvers() if s in KNOWN])


def triangle(units=1, cost=(2, 3, 4), most=math.inf):
    """Each two of three variables add up to ``units``, and all three to at most ``most``.

    For odd ``units`` the optimum is (units + 1) / 2 of the cheaper two, and one fewer of the third.
    """
    matrix = csr_array([[1, 1, 0], [0, 1, 1], [1, 0, 1], [1, 1, 1]])
    lower, upper = [units, units, units, -math.inf], [math.inf, math.inf, math.inf, most]
    return Program(np.array(cost, float), matrix, np.array(lower, float), np.array(upper, float))


def hard_cover(rows=60, columns=400):
    """A covering program with solutions at once and no proof for minutes."""
    rng = np.random.default_rng(0)
    matrix = csr_array((rng.random((rows, columns)) < 0.2).astype(np.int8))
    return Program(np.ones(columns), matrix, np.full(rows, 2.0), np.full(rows, math.inf))


def solved(program, solver, time_limit_s=60, gap=0.0, report=None):
    return solve_program(program, solver, time.perf_counter() + time_limit_s, gap, report)
