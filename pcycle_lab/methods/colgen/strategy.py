"""Where colgen starts for p-cycles and rings: one problem, a set of columns, or all wavelengths."""

import heapq
import math
from collections.abc import Sequence
from dataclasses import replace

from pcycle_lab.methods.colgen.pricing.listed import Listed
from pcycle_lab.methods.colgen.steps import Steps
from pcycle_lab.model.method import Outcome, Search, StopSearch, is_proved
from pcycle_lab.schemes.highs import highs_session
from pcycle_lab.schemes.pcycle.cycles import Cycles
from pcycle_lab.schemes.pcycle.problem import Problem


def design(problem: Problem, search: Search, pricing: str = "auto") -> Outcome:
    """The best design over every allowed cycle, or over the candidates if those are listed."""
    return _to_the_end(Steps.over_candidates(problem, search, pricing))


def design_over(problem: Problem, columns: Cycles, search: Search) -> Outcome:
    """The best design from ``columns``, each in its own direction. Proofs hold for those only."""
    with highs_session():
        return _to_the_end(Steps(problem, search, Listed(problem, columns, reversible=False)))


def design_together(
    problems: Sequence[Problem], searches: Sequence[Search], pricing: str = "auto"
) -> list[Outcome]:
    """Independent problems, until the sum of their costs is within the gap of their bounds.

    The next step goes to the problem with the widest gap over the square of the steps that it has
    had, because later steps cost more and gain less.
    """
    layers = [
        Steps.over_candidates(problem, replace(search, gap=0.0), pricing)
        for problem, search in zip(problems, searches, strict=True)
    ]
    waiting = [(-math.inf, index, 1) for index in range(len(layers))]
    try:
        while waiting and not _within_gap(layers, searches[0].gap):
            _, index, turns = heapq.heappop(waiting)
            best = layers[index].best
            if layers[index].advance():
                heapq.heappush(waiting, ((best.bound - best.cost) / turns**2, index, turns + 1))
            elif best.design is None:
                break
    except StopSearch:
        for layer in layers:
            layer.best.late = not layer.best.is_settled
    return [layer.outcome() for layer in layers]


def _within_gap(layers: list[Steps], gap: float) -> bool:
    cost = math.fsum(layer.best.cost for layer in layers)
    bound = math.fsum(layer.best.bound for layer in layers)
    return gap > 0 and cost < math.inf and is_proved(cost, bound, gap)


def _to_the_end(steps: Steps) -> Outcome:
    with steps.best.until_stopped():
        while steps.advance():
            pass
    return steps.outcome()
