"""Whether demands can be routed within given working units, by any routes at all."""

from collections.abc import Mapping

import numpy as np

from pcycle_lab.model.network import Arc, Network
from pcycle_lab.traffic.demands import Demands


def fit_into(
    network: Network,
    demands: Demands,
    room: Mapping[Arc, int],
    *,
    both_ways: bool = False,
    exactly: bool = False,
    time_limit_s: float = 60,
) -> dict[Arc, int] | None:
    """The units on each arc of some routing that stays within ``room``. None if none is found.

    The lightpaths from one source s are one flow x(s, a) in whole units, which never returns to s:

        Σ out of v x(s, a) − Σ into v x(s, a) = supply(s, v)    for each source s and node v
        Σ over s x(s, a) ≤ room(a)                               for each arc a

    With ``both_ways``, one of two opposite demands is routed, and loads both arcs of a span. With
    ``exactly``, the routes must use up all the room.
    """
    from scipy import sparse
    from scipy.optimize import Bounds, LinearConstraint, milp

    supply = _supplies(network, demands, both_ways)
    if not len(supply):
        return None
    arcs = len(network.arcs)
    per_arc = sparse.identity(arcs)
    if both_ways:
        per_arc = sparse.kron(sparse.identity(arcs // 2), np.ones((2, 2)))
    balance = sparse.kron(sparse.identity(len(supply)), _incidence(network))
    loading = sparse.hstack([per_arc] * len(supply))
    most = np.array([room.get(arc, 0) for arc in network.arcs])
    at_head = supply[:, [network.node_index[head] for _, head in network.arcs]]
    most_flow = np.where(at_head > 0, 0, supply.max(axis=1, keepdims=True))
    result = milp(
        np.zeros(len(supply) * arcs),
        integrality=np.ones(len(supply) * arcs),
        bounds=Bounds(0, most_flow.ravel()),
        constraints=[
            LinearConstraint(balance, supply.ravel(), supply.ravel()),
            LinearConstraint(loading, most if exactly else 0, most),
        ],
        options={"time_limit": time_limit_s},
    )
    if result.x is None or (balance @ np.rint(result.x) != supply.ravel()).any():
        return None
    units = (loading @ np.rint(result.x)).tolist()
    return {arc: int(count) for arc, count in zip(network.arcs, units, strict=True) if count}


def _supplies(network: Network, demands: Demands, both_ways: bool) -> np.ndarray:
    """A row for each source: what it sends, and as negative numbers what each node receives."""
    index = network.node_index
    supply = np.zeros((len(index), len(index)))
    for (source, target), count in demands.items():
        if source < target or not both_ways:
            supply[index[source], index[source]] += count
            supply[index[source], index[target]] -= count
    return supply[supply.any(axis=1)]


def _incidence(network: Network) -> np.ndarray:
    """By node and arc: 1 where the arc leaves the node, and −1 where it enters."""
    matrix = np.zeros((len(network.nodes), len(network.arcs)))
    for column, (source, target) in enumerate(network.arcs):
        matrix[network.node_index[source], column] = 1
        matrix[network.node_index[target], column] = -1
    return matrix
