"""Performance profiles (Dolan and Moré, Mathematical Programming 91, 2002).

With v(p, s) the result of contender s on problem p, the ratio is r(p, s) = v(p, s) / min v(p, ·),
and the profile of s is ρ(τ) = |{p : r(p, s) ≤ τ}| / |P|. A failed run has r = ∞, and a problem on
which all fail stays in P, so a curve ends at the share of the problems that were solved.
"""

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass

from pcycle_lab.errors import InputError
from pcycle_lab.report.analysis import stats
from pcycle_lab.report.analysis.cells import Cell, Key, group
from pcycle_lab.report.analysis.quantities import quantity
from pcycle_lab.report.analysis.runs import was_stopped

Results = dict[Key, float | None]
"""A contender's value on each problem that it was run on, or None where it failed."""


@dataclass(frozen=True)
class Curve:
    """One contender's ratios in rising order, one for each problem.

    ``failed`` of them are infinite for want of a result. Any other infinite ratio is that of a
    result against a best of 0.
    """

    ratios: tuple[float, ...]
    failed: int

    def share_within(self, factor: float) -> float:
        """ρ(``factor``), from 0 to 1."""
        return bisect_right(self.ratios, factor) / len(self.ratios)

    def steps(self) -> list[tuple[float, float]]:
        """(τ, ρ(τ)) at τ = 1 and wherever the curve rises."""
        factors = sorted({1.0, *filter(math.isfinite, self.ratios)})
        return [(factor, self.share_within(factor)) for factor in factors]


@dataclass(frozen=True)
class Profile:
    """The curves over ``problems`` problems, of which ``uneven`` were not put to every contender.

    ``left_out`` more were dropped for that reason. They are kept only if no other is left.
    """

    curves: dict[Key, Curve]
    problems: int
    left_out: int
    uneven: int


def performance_profile(
    cells: Sequence[Cell], contenders: Sequence[str], problems: Sequence[str], column: str
) -> Profile:
    """Rank by ``column`` the values of the settings ``contenders``.

    A problem is a seed with one combination of the settings ``problems``.
    """
    results = {
        key: _results(members, problems, column)
        for key, members in group(cells, contenders).items()
    }
    asked = [set(found) for found in results.values()]
    every, common = set.union(*asked), set.intersection(*asked)
    counted = common or every
    ratios: dict[Key, list[float]] = {key: [] for key in results}
    for problem in counted:
        values = {key: found.get(problem) for key, found in results.items()}
        for key, ratio in _ratios_to_best(values, cells[0].quantity(column).better).items():
            ratios[key].append(ratio)
    curves = {
        key: Curve(tuple(sorted(ratios[key])), sum(found.get(one) is None for one in counted))
        for key, found in results.items()
    }
    return Profile(curves, len(counted), len(every - counted), len(counted - common))


def stopping_is_failing(column: str) -> bool:
    """The time of a stopped run is only the limit, while its design is a result like any other."""
    return quantity(column).unit == "s"


def _results(cells: Sequence[Cell], problems: Sequence[str], column: str) -> Results:
    results: Results = {}
    for cell in cells:
        values = stats.values_of(cell, column)
        if min(values.values(), default=0) < 0:
            raise InputError(f"{column} has negative values, which a profile's ratios cannot take.")
        for seed, run in cell.runs.items():
            unfinished = stopping_is_failing(column) and was_stopped(run)
            results[(*cell.key(problems), seed)] = None if unfinished else values.get(seed)
    return results


def _ratios_to_best(values: dict[Key, float | None], better: str | None) -> dict[Key, float]:
    pick = max if better == "higher" else min
    best = pick((value for value in values.values() if value is not None), default=0.0)
    return {key: _factor(value, best) for key, value in values.items()}


def _factor(value: float | None, best: float) -> float:
    if value is None:
        return math.inf
    if math.isclose(value, best, rel_tol=1e-9):  # Equal costs, summed in another order, tie.
        return 1.0
    smaller, larger = sorted((value, best))
    return larger / smaller if smaller else math.inf
