"""Many paths at once, as sparse matrices of whole numbers."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from pcycle_lab.model.walks import Walks


def arc_matrix(walks: Walks, dtype: type = np.int64) -> csr_array:
    """Paths by arcs, with a 1 where a path takes an arc."""
    ones: NDArray[Any] = np.ones(len(walks.arcs), dtype)
    starts = np.append(0, walks.hops.cumsum())
    return csr_array((ones, walks.arcs.copy(), starts), (len(walks.hops), len(walks.network.arcs)))
