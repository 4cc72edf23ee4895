"""Means over seeds, and comparisons paired by seed, with 95% Student t intervals."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from statistics import fmean, stdev

from scipy.special import stdtrit

from pcycle_lab.report.cells import Cell, Run, has_design
from pcycle_lab.report.quantities import quantity


@dataclass(frozen=True)
class Estimate:
    """A mean over ``used`` of ``asked`` seeds. What cannot be computed is NaN.

    ``timed_out`` and ``unproved`` say whether any of the runs hit the time limit, or was an ILP
    that ended without a proof for another reason.
    """

    mean: float
    low: float
    high: float
    used: int
    asked: int
    timed_out: bool = False
    unproved: bool = False

    @property
    def margin(self) -> float:
        return self.high - self.mean

    @property
    def complete(self) -> bool:
        return self.used == self.asked


def estimate(values: Sequence[float], asked: int, runs: Iterable[Run] = ()) -> Estimate:
    """mean ± t(0.975, n − 1) · s / √n, where ``runs`` are those behind the values."""
    count = len(values)
    centre = fmean(values) if values else math.nan
    margin = math.nan
    if count > 1:
        margin = float(stdtrit(count - 1, 0.975)) * stdev(values) / math.sqrt(count)
    behind = list(runs)
    timed_out = any(run["hit_time_limit"] for run in behind)
    unproved = any(is_unproved_ilp(run) and not run["hit_time_limit"] for run in behind)
    return Estimate(centre, centre - margin, centre + margin, count, asked, timed_out, unproved)


def is_unproved_ilp(run: Run) -> bool:
    return bool(run["method"] == "ilp" and run["status"] == "feasible")


def unproved_points(run: Run) -> float:
    """The most by which an exact method's redundancy can be above the optimum, at unit cost."""
    if run["method"] not in ("ilp", "colgen") or run["status"] != "feasible":
        return 0.0
    return 100 * (run["redundancy"] or 0.0) * (1.0 if run["gap"] is None else run["gap"])


def values_of(cell: Cell, column: str) -> dict[int, float]:
    """A result in the unit that readers see, for each seed that gave a design and has it."""
    scale = quantity(column).scale
    return {
        seed: scale * float(run[column])
        for seed, run in cell.runs.items()
        if has_design(run) and run.get(column) is not None and math.isfinite(run[column])
    }


def mean(cell: Cell, column: str) -> Estimate:
    return estimate(list(values_of(cell, column).values()), len(cell.runs), cell.runs.values())


def difference(cell: Cell, baseline: Cell, column: str) -> Estimate:
    """The mean of ``cell`` − ``baseline``, seed by seed."""
    return _paired(cell, baseline, column, lambda ours, base: ours - base)


def percent_change(cell: Cell, baseline: Cell, column: str) -> Estimate:
    """The mean of each seed's difference as a percentage of its baseline."""
    return _paired(
        cell, baseline, column, lambda ours, base: 100 * (ours - base) / base if base else None
    )


def ratio(cell: Cell, baseline: Cell, column: str) -> Estimate:
    """The geometric mean of ``cell`` / ``baseline``, with the t interval of the logarithms."""
    logs = _paired(cell, baseline, column, _log_ratio)
    return replace(logs, mean=math.exp(logs.mean), low=math.exp(logs.low), high=_exp(logs.high))


def _log_ratio(ours: float, base: float) -> float | None:
    return math.log(ours / base) if ours > 0 and base > 0 else None


def _exp(power: float) -> float:
    return math.inf if power > 700 else math.exp(power)


def _paired(
    cell: Cell, baseline: Cell, column: str, compare: Callable[[float, float], float | None]
) -> Estimate:
    ours, base = values_of(cell, column), values_of(baseline, column)
    shared = [seed for seed in cell.runs if seed in baseline.runs]
    compared = (compare(ours[seed], base[seed]) for seed in shared if seed in ours and seed in base)
    runs = [side.runs[seed] for side in (cell, baseline) for seed in shared]
    return estimate([value for value in compared if value is not None], len(shared), runs)
