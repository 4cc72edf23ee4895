"""The load at which a curve of blocking reaches a target, between two loads that were measured."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from pcycle_lab.report.analysis.stats import Estimate


@dataclass(frozen=True)
class CarriedLoad:
    """A load with its uncertainty, and the measured loads ``below`` and ``above`` it.

    ``sampling`` follows from the intervals of those two points, and ``bend`` from how far the curve
    is from straight. It is ``rough`` if either point is, or if no third shows the bend.
    """

    load: float
    sampling: float
    bend: float
    below: float
    above: float
    rough: bool

    @property
    def margin(self) -> float:
        """The uncertainty either way."""
        return self.sampling + self.bend


def carried_load(curve: Mapping[float, Estimate], target: float) -> CarriedLoad | None:
    """Interpolate the logarithm of the blocking, which ``curve`` has for each load.

    There is no answer unless the curve passes ``target`` exactly once, upwards, and between two
    neighbouring loads that both blocked some requests.
    """
    known = sorted(load for load, found in curve.items() if found.has_value or found.none_blocked)
    passes = [
        (below, above)
        for below, above in pairwise(known)
        if (curve[below].value >= target) != (curve[above].value >= target)
    ]
    if len(passes) != 1:
        return None
    below, above = passes[0]
    first, last = curve[below], curve[above]
    if not (first.value < target and first.has_interval and last.has_interval):
        return None
    slope = math.log(last.value / first.value) / (above - below)
    load = below + math.log(target / first.value) / slope
    # Runs on one seed err alike, so the two half-widths add up and not their squares.
    weight = (load - below) / (above - below)
    relative = (1 - weight) * first.margin / first.value + weight * last.margin / last.value

    others = [one for one in known if one not in (below, above) and curve[one].has_value]
    bend = 0.0
    if others:
        loads = [below, above, min(others, key=lambda other: abs(other - load))]
        logs = [math.log(curve[one].value / target) for one in loads]
        # By how much a parabola through the three points misses the target at this load.
        bend = abs(float(np.polyfit(np.subtract(loads, load), logs, 2)[-1])) / slope
    rough = first.rough or last.rough or not others
    return CarriedLoad(load, relative / slope, bend, below, above, rough)
