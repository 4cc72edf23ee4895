"""The cycles that lie one step from a cycle, for searches that have no list.

An *ear* is a path between two nodes of a cycle whose other nodes are off the cycle; a straddling
span is the shortest kind. It can replace either side of the cycle between its two ends.
"""

import numpy as np

from pcycle_lab.model.design import Limits
from pcycle_lab.model.kernel import Floats, Ints, kernel
from pcycle_lab.model.topology import Topology
from pcycle_lab.schemes.pcycle.cycles import Cycles
from pcycle_lab.schemes.pcycle.enumeration import budgets

_NODES_PER_SEARCH = 24  # How far an ear may stray. It keeps a step quick on a large network.


def neighbours(topology: Topology, limits: Limits, cycle: Ints) -> Cycles:
    """The cycles within the limits that a short ear makes of ``cycle``. They keep its direction.

    Some may come twice.
    """
    arcs = np.ascontiguousarray(cycle, np.int32)
    return Cycles(*_neighbours(*topology.adjacency, topology.km, *budgets(topology, limits), arcs))


def undirected(topology: Topology, cycle: Ints) -> tuple[int, ...]:
    """One way to write a cycle, whatever its start and direction, and the one that listing uses.

    It starts at the cycle's first node by name, and leaves for the earlier of its neighbours.
    """
    arcs = np.roll(cycle, -int(topology.tail[cycle].argmin()))
    if topology.head[arcs[0]] > topology.tail[arcs[-1]]:
        arcs = arcs[::-1] ^ 1
    return tuple(arcs.tolist())


@kernel("i4[] i4[] i4[] i8[] int int i4[] i4[]")
def _ears(
    out_start: Ints,
    out_arcs: Ints,
    head: Ints,
    place_of: Ints,
    first_arc: int,
    most_nodes: int,
    arc_into: Ints,
    last_arcs: Ints,
) -> int:
    """Search breadth first from ``first_arc`` among the nodes off the cycle (``place_of`` < 0).

    Returns the number of ears found. Each is given by its last arc, in ``last_arcs``, from
    which ``arc_into`` leads back to ``first_arc``.
    """
    if place_of[head[first_arc]] >= 0:
        last_arcs[0] = first_arc
        return 1
    arc_into[:] = -1
    arc_into[head[first_arc]] = first_arc
    queue, count = [head[first_arc]], 0
    for searched, node in enumerate(queue):
        if searched == most_nodes:
            break
        for arc in out_arcs[out_start[node] : out_start[node + 1]]:
            if place_of[head[arc]] >= 0:
                last_arcs[count] = arc
                count += head[arc] != head[first_arc ^ 1]
            elif arc_into[head[arc]] < 0:
                arc_into[head[arc]] = arc
                queue.append(head[arc])
    return count


@kernel("i4[] i4[] i8[] i4[] int i4[]")
def _with_ear(
    head: Ints, cycle: Ints, place_of: Ints, arc_into: Ints, last_arc: int, found: Ints
) -> int:
    """Write to ``found`` the ear, and then the cycle on from the ear's end. Returns the hops."""
    hops, found[0] = 1, last_arc
    while place_of[head[found[hops - 1] ^ 1]] < 0:
        found[hops] = arc_into[head[found[hops - 1] ^ 1]]
        hops += 1
    found[:hops] = found[:hops][::-1].copy()
    place, home = place_of[head[last_arc]], place_of[head[found[0] ^ 1]]
    while place != home:
        found[hops] = cycle[place]
        hops, place = hops + 1, place + 1 if place + 1 < len(cycle) else 0
    return hops


@kernel("i4[] i4[] i4[] f8[] float int i4[]")
def _neighbours(
    out_start: Ints,
    out_arcs: Ints,
    head: Ints,
    km: Floats,
    max_km: float,
    max_hops: int,
    cycle: Ints,
) -> tuple[Ints, Ints]:
    """Try each ear from each node. Node v of the cycle is left by ``cycle[place_of[v]]``."""
    nodes = len(out_start) - 1
    place_of = np.full(nodes, -1)
    for place, arc in enumerate(cycle):
        place_of[head[arc ^ 1]] = place
    arc_into, last_arcs = np.empty(nodes, np.int32), np.empty(len(head), np.int32)
    arcs, starts = np.empty(64 * nodes, np.int32), [0]
    for place, own_arc in enumerate(cycle):
        node = head[own_arc ^ 1]
        for first_arc in out_arcs[out_start[node] : out_start[node + 1]]:
            if first_arc == own_arc or first_arc == cycle[place - 1] ^ 1:
                continue
            graph = out_start, out_arcs, head
            count = _ears(*graph, place_of, first_arc, _NODES_PER_SEARCH, arc_into, last_arcs)
            for last_arc in last_arcs[:count]:
                if starts[-1] + nodes > len(arcs):
                    arcs = np.concatenate((arcs, arcs))
                found = arcs[starts[-1] :]
                hops = _with_ear(head, cycle, place_of, arc_into, last_arc, found)
                if hops <= max_hops and (max_km == np.inf or km[found[:hops]].sum() <= max_km):
                    starts.append(starts[-1] + hops)
    return np.array(starts), arcs[: starts[-1]]
