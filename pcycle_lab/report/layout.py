"""Which swept setting goes on the x-axis, which make series, and which make panels."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from pcycle_lab.report.cells import (
    LIMITS,
    Cell,
    belongs_to_method,
    follows,
    is_numeric,
    swept,
)


@dataclass(frozen=True)
class Layout:
    """Every swept setting has exactly one place, so each point is one cell.

    ``along`` are the settings that change along a series; all but the first only accompany it.
    ``x`` is that first setting, or a result whose mean places each point.
    """

    x: str
    along: tuple[str, ...]
    series: tuple[str, ...]
    panels: tuple[str, ...]

    def on_one_axes(self) -> Layout:
        return replace(self, series=(*self.series, *self.panels), panels=())


def choose_layout(
    cells: Sequence[Cell], x: str | None = None, by: Sequence[str] | None = None
) -> Layout:
    """Follow ``x`` and ``by`` where they are given, and place whatever else was swept."""
    asked = [name for name in by or () if name != x]
    free = [name for name in swept(cells) if name not in asked]
    leader = x if x is not None and x in cells[0].settings else _best_axis(cells, free, x)
    along = [leader, *(name for name in free if _accompanies(cells, name, leader))]
    rest = [name for name in free if name not in along]
    if by is None or "method" in by:
        asked += filter(belongs_to_method, rest)
    panels = [name for name in rest if name not in asked]
    return Layout(x or leader, tuple(along), tuple(asked), tuple(panels))


def _best_axis(cells: Sequence[Cell], free: Sequence[str], result: str | None) -> str:
    """A number before a name, the problem before the method, and many values before few."""

    def merit(name: str) -> tuple[bool, bool, bool, int, bool, bool]:
        sizes_network = result in ("nodes", "spans") and name in ("network", "network.nodes")
        values = len({cell[name] for cell in cells})
        numeric = is_numeric(cells, name) and name != "network.seed"
        problem = not belongs_to_method(name)
        return sizes_network, numeric, problem, values, name != "network.spans", name in LIMITS

    # A method's own options tell its series apart, unless they are numbers to plot against.
    options = [name for name in free if not belongs_to_method(name) or is_numeric(cells, name)]
    if len({cell["network"] for cell in cells}) > 1 and "network" in options:
        options = [name for name in options if not name.startswith("network.")]
    return max(options, key=merit, default="method")


def _accompanies(cells: Sequence[Cell], setting: str, leader: str) -> bool:
    if setting == leader:
        return False
    if belongs_to_method(setting):
        return leader == "method"
    if setting.startswith(f"{leader}."):
        return True
    if is_numeric(cells, leader):
        # A line must not join different problems, except a network's spans growing with it.
        sizes = {leader, setting} == {"network.nodes", "network.spans"}
        return sizes and follows(cells, setting, leader) and follows(cells, leader, setting)
    return follows(cells, setting, leader)
