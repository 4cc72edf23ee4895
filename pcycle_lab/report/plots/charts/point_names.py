"""Short names beside points, each where it covers no other name or point."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.path import Path
from matplotlib.text import Annotation
from matplotlib.transforms import Bbox

from pcycle_lab.report.plots.charts.marks import Spot
from pcycle_lab.report.plots.style import GREY, SMALL_PT
from pcycle_lab.report.text.escaping import for_matplotlib

_CORNERS = ((1, 1), (-1, -1), (1, -1), (-1, 1))
_DISTANCES_PT = (2.6, 8, 14)
_MARKER_PT = 4.2


class NamedPoint(NamedTuple):
    """A spot in data coordinates, and what to write beside it."""

    spot: Spot
    name: str
    colour: str


class _Place(NamedTuple):
    distance_pt: float
    corner: tuple[int, int]
    box: Bbox


def name_points(ax: Axes, points: Sequence[NamedPoint]) -> None:
    """Write each name in the nearest free corner, if possible one that no line crosses.

    A thin line leads to a far one. A name with no free place is left out, and is in the CSV.
    """
    side = _MARKER_PT * ax.figure.dpi / 72
    paths = [line.get_transform().transform_path(line.get_path()) for line in ax.lines]
    centres = [ax.transData.transform(point.spot) for point in points]
    centres += [np.ravel(path.vertices) for path in paths if len(path) == 1]  # Other markers.
    taken = [Bbox.from_bounds(x - side / 2, y - side / 2, side, side) for x, y in centres]
    lines = [path for path in paths if len(path) > 1]
    for point in points:
        free = [place for place in _places(ax, point) if _is_free(ax, place.box, taken)]
        if free:
            best = min(free, key=lambda place: _crosses(place.box, lines))
            leader = best.distance_pt > _DISTANCES_PT[0]
            _annotate(ax, point, best.distance_pt, best.corner, leader=leader)
            taken.append(best.box)


def _places(ax: Axes, point: NamedPoint) -> Iterator[_Place]:
    """Where the name could stand, the nearest first."""
    trial = _annotate(ax, point, 0, (1, 1), leader=False)
    width, height = trial.get_window_extent().size
    trial.remove()
    x, y = ax.transData.transform(point.spot)
    for distance_pt, (right, up) in product(_DISTANCES_PT, _CORNERS):
        away = distance_pt * ax.figure.dpi / 72
        xs = sorted([x + right * away, x + right * (away + width)])
        ys = sorted([y + up * away, y + up * (away + height)])
        yield _Place(distance_pt, (right, up), Bbox.from_extents(xs[0], ys[0], xs[1], ys[1]))


def _is_free(ax: Axes, box: Bbox, taken: Sequence[Bbox]) -> bool:
    inside = ax.bbox.contains(*box.min) and ax.bbox.contains(*box.max)
    return inside and not box.padded(0.3).count_overlaps(taken)


def _crosses(box: Bbox, lines: Sequence[Path]) -> bool:
    return any(line.intersects_bbox(box, filled=False) for line in lines)


def _annotate(
    ax: Axes, point: NamedPoint, distance_pt: float, corner: tuple[int, int], *, leader: bool
) -> Annotation:
    right, up = corner
    line = {"arrowstyle": "-", "color": GREY, "linewidth": 0.3, "shrinkA": 0, "shrinkB": 2.5}
    return ax.annotate(
        for_matplotlib(point.name),
        point.spot,
        (right * distance_pt, up * distance_pt),
        textcoords="offset points",
        ha="left" if right > 0 else "right",
        va="bottom" if up > 0 else "top",
        color=point.colour,
        fontsize=SMALL_PT,
        arrowprops=line if leader else None,
        in_layout=False,
    )
