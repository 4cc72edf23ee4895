"""Playing each failure on each copy of a cycle, and finding a copy for every backup."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import pairwise

import networkx as nx

from pcycle_lab.model.design import Design, PCycle, Route
from pcycle_lab.schemes.checking.damage import Damage
from pcycle_lab.schemes.checking.findings import Findings, Restoration
from pcycle_lab.schemes.checking.lightpaths import LightpathCheck
from pcycle_lab.schemes.checking.rules import arrows, spare_unlike_cycles


def check(design: Design) -> Findings:
    """Each backup is a stretch of a copy that protects it, and no failure overfills a copy."""
    lightpaths = LightpathCheck(design)

    @cache
    def blocks() -> list[set[str]]:
        parts = nx.biconnected_components(design.network.to_graph())
        return [nodes for nodes in parts if len(nodes) > 2]

    def can_have_backup(route: Route) -> bool:
        # Two nodes lie on a common cycle if one block holds both. Some route between them then
        # has a backup. Under shared-risk groups that is not so, and there is no quick test.
        ends = {route[0], route[-1]}
        return not design.failures.groups and any(ends <= nodes for nodes in blocks())

    faults = [*lightpaths.faults(can_have_backup), *spare_unlike_cycles(design)]
    offers: defaultdict[tuple[Route, Route], list[PCycle]] = defaultdict(list)
    for cycle in design.cycles:
        served = []
        for route in cycle.protects:
            if route[0] in cycle.nodes and route[-1] in cycle.nodes:
                served.append((route, cycle.stretch(route[0], route[-1])))
            else:
                faults.append(f"the cycle {arrows(cycle.nodes)} misses an end of {arrows(route)}")
        if len(served) > 1:
            faults += _contention(cycle, served, lightpaths.damage)
        for route_and_stretch in served:
            offers[route_and_stretch].append(cycle)

    restorations: list[Restoration] = []
    for (route, backup), whole in _backups_wanted(lightpaths).items():
        steps = list(_spread_over_cycles(whole, offers[route, backup]))
        restorations += steps
        if (given := sum(step.units for step in steps)) < whole.units:
            faults.append(
                f"the cycles give {given} of {whole.units} lightpaths {arrows(route)} "
                f"the backup {arrows(backup)}"
            )
    return faults, restorations


def _contention(cycle: PCycle, served: list[tuple[Route, Route]], damage: Damage) -> Iterator[str]:
    """The lightpaths of one copy that one failure sends over the same arc."""
    # A copy may serve hundreds of long routes, so a set of arcs is the bits of a whole number.
    place = {node: index for index, node in enumerate(cycle.nodes)}
    size = len(cycle.nodes)
    claims: defaultdict[int, list[tuple[int, Route]]] = defaultdict(list)
    taken: defaultdict[int, int] = defaultdict(int)
    for route, stretch in served:
        unwrapped = (1 << len(stretch) - 1) - 1 << place[stretch[0]]
        arcs = (unwrapped | unwrapped >> size) & (1 << size) - 1
        failures = damage.hitting(route)
        if contested := [index for index in failures if taken[index] & arcs]:
            index = min(contested)
            arc = min(arc for arc in pairwise(stretch) if taken[index] >> place[arc[0]] & 1)
            holder = next(by for held, by in reversed(claims[index]) if held >> place[arc[0]] & 1)
            yield (
                f"when {damage.failures[index]} fails, {arrows(holder)} and "
                f"{arrows(route)} both need {arrows(arc)} on one copy of {arrows(cycle.nodes)}"
            )
        claim = arcs, route
        for index in failures:
            taken[index] |= arcs
            claims[index].append(claim)


def _backups_wanted(lightpaths: LightpathCheck) -> dict[tuple[Route, Route], Restoration]:
    """One restoration for all the lightpaths of each route and backup."""
    wanted: dict[tuple[Route, Route], Restoration] = {}
    for step in lightpaths.restorations():
        same = wanted.get((step.route, step.path))
        wanted[step.route, step.path] = (
            replace(step, units=same.units + step.units) if same else step
        )
    return wanted


def _spread_over_cycles(whole: Restoration, cycles: list[PCycle]) -> Iterator[Restoration]:
    left = whole.units
    for cycle in cycles:
        if carried := min(left, cycle.copies):
            yield replace(whole, units=carried, ring=cycle)
            left -= carried
