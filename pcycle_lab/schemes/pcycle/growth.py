"""Candidates that are grown to suit the load, for networks with too many cycles to list.

Growth starts from a short cycle for each loaded span, and then rehearses a greedy design. At each
step the arcs get a *worth* from the units that they still need, and a few of the cycles so far
climb, one ear at a time, to a local best of

    efficiency = Σ worth of the arcs that the cycle protects / the cycle's cost.

The cycles so reached join the candidates, and the best one takes its share of the need.
Nothing here is random, and the clock has no say unless a deadline is given.
"""

import math
import time
from dataclasses import dataclass

import numpy as np

from pcycle_lab.errors import TooManyCyclesError
from pcycle_lab.model.design import Limits
from pcycle_lab.model.kernel import Floats, Ints, kernel
from pcycle_lab.model.topology import Topology
from pcycle_lab.schemes.fipp.cycle_search import CycleSearch
from pcycle_lab.schemes.paths.search import PathFinder
from pcycle_lab.schemes.pcycle.cycles import Cycles
from pcycle_lab.schemes.pcycle.enumeration import budgets
from pcycle_lab.schemes.pcycle.neighbours import neighbours, undirected

_POWERS = (0, 1, 4, 16)
"""One rehearsal for each. An arc's worth is the need that is left on it, to this power.

Power 0 is the efficiency ratio of ``er``. Higher ones favour the busiest arcs, as the prices of
the integer program do.
"""

_CLIMBERS = 4
_LEVELS = 80  # The highest need is rehearsed as at most this many units.
_LEAST_GAIN = 1 + 1e-9

Cycle = tuple[int, ...]


def grow_cycles(
    topology: Topology,
    limits: Limits,
    need: Ints,
    unit_cost: Floats,
    max_cycles: int,
    *,
    protects_straddling: bool = True,
    deadline: float = math.inf,
) -> Cycles:
    """At most ``max_cycles`` undirected cycles within the limits, in the order of a full list.

    ``need`` and ``unit_cost`` are by arc. Every loaded span that some allowed cycle protects is
    protected by one of these, even if ``deadline`` cuts the rehearsals short.
    """
    rule = _Rule(topology, limits, np.ascontiguousarray(unit_cost, float), protects_straddling)
    left = np.where(topology.on_bridge, 0, need).astype(np.int64)
    found = dict.fromkeys(_first_cycles(rule, left))  # A set that keeps its order.
    essential = _needed_for_cover(rule, list(found), left)
    if len(essential) > max_cycles:
        raise TooManyCyclesError(
            f"cycles=grow needs {len(essential):,} cycles to protect every loaded span, and "
            f"max_cycles is {max_cycles:,}. Raise max_cycles."
        )
    protectable = np.zeros(topology.arc_count, bool)
    for cycle in essential:
        protectable[rule.protected(np.array(cycle, np.int32))] = True
    protectable |= protectable[np.arange(topology.arc_count) ^ 1]
    for power in _POWERS:
        _rehearse(rule, found, _coarse(left * protectable), power, deadline)
    kept = list(dict.fromkeys([*essential, *found]))[:max_cycles]
    return Cycles.of(sorted(kept, key=lambda cycle: topology.tail[list(cycle)].tolist()))


@dataclass(frozen=True, eq=False)
class _Rule:
    """Which cycles are allowed, what they cost and what they protect."""

    topology: Topology
    limits: Limits
    unit_cost: Floats
    protects_straddling: bool

    def protected(self, cycle: Ints) -> Ints:
        """The arcs on which one copy of the directed ``cycle`` protects a unit."""
        if not self.protects_straddling:
            return cycle ^ 1
        spans = Cycles.of([cycle]).straddling(self.topology)[1]
        return np.concatenate([cycle ^ 1, 2 * spans, 2 * spans + 1])

    def efficiencies(self, cycles: Cycles, worth: Floats) -> Floats:
        """Entry ``2i`` is for cycle ``i``, and entry ``2i + 1`` for its reverse."""
        return _efficiencies(
            cycles.starts,
            cycles.arcs,
            *self.topology.adjacency,
            self.unit_cost,
            worth,
            self.protects_straddling,
        )

    def climb(self, cycle: Ints, efficiency: float, worth: Floats) -> tuple[float, Ints]:
        """Move to the most efficient neighbour for as long as that is a gain."""
        while len(near := neighbours(self.topology, self.limits, cycle)):
            efficiencies = self.efficiencies(near, worth)
            best = np.array([efficiencies.argmax()])
            if efficiencies[best[0]] <= efficiency * _LEAST_GAIN:
                break
            cycle, efficiency = near.directed(best).arcs, efficiencies[best[0]]
        return efficiency, cycle


def _first_cycles(rule: _Rule, need: Ints) -> list[Cycle]:
    """For each loaded span the cheapest cycle over it, or else any allowed one that protects it."""
    topology = rule.topology
    max_km, max_hops = budgets(topology, rule.limits)
    finder, search = PathFinder(topology, Limits()), CycleSearch(topology, rule.limits)
    cycles = []
    for span in np.unique(np.flatnonzero(need) >> 1).tolist():
        weight = rule.unit_cost.copy()
        weight[2 * span : 2 * span + 2] = np.inf
        way_back = finder.cheapest(topology.head[2 * span], topology.tail[2 * span], weight)[1]
        cycle: Cycle | None = (2 * span, *way_back)
        if len(way_back) >= max_hops or topology.km[[2 * span, *way_back]].sum() > max_km:
            # A ring must run over the span itself, so for rings every other span is banned.
            banned = (np.arange(topology.span_count) != span) & (not rule.protects_straddling)
            cycle = search.protecting(topology.network.arcs[2 * span], banned)
        if cycle:
            cycles.append(undirected(topology, np.array(cycle)))
    return cycles


def _needed_for_cover(rule: _Rule, cycles: list[Cycle], need: Ints) -> list[Cycle]:
    """Those of ``cycles`` that protect a loaded span which no earlier one does."""
    waiting = need[::2] + need[1::2] > 0
    needed = []
    for cycle in cycles:
        spans = rule.protected(np.array(cycle, np.int32)) >> 1
        if waiting[spans].any():
            needed.append(cycle)
            waiting[spans] = False
    return needed


def _coarse(need: Ints) -> Ints:
    """``need`` in units so large that a rehearsal takes about as long whatever the load."""
    unit = max(1, -(-need.max(initial=0) // _LEVELS))
    return -(-need // unit)


def _rehearse(
    rule: _Rule, found: dict[Cycle, None], left: Ints, power: int, deadline: float
) -> None:
    """Protect ``left`` greedily, and add to ``found`` the cycles that the climbs reach."""
    pool = Cycles.of(list(found))
    while left.any() and time.perf_counter() <= deadline:
        worth = (left > 0).astype(float)
        for _ in range(power):  # Products are the same on every machine; `**` need not be.
            worth *= left / left.max()
        efficiencies = rule.efficiencies(pool, worth)
        picks = np.argsort(-efficiencies, kind="stable")[:_CLIMBERS]
        starts = pool.directed(picks)
        tops = [rule.climb(starts[i], efficiencies[pick], worth) for i, pick in enumerate(picks)]
        reached = dict.fromkeys(undirected(rule.topology, cycle) for _, cycle in tops)
        if new := [cycle for cycle in reached if cycle not in found]:
            found.update(dict.fromkeys(new))
            pool = Cycles.joined([pool, Cycles.of(new)])
        arcs = rule.protected(max(tops, key=lambda top: top[0])[1])
        left[arcs] = np.maximum(0, left[arcs] - 1)


@kernel("i8[] i4[] i4[] i4[] i4[] f8[] f8[] bool")
def _efficiencies(
    starts: Ints,
    arcs: Ints,
    out_start: Ints,
    out_arcs: Ints,
    head: Ints,
    unit_cost: Floats,
    worth: Floats,
    protects_straddling: bool,
) -> Floats:
    """A cycle protects every arc between two of its nodes but its own; a ring, their opposites."""
    efficiencies = np.empty(2 * (len(starts) - 1))
    # A mark equal to the cycle's index means "on this cycle", so no mark needs clearing.
    mark = np.full(len(out_start), -1)
    for index in range(len(starts) - 1):
        cycle = arcs[starts[index] : starts[index + 1]]
        cost, along, against, straddling = 1e-300, 0.0, 0.0, 0.0  # A cycle may be 0 km long.
        for arc in cycle:
            mark[head[arc]] = index
            cost, along, against = (
                cost + unit_cost[arc],
                along + worth[arc],
                against + worth[arc ^ 1],
            )
        for place in range(len(cycle) if protects_straddling else 0):
            back, onward = cycle[place - 1] ^ 1, cycle[place]
            node = head[onward ^ 1]
            for out in range(out_start[node], out_start[node + 1]):
                arc = out_arcs[out]
                straddling += worth[arc] * (
                    (mark[head[arc]] == index) & (arc != back) & (arc != onward)
                )
        efficiencies[2 * index] = (against + straddling) / cost
        efficiencies[2 * index + 1] = (along + straddling) / cost
    return efficiencies
