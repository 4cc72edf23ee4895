"""Many paths at once, as sparse matrices of whole numbers."""

from collections.abc import Iterable, Sequence
from itertools import chain, pairwise

import numpy as np
from scipy.sparse import csr_array

from pcycle_lab.model.design import Route
from pcycle_lab.model.network import Network


def arc_matrix(network: Network, paths: Sequence[Route]) -> csr_array:
    """Paths by arcs, with a 1 where a path takes an arc."""
    arcs = map(network.arc_index.__getitem__, chain.from_iterable(map(pairwise, paths)))
    return ones_at(arcs, [len(path) - 1 for path in paths], len(network.arcs))


def ones_at(columns: Iterable[int], sizes: list[int], width: int) -> csr_array:
    """A matrix with a 1 in each of the ``columns``, of which each row takes so many in turn."""
    places = np.fromiter(columns, np.int32, sum(sizes))
    ones = np.ones(len(places), np.int64)
    return csr_array((ones, places, np.cumsum([0, *sizes])), (len(sizes), width))
