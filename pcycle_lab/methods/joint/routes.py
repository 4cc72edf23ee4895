"""The routes that each pair may take, and the rows that tie them to protection.

With r(p) lightpaths on route p, and w(a) = Σ r(p) over the routes through arc a:

    Σ r(p) over a pair's routes = its lightpaths
    protection(a) ≥ w(a)                            on every arc but a bridge's
    w(a), plus spare units if enforced ≤ capacity
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, pairwise

import networkx as nx
import numpy as np
from scipy.sparse import block_array, csr_array

from pcycle_lab.model.kernel import Floats, Ints
from pcycle_lab.model.method import check_time
from pcycle_lab.routing.load import Path
from pcycle_lab.schemes.pcycle.cycles import Cycles, offsets
from pcycle_lab.schemes.pcycle.problem import Problem
from pcycle_lab.solving.program import Program

_TIE_BREAK_PER_KM = 1e-9


class RouteSet:
    """Each pair's ``shortest`` paths and its present routes. Raises ``StopSearch`` if late."""

    def __init__(self, problem: Problem, shortest: int, deadline: float) -> None:
        self._problem = problem
        choices = list(_choices(problem, shortest, deadline))
        self.paths = [path for _, paths in choices for path in paths]
        self.demands = np.array([lightpaths for lightpaths, _ in choices], np.int64)
        self._first_of_pair = offsets([len(paths) for _, paths in choices])
        packed = Cycles.of(self.paths)  # Paths pack like cycles.
        self._cost, self._rows_taken = packed.sums(problem.arc_cost), problem.occupancy_of(packed)

    def program(self, cost: Floats, protection: csr_array, occupancy: csr_array) -> Program:
        """Its variables are the columns of the two matrices, then the lightpaths on each route."""
        problem, route_count = self._problem, len(self.paths)
        serves = csr_array(
            (np.ones(route_count, np.int8), np.arange(route_count), self._first_of_pair)
        )
        working, protectable = self._rows_taken.T.tocsr(), self._protectable_rows()
        blocks = [
            [None, serves],
            [protection[protectable], -working[protectable]],
            [None if problem.capacity is None else occupancy, working],
        ]
        rows = len(problem.need)
        lower = [self.demands, np.zeros(len(protectable)), np.full(rows, -math.inf)]
        upper = [self.demands, np.full(len(protectable), math.inf)]
        return Program(
            np.concatenate([cost, self._cost]),
            block_array(blocks, format="csr"),
            np.concatenate(lower),
            np.concatenate([*upper, np.full(rows, problem.working_capacity)]),
        )

    def listed_program(self) -> Program:
        """The integer program whose first variables are the copies of each listed column."""
        problem = self._problem
        return self.program(problem.cost, problem.protection.T.tocsr(), problem.occupancy.T.tocsr())

    def named_program(self) -> Program:
        """``listed_program``, with names that say which cycle, route, pair or arc is meant."""
        problem, topology = self._problem, self._problem.topology
        cycles = [topology.nodes_along(problem.columns[i]) for i in range(len(problem.columns))]
        routes = [problem.topology.route_of(path) for path in self.paths]
        link = " and " if problem.arcs_per_row == 2 else " to "
        rows = [link.join(arc) for arc in topology.network.arcs[:: problem.arcs_per_row]]
        return replace(
            self.listed_program(),
            variable_names=[
                *(f"cycle{index} {' '.join(nodes)}" for index, nodes in enumerate(cycles)),
                *(f"route{index} {' '.join(nodes)}" for index, nodes in enumerate(routes)),
            ],
            row_names=[
                *(f"carry {routes[i][0]}{link}{routes[i][-1]}" for i in self._first_of_pair[:-1]),
                *(f"protect {rows[row]}" for row in self._protectable_rows()),
                *(f"capacity {row}" for row in rows),
            ],
        )

    def taken(self, lightpaths: Ints) -> Counter[Path]:
        """The routes that have lightpaths, given a count for each route."""
        return +Counter(dict(zip(self.paths, lightpaths.tolist(), strict=True)))

    def rounded(self, lightpaths: Floats) -> Counter[Path] | None:
        """Whole lightpaths near a fractional routing, or None if some pair finds no room.

        Each route keeps its whole part, and a pair's other lightpaths go by largest remainder.
        """
        whole = np.floor(lightpaths + 1e-6).astype(np.int64)
        room = self._problem.working_capacity - self._rows_taken.T @ whole
        missing = self.demands - np.add.reduceat(whole, self._first_of_pair[:-1])
        if room.min() < 0 or missing.min() < 0:
            return None
        for pair in np.repeat(np.arange(len(missing)), missing).tolist():
            routes = range(self._first_of_pair[pair], self._first_of_pair[pair + 1])
            fitting = [route for route in routes if room[self._rows_of(route)].all()]
            if not fitting:
                return None
            chosen = max(fitting, key=lambda route: lightpaths[route] - whole[route])
            whole[chosen] += 1
            room[self._rows_of(chosen)] -= 1
        return self.taken(whole)

    def _rows_of(self, route: int) -> Ints:
        return self._problem.row_of_arc[list(self.paths[route])]

    def _protectable_rows(self) -> Ints:
        return np.flatnonzero(~self._problem.topology.on_bridge[:: self._problem.arcs_per_row])


def rerouted(problem: Problem, paths: Counter[Path]) -> Problem:
    """The problem of protecting the lightpaths on ``paths``."""
    by_row = problem.occupancy_of(Cycles.of(list(paths))).T @ np.array(list(paths.values()))
    return replace(problem, working=by_row[problem.row_of_arc], paths=paths)


def _choices(problem: Problem, shortest: int, deadline: float) -> Iterator[tuple[int, list[Path]]]:
    """The lightpaths and the paths of each pair."""
    topology = problem.topology
    tails, heads = topology.tail.tolist(), topology.head.tolist()
    tie_break = _TIE_BREAK_PER_KM if topology.network.ties_by_length else 0.0
    weights = (problem.unit_cost + tie_break * topology.km).tolist()
    graph: nx.DiGraph = nx.DiGraph()
    for arc, weight in enumerate(weights):
        graph.add_edge(tails[arc], heads[arc], arc=arc, weight=weight)
    by_pair: defaultdict[tuple[int, int], Counter[Path]] = defaultdict(Counter)
    for path, count in problem.paths.items():
        by_pair[tails[path[0]], heads[path[-1]]][path] = count
    for pair, taken in sorted(by_pair.items()):
        paths = set(taken)
        for nodes in islice(nx.shortest_simple_paths(graph, *pair, "weight"), shortest):
            check_time(deadline)
            paths.add(tuple(graph.edges[hop]["arc"] for hop in pairwise(nodes)))
        yield taken.total(), sorted(paths)
