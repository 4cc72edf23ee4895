"""Many paths at once, as arrays. A large design has millions of hops."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, pairwise, repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pcycle_lab.model.network import Network

NO_SPAN = -1
"""What stands for a hop between two nodes that no span joins."""


@dataclass(frozen=True, eq=False)
class Walks:
    """Path ``i`` takes the next ``hops[i]`` of ``arcs``, which are places in ``network.arcs``."""

    network: Network
    arcs: NDArray[np.int32]
    hops: NDArray[np.intp]

    @classmethod
    def of(cls, network: Network, paths: Sequence[Sequence[str]]) -> Walks:
        """From each path's nodes. A path may be empty."""
        hops = np.maximum(np.fromiter(map(len, paths), np.intp, len(paths)) - 1, 0)
        steps = chain.from_iterable(map(pairwise, paths))
        arcs = map(network.arc_index.get, steps, repeat(NO_SPAN))
        return cls(network, np.fromiter(arcs, np.int32, int(hops.sum())), hops)

    def sums(self, by_arc: Sequence[Any] | NDArray[Any]) -> NDArray[Any]:
        """For each path, the sum of its arcs' values in travel order. None counts as NaN."""
        return np.bincount(self._owners(), np.array(by_arc, float)[self.arcs], len(self.hops))

    def lengths_km(self) -> NDArray[Any]:
        """The length of each path, which is NaN if one of its spans has none."""
        return self.sums([span.length_km for span in self.network.spans for _ in range(2)])

    def astray(self) -> NDArray[np.intp]:
        """The paths with a hop that is no span."""
        return np.searchsorted(self.hops.cumsum(), np.flatnonzero(self.arcs == NO_SPAN), "right")

    def units_on_arcs(self, units: Sequence[int], layers: Sequence[int] = ()) -> NDArray[Any]:
        """By layer and arc, the exact sum of the paths' ``units``. By default all share a layer."""
        exact = np.int64 if sum(map(abs, units)) < 2**63 else object
        width = len(self.network.arcs) + 1  # The last place of a layer takes what is on no span.
        totals = np.zeros((max(layers, default=0) + 1) * width, exact)
        places = self.arcs + width * np.repeat(layers, self.hops) if any(layers) else self.arcs
        np.add.at(totals, places, np.repeat(np.array(units, exact), self.hops))
        return totals.reshape(-1, width)[:, :-1]

    def _owners(self) -> NDArray[np.intp]:
        return np.repeat(np.arange(len(self.hops)), self.hops)
