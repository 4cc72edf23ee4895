"""The routes and the planned protection paths, from which the page plays failures itself.

At 300 nodes there are 80,000 of each. They are therefore written as short rows, which
``scripts/traffic.js`` reads. A path is written as its first node and one letter for each hop:
``a`` leaves a node by the first of its spans, ``b`` by the second, and so on.
"""

from collections import Counter
from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import Any

from pcycle_lab.metrics.availability.plan import planned_paths
from pcycle_lab.model.design import PCycle, Route
from pcycle_lab.model.network import Arc, Network
from pcycle_lab.schemes.verification import Restoration, Verification

Row = list[Any]
UnitsByWavelength = dict[int | None, int]


class TrafficRows:
    """Writes a design's traffic and its protection."""

    def __init__(self, verification: Verification) -> None:
        design = verification.design
        self._verification = verification
        self._node_index = design.network.node_index
        self._letter_of_arc = _letters(design.network)
        self._routes = _by_path((p.route, p.wavelength, p.units) for p in design.lightpaths)
        self._arcs = _by_path(((w.source, w.target), w.wavelength, w.units) for w in design.working)
        for cycle in design.cycles:
            for route in cycle.protects:  # A cycle may be ready for a route that carries nothing.
                self._routes.setdefault(route, {None: 0})
        # A load is what a protection path restores: a whole route, or else one arc.
        loads = self._routes if design.anatomy.end_to_end else self._arcs
        self.place_of_load = {path: place for place, path in enumerate(loads)}
        self._rings: list[PCycle] = []
        self._place_of_ring: dict[int, int] = {}

    def contents(self, place_of_cycle: Callable[[PCycle], int]) -> dict[str, Any]:
        """The page's lists. ``place_of_cycle`` tells which cycle a ring is pooled in."""
        verified, for_two_cuts = self._verification.restorations, planned_paths(self._verification)
        plan = [self._step(step) for step in verified]
        other_plan = None if for_two_cuts is verified else [self._step(s) for s in for_two_cuts]
        rings = [
            {
                "path": [self._node_index[ring.nodes[0]], self._hops(ring.nodes + ring.nodes[:1])],
                "copies": ring.copies,
                "wavelength": ring.wavelength,
                "cycle": place_of_cycle(ring),
            }
            for ring in self._rings
        ]
        return {
            "routes": [self._load(*entry) for entry in self._routes.items()],
            "workingArcs": [self._load(*entry) for entry in self._arcs.items()],
            "rings": rings,
            "plan": plan,
            "planForTwoCuts": other_plan,
        }

    def _load(self, path: Route, units: UnitsByWavelength) -> Row:
        """The path, its units, and without conversion a pair (wavelength, units) for each one."""
        row = [self._node_index[path[0]], self._hops(path), sum(units.values())]
        return row if units.keys() == {None} else [*row, *units.items()]

    def _step(self, step: Restoration) -> Row:
        """The load, the units, and the way: the place of a ring, or else the hops of a path."""
        way = self._ring(step.ring) if step.ring else self._hops(step.path)
        return [self.place_of_load[step.route], step.units, way]

    def _ring(self, ring: PCycle) -> int:
        """A ring's place. Equal rings are told apart, since each has spare units of its own."""
        if id(ring) not in self._place_of_ring:
            self._place_of_ring[id(ring)] = len(self._rings)
            self._rings.append(ring)
        return self._place_of_ring[id(ring)]

    def _hops(self, path: Route) -> str:
        return "".join(map(self._letter_of_arc.__getitem__, pairwise(path)))


def _letters(network: Network) -> dict[Arc, str]:
    letters: dict[Arc, str] = {}
    spans_so_far: Counter[str] = Counter()
    for span in network.spans:
        for tail, head in (span.ends, span.ends[::-1]):
            letters[tail, head] = chr(ord("a") + spans_so_far[tail])
            spans_so_far[tail] += 1
    return letters


def _by_path(entries: Iterable[tuple[Route, int | None, int]]) -> dict[Route, UnitsByWavelength]:
    by_path: dict[Route, UnitsByWavelength] = {}
    for path, wavelength, units in entries:
        on_path = by_path.setdefault(path, {})
        on_path[wavelength] = on_path.get(wavelength, 0) + units
    return by_path
