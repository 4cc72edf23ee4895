"""The covering problem of p-cycles and rings as an integer program."""

import math
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array, vstack

from pcycle_lab.schemes.pcycle.cycles import Cycles
from pcycle_lab.schemes.pcycle.problem import Problem
from pcycle_lab.solving.program import Program


def covering_program(problem: Problem, columns: Cycles) -> Program:
    """A variable for each column. A row for each loaded arc, then any rows of capacity."""
    loaded = np.flatnonzero(problem.need)
    matrix = problem.protection_of(columns).T.tocsr()[loaded]
    lower, upper = problem.need[loaded].astype(float), np.full(len(loaded), math.inf)
    if problem.room is not None:
        matrix = csr_array(vstack([matrix, problem.occupancy_of(columns).T]))
        lower = np.concatenate([lower, np.full(len(problem.room), -math.inf)])
        upper = np.concatenate([upper, problem.room])
    return Program(columns.sums(problem.arc_cost), matrix, lower, upper)


def named_program(problem: Problem, columns: Cycles | None = None) -> Program:
    """The program over ``columns`` (by default all), with names that say which cycle or arc."""
    topology = problem.topology
    if columns is None:
        columns = problem.columns
    link = "and" if problem.arcs_per_row == 2 else "to"
    rows = [
        f"{tail} {link} {head}" for tail, head in topology.network.arcs[:: problem.arcs_per_row]
    ]
    row_names = [f"protect {rows[row]}" for row in np.flatnonzero(problem.need)]
    if problem.room is not None:
        row_names += [f"capacity {row}" for row in rows]
    variable_names = [
        f"cycle{column} {' '.join(topology.nodes_along(columns[column]))}"
        for column in range(len(columns))
    ]
    program = covering_program(problem, columns)
    return replace(program, variable_names=variable_names, row_names=row_names)
