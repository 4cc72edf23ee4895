"""The metrics: what a design is worth, beside what it costs."""

from dataclasses import dataclass

from pcycle_lab.model.parts.part import Part, part
from pcycle_lab.model.setting import setting

BETTER = "metric.better"
"""Where the config of a user's metric says which way each column is good. It is no setting."""

NO_METRIC = Part("metric", "none", "metrics.metric:NoMetric", "Only the columns of every row.")


@part("metric", "availability", "metrics.availability.metric:Availability")
@dataclass(frozen=True)
class AvailabilityKeys:
    """How much of the time lightpaths are down, if up to two spans are cut at once."""

    cuts_per_1000km_year: float = setting(
        3.0, "How often 1,000 km of span are cut in a year.", added=True,
        heading="Cuts a year on 1,000 km", phrase="{} cuts a year on 1,000 km",
    )  # fmt: skip
    repair_h: float = setting(
        12.0, "The mean hours that a repair takes.", added=True,
        heading="Repair time (h)", phrase="repairs of {} h",
    )  # fmt: skip
