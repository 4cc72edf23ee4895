"""Choosing working routes and p-cycles together."""

from __future__ import annotations

import math
import time
from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from itertools import islice, pairwise
from typing import ClassVar

import networkx as nx
import numpy as np
from scipy.sparse import block_array, csr_array

from pcycle_lab.cycles import Cycles
from pcycle_lab.kernel import Ints
from pcycle_lab.methods.colgen import Colgen
from pcycle_lab.methods.ilp import OUT_OF_TIME, TOO_LARGE, outcome_of
from pcycle_lab.methods.program import Program
from pcycle_lab.methods.solver_process import MAX_ENTRIES, solve_program
from pcycle_lab.network import Arc
from pcycle_lab.options import require_whole
from pcycle_lab.problem import Outcome, Problem, Search
from pcycle_lab.routing import Path
from pcycle_lab.variants import cost_of

_FIXED_ROUTING_SHARE = 0.2  # Of the time limit, for the design that joint must not fall behind.
_TIE_BREAK_PER_KM = 1e-9


@dataclass(frozen=True)
class Joint:
    """Minimise working plus spare capacity in one integer program.

    Each pair's lightpaths may split over its ``paths`` shortest paths and those that the fixed
    routing gave it. Proofs hold over that route set only.
    """

    paths: int = 3

    uses: ClassVar = frozenset({"solver", "gap", "time_limit_s"})
    reroutes: ClassVar = True

    def __post_init__(self) -> None:
        require_whole("method.paths", self.paths, most=1000)
        Colgen()  # Compiles its kernels outside the timed run.

    def __call__(self, problem: Problem, search: Search) -> Outcome:
        fixed = _on_fixed_routing(problem, search)
        outcome = self._solve(problem, search)
        if cost_of(problem, fixed) < cost_of(problem, outcome):
            late = outcome.hit_time_limit or fixed.hit_time_limit
            unsolved = outcome.message if outcome is TOO_LARGE else ""
            message = f"{unsolved} The fixed routing's design is the best found.".strip()
            outcome = replace(
                fixed, lower_bound=outcome.lower_bound, hit_time_limit=late, message=message
            )
        scope = (
            f"Status and bound are relative to the route set: each pair's {self.paths} shortest "
            "paths and its fixed routes."
        )
        return replace(outcome, message=f"{outcome.message} {scope}".strip())

    def _solve(self, problem: Problem, search: Search) -> Outcome:
        if 2 * len(problem.columns.arcs) > MAX_ENTRIES:
            return TOO_LARGE
        choices = self._route_set(problem, search.deadline)
        if choices is None:
            return Outcome(hit_time_limit=True, message=OUT_OF_TIME)
        routes = Cycles.of([path for _, paths in choices for path in paths])  # Packed alike.
        program = _program(problem, choices, routes)
        if program.matrix.nnz > MAX_ENTRIES:
            return TOO_LARGE
        answer = solve_program(program, search.solver, search.deadline, search.gap)
        outcome = outcome_of(problem, problem.columns, answer)
        if outcome.infeasible:
            message = "No routes and cycles fit the limits and the capacity. Raise them."
            return replace(outcome, message=message)
        if answer.values is None:
            return outcome
        by_row = problem.occupancy_of(routes).T @ answer.values[len(problem.columns) :]
        return replace(outcome, working=_named(problem, by_row[problem.row_of_arc]))

    def _route_set(self, problem: Problem, deadline: float) -> list[tuple[int, list[Path]]] | None:
        """The lightpaths and the paths of each pair, or None if time runs out."""
        topology = problem.topology
        graph: nx.DiGraph = nx.DiGraph()
        weights = problem.unit_cost + _TIE_BREAK_PER_KM * topology.km
        for arc, ends in enumerate(
            zip(topology.tail.tolist(), topology.head.tolist(), strict=True)
        ):
            graph.add_edge(*ends, arc=arc, weight=weights[arc])
        by_pair: defaultdict[tuple[int, int], Counter[Path]] = defaultdict(Counter)
        for path, count in problem.paths.items():
            by_pair[int(topology.tail[path[0]]), int(topology.head[path[-1]])][path] = count
        choices = []
        for pair, taken in sorted(by_pair.items()):
            paths = set(taken)
            for nodes in islice(nx.shortest_simple_paths(graph, *pair, "weight"), self.paths):
                if time.perf_counter() > deadline:
                    return None
                paths.add(tuple(graph.edges[hop]["arc"] for hop in pairwise(nodes)))
            choices.append((taken.total(), sorted(paths)))
        return choices


def _on_fixed_routing(problem: Problem, search: Search) -> Outcome:
    deadline = time.perf_counter() + _FIXED_ROUTING_SHARE * search.remaining_s
    outcome = Colgen()(problem, replace(search, deadline=deadline)) if problem.need.any() else None
    return replace(outcome or Outcome({}), working=_named(problem, problem.working))


def _named(problem: Problem, by_arc: Ints) -> dict[Arc, int]:
    return dict(zip(problem.topology.network.arcs, by_arc.tolist(), strict=True))


def _program(problem: Problem, choices: list[tuple[int, list[Path]]], routes: Cycles) -> Program:
    """Its variables are the copies of each column, then the lightpaths on each route."""
    demands = np.array([lightpaths for lightpaths, _ in choices], float)
    pair_of = np.repeat(np.arange(len(choices)), [len(paths) for _, paths in choices])
    serves = csr_array((np.ones(len(routes), np.int8), (pair_of, np.arange(len(routes)))))
    working = problem.occupancy_of(routes).T.tocsr()
    protectable = np.flatnonzero(~problem.topology.on_bridge[:: problem.arcs_per_row])
    spare = problem.occupancy.T if problem.capacity is not None else None
    blocks = [
        [None, serves],
        [problem.protection.T.tocsr()[protectable], -working[protectable]],
        [spare, working],  # Working units always keep to the fibres; spare only if enforced.
    ]
    rows = len(problem.need)
    return Program(
        np.concatenate([problem.cost, routes.sums(problem.arc_cost)]),
        block_array(blocks, format="csr"),
        np.concatenate([demands, np.zeros(len(protectable)), np.full(rows, -math.inf)]),
        np.concatenate(
            [demands, np.full(len(protectable), math.inf), np.full(rows, problem.working_capacity)]
        ),
    )
