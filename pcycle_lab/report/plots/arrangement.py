"""Which swept setting goes on the x-axis, which make series, and which make panels."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from pcycle_lab.model.kinds import DESIGN
from pcycle_lab.report.analysis.cells import LIMITS, Cell, belongs_to_method
from pcycle_lab.report.analysis.sweeps import (
    contender,
    follows,
    is_numeric,
    of_the_method,
    swept,
    varies,
)

STYLED = ("method", "scheme", "policy")
"""The settings whose values have a colour and marker of their own."""

# Other ways to treat the same demands, which make the series if the methods do not.
_ALTERNATIVES = ("scheme", "routing", "failures")


@dataclass(frozen=True)
class Arrangement:
    """Every swept setting has exactly one place, so each point is one cell.

    ``along`` are the settings that change along a series; all but the first only accompany it.
    ``x`` is that first setting, or a result whose mean places each point. A method that only
    comes with its scheme needs no place.
    """

    x: str
    along: tuple[str, ...]
    series: tuple[str, ...]
    panels: tuple[str, ...]

    @property
    def x_is_result(self) -> bool:
        """Whether the x-axis shows a result, and not a setting."""
        return self.x not in self.along

    @property
    def placed(self) -> tuple[str, ...]:
        """The settings that the figure names somewhere."""
        return (*self.series, *self.along, *self.panels)

    def on_one_axes(self) -> Arrangement:
        """The same with a series for what would have had a panel."""
        return replace(self, series=(*self.series, *self.panels), panels=())


def arrange(
    cells: Sequence[Cell], x: str | None = None, by: Sequence[str] | None = None
) -> Arrangement:
    """Follow ``x`` and ``by`` where they are given, and place whatever else was swept."""
    series = _without(by or (), [x])
    free = _without(_needing_a_place(cells, [x, *series]), series)
    leader = x if x is not None and x in cells[0].settings else _best_axis(cells, free, x)
    along = [leader, *(name for name in free if _accompanies(cells, name, leader))]
    rest = _without(free, along)
    series += _further_series(cells, rest, by)
    panels = tuple(_without(rest, series))
    if x not in (None, leader) and leader in STYLED:
        # Against a result, only a legend can name the methods or schemes.
        return Arrangement(str(x), (), tuple(dict.fromkeys([*along, *series])), panels)
    return Arrangement(x or leader, tuple(along), tuple(series), panels)


def arrange_profile(cells: Sequence[Cell], by: Sequence[str] | None = None) -> Arrangement:
    """The contenders are the series. Each other swept setting makes more problems, ``along``."""
    series = list(by or ())
    free = _without(_needing_a_place(cells, series), series)
    series += _further_series(cells, free, by)
    problems = tuple(_without(free, series))
    return Arrangement("ratio", problems, tuple(series or [contender(cells)]), ())


def _without(names: Sequence[str], others: Sequence[str | None]) -> list[str]:
    return [name for name in names if name not in others]


def _needing_a_place(cells: Sequence[Cell], asked: Sequence[str | None]) -> list[str]:
    """The swept settings, less the methods if they differ only as each scheme takes its own."""
    names = swept(cells)
    of_method = of_the_method(cells, names)
    comes_with_scheme = "scheme" not in of_method and all(
        follows(cells, name, "scheme") for name in of_method
    )
    if varies(cells, "scheme") and comes_with_scheme and "method" not in asked:
        return _without(names, of_method)
    return names


def _further_series(
    cells: Sequence[Cell], free: Sequence[str], by: Sequence[str] | None
) -> list[str]:
    """By default the methods, and a method always comes with the options that were swept."""
    of_method = of_the_method(cells, free)
    if by is not None:
        return of_method if "method" in by else []
    if cells[0].kind is not DESIGN:  # The first gives the colour, and leads in the legend.
        of_method.sort(key=lambda name: name != contender(cells))
    return of_method or [name for name in _ALTERNATIVES if name in free][:1]


def _best_axis(cells: Sequence[Cell], free: Sequence[str], result: str | None) -> str:
    """A number before a name, the problem before the method, and many values before few."""

    def merit(name: str) -> tuple[bool, bool, bool, int, bool, bool]:
        sizes_network = result in ("nodes", "spans") and name in ("network", "network.nodes")
        values = len({cell[name] for cell in cells})
        numeric = is_numeric(cells, name) and name != "network.seed"
        problem = not belongs_to_method(name, cells[0].kind)
        return sizes_network, numeric, problem, values, name != "network.spans", name in LIMITS

    return max(_possible_axes(cells, free), key=merit, default=contender(cells))


def _possible_axes(cells: Sequence[Cell], free: Sequence[str]) -> list[str]:
    # A method's own options tell its series apart, unless they are numbers to plot against.
    of_method = of_the_method(cells, free)
    options = [name for name in free if name not in of_method or is_numeric(cells, name)]
    if "network" in options:
        options = [name for name in options if not name.startswith("network.")]
    if len(options) > 1 and "method" not in free:
        options = _without(options, ["scheme"])  # It makes the series.
    return options


def _accompanies(cells: Sequence[Cell], setting: str, leader: str) -> bool:
    """Whether the setting only says more about each value of ``leader``."""
    if setting == leader:
        return False
    if belongs_to_method(setting, cells[0].kind):
        return leader == "method"
    if setting.startswith(f"{leader}."):
        return True
    if is_numeric(cells, leader):
        # A line must not join different problems, except a network's spans growing with it.
        sizes = {leader, setting} == {"network.nodes", "network.spans"}
        return sizes and follows(cells, setting, leader) and follows(cells, leader, setting)
    return follows(cells, setting, leader)
