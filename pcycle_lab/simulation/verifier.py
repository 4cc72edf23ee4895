"""Playing each span cut on a state. This shares no code with the simulator that made the state."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise

import networkx as nx

from pcycle_lab.model.network import Arc, span_key
from pcycle_lab.model.state import Block, Connection, State, StateCycle
from pcycle_lab.schemes.checking.rules import arrows

_WITH_BACKUPS = ("dedicated", "shared")


def faults_of(state: State) -> Iterator[str]:
    """All that is wrong with a state, as it stands or once any one span is cut."""
    if malformed := list(_malformed(state)):
        yield from malformed
        return
    network = _HeldNetwork(state)
    for lightpath in state.lightpaths:
        yield from network.take(lightpath, pairwise(lightpath.route))
        yield from network.too_narrow(lightpath, lightpath, network.km_of(lightpath.route))
    for cycle in state.cycles:
        yield from network.take(cycle, pairwise(_closed(cycle)))
    for lightpath in state.lightpaths if state.scheme == "dedicated" else ():
        yield from network.take_backup(lightpath)
    if state.scheme != "none":
        yield from _Cuts(state, network).faults()


def _closed(cycle: StateCycle) -> tuple[str, ...]:
    return (*cycle.nodes, *cycle.nodes[:1])


def _malformed(state: State) -> Iterator[str]:
    """What leaves a state without a meaning, so that no cut can be played."""
    lengths = {span_key(*span.ends): span.length_km for span in state.spans}
    backups = [lightpath.backup for lightpath in state.lightpaths if lightpath.backup]
    blocks = [*state.lightpaths, *backups]
    for nodes, fewest in [(b.route, 2) for b in blocks] + [(c.nodes, 3) for c in state.cycles]:
        if len(set(nodes)) < max(len(nodes), fewest):
            yield f"{arrows(nodes) or 'a path'} repeats a node, or has too few"
    for nodes in [block.route for block in blocks] + list(map(_closed, state.cycles)):
        if any(span_key(*arc) not in lengths for arc in pairwise(nodes)):
            yield f"{arrows(nodes)} uses a span that the network lacks"
    holders: list[Block | StateCycle] = [*blocks, *state.cycles]
    if len({holder.first is None for holder in holders}) > 1:
        yield "some units are numbered, and some are not"
    for holder in holders:
        if not 0 <= (first := holder.first or 0) < first + holder.width <= state.units:
            yield f"{holder.width} units from unit {first} do not lie in a band of {state.units}"
    if any(block.first is None and block.width != 1 for block in blocks):
        yield "with conversion, a lightpath has the width 1"
    if any(lightpath.gbps for lightpath in state.lightpaths) and None in lengths.values():
        yield "bit rates need the length of every span"
    if backups and state.scheme not in _WITH_BACKUPS:
        yield f"the scheme {state.scheme} has no backups"
    if state.cycles and state.scheme != "pcycle":
        yield f"the scheme {state.scheme} has no cycles"


class _HeldNetwork:
    """The units in use on each arc, or on each span if bidirectional: a bit mask, or a count."""

    def __init__(self, state: State) -> None:
        self._state = state
        self._km = {span_key(*span.ends): span.length_km or 0.0 for span in state.spans}
        self.bridges = {span_key(*ends) for ends in nx.bridges(nx.Graph(list(self._km)))}
        self.held = Counter[Arc]()

    def link(self, arc: Arc) -> Arc:
        """What a lightpath on this arc holds."""
        return span_key(*arc) if self._state.mode == "bidirectional" else arc

    def km_of(self, route: Sequence[str]) -> float:
        """The length of a path."""
        return math.fsum(self._km[span_key(*arc)] for arc in pairwise(route))

    def take(
        self, holder: Block | StateCycle, arcs: Iterator[Arc], but: Block | None = None
    ) -> Iterator[str]:
        """Hold the units on these arcs, except for those that ``but`` holds already."""
        for link in map(self.link, arcs):
            if holder.first is None:
                self.held[link] += 0 if but else holder.width
                clashes = self.held[link] > self._state.units
            else:
                mask = _mask(holder) & ~(_mask(but) if but else 0)
                clashes = bool(self.held[link] & mask)
                self.held[link] |= mask
            if clashes:
                yield f"{arrows(link)} is overbooked"

    def take_backup(self, lightpath: Connection) -> Iterator[str]:
        """On a bridge, a backup may use the units of its own route."""
        if backup := lightpath.backup:
            own = {arc for arc in pairwise(lightpath.route) if span_key(*arc) in self.bridges}
            yield from self.take(backup, (a for a in pairwise(backup.route) if a not in own))
            yield from self.take(backup, (a for a in pairwise(backup.route) if a in own), lightpath)

    def too_narrow(self, lightpath: Connection, block: Block, km: float) -> Iterator[str]:
        """A fault if no modulation carries the lightpath that far in this block."""
        if lightpath.gbps:
            slots, length = block.width - self._state.guard, round(km, 6)
            if not any(
                (reach_km is None or length <= reach_km)
                and slots * Fraction(str(gbps)) >= Fraction(str(lightpath.gbps))
                for reach_km, gbps in self._state.modulations
            ):
                yield (
                    f"{block.width} slots cannot carry {lightpath.gbps:g} Gb/s over {km:,.0f} km "
                    f"on {arrows(block.route)}"
                )


def _mask(holder: Block | StateCycle) -> int:
    return ((1 << holder.width) - 1) << (holder.first or 0)


class _Cuts:
    """Cuts each span that is no bridge, and restores the lightpaths that crossed it."""

    def __init__(self, state: State, network: _HeldNetwork) -> None:
        self._state, self._network = state, network

    def faults(self) -> Iterator[str]:
        """Each cut starts from the state as it stands."""
        broken: defaultdict[Arc, list[tuple[Connection, Arc]]] = defaultdict(list)
        for lightpath in self._state.lightpaths:
            for arc in pairwise(lightpath.route):
                broken[span_key(*arc)].append((lightpath, arc))
        standing = self._network.held
        for span in sorted(broken.keys() - self._network.bridges):
            if self._state.scheme == "pcycle":
                self._network.held = Counter()  # The cycles' own units, which are all free.
                faults = self._by_cycles(broken[span])
            else:
                self._network.held = standing.copy()
                faults = self._by_backups([lightpath for lightpath, _ in broken[span]], span)
            yield from (f"with {'–'.join(span)} cut, {fault}" for fault in faults)

    def _by_backups(self, lightpaths: Sequence[Connection], cut: Arc) -> Iterator[str]:
        for lightpath in lightpaths:
            route, backup = lightpath.route, lightpath.backup
            if not backup or (backup.route[0], backup.route[-1]) != (route[0], route[-1]):
                yield f"{arrows(route)} has no backup between its ends"
            elif cut in {span_key(*arc) for arc in pairwise(backup.route)}:
                yield f"the backup of {arrows(route)} is cut too"
            else:
                km = self._network.km_of(backup.route)
                yield from self._network.too_narrow(lightpath, backup, km)
                if self._state.scheme == "shared":
                    yield from self._network.take_backup(lightpath)

    def _by_cycles(self, broken: Sequence[tuple[Connection, Arc]]) -> Iterator[str]:
        """Each lightpath takes the shortest way round that has its units, or a copy to spare."""
        network = self._network
        ways = {link: self._ways_round(link) for link in {network.link(arc) for _, arc in broken}}
        copies_used = Counter[tuple[Arc, int]]()
        for lightpath, arc in broken:
            link = network.link(arc)
            for place, (km, way, cycle) in enumerate(ways[link]):
                if lightpath.first is None and copies_used[link, place] < cycle.width:
                    copies_used[link, place] += 1
                elif lightpath.first is not None and not _mask(lightpath) & ~_mask(cycle):
                    yield from network.take(lightpath, pairwise(way))
                else:
                    continue
                restored_km = network.km_of(lightpath.route) - network.km_of(arc) + km
                yield from network.too_narrow(lightpath, lightpath, restored_km)
                break
            else:
                yield f"no cycle restores {arrows(lightpath.route)}"

    def _ways_round(self, arc: Arc) -> list[tuple[float, tuple[str, ...], StateCycle]]:
        """The paths along a cycle from the arc's tail to its head, the shortest first."""
        ways = []
        for cycle in self._state.cycles:
            if arc[0] in cycle.nodes and arc[1] in cycle.nodes:
                both = self._state.mode == "bidirectional"
                for nodes in (cycle.nodes, cycle.nodes[::-1]) if both else (cycle.nodes,):
                    onward = (nodes + nodes)[nodes.index(arc[0]) :]
                    way = onward[: onward.index(arc[1]) + 1]
                    if way != arc:
                        ways.append((self._network.km_of(way), way, cycle))
        return sorted(ways, key=lambda way: way[0])
