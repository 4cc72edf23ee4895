"""``metric=availability``: from the rates of cuts and repairs to a row's columns."""

import math
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from pcycle_lab.errors import InputError
from pcycle_lab.metrics.metric import Measured
from pcycle_lab.model.design import Route
from pcycle_lab.model.network import Network
from pcycle_lab.model.options import require_positive
from pcycle_lab.model.parts.metrics import AvailabilityKeys
from pcycle_lab.schemes.verification import Verification

HOURS_A_YEAR = 8760
MINUTES_A_YEAR = 60 * HOURS_A_YEAR

MOST_SPANS_DOWN = 0.2
"""If more spans than this are down on average, three cuts at once begin to matter."""


class RouteFigure(NamedTuple):
    """The lightpaths on a route, and the mean share of the time for which they are down."""

    route: Route
    units: int
    unavailability: float


@dataclass(frozen=True)
class Availability(AvailabilityKeys):
    """Spans fail and are repaired independently, and nodes do not fail."""

    needs_routes: ClassVar[bool] = True

    def __post_init__(self) -> None:
        require_positive("metric.cuts_per_1000km_year", self.cuts_per_1000km_year)
        require_positive("metric.repair_h", self.repair_h)

    def check(self, network: Network) -> None:
        """Refuse a network in which a span has no length."""
        network.require_lengths("metric=availability", bridges_too=True)

    def measure(self, verification: Verification) -> Measured:
        """The mean over all lightpaths, and the figure of the worst route."""
        return self.summary(verification.design.network, self.worst_first(verification))

    def down(self, network: Network) -> list[float]:
        """For each span, the share of the time for which it is down."""
        odds_a_km = self.cuts_per_1000km_year / 1000 * self.repair_h / HOURS_A_YEAR
        odds = (odds_a_km * (span.length_km or 0.0) for span in network.spans)
        return [x / (1 + x) for x in odds]

    def worst_first(self, verification: Verification) -> list[RouteFigure]:
        """The figure of each route."""
        # This loads compiled code, which planning a sweep does without.
        from pcycle_lab.metrics.availability.routes import route_unavailability

        design = verification.design
        self.check(design.network)
        if not design.has_routes:
            raise InputError(
                "Availability needs the lightpaths' routes, and this design lists none. A method "
                "that moves lightpaths must return them as Outcome.routes."
            )
        found = route_unavailability(verification, np.array(self.down(design.network)))
        figures = (RouteFigure(route, *figure) for route, figure in found.items())
        return sorted(figures, key=lambda one: (-one.unavailability, one.route))

    def summary(self, network: Network, worst_first: list[RouteFigure]) -> Measured:
        """The columns. They are empty for a design without lightpaths."""
        columns = "unavailability", "worst_unavailability", "downtime_min_year"
        if not worst_first:
            return Measured(dict.fromkeys(columns))
        lightpaths = sum(one.units for one in worst_first)
        mean = math.fsum(one.units * one.unavailability for one in worst_first) / lightpaths
        values = mean, worst_first[0].unavailability, mean * MINUTES_A_YEAR
        return Measured(dict(zip(columns, values, strict=True)), self._warning(network))

    def _warning(self, network: Network) -> str:
        if (spans_down := math.fsum(self.down(network))) <= MOST_SPANS_DOWN:
            return ""
        return (
            f"Warning: on average {spans_down:.3g} spans are down at once. The unavailability "
            f"leaves out three or more cuts, so it is reliable only up to {MOST_SPANS_DOWN}."
        )
