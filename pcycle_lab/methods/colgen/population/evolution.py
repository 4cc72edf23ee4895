"""Improving a whole design at once, by an augmented Lagrangian over the shapes of its copies.

Rows may fall short at a penalty, whose slope at zero slack is the row's multiplier and whose
curvature is the *stiffness*. Each copy in turn is reshaped to lower cost plus penalty, and the
multipliers follow the slack. At a low stiffness the copies move freely and settle near the optimum
of the relaxation. Raising the stiffness then turns them into a design.

Large loads would need thousands of copies, so there each copy stands for a *bundle* of equal
cycles. Large bundles find the rough shapes. They are then halved again and again, with less heat
each time. At last a linear program says how many of each shape to take. Its whole parts are held,
and only the remainder is stiffened.
"""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pcycle_lab.methods.colgen.best import BestCover
from pcycle_lab.methods.colgen.features import Features
from pcycle_lab.methods.colgen.master import Master
from pcycle_lab.methods.colgen.population.bench import Bench, Penalty
from pcycle_lab.methods.colgen.population.moves import sweep
from pcycle_lab.methods.colgen.population.short_cycles import short_cycles
from pcycle_lab.methods.colgen.population.successors import as_cycles, as_successors
from pcycle_lab.methods.colgen.pricing.local_search import LocalSearch
from pcycle_lab.methods.colgen.relaxation import WHOLE
from pcycle_lab.model.dot import dot
from pcycle_lab.model.kernel import Floats, Ints
from pcycle_lab.model.memo import Slot
from pcycle_lab.model.method import Search, StopSearch, check_time, is_proved
from pcycle_lab.schemes.pcycle.cycles import Cycles
from pcycle_lab.schemes.pcycle.problem import Problem

# The bundles that the busiest row needs: at the start, and once they are no longer halved.
_FIRST_PEAK, _FREE_PEAK = 16, 64
# In mean arc costs. The free and the bundled stiffness are divided by the load.
_HEAT, _FREE_STIFFNESS, _MOST_FREE_STIFFNESS = 0.05, 4.0, 0.5
_BUNDLED_HEAT, _BUNDLED_STIFFNESS = 0.07, 1.5
_REMAINDER_STIFFNESS, _FINAL_STIFFNESS = 0.1, 1.5
_LEAST_SWEEPS, _LEAST_SWEEPS_AFTER_HALVING = 6, 25
_PRICING_WORK, _MOST_PRICINGS = 2_000_000, 10  # A round of pricing counts as the rows squared.
_AIM = 0.95  # The share of the gap that the relaxation may take. Stiffening needs the rest.
_NODE_VISITS_PER_CALL = 1_000_000  # The clock and Ctrl-C are only noticed between calls.

Held = tuple[Cycles, Ints]
"""Cycles with their copies: the part of a design that stays as it is."""

_NOTHING_HELD: Held = Cycles.of([]), np.empty(0, np.int64)


class _Climate(NamedTuple):
    """The terms of a run of sweeps. The stiffness goes from ``first`` to ``last``."""

    first: float
    last: float
    heat: float = _HEAT
    pace: float = 1.0

    def calmer(self) -> _Climate:
        """For bundles of half the size."""
        return _Climate(0.72 * self.first, 0.72 * self.last, 0.65 * self.heat, pace=0.5)


@dataclass(frozen=True, eq=False)
class _Population:
    """``copies`` holds a row of successors for each bundle of ``bundle`` cycles."""

    copies: Ints
    bundle: int
    multipliers: Floats
    held: Held = _NOTHING_HELD

    def halved(self) -> _Population:
        return replace(self, copies=np.repeat(self.copies, 2, axis=0), bundle=self.bundle // 2)


_LAST_FREE = Slot[_Population]()


class Evolution:
    """Keeps one free population, and from time to time stiffens a copy of it into a design."""

    def __init__(self, problem: Problem, best: BestCover, search: Search) -> None:
        self._problem, self._best, self._search = problem, best, search
        self._mean_cost = float(problem.arc_cost.mean()) or 1.0
        self._short, self._bench = short_cycles(problem), Bench.of(problem, search.rng)
        self._seeds = self._seed_of_each_span()
        self._peak = max(1, int(problem.need.max()))
        multipliers = np.zeros((1 if problem.room is None else 2, len(problem.need)))
        multipliers[0] = 0.5
        bundle = 2 ** max(0, math.ceil(math.log2(self._peak / _FIRST_PEAK)))
        self._free = _Population(self._seeds[:0], bundle, multipliers)
        if bundle == 1:  # The wavelengths of a run are alike, so each starts from the one before.
            self._free = problem.shared.get(_LAST_FREE) or self._free
        self._latest = self._free

    def advance(self, visits: int) -> None:
        """Reshape about ``visits`` copies freely, then stiffen them and offer the design."""
        try:
            while self._free.bundle > 1 and self._peak / self._free.bundle < _FREE_PEAK:
                self._free = self._run_freely(visits // 10).halved()
            if self._free.bundle == 1:
                self._free = self._problem.shared.put(_LAST_FREE, self._run_freely(visits // 4))
                self._stiffen(self._free, visits, self._free_climate.first)
            else:
                self._advance_in_bundles(visits)
        except StopSearch:
            self._offer(self._latest)
            raise

    def round_relaxation(self, cycles: Cycles, amounts: Floats, duals: Floats, visits: int) -> None:
        """Stiffen an optimum of the relaxation, with the master's ``duals`` as multipliers."""
        rows = len(self._problem.need)
        multipliers = [duals[:rows]]
        if self._problem.room is not None:
            multipliers.append(-duals[-rows:])
        start = self._whole_parts_held(cycles, amounts, np.array(multipliers) / self._mean_cost)
        self._stiffen(start, visits)

    def _advance_in_bundles(self, visits: int) -> None:
        """Spend ``visits`` on each size of bundle. Stiffen at the end, and earlier if the
        population is already within the gap."""
        best, climate = self._best, self._free_climate
        population = self._free = self._run_freely(visits)
        while True:
            too_many = 2 * len(population.copies) * _LEAST_SWEEPS_AFTER_HALVING > visits
            is_last = too_many or population.bundle == 1
            if is_last or is_proved(
                self._estimate(population), best.bound, _AIM * self._search.gap
            ):
                self._stiffen(self._unbundled(population), visits // 4)
                if is_last or best.is_settled:
                    return
            climate = climate.calmer()
            population = self._run(population.halved(), visits, climate)

    def _run_freely(self, visits: int) -> _Population:
        return self._run(self._free, visits, self._free_climate)

    def _stiffen(
        self, population: _Population, visits: int, first: float = _REMAINDER_STIFFNESS
    ) -> None:
        self._offer(self._run(population, visits, _Climate(first, _FINAL_STIFFNESS)))

    @property
    def _free_climate(self) -> _Climate:
        if self._free.bundle == 1:
            stiffness = min(_MOST_FREE_STIFFNESS, _FREE_STIFFNESS / self._peak)
            return _Climate(stiffness, stiffness)
        load = math.sqrt(self._peak * self._problem.need.mean()) / self._free.bundle
        stiffness = min(_MOST_FREE_STIFFNESS, _BUNDLED_STIFFNESS / load)
        return _Climate(stiffness, stiffness, _BUNDLED_HEAT)

    def _estimate(self, bundled: _Population) -> float:
        """About what the relaxation over these shapes would cost."""
        problem, (cycles, copies) = self._problem, self._tallied(bundled)
        short = np.maximum(0, problem.need - problem.protection_of(cycles).T @ copies).sum()
        return math.fsum(cycles.sums(problem.arc_cost) * copies) + short * self._mean_cost / 2

    def _unbundled(self, bundled: _Population) -> _Population:
        """As many single copies of each shape as the relaxation wants.

        The relaxation chooses among all shapes seen so far, and some that price out near them.
        """
        master = self._master
        master.add(self._tallied(bundled)[0])
        solution = master.solve(self._search.deadline)
        for _ in range(min(_MOST_PRICINGS, _PRICING_WORK // len(self._problem.need) ** 2)):
            if solution and self._local.improve(master, solution):
                solution = master.solve(self._search.deadline)
        if solution is None:
            return bundled
        self._latest = self._whole_parts_held(*master.in_use(solution), bundled.multipliers)
        master.shrink(solution)
        return self._latest

    def _whole_parts_held(
        self, cycles: Cycles, amounts: Floats, multipliers: Floats
    ) -> _Population:
        """Each amount's fraction is the chance of one more copy, which is free to move."""
        whole = np.floor(amounts + WHOLE)
        rounded_up = self._search.rng.random(len(amounts)) < amounts - whole
        movable = as_successors(self._problem.topology, cycles.take(np.flatnonzero(rounded_up)))
        return _Population(movable, 1, multipliers, (cycles, whole.astype(np.int64)))

    @cached_property
    def _master(self) -> Master:
        master = Master(Features(self._problem))
        master.add(self._short)
        return master

    @cached_property
    def _local(self) -> LocalSearch:
        return LocalSearch(self._problem, self._search)

    def _empty_slack(self, population: _Population) -> Floats:
        """The slack of the held cycles alone, in bundles."""
        problem, (cycles, copies) = self._problem, population.held
        slack = [problem.protection_of(cycles).T @ copies - problem.need]
        if problem.room is not None:
            slack.append(problem.room - problem.occupancy_of(cycles).T @ copies)
        return np.array(slack) / population.bundle

    def _run(self, population: _Population, visits: int, climate: _Climate) -> _Population:
        """Sweep until about ``visits`` copies have been reshaped."""
        problem, topology = self._problem, self._problem.topology
        empty_slack, multipliers = self._empty_slack(population), population.multipliers.copy()
        count = len(population.copies)
        expected = max(1, count, math.ceil(-empty_slack[0].min()))
        copies = np.empty((2 * expected + topology.arc_count, topology.node_count), np.int32)
        copies[:count], found = population.copies, np.empty_like(copies)
        held_cost = dot(population.held[0].sums(problem.arc_cost), population.held[1])
        sweeps = max(_LEAST_SWEEPS, visits // expected)
        # Rounded, since the last bit of a power depends on the processor.
        stiffnesses = np.geomspace(climate.first, climate.last, sweeps, dtype=np.float32)
        per_call = max(1, _NODE_VISITS_PER_CALL // (expected * topology.node_count))
        penalty = Penalty(
            problem.arc_cost / self._mean_cost,
            problem.arcs_per_row - 1,
            problem.protects_straddling,
            np.zeros(empty_slack.shape),
            multipliers,
            climate.pace,
        )
        for done in range(0, len(stiffnesses), per_call):
            check_time(self._search.deadline)
            to_beat = (1 - 1e-9) * self._best.cost - held_cost
            penalty.slack[:] = empty_slack
            count, found_count = sweep(
                *(self._bench, penalty, self._seeds, copies, count),
                *(stiffnesses[done : done + per_call].astype(float), climate.heat, found),
                to_beat / (self._mean_cost * population.bundle),
            )
            if found_count:
                self._offer(replace(population, copies=found[:found_count]))
        self._latest = replace(population, copies=copies[:count], multipliers=multipliers)
        return self._latest

    def _tallied(self, population: _Population) -> Held:
        """The distinct cycles of ``copies``, and how many of each the bundles stand for."""
        twins = Counter(row.tobytes() for row in population.copies)
        distinct = np.frombuffer(bytearray().join(twins), np.int32)
        topology = self._problem.topology
        cycles = as_cycles(topology, distinct.reshape(-1, topology.node_count))
        return cycles, population.bundle * np.array(list(twins.values()), np.int64)

    def _offer(self, population: _Population) -> None:
        """Offer it as a design, with what is still short covered greedily."""
        (held, held_copies), (cycles, copies) = population.held, self._tallied(population)
        all_copies = np.concatenate([held_copies, copies])
        self._best.offer_completed(Cycles.joined([held, cycles]), all_copies, self._short)

    def _seed_of_each_span(self) -> Ints:
        """The shortest of the short cycles that protects each span, or a row of -1."""
        problem, topology = self._problem, self._problem.topology
        seeds = np.full((topology.span_count, topology.node_count), -1, np.int32)
        successors = as_successors(topology, self._short)
        protection = problem.protection_of(self._short)
        for cycle in np.argsort(-self._short.hops, kind="stable").tolist():
            rows = protection.indices[protection.indptr[cycle] : protection.indptr[cycle + 1]]
            seeds[rows * problem.arcs_per_row // 2] = successors[cycle]
        return seeds
