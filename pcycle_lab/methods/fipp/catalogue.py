"""The directed cycles of ``er`` and of branch and price, and what one copy of each can protect."""

import math
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pcycle_lab.errors import TooManyCyclesError
from pcycle_lab.methods.fipp.columns import Configurations
from pcycle_lab.methods.fipp.offers import demands_in, offers_to
from pcycle_lab.methods.fipp.packing import pack
from pcycle_lab.model.kernel import Floats, Ints
from pcycle_lab.schemes.fipp.problem import FippProblem
from pcycle_lab.schemes.pcycle.cycles import Cycles
from pcycle_lab.schemes.pcycle.enumeration import list_cycles
from pcycle_lab.schemes.pcycle.growth import grow_cycles
from pcycle_lab.schemes.pcycle.neighbours import undirected

MAX_PAIRS = 20_000_000
"""The cycles are listed unless their number times that of the demands would pass this."""

_MAX_LISTED = 100_000


def most_listed(demands: int) -> int:
    """The most undirected cycles that a complete catalogue has, with so many demands."""
    return min(_MAX_LISTED, MAX_PAIRS // demands)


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
    """Every allowed cycle, or if there are more than ``most_listed``, cycles grown for the load.

    Attributes:
        sides: Items for each demand: 1, or 2 in the bidirectional mode (see ``offers``).
        cycles, cost: The cycles, each both ways unless a copy is a ring each way, and their costs.
        risks: For each item, a bit for each failure that hits it.
        working_cost: For each demand, the cost of the working units of one lightpath, and never 0.
    """

    def __init__(self, problem: FippProblem) -> None:
        topology = problem.topology
        self.problem, self.sides = problem, problem.arcs_per_row
        self._demands = demands_in(problem)
        self.risks = self._demands.risks.repeat(self.sides, axis=0)
        index = topology.network.arc_index
        routes = Cycles.of(  # Packed as cycles are.
            [[index[arc] for arc in pairwise(route)] for route in problem.routes]
        )
        least_cost = 1e-6 * problem.unit_cost.max() or 1.0
        self.working_cost = np.maximum(routes.sums(problem.unit_cost), least_cost)

        found = _candidates(problem, routes)
        known = [tuple(found[place].tolist()) for place in range(len(found))]
        homes = [undirected(topology, np.array(cycle)) for cycle in problem.first_cycles]
        self._place_of = {cycle: place for place, cycle in enumerate(dict.fromkeys(known + homes))}
        self.cycles = Cycles.of(list(self._place_of))
        if self.sides == 1:
            self.cycles = self.cycles.directed(np.arange(2 * len(self.cycles)))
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
        offers = offers_to(self._demands, demands, self.cycles.take(cycles))
        floors = np.zeros(len(cycles)) if floors is None else floors
        return Packings(cycles, *pack(self._demands, offers, weight, floors, effort))

    def offers(self, cycle: int) -> Ints:
        """All that ``cycle`` offers (see ``offers``)."""
        everyone = np.arange(len(self.problem.units))
        return offers_to(self._demands, everyone, self.cycles.take(np.array([cycle]))).rows

    def demands_of(self, column: Packing) -> Ints:
        """The demands that a copy protects. One that it protects both ways comes twice."""
        return np.array(column.items, np.int64) // self.sides

    def places_in(self, column: Packing) -> Counter[int]:
        """How many lightpaths of each demand a copy protects."""
        return Counter(item // self.sides for item in column.items)

    def protected(self, copies: Copies) -> Ints:
        """How many lightpaths of each demand ``copies`` have room for."""
        total = np.zeros(len(self.problem.units), np.int64)
        for column, count in copies.items():
            np.add.at(total, self.demands_of(column), count)
        return total

    def unprotected(self, copies: Copies) -> Ints:
        """The lightpaths of each demand that ``copies`` leave without a backup."""
        return np.maximum(self.problem.units - self.protected(copies), 0)

    def cost_of(self, copies: Copies) -> float:
        """What ``copies`` cost together."""
        return math.fsum(count * self.cost[column.cycle] for column, count in copies.items())

    def columns(self, copies: Copies) -> Configurations:
        """``copies`` in the form that needs no catalogue."""
        cycles = self.cycles.take(np.array([column.cycle for column in copies], np.int64))
        items = Cycles.of([column.items for column in copies])
        return Configurations(self.problem, cycles, items, np.array(list(copies.values()), float))

    def copies(self, design: Configurations) -> Copies:
        """A ``design`` by the places of its cycles, which must all be in the catalogue."""
        copies = Copies()
        for index, count in enumerate(design.copies.tolist()):
            arcs, items = design.cycles[index], design.items[index]
            written = undirected(self.problem.topology, arcs)
            place, is_reversed = self._place_of[written], int(arcs[0] not in written)
            if self.sides == 1:
                place = 2 * place + is_reversed
            else:  # What runs along a cycle runs against its reverse.
                items = items ^ is_reversed
            copies[Packing(place, tuple(sorted(items.tolist())))] += int(count)
        return copies


def _candidates(problem: FippProblem, routes: Cycles) -> Cycles:
    """Undirected cycles: all that the limits allow, or else grown ones."""
    topology, limits = problem.topology, problem.limits
    try:
        return list_cycles(topology, limits, most_listed(len(routes)))
    except TooManyCyclesError:
        load = np.zeros(topology.arc_count, np.int64)
        np.add.at(load, routes.arcs, problem.units.repeat(routes.hops))
        return grow_cycles(topology, limits, load, problem.unit_cost, _MAX_LISTED)
