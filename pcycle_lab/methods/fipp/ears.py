"""Random small changes to cycles.

An *ear* is a path between two nodes of a cycle whose other nodes are off the cycle. It replaces
the shorter side of the cycle between its two ends.
"""

import numpy as np

from pcycle_lab.model.kernel import Floats, Ints, kernel
from pcycle_lab.schemes.fipp.problem import FippProblem
from pcycle_lab.schemes.pcycle.cycles import Cycles
from pcycle_lab.schemes.pcycle.enumeration import budgets

_WALKS_PER_EAR = 10
_LONGEST_EAR = 8


def with_ears(problem: FippProblem, cycles: Cycles, ears: Ints, rng: np.random.Generator) -> Cycles:
    """Each of ``cycles`` after up to so many random ``ears``. It stays within the limits."""
    topology, seed = problem.topology, int(rng.integers(2**31))
    network = *topology.adjacency, topology.km, *budgets(topology, problem.limits)
    return Cycles(*_with_ears(*network, cycles.starts, cycles.arcs, ears, seed))


@kernel("i4[] i4[] i4[] i4[] i4[]")
def _with_ear(out_start: Ints, out_arcs: Ints, head: Ints, cycle: Ints, changed: Ints) -> int:
    """Walk at random from the cycle back to it, and write the ``changed`` cycle.

    Returns its hops, or 0 if the walk is no ear.
    """
    size, walked = len(cycle), -2
    place_of = np.full(len(out_start), -1)
    for place, arc in enumerate(cycle):
        place_of[head[arc ^ 1]] = place
    start = np.random.randint(size)
    node, hops, back = head[cycle[start] ^ 1], 0, cycle[start - 1] ^ 1
    while hops == 0 or place_of[node] < 0:
        arc = back
        while arc == back:
            degree = out_start[node + 1] - out_start[node]
            if degree == 1:
                return 0
            arc = out_arcs[out_start[node] + np.random.randint(degree)]
        node, back = head[arc], arc ^ 1
        if arc == cycle[start] or place_of[node] in (start, walked) or hops == _LONGEST_EAR:
            return 0
        changed[hops], hops = arc, hops + 1
        if place_of[node] < 0:
            place_of[node] = walked
    end = place_of[node]
    if 2 * ((end - start) % size) > size:  # The shorter side lies behind the start.
        changed[:hops] = changed[:hops][::-1] ^ 1
        start, end = end, start
    while end != start:
        changed[hops], hops, end = cycle[end], hops + 1, (end + 1) % size
    return hops


@kernel("i4[] i4[] i4[] f8[] float int i8[] i4[] i8[] int")
def _with_ears(
    out_start: Ints,
    out_arcs: Ints,
    head: Ints,
    km: Floats,
    max_km: float,
    max_hops: int,
    starts: Ints,
    arcs: Ints,
    ears: Ints,
    seed: int,
) -> tuple[Ints, Ints]:
    np.random.seed(seed)
    nodes = len(out_start) - 1
    new_starts, new_arcs = np.zeros(len(starts), np.int64), np.empty(len(ears) * nodes, np.int32)
    changed = np.empty(nodes, np.int32)
    for index, left in enumerate(ears):
        cycle = arcs[starts[index] : starts[index + 1]]
        for _ in range(left * _WALKS_PER_EAR):
            hops = _with_ear(out_start, out_arcs, head, cycle, changed)
            if 0 < hops <= max_hops and km[changed[:hops]].sum() <= max_km:
                cycle, left = changed[:hops].copy(), left - 1
                if not left:
                    break
        new_starts[index + 1] = new_starts[index] + len(cycle)
        new_arcs[new_starts[index] : new_starts[index + 1]] = cycle
    return new_starts, new_arcs[: new_starts[-1]]
