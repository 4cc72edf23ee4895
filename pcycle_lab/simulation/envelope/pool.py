"""Candidate cycles for an envelope, and what one more copy of each would be worth."""

from collections.abc import Iterable

import numpy as np
from scipy.sparse import csr_array, vstack

from pcycle_lab.model.design import Limits
from pcycle_lab.model.kernel import Floats, Ints
from pcycle_lab.model.topology import Topology
from pcycle_lab.schemes.pcycle.cycles import Cycles
from pcycle_lab.schemes.pcycle.growth import grow_cycles
from pcycle_lab.schemes.pcycle.neighbours import neighbours, undirected
from pcycle_lab.simulation.envelope.cover import Arcs

ALONG, AGAINST, STRADDLING = range(3)
"""How an arc can lie to a directed cycle."""

_LEVELS = 8  # Growth takes a step for each unit of load, so it gets a coarse one.
_MOST_GROWN = 100_000


class CandidatePool:
    """Directed cycles, where cycle ``i ^ 1`` is the reverse of cycle ``i``.

    It starts with the cycles that ``cycles=grow`` finds for ``load``, which is by arc. They protect
    every span that is no bridge.
    """

    def __init__(self, topology: Topology, load: Floats) -> None:
        self._topology = topology
        self._places: dict[Arcs, int] = {}
        self.cycles: list[Arcs] = []
        self._roles = csr_array((0, 3 * topology.arc_count))
        need = np.maximum(1, np.ceil(_LEVELS * load / load.max())).astype(np.int64)
        grown = grow_cycles(topology, Limits(), need, np.ones(topology.arc_count), _MOST_GROWN)
        self.add(grown[place] for place in range(len(grown)))

    def add(self, cycles: Iterable[Ints | Arcs]) -> None:
        """Take in both directions of each cycle that is new."""
        topology = self._topology
        named = dict.fromkeys(undirected(topology, np.array(cycle)) for cycle in cycles)
        new = Cycles.of([cycle for cycle in named if cycle not in self._places])
        both = new.directed(np.arange(2 * len(new)))
        for place in range(len(both)):
            self._places[cycle := tuple(both[place].tolist())] = len(self.cycles)
            self.cycles.append(cycle)
        self._roles = csr_array(vstack([self._roles, _roles(topology, both)]))

    def add_neighbours(self, places: Iterable[int], worth: Floats, most: int) -> None:
        """Take in the ``most`` best of the cycles one ear away from each of these."""
        best = []
        for place in places:
            near = neighbours(self._topology, Limits(), np.array(self.cycles[place]))
            gains = _roles(self._topology, near) @ worth.ravel()
            best += [near[pick] for pick in np.argsort(-gains, kind="stable")[:most]]
        self.add(best)

    def place_of(self, cycle: Arcs) -> int:
        """The place of a cycle that was added, in the direction in which cycles are listed."""
        return self._places[undirected(self._topology, np.array(cycle))]

    def gains(self, worth: Floats) -> Floats:
        """For each cycle, the sum of ``worth[role, arc]`` over its arcs in each role."""
        return np.asarray(self._roles @ worth.ravel())

    def roles_of(self, place: int) -> Ints:
        """One cycle's roles, as 0 or 1 by role and arc."""
        roles = np.zeros(3 * self._topology.arc_count, np.int64)
        roles[self._roles.indices[self._roles.indptr[place] : self._roles.indptr[place + 1]]] = 1
        return roles.reshape(3, -1)


def _roles(topology: Topology, cycles: Cycles) -> csr_array:
    """A row for each cycle, and a column for each role and arc."""
    count, (starts, spans) = topology.arc_count, cycles.straddling(topology)
    on_cycle = np.repeat(np.arange(len(cycles)), cycles.hops)
    straddled = np.repeat(np.arange(len(cycles)), np.diff(starts))
    rows = np.concatenate([on_cycle, on_cycle, straddled, straddled])
    columns = np.concatenate(
        [
            ALONG * count + cycles.arcs,
            AGAINST * count + (cycles.arcs ^ 1),
            STRADDLING * count + 2 * spans,
            STRADDLING * count + 2 * spans + 1,
        ]
    )
    return csr_array((np.ones(len(rows)), (rows, columns)), shape=(len(cycles), 3 * count))
