"""Summaries over seeds, and comparisons paired by seed.

A mean has its 95% Student t interval, and a median its quartiles. A single run has the interval
that it gives itself, if any.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from statistics import fmean, median, stdev
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from pcycle_lab.model.column import Column
from pcycle_lab.model.kinds import has_result
from pcycle_lab.report.analysis.bounds import least_possible
from pcycle_lab.report.analysis.cells import Cell, extended
from pcycle_lab.report.analysis.quantities import quantity
from pcycle_lab.report.analysis.runs import (
    RunRow,
    fell_short_of_proof,
    is_proved_over_a_set,
    is_rough,
    was_stopped,
)

STATS = ("mean", "median")

_LARGEST_EXPONENT = 700  # math.exp overflows soon after.


@dataclass(frozen=True)
class Estimate:
    """A mean or median over ``used`` of ``asked`` seeds, and its interval. NaN is unknown.

    Attributes:
        timed_out, interrupted: Whether the time limit, or Ctrl-C, ended any of the runs.
        unproved: Whether a run that proves bounds ended with a gap for another reason.
        clipped: Whether the interval was shortened to the values that the quantity can take.
        bound: Where a run was stopped, the proved least value of this summary over the same seeds.
        set_proved: Whether a cost is proved least over a set of cycles only.
        at_least, at_most: Whether it rests on times that were cut short, so that it may be too low,
            or too high.
        rough: Whether a run says that its figure rests on too little.
        none_blocked: Whether it would be a blocking of 0. That is no measurement, so the value
            is then unknown.
    """

    value: float
    low: float
    high: float
    used: int
    asked: int
    timed_out: bool = False
    unproved: bool = False
    interrupted: bool = False
    clipped: bool = False
    bound: float = math.nan
    stat: str = "mean"
    set_proved: bool = False
    at_least: bool = False
    at_most: bool = False
    rough: bool = False
    none_blocked: bool = False

    @property
    def has_value(self) -> bool:
        """Whether there is a number to show."""
        return not math.isnan(self.value)

    @property
    def has_interval(self) -> bool:
        """Whether ``low`` and ``high`` are known."""
        return not math.isnan(self.low)

    @property
    def margin(self) -> float:
        """The distance from the value to the interval's upper end."""
        return self.high - self.value

    @property
    def complete(self) -> bool:
        """Whether every seed gave a value."""
        return self.used == self.asked

    @property
    def stopped(self) -> bool:
        """Whether any of the runs was ended from outside."""
        return self.timed_out or self.interrupted


class Spread(NamedTuple):
    """The extremes and quartiles of a result over the seeds."""

    least: float
    lower_quartile: float
    median: float
    upper_quartile: float
    most: float


def estimate(
    values: Sequence[float], asked: int, runs: Iterable[RunRow] = (), stat: str = "mean"
) -> Estimate:
    """mean ± t(0.975, n − 1) · s / √n, or the quartiles, marked by how the ``runs`` ended."""
    count = len(values)
    centre, low, high = centre_of(values, stat), math.nan, math.nan
    if count > 1 and stat == "median":
        low, high = map(float, np.percentile(values, [25, 75]))
    elif count > 1:
        margin = float(stdtrit(count - 1, 0.975)) * stdev(values) / math.sqrt(count)
        low, high = centre - margin, centre + margin
    behind = list(runs)
    return Estimate(
        centre,
        low,
        high,
        count,
        asked,
        timed_out=any(run["hit_time_limit"] for run in behind),
        unproved=any(map(fell_short_of_proof, behind)),
        interrupted=any(run["interrupted"] for run in behind),
        stat=stat,
    )


def centre_of(values: Sequence[float], stat: str) -> float:
    """The mean or the median, which is NaN without a value."""
    if not values:
        return math.nan
    return float(median(values)) if stat == "median" else fmean(values)


def values_of(cell: Cell, column: str) -> dict[int, float]:
    """A result in the unit that readers see, for each seed that gave a design and has it."""
    measure = quantity(column, cell.kind)

    def counts(run: RunRow) -> bool:
        return has_result(run) or bool(run["hit_time_limit"] and not measure.needs_result)

    return {
        seed: measure.scale * float(run[column])
        for seed, run in cell.runs.items()
        if counts(run) and run.get(column) is not None and math.isfinite(run[column])
    }


def mean(cell: Cell, column: str) -> Estimate:
    """The :func:`summary` by the mean."""
    return summary(cell, column, "mean")


def summary(cell: Cell, column: str, stat: str) -> Estimate:
    """The mean or median of the seeds that gave a value, with its bound if a run was stopped.

    The true mean lies in the quantity's range, so an interval that is clipped to that range
    covers it exactly as often as before.
    """
    values, measure = values_of(cell, column), quantity(column, cell.kind)
    found = estimate(list(values.values()), len(cell.runs), cell.runs.values(), stat)
    runs = [cell.runs[seed] for seed in values]
    if is_nothing_blocked(cell, column, found.value):
        return _without_a_value(found)
    if measure.interval and len(runs) == 1 and stat == "mean":
        found = _with_own_interval(found, runs[0], measure)
    if found.low < measure.least <= min(values.values(), default=math.nan):
        found = replace(found, low=measure.least, clipped=True)
    if found.high > measure.most >= max(values.values(), default=math.nan):
        found = replace(found, high=measure.most, clipped=True)
    return replace(
        found,
        rough=any(is_rough(run, column) for run in runs),
        bound=bound_if_stopped(runs, column, stat),
        set_proved=not measure.is_effort and any(map(is_proved_over_a_set, runs)),
        at_least=measure.grows_while_searching and found.stopped,
    )


def is_nothing_blocked(cell: Cell, column: str, value: float) -> bool:
    """Whether a value is the 0 of a share that the runs estimate by counting."""
    return value == 0 and quantity(column, cell.kind).interval is not None


def _without_a_value(found: Estimate) -> Estimate:
    return replace(found, value=math.nan, low=math.nan, high=math.nan, none_blocked=True)


def _with_own_interval(found: Estimate, run: RunRow, measure: Column) -> Estimate:
    ends = [run.get(name) for name in measure.interval or ()]
    known = [measure.scale * end for end in ends if end is not None]
    if len(known) < 2:
        return found
    low, high = known
    return replace(found, low=low, high=high, clipped=low <= measure.least or high >= measure.most)


def spread(cell: Cell, column: str) -> Spread:
    """Quartiles interpolate linearly between the sorted values. All are NaN without a value."""
    values = list(values_of(cell, column).values()) or [math.nan]
    return Spread(*map(float, np.percentile(values, [0, 25, 50, 75, 100])))


def difference(cell: Cell, baseline: Cell, column: str, stat: str = "mean") -> Estimate:
    """The mean or median of ``cell`` − ``baseline``, seed by seed."""
    return _paired(cell, baseline, column, lambda ours, base: ours - base, stat)


def percent_change(cell: Cell, baseline: Cell, column: str) -> Estimate:
    """The mean of each seed's difference as a percentage of its baseline."""
    return _paired(
        cell, baseline, column, lambda ours, base: 100 * (ours - base) / base if base else None
    )


def ratio(cell: Cell, baseline: Cell, column: str) -> Estimate:
    """The geometric mean of ``cell`` / ``baseline``, with the t interval of the logarithms."""
    logs = _paired(cell, baseline, column, _log_ratio)
    high = math.inf if logs.high > _LARGEST_EXPONENT else math.exp(logs.high)
    return replace(logs, value=math.exp(logs.value), low=math.exp(logs.low), high=high)


def with_difference(cell: Cell, baseline: Cell, column: str, name: str) -> Cell:
    """A copy of ``cell`` whose runs have the result ``name``: ``column`` less the baseline's.

    A run counts as stopped if either side of its difference was.
    """
    ours, base = values_of(cell, column), values_of(baseline, column)

    def results(run: RunRow) -> RunRow:
        seed = run["seed"]
        sides = (run, baseline.runs.get(seed, run))
        return {
            name: ours[seed] - base[seed] if seed in ours and seed in base else None,
            "hit_time_limit": any(side["hit_time_limit"] for side in sides),
            "interrupted": any(side["interrupted"] for side in sides),
        }

    return extended(cell, results)


def bound_if_stopped(runs: Sequence[RunRow], column: str, stat: str = "mean") -> float:
    """The proved least value of the runs' summary. NaN unless one was stopped and all have one."""
    if not any(map(was_stopped, runs)):
        return math.nan
    bounds = [bound for run in runs if (bound := least_possible(run, column)) is not None]
    return (
        quantity(column).scale * centre_of(bounds, stat) if len(bounds) == len(runs) else math.nan
    )


def is_tie(one: float, other: float) -> bool:
    """Whether two values differ by no more than sums in another order do."""
    return math.isclose(one, other, rel_tol=1e-12)


def _log_ratio(ours: float, base: float) -> float | None:
    return math.log(ours / base) if ours > 0 and base > 0 else None


def _paired(
    cell: Cell,
    baseline: Cell,
    column: str,
    compare: Callable[[float, float], float | None],
    stat: str = "mean",
) -> Estimate:
    ours, base = values_of(cell, column), values_of(baseline, column)
    shared = [seed for seed in cell.runs if seed in baseline.runs]
    compared = (compare(ours[seed], base[seed]) for seed in shared if seed in ours and seed in base)
    runs = [side.runs[seed] for side in (cell, baseline) for seed in shared]
    found = estimate([value for value in compared if value is not None], len(shared), runs, stat)
    blocked = (values.get(seed, 0) for values in (ours, base) for seed in shared)
    if found.used and is_nothing_blocked(cell, column, max(blocked)):
        return _without_a_value(found)
    found = replace(found, rough=any(is_rough(run, column) for run in runs))
    if not quantity(column, cell.kind).grows_while_searching:
        return found
    ours_cut, base_cut = (
        any(was_stopped(side.runs[seed]) for seed in shared) for side in (cell, baseline)
    )
    return replace(found, at_least=ours_cut, at_most=base_cut)
