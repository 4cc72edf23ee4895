"""The order of colgen's work on one problem, in steps after which its caller may stop.

The order depends on what was found and never on the clock, which can only end the search.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cached_property
from itertools import count

import numpy as np

from pcycle_lab.methods.best import OVER_CAPACITY
from pcycle_lab.methods.colgen.best import BestCover
from pcycle_lab.methods.colgen.compact.program import CompactProgram, Requirement, stage_count
from pcycle_lab.methods.colgen.diving import Diver
from pcycle_lab.methods.colgen.endgame.search import Endgame
from pcycle_lab.methods.colgen.features import Features, Prices
from pcycle_lab.methods.colgen.generation import Generation
from pcycle_lab.methods.colgen.master import Master
from pcycle_lab.methods.colgen.population.evolution import Evolution
from pcycle_lab.methods.colgen.population.short_cycles import short_cycles
from pcycle_lab.methods.colgen.pricing.diagram import binding_budgets
from pcycle_lab.methods.colgen.pricing.labels import DiagramPricer, diagram_pricer
from pcycle_lab.methods.colgen.pricing.listed import Listed
from pcycle_lab.methods.colgen.relaxation import relax
from pcycle_lab.methods.colgen.tree import Tree
from pcycle_lab.methods.er.covering import greedy
from pcycle_lab.model.dot import dot
from pcycle_lab.model.memo import Slot
from pcycle_lab.model.method import Outcome, Search
from pcycle_lab.schemes.costs import allowance
from pcycle_lab.schemes.pcycle.problem import Problem

_VISITS_PER_NODE = 80  # The first effort of the population. It doubles, up to the next figure.
_MOST_VISITS_PER_NODE = 1280
_DIVES_PER_TURN = 4
_NODES_PER_TURN, _MOST_NODES_PER_TURN = 50, 400
_ENDGAME_WORK_PER_TURN = 30_000_000  # Entries of the tableaus of all its nodes.
_ENDGAME_SIZE_PER_TURN, _MOST_ENDGAME_SIZE = 150_000, 1_000_000  # Rows times columns.
_VISITS_PER_ROW_SQUARED = 1.7
_MOST_TO_LIST = 100_000
_LISTED = Slot[Listed]()


class Steps:
    """Starts with a greedy design and a simple bound in ``best``. Each ``advance`` works on."""

    def __init__(
        self, problem: Problem, search: Search, listed: Listed | None, use_diagram: bool = True
    ) -> None:
        self._problem, self._search, self._features = problem, search, Features(problem)
        self.best = BestCover(problem, search)
        self._reversible = listed is None or listed.reversible
        # The first use of the random numbers, so over a list this is the very design of er.
        cycles, straddling = (
            (listed.cycles, listed.straddling) if listed else (short_cycles(problem), None)
        )
        terms = problem, cycles, problem.need, problem.room, search.rng
        if first := greedy(*terms, reversible=self._reversible, straddling=straddling):
            self.best.offer(*first)
        self.best.raise_bound(_visit_bound(self._features))
        self._visits_per_node, self._use_diagram = _VISITS_PER_NODE, use_diagram
        self._steps = self._with_list(listed) if listed else self._without_list()

    @classmethod
    def over_candidates(cls, problem: Problem, search: Search, pricing: str = "auto") -> Steps:
        """Over the problem's list if it has one, and else over every allowed cycle."""
        if problem.candidates is None:
            return cls(problem, search, None, use_diagram=pricing != "cuts")
        cycles = problem.candidates
        return cls(problem, search, problem.shared.once(_LISTED, lambda: Listed(problem, cycles)))

    def advance(self) -> bool:
        """Take a step. False once nothing is left to do; raises ``StopSearch`` at the deadline."""
        if not self.best.is_settled:
            for _ in self._steps:
                return True
        self._steps = iter(())  # Frees the linear programs.
        return False

    def outcome(self) -> Outcome:
        """The best so far, or why there is no design."""
        return self.best.conclusion(
            if_infeasible=_why_infeasible(self._problem),
            if_unsolved="Rounding errors ended the search. Try method=ilp.",
        )

    def _with_list(self, listed: Listed) -> Iterator[None]:
        master = self._new_master()
        solution, bound = relax(master, listed, self.best, self._search.deadline)
        self.best.raise_bound(bound)
        if solution:
            yield from self._close(master, listed, master.prices(solution), bound)

    def _without_list(self) -> Iterator[None]:
        yield from self._quick_start()
        master, best = self._new_master(), self.best
        diver = Diver(master, best, self._search)
        generation = Generation(master, best, diver, self._search, self._diagram)
        yield from generation.run()
        tried_for = math.inf
        for turn in count(1):
            prices, diagram = generation.prices, self._diagram
            if prices and diagram and best.target < tried_for:
                # Only a cycle whose reduced cost fits in the gap can be in a better design.
                tried_for, margin = best.target, allowance(best.target, generation.bound)
                if (cycles := diagram.within(prices, margin, _MOST_TO_LIST)) is not None:
                    listed = Listed(self._problem, cycles)
                    yield from self._close(master, listed, prices, generation.bound)
                    return
            if turn % _DIVES_PER_TURN == 1:
                self._evolve()
            else:
                diver.dive(generation.improve)
            yield

    def _quick_start(self) -> Iterator[None]:
        """The compact bound and the population in turn, which reach most gaps by themselves.

        That bound ignores the limits. So under a limit a diagram takes over early, if one fits.
        """
        compact = CompactProgram(
            self._features, Requirement.of(self._features), self._search.deadline
        )
        stages = stage_count(self._problem)
        is_limited = bool(binding_budgets(self._problem.topology, self._problem.limits))
        for stage in range(stages):
            for bound in compact.tighten(stage):
                self.best.raise_bound(bound)
                if self.best.is_settled:
                    break
            if stage > 1 or self.best.is_settled:  # The first two stages take only a moment.
                yield
            if stage in (0, stages - 1):
                self._evolve()
                yield
            if is_limited and self._diagram:
                return

    def _close(
        self, master: Master, listed: Listed, prices: Prices, bound: float
    ) -> Iterator[None]:
        """Dive, cut, branch and reshape in turn, until the tree is exhausted.

        ``bound`` is the relaxation's at ``prices``, and ``listed`` holds all cycles that matter.
        """
        best, narrowed_for, deadline = self.best, math.inf, self._search.deadline
        master.release()
        root, _ = relax(master, listed, best, deadline)
        optimum = (*master.in_use(root), root.duals) if root else None
        diver = Diver(master, best, self._search, self._reversible)
        tree, rows = None, len(self._problem.need)
        for turn in count(1):
            for _ in range(_DIVES_PER_TURN):
                diver.dive(listed.improve)
                yield
                if best.target < narrowed_for:
                    narrowed_for = best.target
                    listed = listed.within(prices, allowance(best.target, bound))
                if _suits_endgame(listed, 1, rows):  # It then finds designs sooner than dives do.
                    break
            # The endgame and the population start afresh, so they get only turns 1, 2, 4, 8, ...
            is_long_turn = turn.bit_count() == 1
            if is_long_turn and _suits_endgame(listed, turn, rows):
                endgame = Endgame(self._features, listed.columns, best, self._search)
                endgame.run(turn * _ENDGAME_WORK_PER_TURN)
                yield
            tree = tree or Tree(master, best, self._search)
            tree.grow(listed, min(turn * _NODES_PER_TURN, _MOST_NODES_PER_TURN))
            yield
            if tree.is_exhausted:
                return
            if not is_long_turn:
                continue
            # The population may make any allowed cycle.
            if optimum and self._problem.candidates_are_all and self._reversible:
                self._evolution.round_relaxation(*optimum, round(_VISITS_PER_ROW_SQUARED * rows**2))
                yield

    def _new_master(self) -> Master:
        """Its pool starts with the most used cycles of the best design."""
        master = Master(self._features)
        if self.best.design:
            cycles, copies = self.best.design
            most_used = np.argsort(-copies, kind="stable")[: 3 * len(self._problem.need)]
            master.add(cycles.take(np.sort(most_used)))
        return master

    @cached_property
    def _diagram(self) -> DiagramPricer | None:
        return diagram_pricer(self._problem, self._search.deadline) if self._use_diagram else None

    @cached_property
    def _evolution(self) -> Evolution:
        return Evolution(self._problem, self.best, self._search)

    def _evolve(self) -> None:
        self._evolution.advance(self._visits_per_node * self._problem.topology.node_count)
        self._visits_per_node = min(2 * self._visits_per_node, _MOST_VISITS_PER_NODE)


def _suits_endgame(listed: Listed, turn: int, rows: int) -> bool:
    """With very many cycles the tree, which prices them, is likely to finish first."""
    return listed.column_count * rows <= min(turn * _ENDGAME_SIZE_PER_TURN, _MOST_ENDGAME_SIZE)


def _visit_bound(features: Features) -> float:
    """Each visit to a node pays for at least its cheapest arc. It needs no solver."""
    problem, topology = features.problem, features.problem.topology
    cheapest = np.full(topology.node_count, math.inf)
    usable = ~topology.on_bridge
    np.minimum.at(cheapest, topology.tail[usable], problem.arc_cost[usable])
    visits = features.rounding_floors(problem.need)[: topology.node_count]
    return dot(visits[visits > 0], cheapest[visits > 0])


def _why_infeasible(problem: Problem) -> str:
    if problem.room is None:
        return "No cycle within both limits protects some loaded span. Raise either limit."
    return OVER_CAPACITY
