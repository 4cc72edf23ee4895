"""Where each cell lies on the x-axis: numbers, a "no limit" beyond them, names, or a result."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from matplotlib.axes import Axes
from matplotlib.ticker import NullLocator

from pcycle_lab.report import labels, stats
from pcycle_lab.report.cells import LIMITS, Cell, belongs_to_method, group, is_numeric
from pcycle_lab.report.escaping import for_matplotlib
from pcycle_lab.report.layout import Layout
from pcycle_lab.report.quantities import SIZES, quantity
from pcycle_lab.report.style import FAINT

_MOST_TICKS = 9
_CHARACTERS_ACROSS = 54
_LOGARITHMIC_FROM = 15


@dataclass(frozen=True)
class XAxis:
    """A cell without a place is one for which the setting has no meaning: a level line.

    Points are joined up to ``divider``. An axis without ``ticks`` shows a result.
    """

    label: str
    places: Mapping[Cell, float]
    ticks: Mapping[float, str]
    divider: float = math.inf
    categorical: bool = False
    logarithmic: bool = False

    @property
    def slanted(self) -> bool:
        """Whether the names are too long to stand side by side."""
        lines = [line for text in self.ticks.values() for line in text.split("\n")]
        return self.categorical and max(map(len, lines)) * len(self.ticks) > _CHARACTERS_ACROSS

    def apply(self, ax: Axes) -> None:
        ax.set_xlabel(for_matplotlib(self.label))
        if self.logarithmic:
            ax.set_xscale("log")
        if not self.ticks:
            return
        texts = [for_matplotlib(text) for text in self.ticks.values()]
        ax.set_xticks(list(self.ticks), texts, rotation=90 * self.slanted)
        ax.xaxis.set_minor_locator(NullLocator())
        if self.categorical:
            ax.set_xlim(-0.5, len(self.ticks) - 0.5)
        elif math.isfinite(self.divider):
            ax.axvline(self.divider, color=FAINT, linewidth=0.6, zorder=0)


def x_axis(cells: Sequence[Cell], layout: Layout) -> XAxis:
    if layout.x != layout.along[0]:
        measure = quantity(layout.x)
        places = {cell: _result_place(cell, layout.x) for cell in cells}
        return XAxis(measure.label, places, {}, logarithmic=measure.logarithmic)
    if is_numeric(cells, layout.x) and layout.x not in ("seed", "network.seed"):
        return _numbers(cells, layout)
    return _names(cells, layout)


def _result_place(cell: Cell, column: str) -> float:
    """A network's size is known even where no run gave a design."""
    sizes = {run.get(column) for run in cell.runs.values()} - {None}
    if column in SIZES and len(sizes) == 1:
        return float(sizes.pop() or 0)
    return stats.mean(cell, column).mean


def _names(cells: Sequence[Cell], layout: Layout) -> XAxis:
    groups = list(group(cells, layout.along).values())
    names = [_name(members[0], layout) for members in groups]
    width = _CHARACTERS_ACROSS // len(names)
    if max(len(word) for name in names for word in name.split() or [""]) > width:
        width = 26
    ticks = {
        float(place): textwrap.fill(name, width, break_long_words=False, break_on_hyphens=False)
        for place, name in enumerate(names)
    }
    places = {cell: float(place) for place, members in enumerate(groups) for cell in members}
    return XAxis(labels.heading(layout.x), places, ticks, -math.inf, categorical=True)


def _name(cell: Cell, layout: Layout) -> str:
    company = labels.describe(cell.pick(layout.along[1:]))
    return labels.value_text(layout.x, cell[layout.x]) + f", {company}" * bool(company)


def _numbers(cells: Sequence[Cell], layout: Layout) -> XAxis:
    setting = layout.x
    places = {cell: float(cell[setting]) for cell in cells if cell[setting] is not None}
    values = sorted(set(places.values()))
    logarithmic = len(values) > 2 and 0 < _LOGARITHMIC_FROM * values[0] <= values[-1]
    spots = [math.log(value) if logarithmic else value for value in values]
    extent = spots[-1] - spots[0] or 1
    ticks, last = {}, -math.inf
    for value, spot in zip(values, spots, strict=True):
        text = labels.value_text(setting, value)
        if spot - last >= extent * max(1 / _MOST_TICKS / 2, (len(text) + 2) / _CHARACTERS_ACROSS):
            ticks[value], last = text, spot
    divider = math.inf
    unset = _unset(cells, layout)
    if unset:
        step = max(extent / 5, extent / max(len(values) - 1, 1))
        beyond = (spots[-1] + step / 2, spots[-1] + step)
        divider, place = map(math.exp, beyond) if logarithmic else beyond
        places |= dict.fromkeys(unset, place)
        ticks[place] = "no limit" if setting in LIMITS else "not set"
    label = labels.heading(setting)
    for name in layout.along[1:]:
        ends = [min(places, key=places.__getitem__), max(places, key=places.__getitem__)]
        first, final = (labels.value_text(name, cell[name]) for cell in ends)
        label += f" (with {first} to {final} {labels.heading(name).lower()})"
    return XAxis(label, places, ticks, divider, logarithmic=logarithmic)


def _unset(cells: Sequence[Cell], layout: Layout) -> list[Cell]:
    """The cells that belong beyond the numbers, rather than on a level line across them."""
    empty = [cell for cell in cells if cell[layout.x] is None]
    if not belongs_to_method(layout.x):
        return empty
    takers = {cell["method"] for cell in cells if cell[layout.x] is not None}
    return [cell for cell in empty if cell["method"] in takers]
