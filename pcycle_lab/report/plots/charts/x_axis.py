"""Where each cell lies on the x-axis: numbers, a "no limit" beyond them, names, or a result."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator

from pcycle_lab.model.kinds import DESIGN
from pcycle_lab.report.analysis import stats
from pcycle_lab.report.analysis.cells import LIMITS, Cell, belongs_to_method, group
from pcycle_lab.report.analysis.quantities import SIZES
from pcycle_lab.report.analysis.sweeps import contender, is_numeric
from pcycle_lab.report.plots.arrangement import Arrangement
from pcycle_lab.report.plots.charts.chart import Y_AXIS_IN
from pcycle_lab.report.plots.charts.scales import set_scale, suits_logarithms
from pcycle_lab.report.plots.look import Look
from pcycle_lab.report.plots.style import FAINT, LINE_HEIGHT_IN, characters_in, text_width_in
from pcycle_lab.report.text import labels
from pcycle_lab.report.text.escaping import for_matplotlib

_LOGARITHMIC_FROM = 15  # The ratio of the largest number to the smallest.
_MOST_LINES, _GAP_IN = 3, 0.02
_SLANTED_CHARACTERS = 28
_SLANT_DEGREES, _UPRIGHT_DEGREES = 40, 90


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
    rotation: int = 0

    @property
    def tick_height_in(self) -> float:
        """What the tick labels need beyond one line."""
        lines = [text.split("\n") for text in self.ticks.values()] or [[""]]
        if not self.rotation:
            return LINE_HEIGHT_IN * (max(map(len, lines)) - 1)
        longest_in = max(len(line) for text in lines for line in text) / characters_in(1)
        return longest_in * math.sin(math.radians(self.rotation))

    def offset_pt(self, place: int, count: int, look: Look) -> float:
        """How far series number ``place`` of ``count`` stands aside, as methods often tie."""
        if not self.ticks:
            return 0.0
        if self.categorical:
            slot_pt = 72 * (look.width_in - Y_AXIS_IN) / len(self.ticks)
            step = min(0.7 * slot_pt / count, 9)
        else:
            step = min(8 / count, 1.8)
        return step * (place - (count - 1) / 2)

    def apply(self, ax: Axes) -> None:
        """Set the scale and ticks, and draw the divider."""
        set_scale(ax.xaxis, logarithmic=self.logarithmic)
        if not self.ticks:
            return
        texts = [for_matplotlib(text) for text in self.ticks.values()]
        ax.set_xticks(list(self.ticks), texts)
        if self.rotation:
            for text in ax.get_xticklabels():
                text.set(rotation=self.rotation, ha="right", va="center", rotation_mode="anchor")
        ax.xaxis.set_minor_locator(NullLocator())
        if self.categorical:
            ax.set_xlim(-0.5, len(self.ticks) - 0.5)
        elif math.isfinite(self.divider):
            ax.axvline(self.divider, color=FAINT, linewidth=0.6, zorder=0.7)


def x_axis(cells: Sequence[Cell], arrangement: Arrangement, look: Look) -> XAxis:
    """The axis that suits ``arrangement.x``. That of a result is left for the chart to label."""
    if arrangement.x_is_result:
        places = {cell: _result_place(cell, arrangement.x, look.stat) for cell in cells}
        values = (one for cell in cells for one in stats.values_of(cell, arrangement.x).values())
        return XAxis(
            "", places, {}, logarithmic=suits_logarithms(cells[0].quantity(arrangement.x), values)
        )
    if is_numeric(cells, arrangement.x) and arrangement.x not in ("seed", "network.seed"):
        return _axis_of_numbers(cells, arrangement, look)
    return axis_of_names(cells, arrangement, look)


def axis_of_names(cells: Sequence[Cell], arrangement: Arrangement, look: Look) -> XAxis:
    """One evenly spaced place for each value, whether or not the values are numbers."""
    groups = list(group(cells, arrangement.along).values())
    names = [_name(members[0], arrangement, look) for members in groups]
    texts, rotation = _fitted(names, look.width_in - Y_AXIS_IN)
    places = {cell: float(place) for place, members in enumerate(groups) for cell in members}
    ticks = {float(place): text for place, text in enumerate(texts)}
    label = labels.heading(arrangement.x, look.renames)
    return XAxis(label, places, ticks, -math.inf, categorical=True, rotation=rotation)


def _result_place(cell: Cell, column: str, stat: str) -> float:
    """A network's size is known even where no run gave a design."""
    sizes = {run.get(column) for run in cell.runs.values()} - {None}
    if column in SIZES and len(sizes) == 1:
        return float(sizes.pop() or 0)
    return stats.summary(cell, column, stat).value


def _name(cell: Cell, arrangement: Arrangement, look: Look) -> str:
    setting, *company = arrangement.along
    name = labels.value_text(setting, cell[setting], look.renames)
    if name == labels.NOTHING:
        name = "not set"
    whole = ", ".join(filter(None, [name, labels.describe(cell.pick(company), look.renames)]))
    return labels.renamed(look.renames, whole)


def _fitted(names: Sequence[str], width_in: float) -> tuple[list[str], int]:
    """The names broken into lines that stand side by side, or else the angle to turn them by."""
    each_in = width_in / len(names)
    room = max(characters_in(each_in), 1)
    level = [textwrap.wrap(name, room, break_long_words=False) or [""] for name in names]
    if _stand_side_by_side(level, each_in):
        # matplotlib sets first lines level only if the texts have equally many.
        most = max(map(len, level))
        return ["\n".join(lines + [""] * (most - len(lines))) for lines in level], 0
    slanted_lines = int(each_in * math.sin(math.radians(_SLANT_DEGREES)) / LINE_HEIGHT_IN)
    turned = [textwrap.wrap(name, _SLANTED_CHARACTERS) for name in names]
    if max(map(len, turned)) <= slanted_lines:
        return ["\n".join(lines) for lines in turned], _SLANT_DEGREES
    # Where even upright names would touch, only every so many is written.
    every = math.ceil(LINE_HEIGHT_IN * 0.85 / each_in)
    return [name if n % every == 0 else "" for n, name in enumerate(names)], _UPRIGHT_DEGREES


def _stand_side_by_side(names: Sequence[Sequence[str]], each_in: float) -> bool:
    """A name in lines may be wider than its slot, where its neighbours leave it the room."""
    widths_in = [0, *(max(map(text_width_in, lines)) for lines in names), 0]
    apart = all((left + right) / 2 + _GAP_IN <= each_in for left, right in pairwise(widths_in))
    return apart and max(map(len, names)) <= _MOST_LINES


def _axis_of_numbers(cells: Sequence[Cell], arrangement: Arrangement, look: Look) -> XAxis:
    setting = arrangement.x
    places = {cell: float(cell[setting]) for cell in cells if cell[setting] is not None}
    values = sorted(set(places.values()))
    logarithmic = len(values) > 2 and 0 < _LOGARITHMIC_FROM * values[0] <= values[-1]
    label = _label_of_numbers(sorted(places, key=places.__getitem__), arrangement, look)
    texts = {value: labels.value_text(setting, value, look.renames) for value in values}
    divider = math.inf
    if unset := _unset(cells, setting):
        divider, place = _beyond(values, logarithmic)
        places |= dict.fromkeys(unset, place)
        name = "no limit" if setting in LIMITS else "not set"
        texts[place] = labels.renamed(look.renames, "null", name)
    ticks = _thinned(texts, logarithmic, characters_in(look.width_in - Y_AXIS_IN))
    if cells[0].kind is not DESIGN and len(ticks) < len(texts) and not unset:
        # Each curve may have loads of its own, and what is left of those makes no scale.
        rounds = _round_numbers(values[0], values[-1], logarithmic)
        ticks = {value: labels.value_text(setting, value) for value in rounds} or ticks
    return XAxis(label, places, ticks, divider, logarithmic=logarithmic)


def _round_numbers(least: float, most: float, logarithmic: bool) -> list[float]:
    """Ticks from ``least`` to ``most``."""
    steps = (1,) if most > 300 * least else (1, 2, 5)
    locator = LogLocator(subs=steps) if logarithmic else MaxNLocator(6, steps=[1, 2, 5, 10])
    return [float(tick) for tick in locator.tick_values(least, most) if least <= tick <= most]


def _label_of_numbers(rising: Sequence[Cell], arrangement: Arrangement, look: Look) -> str:
    """Such as "Nodes (with 18 to 350 spans)"."""
    label = labels.heading(arrangement.x, look.renames)
    for name in arrangement.along[1:]:
        first, last = (labels.value_text(name, cell[name]) for cell in (rising[0], rising[-1]))
        label += f" (with {first} to {last} {labels.heading(name, look.renames).lower()})"
    return label


def _unset(cells: Sequence[Cell], setting: str) -> list[Cell]:
    """The cells that belong beyond the numbers, rather than on a level line across them."""
    empty = [cell for cell in cells if cell[setting] is None]
    if not belongs_to_method(setting, cells[0].kind):
        return empty
    name = contender(cells)
    takers = {cell[name] for cell in cells if cell[setting] is not None}
    return [cell for cell in empty if cell[name] in takers]


def _beyond(values: Sequence[float], logarithmic: bool) -> tuple[float, float]:
    """The places of the divider and of "no limit", one step to the right of the numbers."""
    first, last = (math.log(value) if logarithmic else value for value in (values[0], values[-1]))
    step = (last - first or 1) / min(5, max(len(values) - 1, 1))
    divider, place = last + step / 2, last + step
    return (math.exp(divider), math.exp(place)) if logarithmic else (divider, place)


def _thinned(texts: Mapping[float, str], logarithmic: bool, across: int) -> dict[float, str]:
    """From the left, the ticks whose texts do not touch. The last one is always kept."""
    spots = {value: math.log(value) if logarithmic else value for value in texts}
    extent = max(spots.values()) - min(spots.values()) or 1

    def touch(left: float, right: float) -> bool:
        characters = (len(texts[left]) + len(texts[right])) / 2 + 1
        return spots[right] - spots[left] < extent * characters / (0.92 * across)

    *inner, last = texts
    kept: list[float] = []
    for value in inner:
        if not (kept and touch(kept[-1], value)) and not touch(value, last):
            kept.append(value)
    return {value: texts[value] for value in (*kept, last)}
