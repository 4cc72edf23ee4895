"""With conversion: several envelopes are designed, and short simulations choose among them.

Erlang's formula does not know how much traffic overflows to a pair's later routes, so each design
assumes another share. The trials have requests of their own, which are the same in every run.
"""

import math
from collections.abc import Sequence
from functools import cache

import numpy as np

from pcycle_lab.model.kernel import Floats
from pcycle_lab.model.topology import Topology
from pcycle_lab.schemes.pcycle.cycles import offsets
from pcycle_lab.simulation.catalogue import catalogue_of
from pcycle_lab.simulation.envelope.copies import Copies, least_loss
from pcycle_lab.simulation.envelope.cover import PlacedCycle, cover_of
from pcycle_lab.simulation.envelope.hamiltonian import shortest_hamiltonian
from pcycle_lab.simulation.envelope.pool import CandidatePool
from pcycle_lab.simulation.paths import PathLists
from pcycle_lab.simulation.player import Player
from pcycle_lab.simulation.requests import Pattern, RequestSource
from pcycle_lab.simulation.spectrum import LinkBand
from pcycle_lab.simulation.statistics import BATCHES, count_requests

Envelope = tuple[PlacedCycle, ...]

_BLOCKINGS = (0.001, 0.01, 0.1)
"""Designs are tried at the loads at which the yardstick blocks these shares."""

_OVERFLOWS = (0.15, 0.5)
"""A later route is assumed to be offered one of these shares of what the route before it is."""

_OVERLOAD = 1.25  # A request that is blocked was offered to all its routes.
_LOAD_STEPS = 6
_TRIAL_SEED = 2**63  # Above every seed that a run can have.
_REQUESTS, _REQUESTS_FOR_A_LOAD = 200_000, 50_000
_HOLDING_TIMES, _WARMUP_TIMES = 40, 5


def best_copies(
    topology: Topology, band: LinkBand, pattern: Pattern, routes: PathLists
) -> Envelope:
    """The design that blocks least.

    The yardstick is the shortest Hamiltonian cycle with half of the band each way. It stays unless
    a design is clearly better at every load. Where there is none, a first design stands in for it.
    """
    trials = _Trials(topology, band, pattern, routes)
    pool = CandidatePool(topology, trials.arc_shares(_OVERFLOWS[0]))

    def placed(copies: Copies) -> Envelope:
        return tuple(PlacedCycle(pool.cycles[c], None, n) for c, n in sorted(copies.items()))

    if tour := shortest_hamiltonian(topology):
        pool.add([tour])
        half, place = band.units // 2, pool.place_of(tour)
        start = +Copies({place: half, place ^ 1: 0 if band.bidirectional else band.units - half})
    else:
        offered = trials.first_guess * trials.arc_shares(_OVERFLOWS[0])
        start = least_loss(pool, band, offered, Copies())
    yardstick = placed(start)
    loads = [trials.load_at(yardstick, blocking) for blocking in _BLOCKINGS]
    designs = [
        placed(least_loss(pool, band, load * trials.arc_shares(overflow), start))
        for overflow in _OVERFLOWS
        for load in (*loads[1:], _OVERLOAD * loads[-1])
    ]
    better = [design for design in designs if trials.beats(design, yardstick, loads)]
    return min(better or [yardstick], key=lambda design: trials.score(design, loads))


class _Trials:
    """Simulations of first fit on the pairs that have a route at all."""

    def __init__(
        self, topology: Topology, band: LinkBand, pattern: Pattern, routes: PathLists
    ) -> None:
        self._topology, self._band = topology, band
        counts = np.diff(routes.first)
        columns = pattern.sources, pattern.targets, pattern.weights
        self._pattern = Pattern(*(tuple(np.array(c)[counts > 0].tolist()) for c in columns))
        self._routes = PathLists(offsets(counts[counts > 0]), routes.starts, routes.arcs)
        self._blocked = cache(self._simulate)
        self.first_guess = band.units / 2 / float(self.arc_shares(0.0).max())
        """The load that fills half of the busiest link."""

    def arc_shares(self, overflow: float) -> Floats:
        """The share of the load that each arc's link is offered. A bridge needs no cycle."""
        routes, owner = self._routes, self._routes.owner
        rank = routes.place_in_list
        weight = np.cumprod([1.0, *[overflow] * rank.max()])[rank]
        per_route = self._pattern.shares[owner] * weight / np.bincount(owner, weight)[owner]
        shares = routes.arc_loads(per_route, self._topology.arc_count)
        if self._band.bidirectional:
            shares = shares + shares[np.arange(len(shares)) ^ 1]
        return np.where(self._topology.on_bridge, 0.0, shares)

    def load_at(self, envelope: Envelope, blocking: float) -> float:
        """About the load at which ``envelope`` blocks that share, by bisection."""

        def blocks_more(load: float) -> bool:
            return math.fsum(self._blocked(envelope, load, _REQUESTS_FOR_A_LOAD)) > blocking

        low = high = self.first_guess
        while blocks_more(low) and low > self.first_guess / 1000:
            low, high = low / 2, low
        while not blocks_more(high):
            low, high = high, 2 * high
        for _ in range(_LOAD_STEPS):
            middle = math.sqrt(low * high)
            low, high = (low, middle) if blocks_more(middle) else (middle, high)
        return high

    def beats(self, design: Envelope, yardstick: Envelope, loads: Sequence[float]) -> bool:
        """Whether it blocks less at each load, by two standard errors on the same requests."""
        for load in loads:
            pairs = zip(self._blocked(yardstick, load), self._blocked(design, load), strict=True)
            gains = [theirs - ours for theirs, ours in pairs]
            mean = math.fsum(gains) / BATCHES
            variance = math.fsum((gain - mean) * (gain - mean) for gain in gains) / (BATCHES - 1)
            if mean <= 2 * math.sqrt(variance / BATCHES):
                return False
        return True

    def score(self, design: Envelope, loads: Sequence[float]) -> float:
        """Its blocking at each load as a share of the yardstick's, summed."""
        blockings = (math.fsum(self._blocked(design, load)) for load in loads)
        return math.fsum(ours / theirs for ours, theirs in zip(blockings, _BLOCKINGS, strict=True))

    def _simulate(self, envelope: Envelope, load: float, least: int = _REQUESTS) -> list[float]:
        """What each batch adds to the blocking."""
        cover = cover_of(self._topology, self._band, envelope)
        catalogue = catalogue_of(self._topology, self._band, self._routes, cover)
        source = RequestSource(self._pattern, 1, load, _TRIAL_SEED, truncated=False)
        requests = math.ceil(least * max(1.0, _HOLDING_TIMES * load / _REQUESTS))
        play_until = Player(catalogue, source).play_until
        sample = count_requests(play_until, math.ceil(_WARMUP_TIMES * load), requests)
        return [batch.blocked / requests for batch in sample.batches]
