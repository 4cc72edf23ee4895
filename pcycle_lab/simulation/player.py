"""Feeding a run's requests to the loop."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pcycle_lab.simulation import loop
from pcycle_lab.simulation.catalogue import RouteCatalogue
from pcycle_lab.simulation.occupancy import (
    ALIVE,
    BLOCKED,
    BLOCKED_SIZES,
    NOW,
    OFFERED_SIZES,
    SPARE_TIME,
    WORKING_TIME,
    Occupancy,
    empty_network,
)  # fmt: skip
from pcycle_lab.simulation.policies import FIRST_FIT
from pcycle_lab.simulation.requests import CHUNK, RequestSource


class Tally(NamedTuple):
    """Sums over some requests. The sizes are their places among the bit rates.

    ``working_time`` and ``spare_time`` are the integrals over ``time`` of the units that routes
    and backups held.
    """

    requests: int
    blocked: int
    offered_sizes: int
    blocked_sizes: int
    time: float
    working_time: float
    spare_time: float

    def since(self, earlier: "Tally") -> "Tally":
        """The sums over the requests that came after ``earlier``."""
        return Tally._make(now - then for now, then in zip(self, earlier, strict=True))


class Player:
    """A network that starts empty. Under the rule ``ASK``, ``ask`` chooses among the offers."""

    def __init__(
        self,
        catalogue: RouteCatalogue,
        source: RequestSource,
        rule: int = FIRST_FIT,
        ask: Callable[[Occupancy, int, int], tuple[int, int]] | None = None,
    ) -> None:
        self._catalogue, self._source, self._rule, self._ask = catalogue, source, rule, ask
        self._net, self._played = empty_network(catalogue), 0

    def play_until(self, count: int, heard: Callable[[int], None] = lambda _: None) -> Tally:
        """Go on until ``count`` requests have been played in all. ``heard`` follows the count."""
        while self._played < count:
            begin = self._played % CHUNK
            if begin == 0:
                self._requests = self._source.next_chunk()
                self._net = self._net.with_rows_for(CHUNK)
            end = min(CHUNK, begin + count - self._played)
            self._play(begin, end)
            self._played += end - begin
            heard(self._played)
        sums = self._net.counts[[BLOCKED, OFFERED_SIZES, BLOCKED_SIZES]].tolist()
        times = self._net.times[[NOW, WORKING_TIME, SPARE_TIME]].tolist()
        return Tally(self._played, *sums, *times)

    def _play(self, begin: int, end: int) -> None:
        catalogue, net, requests = self._catalogue, self._net, self._requests
        while (begin := loop.play(catalogue, net, requests, begin, end, self._rule)) < end:
            assert self._ask
            choice = self._ask(net, requests.pair[begin], requests.size[begin])
            loop.settle(catalogue, net, requests, begin, *choice)
            begin += 1

    def lightpaths(self) -> list[list[int]]:
        """Those that are in the network now, sorted, with the columns of ``occupancy``."""
        net = self._net
        return sorted(net.lightpaths[net.row_of[: net.counts[ALIVE]]].tolist())

    def drain(self) -> bool:
        """Let every lightpath leave, and return whether the network then holds nothing."""
        last = np.max(self._net.leave_at[: self._net.counts[ALIVE]], initial=self._net.times[NOW])
        loop.advance(self._catalogue, self._net, last)
        return self._net.holds_nothing
