"""Short cycles through every corner of a network, found without listing all cycles."""

from collections.abc import Iterator
from itertools import combinations, islice, pairwise

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from pcycle_lab.model.kernel import Floats
from pcycle_lab.model.memo import Slot
from pcycle_lab.model.topology import Topology
from pcycle_lab.schemes.pcycle.cycles import Cycles
from pcycle_lab.schemes.pcycle.enumeration import budgets
from pcycle_lab.schemes.pcycle.problem import Problem

_MORE_CORNERS = 20
_SHORT_CYCLES = Slot[Cycles]()


def short_cycles(problem: Problem) -> Cycles:
    """For pairs of spans that meet at a node, the shortest cycle through both, if it is allowed.

    They give the first design, so they are found whatever the time, and once for all wavelengths.
    """
    return problem.shared.once(_SHORT_CYCLES, lambda: _find(problem))


def _find(problem: Problem) -> Cycles:
    topology = problem.topology
    measures = [np.ones(topology.arc_count)]
    if problem.limits.max_length_km is not None:
        measures.append(topology.km + 1e-9)  # scipy reads 0 as no arc.
    ends = zip(topology.tail.tolist(), topology.head.tolist(), strict=True)
    arc_of = {hop: arc for arc, hop in enumerate(ends)}
    by_spans: dict[frozenset[int], list[int]] = {}
    for measure in measures:
        for node in range(topology.node_count):
            for nodes in _through(topology, measure, node):
                ring = [arc_of[hop] for hop in pairwise([*nodes, node])]
                by_spans.setdefault(frozenset(arc >> 1 for arc in ring), ring)
    cycles = Cycles.of(list(by_spans.values()))
    max_km, max_hops = budgets(topology, problem.limits)
    allowed = (cycles.sums(topology.km) <= max_km) & (cycles.hops <= max_hops)
    return cycles.take(np.flatnonzero(allowed))


def _through(topology: Topology, measure: Floats, node: int) -> Iterator[list[int]]:
    """The nodes of the shortest cycle along each span of ``node``, and along some pairs of them."""
    spokes = np.flatnonzero((topology.tail == node) & ~topology.on_bridge)
    if not len(spokes):
        return
    around = topology.head[spokes].tolist()
    kept = (topology.tail != node) & (topology.head != node)
    ends = topology.tail[kept], topology.head[kept]
    without_node = csr_array((measure[kept], ends), shape=(topology.node_count,) * 2)
    distance, before = dijkstra(without_node, indices=around, return_predecessors=True)
    between = distance[:, around] + measure[spokes]
    np.fill_diagonal(between, np.inf)
    corners = list(enumerate(between.argmin(axis=1)))
    corners += islice(combinations(range(len(around)), 2), _MORE_CORNERS)
    for one, other in corners:
        if between[one, other] < np.inf:
            path = [node, around[other]]
            while path[-1] != around[one]:
                path.append(int(before[one, path[-1]]))
            yield path
