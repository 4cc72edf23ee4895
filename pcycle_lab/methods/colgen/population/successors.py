"""Cycles in the form that the moves need: for each node the arc that leaves it, or -1."""

import numpy as np

from pcycle_lab.model.kernel import Ints, kernel
from pcycle_lab.model.topology import Topology
from pcycle_lab.schemes.pcycle.cycles import Cycles, offsets


def as_successors(topology: Topology, cycles: Cycles) -> Ints:
    """A row for each cycle, and a column for each node."""
    successors = np.full((len(cycles), topology.node_count), -1, np.int32)
    owner = np.repeat(np.arange(len(cycles)), cycles.hops)
    successors[owner, topology.tail[cycles.arcs]] = cycles.arcs
    return successors


def as_cycles(topology: Topology, successors: Ints) -> Cycles:
    """The cycle of each row, in travel order."""
    starts = offsets((successors >= 0).sum(axis=1))
    return Cycles(starts, _in_travel_order(successors, starts, topology.head))


@kernel("i4[,] i8[] i4[]")
def _in_travel_order(successors: Ints, starts: Ints, head: Ints) -> Ints:
    arcs = np.empty(starts[-1], np.int32)
    for cycle in range(len(successors)):
        arc = successors[cycle].max()
        for place in range(starts[cycle], starts[cycle + 1]):
            arcs[place], arc = arc, successors[cycle, head[arc]]
    return arcs
