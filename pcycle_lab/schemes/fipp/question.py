"""FIPP as a scheme: from lightpaths to its problem, and from configurations to a design."""

from collections import Counter, defaultdict
from dataclasses import replace

from pcycle_lab.errors import SolverError
from pcycle_lab.model.design import Design, Lightpath, Limits, PCycle, Route
from pcycle_lab.model.kernel import Flags
from pcycle_lab.model.method import Outcome
from pcycle_lab.schemes.fipp.cycle_search import CycleSearch
from pcycle_lab.schemes.fipp.problem import FippPlan, FippProblem
from pcycle_lab.schemes.paths.lightpaths import LightpathQuestion, lightpath_problem
from pcycle_lab.schemes.paths.question import beyond_limits, plain
from pcycle_lab.schemes.paths.routes import settle_routes
from pcycle_lab.schemes.paths.search import Path
from pcycle_lab.schemes.pcycle.candidates import from_first_name
from pcycle_lab.schemes.question import Instance


class FippQuestion(LightpathQuestion):
    """Which copies of which cycles, each protecting which lightpaths, cost least?"""

    def __init__(self, instance: Instance) -> None:
        unlimited = CycleSearch(instance.topology, Limits())
        cycle_of: dict[Route, Path | None] = {}

        def has_backup(route: Route, banned: Flags) -> bool:
            cycle_of[route] = unlimited.protecting(route, banned)
            return cycle_of[route] is not None

        settled = settle_routes(instance, has_backup, node_disjoint=True)
        limited = CycleSearch(instance.topology, instance.limits)
        first_cycles: list[Path] = []
        self._stuck: Route | None = None
        for route, banned in zip(settled.protected, settled.banned, strict=True):
            cycle = cycle_of[route]
            if not (cycle and limited.fits(cycle)):
                cycle = limited.protecting(route, banned)
            if cycle is None:
                self._stuck = route  # One is proof enough, and each can take an integer program.
                break
            first_cycles.append(cycle)
        terms = vars(lightpath_problem(instance, settled))
        super().__init__(instance, FippProblem(**terms, first_cycles=tuple(first_cycles)), settled)

    def obstacle(self) -> Outcome | None:
        """A lightpath that only cycles over the limits protect, if there is one."""
        if self._stuck is None:
            return None
        return beyond_limits("cycle", [self._stuck], self.instance.limits)

    def design_of(self, plan: FippPlan) -> Design:
        """The cycles, and for each lightpath the shortest stretch that a copy still offers it."""
        routes, topology = self.posed.routes, self.posed.topology
        cycles: list[PCycle] = []
        offers: defaultdict[Route, Counter[Route]] = defaultdict(Counter)
        for entry in plan:
            nodes = tuple(topology.network.arcs[arc][0] for arc in entry.cycle)
            along = [routes[demand] for demand in entry.along]
            against = [routes[demand] for demand in entry.against]
            rings = [_ring(nodes, plain(entry.copies), along, against)]
            if self.instance.model.bidirectional:
                rings.append(_ring(nodes[::-1], plain(entry.copies), against, along))
            for ring in rings:
                for route in ring.protects:
                    offers[route][ring.stretch(route[0], route[-1])] += ring.copies
            cycles += rings

        backed_up = []
        for route, left in self.settled.protected.items():
            for backup in sorted(offers[route], key=lambda path: (len(path), path)):
                units = min(left, offers[route][backup])
                backed_up.append(Lightpath(route, backup, units))
                left -= units
        return replace(self.design_with(backed_up), cycles=_merged(cycles))


def _ring(nodes: Route, copies: int, along: list[Route], against: list[Route]) -> PCycle:
    """One direction of a cycle. Of a demand that runs against it, it protects the opposite."""
    protects = sorted([*along, *(route[::-1] for route in against)])
    if any(route[0] not in nodes or route[-1] not in nodes for route in protects):
        raise SolverError(f"The method's cycle {'→'.join(nodes)} misses an end of a lightpath.")
    return PCycle(from_first_name(nodes), copies, protects=tuple(protects))


def _merged(cycles: list[PCycle]) -> tuple[PCycle, ...]:
    """One entry for each cycle and set of routes. The most copies come first."""
    copies: Counter[tuple[Route, tuple[Route, ...]]] = Counter()
    for cycle in cycles:
        copies[cycle.nodes, cycle.protects] += cycle.copies
    ranked = sorted(copies.items(), key=lambda item: (-item[1], item[0]))
    return tuple(PCycle(nodes, n, protects=protects) for (nodes, protects), n in ranked if n)
