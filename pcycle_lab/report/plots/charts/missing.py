"""The strip under a panel's data that says where there is no value, with a row a series."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.ticker import FixedLocator
from matplotlib.transforms import Affine2D, ScaledTranslation, Transform, blended_transform_factory

from pcycle_lab.report.analysis.stats import Estimate
from pcycle_lab.report.plots.charts.marks import shifted
from pcycle_lab.report.plots.style import GREY, SMALL_PT
from pcycle_lab.report.text.escaping import for_matplotlib

NONE, NONE_BLOCKED = "×", "∅"
_ROW_PT, _PADDING_PT, _DIGIT_PT = 7.5, 2.0, 0.5 * SMALL_PT
_LONGEST_NAME = 10
_LARGEST_SHARE = 0.6


@dataclass(frozen=True)
class MissingRow:
    """A series' means that lack seeds or blocked nothing, by their place on the x-axis.

    A nameless row has no label.
    """

    name: str
    colour: str
    sample: Mapping[str, Any]
    incomplete: Mapping[float, Estimate]


def strip_height_pt(rows: Sequence[MissingRow]) -> float:
    """The rows and their headings."""
    return (len(rows) + len(_headings(rows, ""))) * _ROW_PT + 2 * _PADDING_PT if rows else 0.0


def label_rows(ax: Axes, rows: Sequence[MissingRow]) -> None:
    """Name the rows in the margin, by the series' samples if a name is too long."""
    beside = _points_above_bottom(ax, ax.transAxes)
    short = all(len(row.name) <= _LONGEST_NAME for row in rows)
    for row, level in zip(rows, _levels(rows), strict=True):
        if not row.name:
            continue
        if short:
            at = shifted(ax, beside, -3)
            _write(ax, (0, level), for_matplotlib(row.name), at, ha="right", color=row.colour)
        else:
            at = shifted(ax, _points_above_bottom(ax, _points_from_corner(ax)), -3)
            look = {**row.sample, "markevery": [1], "clip_on": False}
            ax.add_artist(Line2D([-20, -10, 0], [level] * 3, transform=at, **look))


def fill_strip(ax: Axes, rows: Sequence[MissingRow], lacking: str) -> None:
    """Move the data up, and write how many seeds gave a ``lacking``, such as a design."""
    if not rows:
        return
    height_pt = strip_height_pt(rows)
    _make_room(ax, height_pt)
    across = _points_above_bottom(ax, ax.transAxes)
    shade = Rectangle((0, 0), 1, height_pt, transform=across, color="#f1f1f1", linewidth=0)
    ax.add_artist(shade).set_zorder(1.9)  # It hides the feet of bars on a logarithmic scale.
    for place, heading in enumerate(_headings(rows, lacking)):
        level = height_pt - _PADDING_PT - _ROW_PT * (place + 0.5)
        _write(ax, (0, level), heading, shifted(ax, across, 3), ha="left", color=GREY)
    at = _points_above_bottom(ax, ax.transData)
    for row, level in zip(rows, _levels(rows), strict=True):
        for x, text in _entries(ax, row).items():
            _write(ax, (x, level), text, at, ha="center", color="black", gid="missing")


def _headings(rows: Sequence[MissingRow], lacking: str) -> list[str]:
    means = [found for row in rows for found in row.incomplete.values()]
    headings = []
    if not all(found.complete for found in means):
        headings.append(f"Seeds with a {lacking}, if not all ({NONE} none)")
    if any(found.none_blocked for found in means):
        where = " on most seeds" if means[0].stat == "median" else ""
        headings.append(f"No request blocked{where} ({NONE_BLOCKED})")
    return headings


def _entry(found: Estimate) -> str:
    seeds = "" if found.complete else f"{found.used}/{found.asked}" if found.used else NONE
    return f"{NONE_BLOCKED} {seeds}".strip() if found.none_blocked else seeds


def _entries(ax: Axes, row: MissingRow) -> dict[float, str]:
    """Such as "2/3", or only "2" where that would touch its neighbour."""
    texts = {x: _entry(found) for x, found in sorted(row.incomplete.items())}
    spots_pt = {x: ax.transData.transform((x, 1))[0] * 72 / ax.figure.dpi for x in texts}
    crowded = any(
        spots_pt[right] - spots_pt[left] < _DIGIT_PT * (len(texts[left] + texts[right]) / 2 + 0.3)
        for left, right in pairwise(texts)
    )
    return {x: text.partition("/")[0] for x, text in texts.items()} if crowded else texts


def _make_room(ax: Axes, height_pt: float) -> None:
    """Lower the y-axis' limit by the strip's height, and keep its ticks out of the strip."""
    bottom, top = ax.get_ylim()
    if not ax.dataLim.height >= 0:  # No run has a value, so the scale would be made up.
        ax.set_yticks([])
    for locator, set_locator in (
        (ax.yaxis.get_major_locator(), ax.yaxis.set_major_locator),
        (ax.yaxis.get_minor_locator(), ax.yaxis.set_minor_locator),
    ):
        set_locator(FixedLocator([tick for tick in locator() if bottom <= tick <= top]))
    share = min(height_pt / (ax.bbox.height * 72 / ax.figure.dpi), _LARGEST_SHARE)
    scale = ax.yaxis.get_transform()
    low, high = scale.transform([bottom, top])
    ax.set_ylim(*scale.inverted().transform([high - (high - low) / (1 - share), high]))


def _levels(rows: Sequence[MissingRow]) -> list[float]:
    """The middle of each row, in points above the bottom of the axes. The first is uppermost."""
    return [_PADDING_PT + _ROW_PT * (place + 0.5) for place in reversed(range(len(rows)))]


def _points_from_corner(ax: Axes) -> Transform:
    corner = ScaledTranslation(0, 0, ax.transAxes)  # type: ignore[arg-type]
    return Affine2D().scale(1 / 72) + ax.figure.dpi_scale_trans + corner


def _points_above_bottom(ax: Axes, for_x: Transform) -> Transform:
    return blended_transform_factory(for_x, _points_from_corner(ax))


def _write(ax: Axes, spot: tuple[float, float], text: str, at: Transform, **look: Any) -> None:
    ax.text(*spot, text, transform=at, va="center_baseline", fontsize=SMALL_PT, **look)
