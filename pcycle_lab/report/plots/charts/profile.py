"""A performance profile: the share of the problems that each method solves near the best."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from pcycle_lab.errors import InputError, counted
from pcycle_lab.report.analysis.cells import Cell, all_runs, group
from pcycle_lab.report.analysis.profile import (
    Curve,
    Profile,
    performance_profile,
    stopping_is_failing,
)
from pcycle_lab.report.analysis.ranking import objectives_of, ranks_across_objectives
from pcycle_lab.report.analysis.runs import is_rough, was_stopped
from pcycle_lab.report.plots.arrangement import Arrangement, arrange_profile
from pcycle_lab.report.plots.charts.chart import Chart
from pcycle_lab.report.plots.charts.scales import set_scale
from pcycle_lab.report.plots.series import Series
from pcycle_lab.report.tables.records import Record, denoised
from pcycle_lab.report.text import labels
from pcycle_lab.report.text.escaping import for_matplotlib

_LOGARITHMIC_FROM = 5
_MARKERS_A_CURVE = 4


class ProfileChart(Chart):
    """A curve begins at the share that a method wins, and ends at the share that it solves."""

    file_name = "{y}_profile"

    @classmethod
    def arranged(
        cls, cells: Sequence[Cell], x: str | None, y: str, by: Sequence[str] | None
    ) -> Arrangement:
        if x is not None:
            raise InputError(
                "The x-axis of a profile is the ratio to the best, so leave x out. Name the "
                "result to rank by as y."
            )
        return arrange_profile(cells, by)

    @classmethod
    def mixes_objectives(cls, cells: Sequence[Cell], arrangement: Arrangement, y: str) -> bool:
        problems = group(cells, arrangement.along).values()
        mixed = any(len(objectives_of(rivals)) > 1 for rivals in problems)
        return mixed and not ranks_across_objectives(y)

    @classmethod
    def on_one_axes(
        cls, cells: Sequence[Cell], arrangement: Arrangement, y: str
    ) -> tuple[Sequence[Cell], Arrangement]:
        cells, arrangement = cls.objectives_apart(cells, arrangement, y)
        if arrangement.panels:
            raise InputError(
                f"These runs have different objectives, so none is the best by {y}. Keep one "
                'objective, as with where={"objective": "spare_units"}, or rank by total_units.'
            )
        return cells, arrangement

    def plot(self, ax: Axes, cells: Sequence[Cell]) -> None:
        # The panels share their x-axis, and every curve runs level to its end.
        steps = (curve.steps() for panel in self.panels() for _, curve in self._curves(panel))
        largest = max(factors[-1][0] for factors in steps)
        logarithmic = largest > _LOGARITHMIC_FROM
        end = largest**1.08 if logarithmic else 1 + 1.08 * (largest - 1 or 0.1)
        set_scale(ax.xaxis, logarithmic=logarithmic)
        for series, curve in self._curves(cells):
            self._draw_curve(ax, series, curve, end, logarithmic)
        ax.set_xlim(end**-0.015 if logarithmic else 1 - 0.015 * (end - 1), end)
        ax.set_ylim(-3, 103)
        ax.set_yticks(range(0, 101, 20))

    def x_label(self, cells: Sequence[Cell]) -> str:
        name = labels.renamed(self.look.renames, self.y, self.measure.title)
        return f"{name}: within this factor of the {'best' if self.measure.better else 'lowest'}"

    def y_label(self, cells: Sequence[Cell]) -> str:
        return f"Share of {counted(self._profile(cells).problems, 'problem')} (%)"

    def shares_x(self) -> bool:
        return True

    def named_elsewhere(self) -> tuple[str, ...]:
        return self.arrangement.series

    def handle(self, series: Series) -> Artist:
        return Line2D([], [], **series.style.line, **series.style.point())

    def notes(self) -> list[str]:
        profiles = [self._profile(panel) for panel in self.panels()]
        said = self._failure_notes()
        if left_out := sum(profile.left_out for profile in profiles):
            said.append(f"Left out: {counted(left_out, 'problem')} that not all were run on.")
        if any(profile.uneven for profile in profiles):
            said.append("No problem was put to all, and one that was not run counts as failed.")
        curves = [curve for profile in profiles for curve in profile.curves.values()]
        if any(curve.ratios.count(math.inf) > curve.failed for curve in curves):
            said.append("Where the best is 0, no other value is within any factor of it.")
        if rough := sum(is_rough(run, self.y) for run in all_runs(self.cells)):
            said.append(f"Rough, and ranked like the others: {counted(rough, 'run')}.")
        return [*said, *self._stopping_notes(), *super().notes()]

    def records(self) -> list[Record]:
        return [
            {
                "series": series.name,
                **series.among(panel)[0].pick((*self.arrangement.series, *self.arrangement.panels)),
                "problems": len(curve.ratios),
                "failed": curve.failed,
                "ratio": denoised(factor),
                "share_pct": denoised(100 * share),
            }
            for panel in self.panels()
            for series, curve in self._curves(panel)
            for factor, share in curve.steps()
        ]

    def _profile(self, cells: Sequence[Cell]) -> Profile:
        return performance_profile(cells, self.arrangement.series, self.arrangement.along, self.y)

    def _curves(self, cells: Sequence[Cell]) -> list[tuple[Series, Curve]]:
        curves = self._profile(cells).curves
        return [
            (series, curves[members[0].key(self.arrangement.series)])
            for series in self.series
            if (members := series.among(cells))
        ]

    def _draw_curve(
        self, ax: Axes, series: Series, curve: Curve, end: float, logarithmic: bool
    ) -> None:
        factors = [*(factor for factor, _ in curve.steps()), end]
        shares = [100 * curve.share_within(factor) for factor in factors]
        # The line keeps its marker for a legend that a user makes.
        look: dict[str, Any] = series.style.line | series.style.point() | {"markevery": []}
        ax.step(factors, shares, where="post", label=for_matplotlib(series.name), **look)
        spots = self._marker_spots(series, end, logarithmic)
        shares = [100 * curve.share_within(spot) for spot in spots]
        ax.plot(spots, shares, linestyle="none", zorder=2.5, **series.style.point())

    def _marker_spots(self, series: Series, end: float, logarithmic: bool) -> list[float]:
        """Evenly spaced, and staggered between the series, so that curves which tie both show."""
        stagger = (self.series.index(series) + 0.5) / len(self.series)
        shares = (np.arange(_MARKERS_A_CURVE) + stagger) / _MARKERS_A_CURVE
        return list(end**shares if logarithmic else 1 + (end - 1) * shares)

    def _failure_notes(self) -> list[str]:
        failed = dict.fromkeys(self.series, 0)
        for panel in self.panels():
            for series, curve in self._curves(panel):
                failed[series] += curve.failed
        counts = [f"{series.name} on {count:,}" for series, count in failed.items() if count]
        return [f"Failed: {labels.listed(counts)}."] if counts else []

    def _stopping_notes(self) -> list[str]:
        stopped = sum(map(was_stopped, all_runs(self.cells)))
        if not stopped:
            return []
        fate = "as failed" if stopping_is_failing(self.y) else "with any design that it had found"
        runs = counted(stopped, "run")
        return [f"The time limit or Ctrl-C ended {runs}; such a run counts {fate}."]
