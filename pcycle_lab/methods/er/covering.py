"""Covering the working units greedily with listed cycles."""

import numpy as np

from pcycle_lab.methods.er.kernels import UNLIMITED, take_greedily, unit_masks
from pcycle_lab.model.kernel import Ints
from pcycle_lab.model.method import Outcome, Search
from pcycle_lab.schemes.pcycle.cycles import Cycles
from pcycle_lab.schemes.pcycle.problem import Problem

_FREE_CYCLE_COST = 1e-9  # Nodes on one site give cycles of 0 km.


def design(problem: Problem, search: Search, disjoint: bool, weighted: bool) -> Outcome:
    """The heuristic's design over the problem's candidates."""
    assert problem.candidates is not None
    taken = greedy(
        problem,
        problem.candidates,
        problem.need,
        problem.room,
        search.rng,
        disjoint,
        weighted=weighted,
    )
    if taken is None:
        return Outcome(
            message="The heuristic got stuck: no cycle that protects a remaining unit fits "
            "the capacity. method=colgen or method=ilp can tell whether a design exists."
        )
    return Outcome(problem.named(*taken))


def greedy(
    problem: Problem,
    cycles: Cycles,
    need: Ints,
    room: Ints | None,
    rng: np.random.Generator,
    disjoint: bool = False,
    reversible: bool = True,
    weighted: bool = False,
    straddling: tuple[Ints, Ints] | None = None,
) -> tuple[Cycles, Ints] | None:
    """The columns taken from ``cycles`` to protect ``need`` and their copies, or None if stuck.

    A cycle may be taken against its listed direction only if ``reversible``. A caller that has
    ``Cycles.straddling`` at hand may pass it.
    """
    if not problem.protects_straddling:
        straddling = np.zeros(len(cycles) + 1, np.int64), np.empty(0, np.int32)
    elif straddling is None:
        straddling = cycles.straddling(problem.topology)
    left = need.copy()
    copies = take_greedily(
        cycles.starts,
        cycles.arcs,
        *unit_masks(cycles.starts, cycles.arcs, *straddling, problem.arcs_per_row == 2),
        np.maximum(cycles.sums(problem.arc_cost), _FREE_CYCLE_COST),
        problem.arcs_per_row - 1,
        left,
        np.full_like(left, UNLIMITED) if room is None else room.copy(),
        disjoint,
        weighted,
        reversible and problem.directions == 2,
        int(rng.integers(2**32)),
    )
    picks = np.flatnonzero(copies)
    return None if left.any() else (cycles.directed(picks), copies[picks])
