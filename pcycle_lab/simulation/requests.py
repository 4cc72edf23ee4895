"""The requests of a run. They depend on no scheme, policy or route."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, NamedTuple

import numpy as np

from pcycle_lab.errors import InputError
from pcycle_lab.model.kernel import Floats, Ints
from pcycle_lab.model.network import Network
from pcycle_lab.model.seeds import random_stream
from pcycle_lab.model.simulation_options import TRUNCATED_AT
from pcycle_lab.traffic.demands import Demands

CHUNK = 8192
"""Requests are drawn this many at a time, so a long run needs no more memory than a short one."""


@dataclass(frozen=True)
class Pattern:
    """The ordered pairs that requests join, by the nodes' places, each with a weight above 0."""

    sources: tuple[int, ...]
    targets: tuple[int, ...]
    weights: tuple[float, ...]

    @classmethod
    def of(cls, network: Network, demands: Demands) -> Pattern:
        """Pairs with one target lie side by side, so that they share a search for routes."""
        index, most = network.node_index, max(demands.values(), default=0)
        pairs = sorted((index[t], index[s], d / most) for (s, t), d in demands.items() if d)
        if not pairs:
            raise InputError("The traffic has no demand, so no request could be drawn.")
        targets, sources, weights = zip(*pairs, strict=True)
        return cls(sources, targets, weights)

    @cached_property
    def shares(self) -> Floats:
        """The share of the requests that each pair gets."""
        weights = np.array(self.weights)
        return weights / np.cumsum(weights)[-1]  # Unlike sum(), in one order on every machine.

    @cached_property
    def _aliases(self) -> tuple[Floats, Ints]:
        """Walker's table: equal columns, each split between its own pair and at most one other."""
        own = (self.shares * len(self.weights)).tolist()
        other = list(range(len(own)))
        low, high = [p for p in other if own[p] < 1], [p for p in other if own[p] >= 1]
        while low and high:
            filled, giver = low.pop(), high.pop()
            other[filled] = giver
            own[giver] -= 1 - own[filled]
            (low if own[giver] < 1 else high).append(giver)
        return np.array(own), np.array(other, np.int32)

    def draw(self, rng: np.random.Generator, count: int) -> Ints:
        """The places of ``count`` pairs, each drawn by its share."""
        own, other = self._aliases
        spot = rng.random(count) * len(own)
        column = spot.astype(np.int32)
        return np.where(spot - column < own.take(column), column, other.take(column))


class Requests(NamedTuple):
    """Some requests in a row, with an entry for each in every array.

    Attributes:
        gap, holding: The time since the request before, and for which it stays.
        pair, size: Its places in the pattern and in the band's bit rates.
        luck: A number from 0 to below 1, for ``random_fit``.
    """

    gap: Annotated[Floats, "f8[]"]
    holding: Annotated[Floats, "f8[]"]
    pair: Annotated[Ints, "i4[]"]
    size: Annotated[Ints, "i4[]"]
    luck: Annotated[Floats, "f8[]"]


class RequestSource:
    """Each property has a random stream of its own, so that no key shifts another's draws."""

    def __init__(
        self, pattern: Pattern, sizes: int, load_erlang: float, seed: int, *, truncated: bool
    ) -> None:
        self._pattern, self._sizes, self._load_erlang = pattern, sizes, load_erlang
        self._truncated = truncated
        self._streams = random_stream(seed, "requests").spawn(5)

    def next_chunk(self) -> Requests:
        """The next ``CHUNK`` requests."""
        gaps, holdings, pairs, sizes, luck = self._streams
        holding = holdings.standard_exponential(CHUNK)
        if self._truncated:
            # An exponential time has no memory, so what is left past the cut is a new draw.
            holding -= TRUNCATED_AT * np.floor(holding / TRUNCATED_AT)
        return Requests(
            gaps.standard_exponential(CHUNK) / self._load_erlang,
            holding,
            self._pattern.draw(pairs, CHUNK),
            sizes.integers(self._sizes, size=CHUNK, dtype=np.int32),
            luck.random(CHUNK),
        )
