"""What a set of p-cycles leaves for routes to take."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from pcycle_lab.model.kernel import Floats, Ints
from pcycle_lab.model.topology import Topology
from pcycle_lab.simulation.paths import routing_km
from pcycle_lab.simulation.spectrum import LinkBand

Arcs = tuple[int, ...]


@dataclass(frozen=True)
class PlacedCycle:
    """A directed cycle on ``width`` units from ``first``, or with conversion its copies."""

    arcs: Arcs
    first: int | None
    width: int


@dataclass(frozen=True, eq=False)
class BandPart:
    """``added_km`` is how much longer each arc's cut makes a route, or infinite if it is barred."""

    units: range
    added_km: Floats


@dataclass(frozen=True, eq=False)
class Cover:
    """The units that routes may take on each arc, and the parts of the band that they lie in."""

    room: Ints
    parts: tuple[BandPart, ...]
    cycles: tuple[PlacedCycle, ...] = ()

    @property
    def spare_units(self) -> int:
        """The units that the cycles hold on all links together."""
        return sum(len(cycle.arcs) * cycle.width for cycle in self.cycles)


def whole_band(topology: Topology, band: LinkBand) -> Cover:
    """The cover of a scheme that has no cycles, in which a route may take any unit."""
    whole = BandPart(range(band.units), np.zeros(topology.arc_count))
    return Cover(np.full(topology.arc_count, band.units), (whole,))


def cover_of(topology: Topology, band: LinkBand, cycles: Sequence[PlacedCycle]) -> Cover:
    """What ``cycles`` protect. A bridge is open to routes, which stay unprotected there."""
    whole = whole_band(topology, band)
    if band.conversion:
        spare, protected = units_by_arc(topology, band, cycles)
        room = np.where(topology.on_bridge, band.units, np.minimum(protected, band.units - spare))
        return Cover(room, whole.parts, tuple(cycles))
    by_units = defaultdict(list)
    for cycle in cycles:
        by_units[cycle.first or 0, cycle.width].append(cycle.arcs)
    parts = [
        BandPart(range(first, first + width), added_km(topology, together))
        for (first, width), together in sorted(by_units.items() or [((0, band.units), [])])
    ]
    return Cover(whole.room, tuple(parts), tuple(cycles))


def units_by_arc(
    topology: Topology, band: LinkBand, cycles: Iterable[PlacedCycle]
) -> tuple[Ints, Ints]:
    """The spare units of these copies on each arc, and the working units that they protect."""
    spare, protected = np.zeros((2, topology.arc_count), np.int64)
    for cycle in cycles:
        arcs = np.array(cycle.arcs)
        spare[arcs] += cycle.width
        protected[_protected_arcs(topology, arcs)] += cycle.width
    if band.bidirectional:  # Each copy has a twin that runs the other way.
        opposite = np.arange(topology.arc_count) ^ 1
        return spare + spare[opposite], protected + protected[opposite]
    return spare, protected


def added_km(topology: Topology, cycles: Sequence[Arcs]) -> Floats:
    """That of a ``BandPart`` with these cycles. An arc takes the shortest way that one offers."""
    km = routing_km(topology)
    added = np.where(topology.on_bridge, 0.0, np.inf)
    for arcs in map(np.array, cycles):
        reached, milestone = np.cumsum(km[arcs]), np.zeros(topology.node_count)
        milestone[topology.head[arcs]] = reached
        place = np.zeros(topology.node_count)
        place[topology.head[arcs]] = np.arange(len(arcs))
        protected = _protected_arcs(topology, arcs)
        tail, head = topology.tail[protected], topology.head[protected]
        way = milestone[head] - milestone[tail] + reached[-1] * (place[head] < place[tail])
        added[protected] = np.minimum(added[protected], np.maximum(0.0, way - km[protected]))
    for cycle in cycles:
        added[list(cycle)] = np.inf
    return added


def _protected_arcs(topology: Topology, cycle: Ints) -> Ints:
    """A directed cycle protects every arc between two of its nodes, other than its own."""
    is_on = np.zeros(topology.node_count, bool)
    is_on[topology.tail[cycle]] = True
    is_protected = is_on[topology.tail] & is_on[topology.head]
    is_protected[cycle] = False
    return np.flatnonzero(is_protected)
