"""The rules of availability in plain form: every ordered pair of cuts is played by itself.

docs/explanation/availability.md has them in words. The tests hold the fast code to this.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping
from itertools import combinations, pairwise

from pcycle_lab.metrics.availability.plan import planned_paths, units_by_route, wavelength_of
from pcycle_lab.model.design import Route
from pcycle_lab.model.network import Arc, span_key
from pcycle_lab.schemes.checking.findings import Restoration, Verification

Shares = defaultdict[Route, float]


class PlainCuts:
    """Plays cuts on a design with routes. A span is given by its two ends."""

    def __init__(self, verification: Verification) -> None:
        self._design = verification.design
        self._plan = planned_paths(verification)
        self._routes = units_by_route(self._design)
        self._all_units: Counter[Route] = sum(self._routes.values(), Counter())
        self._spare = self._design.spare_by_arc()
        self._working: Counter[tuple[int | None, Route]] = Counter()
        for entry in self._design.working:
            self._working[entry.wavelength, (entry.source, entry.target)] += entry.units

    def unavailability(self, down: Mapping[Arc, float]) -> Shares:
        """Each route's figure, given the share of the time for which each span is ``down``."""
        alone = {span: self.losses(span) for span in down}
        total: Shares = defaultdict(float)
        for span, lost in alone.items():
            for route in lost:
                total[route] += down[span] * lost[route]
        for a, b in combinations(down, 2):
            one_way, other_way = self.losses(a, b), self.losses(b, a)
            for route in one_way:
                both = (one_way[route] + other_way[route]) / 2
                total[route] += down[a] * down[b] * (both - alone[a][route] - alone[b][route])
        return total

    def losses(self, first: Arc, second: Arc | None = None) -> Shares:
        """For each route that is hit, the share of its lightpaths that is down after these cuts."""
        cuts = [span_key(*span) for span in (first, second) if span]
        restored = self._restored(cuts)
        lost: Shares = defaultdict(float)
        for wavelength, routes in self._routes.items():
            for route, units in routes.items():
                if not (cut_arcs := [arc for arc in pairwise(route) if span_key(*arc) in cuts]):
                    continue
                if self._design.anatomy.end_to_end:
                    kept = restored[wavelength, route] / units
                else:
                    keys = [(wavelength, arc) for arc in cut_arcs]
                    kept = math.prod(restored[key] / self._working[key] for key in keys)
                lost[route] += (1 - kept) * units / self._all_units[route]
        return lost

    def _restored(self, cuts: list[Arc]) -> defaultdict[tuple[int | None, Route], float]:
        """The units that are restored, by wavelength and by the arc or route that they left."""
        waiting = [step for step in self._plan if not any(_crosses(step.path, c) for c in cuts)]
        restored: defaultdict[tuple[int | None, Route], float] = defaultdict(float)
        taken: Counter[tuple[int, Arc]] = Counter()
        for cut in cuts:
            started = [step for step in waiting if _crosses(step.route, cut)]
            waiting = [step for step in waiting if not _crosses(step.route, cut)]
            asked: Counter[tuple[int, Arc]] = Counter()
            for step in started:
                asked.update(dict.fromkeys(self._spare_of(step), step.units))
            for step in started:
                spare = self._spare_of(step)
                share = min((spare[place] - taken[place]) / asked[place] for place in spare)
                restored[wavelength_of(step), step.route] += step.units * min(1.0, share)
            taken += asked
        return restored

    def _spare_of(self, step: Restoration) -> dict[tuple[int, Arc], int]:
        """The spare units on each arc of a path: its cycle's own, or else those of the pool."""
        ring = step.ring
        return {(id(ring), a): ring.copies if ring else self._spare[a] for a in pairwise(step.path)}


def _crosses(path: Route, span: Arc) -> bool:
    return any(span_key(*arc) == span for arc in pairwise(path))
