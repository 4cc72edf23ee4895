"""A figure that is filled from the top, so that panels know their size before they are drawn.

Matplotlib's layout engines size a panel only when the figure is saved, which is too late to
decide which labels fit in it.
"""

from __future__ import annotations

import textwrap
from collections.abc import Sequence

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import Affine2D, Bbox

from pcycle_lab.report.text.escaping import for_matplotlib

_LINE_IN, _GAP_IN = 0.125, 0.04
_CAPTION_PT, _SMALL_PT = 8, 7
_CHARACTER_EM = 0.46  # the mean width of a character, for wrapping


class Sheet:
    """A figure of a given width, which is as high as the deepest of its strips.

    Heights are in inches below the top edge, since the bottom is known only at the end.
    """

    def __init__(self, width_in: float) -> None:
        self.figure = Figure(figsize=(width_in, 1))
        self.width_in = width_in
        self._top_edge = Affine2D()
        self.from_top = self._top_edge + self.figure.dpi_scale_trans
        self._frames: dict[Axes, Bbox] = {}
        self._strips: list[Strip] = []

    def strip(
        self, left_in: float = 0, width_in: float | None = None, depth_in: float = _GAP_IN
    ) -> Strip:
        """Begin a vertical strip, by default the whole sheet."""
        self._strips.append(Strip(self, left_in, width_in or self.width_in, depth_in))
        return self._strips[-1]

    def panel(self, frame: Bbox) -> Axes:
        """Add axes that already have the size of ``frame``. :meth:`finish` moves them there."""
        ax = self.figure.add_axes(self._as_fraction(frame).bounds)
        self._frames[ax] = frame
        return ax

    def finish(self) -> Figure:
        """Give the figure its height, and return it."""
        height_in = max(strip.depth_in for strip in self._strips) + _GAP_IN
        self.figure.set_figheight(height_in)
        self._top_edge.clear().translate(0, height_in)
        for ax, frame in self._frames.items():
            ax.set_position(self._as_fraction(frame))
        return self.figure

    def _as_fraction(self, frame: Bbox) -> Bbox:
        height_in = self.figure.get_figheight()
        shrink = Affine2D().translate(0, height_in).scale(1 / self.width_in, 1 / height_in)
        return frame.transformed(shrink)


class Strip:
    """Part of a sheet's width. Each thing that is added goes, centred, under the one before."""

    def __init__(self, sheet: Sheet, left_in: float, width_in: float, depth_in: float) -> None:
        self._sheet, self._centre_in = sheet, left_in + width_in / 2
        self.width_in, self.depth_in = width_in, depth_in

    def caption(self, text: str, *, small: bool = False) -> None:
        """Write plain text, wrapped to the strip."""
        size_pt = _SMALL_PT if small else _CAPTION_PT
        self.depth_in += self._write(text, self._centre_in, self.width_in, size_pt)

    def skip(self, height_in: float) -> None:
        """Leave a gap."""
        self.depth_in += height_in

    def panels(self, titles: Sequence[str], across: int, height_in: float) -> list[Axes]:
        """Add a panel under each title, in rows of ``across``. A short last row is centred."""
        width_in, axes = self.width_in / across, []
        for start in range(0, len(titles), across):
            row = titles[start : start + across]
            lefts = [self._centre_in + (n - len(row) / 2) * width_in for n in range(len(row))]
            self.depth_in += _GAP_IN
            self.depth_in += max(
                self._write(title, left + width_in / 2, width_in, _SMALL_PT)
                for left, title in zip(lefts, row, strict=True)
            )
            self.depth_in += height_in
            for left in lefts:
                frame = Bbox.from_bounds(left, -self.depth_in, width_in, height_in)
                axes.append(self._sheet.panel(frame))
        return axes

    def legend(self, entries: Sequence[Artist]) -> None:
        """Add the entries side by side, in as many rows as they need."""
        if not entries:
            return
        # A sample and the gaps round it take about as much room as ten characters.
        characters = sum(len(str(entry.get_label())) + 10 for entry in entries)
        rows = -(-characters // _characters_in(self.width_in + 0.3, _SMALL_PT))
        self._sheet.figure.legend(
            handles=entries,
            loc="upper center",
            bbox_to_anchor=(self._centre_in, -self.depth_in),
            bbox_transform=self._sheet.from_top,
            ncols=-(-len(entries) // rows),
            fontsize=_SMALL_PT,
            handlelength=2,
            borderaxespad=0,
        )
        self.depth_in += rows * _LINE_IN + _GAP_IN

    def _write(self, text: str, centre_in: float, width_in: float, size_pt: float) -> float:
        """Write at the current depth, and return the height used."""
        fitting = _characters_in(width_in, size_pt)
        lines = [
            line
            for paragraph in text.split("\n")
            for line in textwrap.wrap(paragraph, fitting, max_lines=4, placeholder="…")
        ]
        # Line by line, as matplotlib's own spacing differs between its versions.
        for index, line in enumerate(lines):
            self._sheet.figure.text(
                centre_in,
                -self.depth_in - _LINE_IN * (index + 0.72),
                for_matplotlib(line),
                transform=self._sheet.from_top,
                ha="center",
                size=size_pt,
            )
        return _LINE_IN * len(lines)


def _characters_in(width_in: float, size_pt: float) -> int:
    return max(4, int(width_in * 72 / (_CHARACTER_EM * size_pt)))
