"""The order of colgen's steps: a first design, the relaxation, then dives and branching in turn."""

from __future__ import annotations

import math

import numpy as np

from pcycle_lab.methods.colgen.best import Best
from pcycle_lab.methods.colgen.diving import Diver
from pcycle_lab.methods.colgen.features import Features, Prices
from pcycle_lab.methods.colgen.generation import Generation
from pcycle_lab.methods.colgen.highs import OutOfTime
from pcycle_lab.methods.colgen.listed import Listed
from pcycle_lab.methods.colgen.master import Master
from pcycle_lab.methods.colgen.relaxation import relax
from pcycle_lab.methods.colgen.tree import Tree
from pcycle_lab.methods.er import greedy
from pcycle_lab.methods.ilp import OUT_OF_TIME, OVER_CAPACITY
from pcycle_lab.problem import Outcome, Problem, Search

_DIVES_PER_TURN = 4
_NODES_PER_TURN = 50
_MOST_TO_LIST = 100_000
_MOST_NODES_PER_TURN = 400
_SAFETY = 1e-6


def design(problem: Problem, search: Search, use_diagram: bool) -> Outcome:
    best, late = Best(problem, search.gap), False
    if problem.candidates is not None:
        # The first use of the random numbers, so this is the very design that er gives.
        first = greedy(problem, problem.candidates, problem.need, problem.room, search.rng)
        if first:
            best.offer(*first)
    features = Features(problem)
    best.raise_bound(_visit_bound(features))
    master = Master(features)
    try:
        if problem.candidates is None:
            _search_unlisted(master, best, search, use_diagram)
        else:
            _search_listed(master, best, search, Listed(problem, problem.candidates))
    except OutOfTime:
        late = not best.is_settled
    if best.design:
        return Outcome(problem.named(*best.design), best.bound, hit_time_limit=late)
    if best.is_settled:
        return Outcome(infeasible=True, message=_why_infeasible(problem))
    message = OUT_OF_TIME if late else "Rounding errors ended the search. Try method=ilp."
    return Outcome(lower_bound=best.bound, hit_time_limit=late, message=message)


def _search_listed(master: Master, best: Best, search: Search, listed: Listed) -> None:
    if best.design:
        master.add(best.design[0])
    solution, bound = relax(master, listed, best, search.deadline)
    best.raise_bound(bound)
    if solution:
        diver = Diver(master, best, search)
        _close(master, best, diver, search, listed, master.prices(solution), bound)


def _search_unlisted(master: Master, best: Best, search: Search, use_diagram: bool) -> None:
    diver = Diver(master, best, search)
    generation = Generation(master, best, diver, search, use_diagram)
    generation.run()
    tried_for = math.inf
    while not best.is_settled:
        prices, diagram = generation.prices, generation.diagram
        if prices and diagram and best.target < tried_for:
            # Only a cycle whose reduced cost fits in the gap can be in a better design.
            tried_for, allowance = best.target, best.target - generation.bound + _SAFETY
            if (cycles := diagram.within(prices, allowance, _MOST_TO_LIST)) is not None:
                listed = Listed(master.features.problem, cycles)
                _close(master, best, diver, search, listed, prices, generation.bound)
                return
        diver.dive(generation.improve)


def _close(
    master: Master,
    best: Best,
    diver: Diver,
    search: Search,
    listed: Listed,
    prices: Prices,
    bound: float,
) -> None:
    """``bound`` is the relaxation's at ``prices``, and ``listed`` holds all cycles that matter."""
    tree, narrowed_for, nodes = Tree(master, best, search.deadline), math.inf, _NODES_PER_TURN
    while not best.is_settled and not tree.is_exhausted:
        for _ in range(_DIVES_PER_TURN):
            diver.dive(listed.improve)
            if best.is_settled:
                return
            if best.target < narrowed_for:
                narrowed_for = best.target
                listed = listed.within(prices, best.target - bound + _SAFETY)
        tree.grow(listed, nodes)
        nodes = min(nodes + _NODES_PER_TURN, _MOST_NODES_PER_TURN)


def _visit_bound(features: Features) -> float:
    """Each visit to a node pays for at least its cheapest arc. It needs no solver."""
    problem, topology = features.problem, features.problem.topology
    cheapest = np.full(topology.node_count, math.inf)
    usable = ~topology.on_bridge
    np.minimum.at(cheapest, topology.tail[usable], problem.arc_cost[usable])
    visits = features.cut_floors(problem.need)[: topology.node_count]
    return float(visits[visits > 0] @ cheapest[visits > 0])


def _why_infeasible(problem: Problem) -> str:
    if problem.room is None:
        return "No cycle within both limits protects some loaded span. Raise either limit."
    return OVER_CAPACITY
