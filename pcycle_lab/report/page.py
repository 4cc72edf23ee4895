"""A column-wide figure filled from the top, whose panels know their size before they are drawn."""

from __future__ import annotations

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.transforms import Affine2D, Bbox

from pcycle_lab.report.style import COLUMN_WIDTH_IN

_LINE_IN, _EDGE_IN = 0.125, 0.04


class Page:
    """Places are in inches below the top edge, as the height is known only at the end."""

    def __init__(self) -> None:
        self._figure = Figure(figsize=(COLUMN_WIDTH_IN, 1))
        self._depth = _EDGE_IN
        self._lift = Affine2D()
        self._inches = self._lift + self._figure.dpi_scale_trans
        self._frames: dict[Axes, Bbox] = {}

    def caption(self, text: str, *, small: bool = False, space_in: float = 0) -> None:
        self._depth += space_in
        self._write(COLUMN_WIDTH_IN / 2, text, small)
        self._depth += _LINE_IN * (text.count("\n") + 1)

    def panels(self, across: int, height_in: float, titles: Sequence[str] = ()) -> list[Axes]:
        """A centred row of panels, each 1/``across`` of the width: one a title, or a full row."""
        count, width = len(titles) or across, COLUMN_WIDTH_IN / across
        lefts = [(COLUMN_WIDTH_IN - count * width) / 2 + place * width for place in range(count)]
        if titles:
            self._depth += _EDGE_IN
            for left, title in zip(lefts, titles, strict=True):
                self._write(left + width / 2, title, small=True)
            self._depth += _LINE_IN * max(title.count("\n") + 1 for title in titles)
        self._depth += height_in
        frames = [Bbox.from_bounds(left, -self._depth, width, height_in) for left in lefts]
        axes = [self._figure.add_axes(self._fraction(frame, 1).bounds) for frame in frames]
        self._frames |= dict(zip(axes, frames, strict=True))
        return axes

    def legend(self, entries: Sequence[Line2D]) -> None:
        if entries:
            self._figure.legend(
                handles=entries,
                loc="upper center",
                bbox_to_anchor=(COLUMN_WIDTH_IN / 2, -self._depth),
                bbox_transform=self._inches,
                ncols=len(entries),
                fontsize=7,
                handlelength=2,
                borderaxespad=0,
            )
            self._depth += _LINE_IN + _EDGE_IN

    def finish(self) -> Figure:
        height = self._depth + _EDGE_IN
        self._figure.set_figheight(height)
        self._lift.clear().translate(0, height)
        for ax, frame in self._frames.items():
            ax.set_position(self._fraction(frame, height))
        return self._figure

    def _write(self, centre: float, text: str, small: bool) -> None:
        # Line by line, as matplotlib's own spacing differs between its versions.
        for index, line in enumerate(text.split("\n")):
            baseline = -self._depth - _LINE_IN * (index + 0.72)
            size = 7 if small else 8
            self._figure.text(
                centre, baseline, line, transform=self._inches, ha="center", size=size
            )

    @staticmethod
    def _fraction(frame: Bbox, height: float) -> Bbox:
        return frame.transformed(
            Affine2D().translate(0, height).scale(1 / COLUMN_WIDTH_IN, 1 / height)
        )
