"""The marks that warn of a doubtful point. The legend explains those that were used."""

import math
from typing import Any

from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.markers import CARETDOWN, CARETUPBASE
from matplotlib.transforms import Transform, offset_copy

from pcycle_lab.report.plots.legends import Entry
from pcycle_lab.report.plots.style import GREY

TIMED_OUT = "filled: time limit reached"
INTERRUPTED = "filled: interrupted"
AT_LEAST = "at least"
BOUND = "proved lower bound"
BOUND_ACROSS = "proved lower bound on the x-axis"
REACHES_ZERO = "interval reaches 0"
ROUGH = "rough: the interval cannot be trusted"

_FILLED = {"marker": "o", "markersize": 3.6, "markeredgewidth": 0.8}
_SYMBOLS: dict[str, dict[str, Any]] = {
    TIMED_OUT: _FILLED,
    INTERRUPTED: _FILLED,
    AT_LEAST: {"marker": CARETUPBASE, "markersize": 3.4, "markeredgewidth": 0},
    BOUND: {"marker": "_", "markersize": 6.5, "markeredgewidth": 0.8},
    BOUND_ACROSS: {"marker": "|", "markersize": 6.5, "markeredgewidth": 0.8},
    REACHES_ZERO: {"marker": CARETDOWN, "markersize": 3, "markeredgewidth": 0},
    ROUGH: {"marker": r"$\approx$", "markersize": 4.6, "markeredgewidth": 0.15},
}
_BESIDE_MARKER_PT = -5.5, 2.0

Spot = tuple[float, float]


class Marks:
    """Draws the marks of one figure, and remembers which those were."""

    def __init__(self) -> None:
        self._used: set[str] = set()

    def fills(self, timed_out: bool, interrupted: bool) -> bool:
        """Whether a marker is filled. That says a run was stopped, and covers no neighbour."""
        stops = {TIMED_OUT: timed_out, INTERRUPTED: interrupted}
        self._used.update(mark for mark, applies in stops.items() if applies)
        return timed_out or interrupted

    def put(self, ax: Axes, mark: str, spot: Spot, at: Transform, colour: str) -> None:
        """The symbol of ``mark``, unless the spot is NaN."""
        if math.isfinite(sum(spot)):
            self._used.add(mark)
            layer = 2.6 if mark in (AT_LEAST, ROUGH) else 2.2  # Above the markers, or under them.
            add_marker(ax, spot, at, gid=mark, zorder=layer, color=colour, **_SYMBOLS[mark])

    def put_rough(self, ax: Axes, spot: Spot, at: Transform, colour: str) -> None:
        """The sign of a rough value, up and to the left, where a rising line leaves room."""
        self.put(ax, ROUGH, spot, shifted(ax, at, *_BESIDE_MARKER_PT), colour)

    def legend_entries(self) -> list[Entry]:
        """Each mark that was drawn."""
        return [
            Entry(Line2D([], [], color=GREY, linestyle="none", **symbol), mark)
            for mark, symbol in _SYMBOLS.items()
            if mark in self._used
        ]


def shifted(ax: Axes, base: Transform, right_pt: float, up_pt: float = 0) -> Transform:
    """``base``, moved by a distance on the page. What it places does not widen the axes' limits."""
    figure: Any = ax.figure
    return offset_copy(base, figure, right_pt, up_pt, units="points")


def add_marker(ax: Axes, spot: Spot, at: Transform, **look: Any) -> None:
    """One marker, unclipped since it may lie on the edge of the axes, as a gap of 0 does."""
    marker = Line2D([spot[0]], [spot[1]], transform=at, linestyle="none", clip_on=False, **look)
    marker.set_in_layout(False)
    ax.add_artist(marker)
