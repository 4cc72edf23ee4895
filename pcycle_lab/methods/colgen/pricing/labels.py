"""Exact pricing: the cheapest paths of the decision diagram that keep to the limits."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from pcycle_lab.methods.colgen.features import TOLERANCE, Priced, Prices
from pcycle_lab.methods.colgen.pricing.diagram import (
    Layer,
    binding_budgets,
    build_diagram,
    closed_states,
    to_go,
)
from pcycle_lab.methods.colgen.pricing.extension import Choices, Labels, Outlook, extended
from pcycle_lab.model.dot import dot
from pcycle_lab.model.kernel import Floats, Ints
from pcycle_lab.model.memo import Slot
from pcycle_lab.model.method import check_time
from pcycle_lab.model.topology import Topology
from pcycle_lab.schemes.pcycle.cycles import Cycles
from pcycle_lab.schemes.pcycle.problem import Problem

_COLUMNS = 40
_NARROW_BEAM = 10_000
_MAX_LABELS = 30_000_000
_PRICE_STEP = 1.3
_CHEAP_STATES, _CHEAP_STATES_PER_ARC_SQUARED = 1_000_000, 10
_DIAGRAM = Slot[list[Layer] | None]()


class _Closed(NamedTuple):
    """The cycles that close in one layer: their last steps, and their reduced costs, rising."""

    origins: Ints
    reduced: Floats


def diagram_pricer(problem: Problem, deadline: float) -> "DiagramPricer | None":
    """None if the network's diagram is too large. All wavelengths share that diagram."""
    topology, limits = problem.topology, problem.limits
    layers = problem.shared.once(_DIAGRAM, lambda: build_diagram(topology, limits, deadline))
    return DiagramPricer(problem, layers, deadline) if layers else None


class DiagramPricer:
    """A label is a partial cycle: its state, its reduced cost and its use of each limit.

    Labels that cannot end below a threshold are dropped. If a layer has more than the beam
    holds, the best bound among the rest caps what the search can claim.
    """

    def __init__(self, problem: Problem, layers: list[Layer], deadline: float) -> None:
        self._problem, self._layers, self._deadline = problem, layers, deadline
        topology = problem.topology
        binding = binding_budgets(topology, problem.limits)
        self._use = np.array([use for use, _ in binding]).reshape(-1, topology.arc_count)
        self._limits = np.array([most for _, most in binding], float)
        self._is_closed = closed_states(layers)
        use_to_go = [to_go(layers, use, np.zeros(topology.span_count)) for use in self._use]
        self._use_to_go = [
            np.array([least[depth] for least in use_to_go]).reshape(-1, len(is_closed))
            for depth, is_closed in enumerate(self._is_closed)
        ]
        self._limit_price = float(problem.arc_cost.mean())
        states = sum(len(layer.covered) for layer in layers)
        self.is_cheap = states < max(
            _CHEAP_STATES, _CHEAP_STATES_PER_ARC_SQUARED * topology.arc_count**2
        )
        """Whether pricing takes no longer than a round of the linear program, or else a moment."""

    def price(self, prices: Prices) -> Priced:
        """Exact without limits. With them it is quick, and its bound may be weak."""
        return self._priced(prices, _NARROW_BEAM if len(self._limits) else _COLUMNS)

    def price_thoroughly(self, prices: Prices) -> Priced:
        """Like ``price``, with the widest beam that memory allows."""
        return self._priced(prices, _MAX_LABELS // len(self._layers))

    def within(self, prices: Prices, allowance: float, most: int) -> Cycles | None:
        """Every allowed cycle whose reduced cost is at most ``allowance``, unless too many."""
        most = min(most, _MAX_LABELS // len(self._layers))
        trail, closed, unseen = self._search(prices, allowance, most, complete=True)
        return self._traced(trail, closed)[0] if unseen == math.inf else None

    def _priced(self, prices: Prices, beam: int) -> Priced:
        """The best few cycles, and the best that closes in each layer, which lie all over."""
        trail, closed, unseen = self._search(prices, 0.0, beam, complete=False)
        best = np.sort(np.concatenate([reduced[:_COLUMNS] for _, reduced in closed]))[:_COLUMNS]
        for depth, (origins, reduced) in enumerate(closed):
            count = max(1, int((reduced[:_COLUMNS] <= best.max(initial=-math.inf)).sum()))
            closed[depth] = _Closed(origins[:count], reduced[:count])
        cycles, reduced = self._traced(trail, closed)
        lowest = min(unseen, reduced.min(initial=0.0))
        cost = float(self._problem.arc_cost[cycles[0]].sum()) if len(cycles) else None
        return Priced(lowest, cycles.take(np.flatnonzero(reduced < -TOLERANCE)), cost)

    def _search(
        self, prices: Prices, threshold: float, beam: int, *, complete: bool
    ) -> tuple[list[Ints], list[_Closed], float]:
        """For each layer the origins of its open labels and its cycles, and a bound on all that
        the beam lost. A ``complete`` search keeps beaten labels, and ends at its first loss."""
        plain = to_go(self._layers, prices.toll, prices.prize)
        fare, fared = self._priced_limits(prices) if len(self._limits) else (self._limits, plain)
        start, fee = np.zeros(1, np.int32), np.array([prices.fee], float)
        labels = Labels(start, fee, np.zeros((1, len(self._limits))), fee, start)
        trail, closed, unseen = list[Ints](), list[_Closed](), math.inf
        for depth, layer in enumerate(self._layers, start=1):
            check_time(self._deadline)
            ahead = Outlook(plain[depth], fared[depth], self._use_to_go[depth], fare, self._limits)
            drops_beaten = len(self._limits) > 0 and not complete
            labels = extended(labels, self._choices(layer, prices), ahead, threshold, drops_beaten)
            is_closed = self._is_closed[depth][labels.state]
            ends, kept = np.flatnonzero(is_closed), np.flatnonzero(~is_closed)
            reduced = labels.value[ends] + plain[depth][labels.state[ends]]
            rising = np.argsort(reduced, kind="stable")
            closed.append(_Closed(labels.origin[ends[rising]], reduced[rising]))
            beam -= len(ends) if complete else 0
            if len(kept) > beam:
                if complete:
                    return trail, closed, -math.inf
                kept = kept[np.argsort(labels.bound[kept], kind="stable")]
                kept, unseen = kept[:beam], min(unseen, float(labels.bound[kept[beam]]))
            if len(kept) < len(is_closed):
                labels = labels.only(kept)
            trail.append(labels.origin)
        return trail, closed, unseen

    def _choices(self, layer: Layer, prices: Prices) -> Choices:
        toll, prize, use = np.zeros(3), 0.0, np.zeros(len(self._limits))
        if (arc := 2 * layer.span) >= 0:
            toll[1:], use[:] = prices.toll[arc : arc + 2], self._use[:, arc]
            prize = prices.prize[layer.span]
        return Choices(layer.following, layer.covered, toll, prize, use)

    def _priced_limits(self, prices: Prices) -> tuple[Floats, list[Floats]]:
        """A fare on each limit, and the costs to go under it: a Lagrangian bound for any fare."""
        shares = self._problem.topology.node_count / self._limits

        def attempt(price: float) -> tuple[float, float, list[Floats]]:
            check_time(self._deadline)
            fares = price * shares
            tolls = prices.toll + (fares[:, None] * self._use).sum(axis=0)
            least = to_go(self._layers, tolls, prices.prize)
            return least[0][0] - dot(fares, self._limits), price, least

        best = attempt(self._limit_price)
        for factor in (_PRICE_STEP, 1 / _PRICE_STEP):
            for _ in range(20):
                if (tried := attempt(best[1] * factor))[0] <= best[0] + TOLERANCE:
                    break
                best = tried
        self._limit_price = max(best[1], 1e-3 * float(self._problem.arc_cost.mean()))
        return best[1] * shares, best[2]

    def _traced(self, trail: list[Ints], closed: list[_Closed]) -> tuple[Cycles, Floats]:
        """The cycles by rising reduced cost, and those costs."""
        arcs: list[list[int]] = []
        labels = np.empty(0, np.int32)
        for layer, origins, (ending, _) in zip(
            self._layers[::-1], trail[::-1], closed[::-1], strict=True
        ):
            arcs += [[] for _ in ending]
            labels, choices = np.divmod(np.append(origins[labels], ending), 3)
            if layer.span >= 0:
                for cycle in np.flatnonzero(choices).tolist():
                    arcs[cycle].append(2 * layer.span + int(choices[cycle]) - 1)
        reduced = np.concatenate([reduced for _, reduced in closed[::-1]])
        rising = np.argsort(reduced, kind="stable")
        rings = [rings_of(self._problem.topology, arcs[cycle])[0] for cycle in rising.tolist()]
        return Cycles.of(rings), reduced[rising]


def rings_of(topology: Topology, arcs: Iterable[int]) -> list[list[int]]:
    """Node-disjoint cycles, given as a set of arcs, each in travel order."""
    leaving, rings = {int(topology.tail[arc]): arc for arc in arcs}, []
    while leaving:
        ring = [leaving.popitem()[1]]
        while (node := int(topology.head[ring[-1]])) in leaving:
            ring.append(leaving.pop(node))
        rings.append(ring)
    return rings
