"""Running a method on each layer within the one time limit, and keeping the best that it finds."""

import math
import time
from collections import deque
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial

import numpy as np

from pcycle_lab.errors import SolverError
from pcycle_lab.model.method import (
    CONTRADICTION,
    Method,
    Outcome,
    Search,
    Watch,
    contradicts,
    is_proved,
)
from pcycle_lab.model.traits import traits_of
from pcycle_lab.schemes.question import Layer, Question

_LAST_SHARE = 0.05  # Of the time allowed. A careful method stops a little before its deadline.


class LayerSearch:
    """One method's search of all layers.

    Attributes:
        outcomes: The best of each layer at every moment, so that Ctrl-C loses nothing.
        first_design_at: When every layer first had a design, on the clock of ``perf_counter``. One
            that a solver has announced counts, since some hand theirs over only at the end.
    """

    def __init__(self, question: Question, method: Method, watch: Watch | None = None) -> None:
        self.method = method
        self.outcomes: dict[Layer, Outcome] = dict.fromkeys(question.layers, Outcome())
        self.first_design_at: float | None = None
        self._without_design = set(self.outcomes)
        # Costing a large design takes a second, so the best and the latest are remembered.
        self._costed: deque[tuple[Layer, Outcome, float]] = deque(maxlen=2)
        self._question, self._watch = question, watch
        self._costs_shown: dict[Layer, float] = dict.fromkeys(self.outcomes, math.inf)

    def run(self, search: Search) -> None:
        """Solve every layer that has something to design."""
        # A stream for each wavelength, so that its draws do not depend on how far others searched.
        seeds = {layer: search.rng.integers(2**63) for layer in self.outcomes if layer is not None}

        def search_of(layer: Layer) -> Search:
            rng = search.rng if layer is None else np.random.default_rng(seeds[layer])
            return replace(search, rng=rng, report=partial(self._hear, layer))

        layers = [layer for layer in self.outcomes if not self._question.is_empty(layer)]
        for empty in self.outcomes.keys() - layers:
            self.outcomes[empty], self._costs_shown[empty] = Outcome({}, lower_bound=0.0), 0.0
            self._without_design.remove(empty)
        self._note_if_all_designed()
        if len(layers) > 1 and (together := _solver_of_all_layers(self.method)):
            problems = [self._question.problem(layer) for layer in layers]
            outcomes = together(problems, [search_of(layer) for layer in layers])
            for layer, outcome in zip(layers, outcomes, strict=True):
                self._conclude(layer, outcome)
        else:
            self._solve_in_turn(layers, search_of)

    def _solve_in_turn(self, pending: list[Layer], search_of: Callable[[Layer], Search]) -> None:
        """Give each layer an equal share of the time left.

        Those that run out then search again, and share what the others saved.
        """
        for _ in range(2 if len(pending) > 1 else 1):
            for done, layer in enumerate(pending):
                search = search_of(layer)
                deadline = time.perf_counter() + search.remaining_s / (len(pending) - done)
                self._solve(layer, replace(search, deadline=deadline))
                if self.outcomes[layer].infeasible:
                    return
            pending = [layer for layer in pending if self.outcomes[layer].hit_time_limit]
            if not pending or not search_of(pending[0]).remaining_s:
                return

    def _solve(self, layer: Layer, search: Search) -> None:
        earlier, allowed_s = self.outcomes[layer], search.remaining_s
        outcome = self.method(self._question.problem(layer), search)
        if not isinstance(outcome, Outcome):
            raise SolverError(
                f"The method returned {type(outcome).__name__} and not an Outcome. "
                "Return problem.outcome(copies)."
            )
        if search.remaining_s <= _LAST_SHARE * allowed_s and self._was_cut_short(
            layer, outcome, search
        ):
            outcome = replace(outcome, hit_time_limit=True)
        # A finished search stands alone, so that its design does not depend on the clock.
        if earlier.hit_time_limit and outcome.hit_time_limit:
            outcome = self._better(layer, earlier, outcome)
        self._conclude(layer, outcome)

    def _was_cut_short(self, layer: Layer, outcome: Outcome, search: Search) -> bool:
        """Whether a search that has used up its time was ended by that, whatever it says."""
        if outcome.infeasible or "time_limit_s" not in traits_of(self.method).uses:
            return False
        if outcome.hit_time_limit:
            return True
        bound, cost = _highest(outcome.lower_bound, outcome.set_bound), self._cost(layer, outcome)
        if bound is None or not math.isfinite(cost + bound):
            return True
        return not is_proved(cost, self._question.round_up(layer, bound), search.gap)

    def _conclude(self, layer: Layer, outcome: Outcome) -> None:
        """Take the method's last word, but never give up a design that it has reported."""
        reported = self.outcomes[layer]
        if reported.has_design and outcome.infeasible:
            outcome = replace(reported, lower_bound=None, set_bound=None, message=CONTRADICTION)
        elif reported.has_design and not outcome.has_design:
            best = self._better(layer, reported, outcome)
            outcome = replace(best, hit_time_limit=outcome.hit_time_limit)
        self.outcomes[layer] = outcome
        self._note(layer, outcome)
        self._show(layer, outcome)

    def _hear(self, layer: Layer, report: Outcome) -> None:
        self._note(layer, report)
        if any(_same_design(report, known) for _, known, _ in self._costed):
            self._costed.clear()  # The method may have changed it in place.
        self.outcomes[layer] = self._better(layer, self.outcomes[layer], report)
        self._show(layer, report)

    def _note(self, layer: Layer, news: Outcome) -> None:
        if news.has_design or news.cost_found is not None:
            self._without_design.discard(layer)
            self._note_if_all_designed()

    def _note_if_all_designed(self) -> None:
        if self.first_design_at is None and not self._without_design:
            self.first_design_at = time.perf_counter()

    def _better(self, layer: Layer, earlier: Outcome, later: Outcome) -> Outcome:
        """The cheaper design of the two, with the higher of each bound."""
        best = earlier if earlier.has_design and not later.has_design else later
        if earlier.has_design and later.has_design:
            best = min(later, earlier, key=partial(self._cost, layer))
        bound = _highest(earlier.lower_bound, later.lower_bound)
        if bound and contradicts(bound, self._cost(layer, best)):
            return replace(best, lower_bound=None, set_bound=None, message=CONTRADICTION)
        set_bound = _highest(earlier.set_bound, later.set_bound)
        return replace(best, lower_bound=bound, set_bound=set_bound)

    def _cost(self, layer: Layer, outcome: Outcome) -> float:
        """Infinite without a design, or with one that names no span, which verification reports."""
        if not outcome.has_design:
            return math.inf
        for its_layer, known, cost in self._costed:
            if its_layer == layer and _same_design(outcome, known):
                return cost
        try:
            cost = self._question.cost(layer, outcome)
        except KeyError:
            return math.inf
        self._costed.append((layer, outcome, cost))
        return cost

    def _show(self, layer: Layer, news: Outcome) -> None:
        if self._watch is None:
            return
        cost = self._cost(layer, news) if news.has_design else news.cost_found
        if cost is not None:
            self._costs_shown[layer] = min(self._costs_shown[layer], cost)
        total = sum(self._costs_shown.values())
        bound = total_bound(self._question, ((k, o.lower_bound) for k, o in self.outcomes.items()))
        self._watch(total if total < math.inf else None, bound)


def _same_design(one: Outcome, other: Outcome) -> bool:
    """Whether the two hold the very same objects."""
    return one.cycles is other.cycles and one.plan is other.plan and one.working is other.working


def _solver_of_all_layers(method: Method) -> Callable[..., list[Outcome]] | None:
    """The method's ``solve_together``, unless that would skip a subclass's own ``__call__``."""
    for kind in type(method).__mro__:
        if "solve_together" in vars(kind):
            return partial(vars(kind)["solve_together"], method)
        if "__call__" in vars(kind):
            break
    return None


def total_bound(question: Question, bounds: Iterable[tuple[Layer, float | None]]) -> float | None:
    """The sum of the layers' bounds, each rounded up. None unless every layer has one."""
    rounded = []
    for layer, bound in bounds:
        if bound is None:
            return None
        if math.isnan(bound):
            raise SolverError("The method's lower bound is not a number.")
        rounded.append(question.round_up(layer, bound))
    return math.fsum(rounded)


def _highest(*bounds: float | None) -> float | None:
    return max((bound for bound in bounds if bound is not None), default=None)
