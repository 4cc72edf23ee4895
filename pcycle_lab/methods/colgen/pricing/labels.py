"""Exact pricing: the cheapest paths of the decision diagram that keep to the limits."""

import math
from collections.abc import Iterable

import numpy as np

from pcycle_lab.methods.colgen.features import TOLERANCE, Priced, Prices
from pcycle_lab.methods.colgen.pricing.diagram import Layer, to_go
from pcycle_lab.model.kernel import Floats, Ints
from pcycle_lab.model.method import check_time
from pcycle_lab.model.topology import Topology
from pcycle_lab.schemes.pcycle.cycles import Cycles
from pcycle_lab.schemes.pcycle.enumeration import budgets
from pcycle_lab.schemes.pcycle.problem import Problem

_COLUMNS = 40
_NARROW_BEAM = 2_000
_MAX_LABELS = 30_000_000
_PRICE_STEP = 1.3


class DiagramPricer:
    """A label is a partial cycle: its state, its reduced cost and its use of each limit.

    Labels that cannot end below a threshold are dropped. If a layer has more than the beam
    holds, the best bound among the rest caps what the search can claim.
    """

    def __init__(self, problem: Problem, layers: list[Layer], deadline: float) -> None:
        self._problem, self._layers, self._deadline = problem, layers, deadline
        topology = problem.topology
        max_km, max_hops = budgets(topology, problem.limits)
        limits = [(topology.km, max_km)] if max_km < topology.km[::2].sum() else []
        if max_hops < topology.node_count:
            limits.append((np.ones(topology.arc_count), max_hops))
        self._use = np.array([use for use, _ in limits]).reshape(-1, topology.arc_count)
        self._limits = np.array([limit for _, limit in limits], float)
        no_prize = np.zeros(topology.span_count)
        self._use_to_go = [to_go(layers, use, no_prize) for use in self._use]
        self._limit_price = float(problem.arc_cost.mean())
        self.is_cheap = not limits and sum(len(layer.covered) for layer in layers) < 10**6

    def price(self, prices: Prices) -> Priced:
        """Exact without limits. With them it is quick, and its bound may be weak."""
        return self._priced(prices, _NARROW_BEAM if len(self._limits) else _COLUMNS)

    def price_thoroughly(self, prices: Prices) -> Priced:
        return self._priced(prices, _MAX_LABELS // len(self._layers))

    def within(self, prices: Prices, allowance: float, most: int) -> Cycles | None:
        """Every allowed cycle whose reduced cost is at most ``allowance``, unless too many."""
        most = min(most, _MAX_LABELS // len(self._layers))
        cycles, _, unseen = self._search(prices, allowance, most, complete=True)
        return cycles if unseen == math.inf else None

    def _priced(self, prices: Prices, beam: int) -> Priced:
        cycles, reduced, unseen = self._search(prices, 0.0, beam, complete=False)
        lowest = min(unseen, reduced.min(initial=0.0))
        cost = float(self._problem.arc_cost[cycles[0]].sum()) if len(cycles) else None
        return Priced(lowest, cycles.take(np.flatnonzero(reduced < -TOLERANCE)), cost)

    def _search(
        self, prices: Prices, threshold: float, beam: int, *, complete: bool
    ) -> tuple[Cycles, Floats, float]:
        """Cycles by rising reduced cost, those costs, and a bound on all that the beam lost."""
        plain = to_go(self._layers, prices.toll, prices.prize)
        fare, fared = self._priced_limits(prices)
        state, value = np.zeros(1, np.int32), np.array([prices.fee], float)
        used, unseen, trail = np.zeros((len(self._limits), 1)), math.inf, []
        for depth, layer in enumerate(self._layers, start=1):
            check_time(self._deadline)
            following = layer.following[state]
            parent, choice = np.nonzero(following >= 0)
            value, used = value[parent], used[:, parent]
            if layer.span >= 0:
                arc, travelled = 2 * layer.span + (choice == 2), choice > 0
                value += travelled * prices.toll[arc]
                value -= layer.covered[state[parent]] * prices.prize[layer.span]
                used += travelled * self._use[:, arc]
            state = following[parent, choice]
            bound = value + plain[depth][state]
            if fared:
                unspent = fare @ (self._limits[:, None] - used)
                bound = np.maximum(bound, value + fared[depth][state] - unspent)
                for use, least, limit in zip(used, self._use_to_go, self._limits, strict=True):
                    bound[use + least[depth][state] > limit] = math.inf
            kept = np.flatnonzero(bound <= threshold)
            if fared and not complete and len(kept) > _COLUMNS:
                kept = kept[_undominated(state[kept], value[kept], used[:, kept])]
            if len(kept) > beam:
                kept = kept[np.argsort(bound[kept], kind="stable")]
                kept, unseen = kept[:beam], min(unseen, float(bound[kept[beam]]))
                if complete:
                    return Cycles.of([]), value[:0], unseen
            state, value, used = state[kept], value[kept], used[:, kept]
            trail.append((3 * parent[kept] + choice[kept]).astype(np.int32))
        ends = np.argsort(value, kind="stable")[: None if complete else _COLUMNS]
        return self._traced(trail, ends), value[ends], unseen

    def _priced_limits(self, prices: Prices) -> tuple[Floats, list[Floats]]:
        """A fare on each limit, and the costs to go under it: a Lagrangian bound for any fare."""
        if not len(self._limits):
            return self._limits, []
        shares = self._problem.topology.node_count / self._limits

        def attempt(price: float) -> tuple[float, float, list[Floats]]:
            check_time(self._deadline)
            least = to_go(self._layers, prices.toll + price * shares @ self._use, prices.prize)
            return least[0][0] - price * shares @ self._limits, price, least

        best = attempt(self._limit_price)
        for factor in (_PRICE_STEP, 1 / _PRICE_STEP):
            for _ in range(20):
                if (tried := attempt(best[1] * factor))[0] <= best[0] + TOLERANCE:
                    break
                best = tried
        self._limit_price = max(best[1], 1e-3 * float(self._problem.arc_cost.mean()))
        return best[1] * shares, best[2]

    def _traced(self, trail: list[Ints], labels: Ints) -> Cycles:
        topology = self._problem.topology
        arcs: list[list[int]] = [[] for _ in labels]
        for layer, steps in zip(self._layers[::-1], trail[::-1], strict=True):
            labels, choices = np.divmod(steps[labels], 3)
            if layer.span >= 0:
                for cycle, choice in enumerate(choices.tolist()):
                    if choice:
                        arcs[cycle].append(2 * layer.span + choice - 1)
        return Cycles.of([ring for cycle in arcs for ring in rings_of(topology, cycle)])


def rings_of(topology: Topology, arcs: Iterable[int]) -> list[list[int]]:
    """Node-disjoint cycles, given as a set of arcs, each in travel order."""
    leaving, rings = {int(topology.tail[arc]): arc for arc in arcs}, []
    while leaving:
        ring = [leaving.popitem()[1]]
        while (node := int(topology.head[ring[-1]])) in leaving:
            ring.append(leaving.pop(node))
        rings.append(ring)
    return rings


def _undominated(state: Ints, value: Floats, used: Floats) -> Ints:
    """Labels that no other in their state beats on both value and the first limit.

    Labels that differ on a second limit are not compared.
    """
    groups = [*used[1:], state]
    order = np.lexsort([value, used[0], *groups])
    changes = np.any([np.diff(group[order]) != 0 for group in groups], axis=0)
    rank = np.empty(len(order), np.int64)
    rank[np.argsort(value[order], kind="stable")] = np.arange(len(order))
    # Each group lies wholly below the one before, so one running minimum serves them all.
    rank -= len(order) * np.append(0, np.cumsum(changes))
    return order[rank == np.minimum.accumulate(rank)]
