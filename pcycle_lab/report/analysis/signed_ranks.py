"""Testing methods against a baseline: Wilcoxon's signed-rank test, with Holm's correction."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from pcycle_lab.report.analysis import stats
from pcycle_lab.report.analysis.cells import Cell

Pair = tuple[Cell, Cell]
"""A cell, and the baseline's cell of the same problem."""

_Name = TypeVar("_Name")


@dataclass(frozen=True)
class SignedRankTest:
    """``differences`` are in the unit of ``runs.csv``. Without any, the p-values are NaN."""

    differences: Sequence[float]
    p_value: float
    p_holm: float = math.nan

    def tally(self, better: str | None) -> tuple[int | None, int, int | None]:
        """The wins, ties and losses. Without a direction, only the ties are known."""
        lower = sum(difference < 0 for difference in self.differences)
        higher = sum(difference > 0 for difference in self.differences)
        ties = len(self.differences) - lower - higher
        if better is None:
            return None, ties, None
        return (lower, ties, higher) if better == "lower" else (higher, ties, lower)


def signed_rank_tests(
    pairs: Mapping[_Name, Iterable[Pair]], column: str
) -> dict[_Name, SignedRankTest]:
    """One test for each name, over the shared seeds of all its pairs of cells."""
    tests = {name: _test(_differences(own, column)) for name, own in pairs.items()}
    made = [name for name in tests if tests[name].differences]
    corrected = holm([tests[name].p_value for name in made])
    return tests | {
        name: replace(tests[name], p_holm=p) for name, p in zip(made, corrected, strict=True)
    }


def holm(p_values: Sequence[float]) -> list[float]:
    """The k-th least of m is multiplied by m − k + 1, and none falls below a lesser one's."""
    corrected, highest = [0.0] * len(p_values), 0.0
    for rank, place in enumerate(sorted(range(len(p_values)), key=p_values.__getitem__)):
        highest = max(highest, (len(p_values) - rank) * p_values[place])
        corrected[place] = min(highest, 1.0)
    return corrected


def _differences(pairs: Iterable[Pair], column: str) -> list[float]:
    differences = []
    for cell, baseline in pairs:
        shared = stats.values_of(cell, column).keys() & stats.values_of(baseline, column).keys()
        for seed in sorted(shared):
            ours, base = float(cell.runs[seed][column]), float(baseline.runs[seed][column])
            differences.append(0.0 if stats.is_tie(ours, base) else ours - base)
    return differences


def _test(differences: Sequence[float]) -> SignedRankTest:
    if not any(differences):
        return SignedRankTest(differences, 1.0 if differences else math.nan)
    from scipy.stats import wilcoxon  # Importing it takes a second.

    return SignedRankTest(differences, float(wilcoxon(differences).pvalue))
