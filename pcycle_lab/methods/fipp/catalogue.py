"""The directed cycles that a search may use, and what one copy of each can protect."""

import math
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pcycle_lab.errors import TooManyCyclesError
from pcycle_lab.methods.fipp.packing import offers_of, pack
from pcycle_lab.model.kernel import Floats, Ints
from pcycle_lab.schemes.fipp.problem import Configuration, FippPlan, FippProblem
from pcycle_lab.schemes.pcycle.cycles import Cycles
from pcycle_lab.schemes.pcycle.enumeration import list_cycles
from pcycle_lab.schemes.pcycle.growth import grow_cycles
from pcycle_lab.schemes.pcycle.neighbours import undirected

MAX_PAIRS = 20_000_000
"""The cycles are listed unless their number times that of the demands would pass this."""

_MAX_LISTED = 100_000


class Packing(NamedTuple):
    """A cycle, by its place in the catalogue, and the items that one copy protects, in order."""

    cycle: int
    items: tuple[int, ...]


Copies = Counter[Packing]
"""A design, or part of one."""


@dataclass(frozen=True, eq=False)
class Packings:
    """For each of ``cycles`` a packing, its ``weight``, and a ``ceiling`` that none can pass."""

    cycles: Ints
    weight: Floats
    ceiling: Floats
    item_starts: Ints
    items: Ints

    def column(self, index: int) -> Packing:
        """The packing of ``cycles[index]``."""
        items = self.items[self.item_starts[index] : self.item_starts[index + 1]]
        return Packing(int(self.cycles[index]), tuple(sorted(items.tolist())))


class Catalogue:
    """Every allowed cycle if ``complete``, and else cycles grown to suit the working load.

    Attributes:
        sides: Items for each demand: 1, or 2 in the bidirectional mode (see ``packing``).
        cycles, cost: The cycles, each both ways unless a copy is a ring each way, and their costs.
        home: For each demand, a cycle that can protect it.
        risks: For each item, a bit for each failure that hits it.
        working_cost: For each demand, the cost of the working units of one lightpath, and never 0.
    """

    def __init__(self, problem: FippProblem, deadline: float = math.inf) -> None:
        topology = problem.topology
        self.problem, self.sides = problem, problem.arcs_per_row
        self.risks = _as_bits(problem).repeat(self.sides, axis=0)
        self._ends = np.array(problem.ends, np.int32)
        self._banned = np.ascontiguousarray(problem.banned)
        index = topology.network.arc_index
        routes = Cycles.of(  # Packed as cycles are.
            [[index[arc] for arc in pairwise(route)] for route in problem.routes]
        )
        least_cost = 1e-6 * problem.unit_cost.max() or 1.0
        self.working_cost = np.maximum(routes.sums(problem.unit_cost), least_cost)

        homes = [undirected(topology, np.array(cycle)) for cycle in problem.first_cycles]
        found, self.complete = _candidates(problem, routes, deadline)
        place_of = {tuple(found[place].tolist()): place for place in range(len(found))}
        for cycle in homes:
            place_of.setdefault(cycle, len(place_of))
        self.cycles = Cycles.of(list(place_of))
        self.home = np.array([place_of[cycle] for cycle in homes])
        if self.sides == 1:
            self.cycles = self.cycles.directed(np.arange(2 * len(self.cycles)))
            pairs = zip(problem.first_cycles, homes, strict=True)
            self.home = 2 * self.home + [first[0] not in cycle for first, cycle in pairs]
        self.cost = self.cycles.sums(problem.arc_cost)

    def __len__(self) -> int:
        return len(self.cycles)

    def pack(
        self, cycles: Ints, weight: Floats, floors: Floats | None = None, effort: int = 0
    ) -> Packings:
        """Pack each of ``cycles`` with the demands of positive ``weight``, heaviest first.

        Then up to ``effort`` branches for each cycle look for a packing above its floor.
        """
        wanted = np.flatnonzero(weight > 0)
        demands = wanted[np.argsort(-weight[wanted], kind="stable")]
        return self.pack_in_order(cycles, demands, weight, floors, effort)

    def pack_in_order(
        self,
        cycles: Ints,
        demands: Ints,
        weight: Floats,
        floors: Floats | None = None,
        effort: int = 0,
    ) -> Packings:
        """As ``pack``, with just ``demands``, which the caller has put heaviest first."""
        found = pack(
            self.cycles.starts,
            self.cycles.arcs,
            cycles,
            self.problem.topology.tail,
            self._ends,
            self._banned,
            self.risks,
            demands,
            weight,
            np.zeros(len(cycles)) if floors is None else floors,
            effort,
        )
        return Packings(cycles, *found)

    def offers(self, cycle: int) -> Ints:
        """All that ``cycle`` offers (see ``packing``)."""
        tail, everyone = self.problem.topology.tail, np.arange(len(self._ends))
        return offers_of(self.cycles[cycle], tail, self._ends, self._banned, self.sides, everyone)

    def demands_of(self, column: Packing) -> Ints:
        """The demands that a copy protects. One that it protects both ways comes twice."""
        return np.array(column.items, np.int64) // self.sides

    def places_in(self, column: Packing) -> Counter[int]:
        """How many lightpaths of each demand a copy protects."""
        return Counter(item // self.sides for item in column.items)

    def protected(self, copies: Copies) -> Ints:
        """How many lightpaths of each demand ``copies`` have room for."""
        total = np.zeros(len(self._ends), np.int64)
        for column, count in copies.items():
            np.add.at(total, self.demands_of(column), count)
        return total

    def unprotected(self, copies: Copies) -> Ints:
        """The lightpaths of each demand that ``copies`` leave without a backup."""
        return np.maximum(self.problem.units - self.protected(copies), 0)

    def without_surplus(self, copies: Copies) -> Copies:
        """A design less the copies that it does not need. The dearest go first."""
        surplus, kept = (self.protected(copies) - self.problem.units).tolist(), Copies()
        for column in sorted(copies, key=lambda column: -self.cost[column.cycle]):
            places = self.places_in(column).items()
            dropped = min([copies[column], *(surplus[demand] // each for demand, each in places)])
            for demand, each in places:
                surplus[demand] -= dropped * each
            kept[column] = copies[column] - dropped
        return +kept

    def cost_of(self, copies: Copies) -> float:
        """What ``copies`` cost together."""
        return math.fsum(count * self.cost[column.cycle] for column, count in copies.items())

    def plan(self, copies: Copies) -> FippPlan:
        """``copies`` as the scheme takes them."""
        return [
            Configuration(
                tuple(self.cycles[column.cycle].tolist()),
                count,
                along=tuple(item // self.sides for item in column.items if not item % self.sides),
                against=tuple(item // self.sides for item in column.items if item % self.sides),
            )
            for column, count in sorted(copies.items())
            if count
        ]


def _as_bits(problem: FippProblem) -> Ints:
    hit = np.zeros((len(problem.hits), 64 * (problem.failure_count // 64 + 1)), bool)
    for demand, failures in enumerate(problem.hits):
        hit[demand, failures] = True
    return np.packbits(hit, axis=1).view(np.int64)


def _candidates(problem: FippProblem, routes: Cycles, deadline: float) -> tuple[Cycles, bool]:
    """Undirected cycles, and whether they are all that the limits allow."""
    topology, limits = problem.topology, problem.limits
    try:
        return list_cycles(topology, limits, min(_MAX_LISTED, MAX_PAIRS // len(routes))), True
    except TooManyCyclesError:
        load = np.zeros(topology.arc_count, np.int64)
        np.add.at(load, routes.arcs, problem.units.repeat(routes.hops))
        cost = problem.unit_cost
        return grow_cycles(topology, limits, load, cost, _MAX_LISTED, deadline=deadline), False
