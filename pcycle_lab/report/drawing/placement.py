"""Finding room for the labels of a panel. All places and sizes are in points."""

from collections.abc import Sequence

import numpy as np
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from pcycle_lab.report.drawing.geometry import Points
from pcycle_lab.report.text.escaping import for_matplotlib

_GRAZING_PT2 = 3  # A box is larger than its letters, so an overlap this small hides none.
_NEAR_PT = 3  # A label this close to another node could be taken for that node's.


def half_size(text: str, font_pt: float) -> Points:
    """Half the width and height of a label in the current font, with a little air."""
    font, lines = FontProperties(size=font_pt), for_matplotlib(text).split("\n")
    widths = [text_to_path.get_text_width_height_descent(line, font, False)[0] for line in lines]
    return np.array([max(widths) / 2 + 0.6, font_pt * (0.65 * len(lines) - 0.15)])


class LabelSpace:
    """The room in a panel. Labels take it first come, first served, and never cover each other.

    Parameters:
        frame: The panel's lower left and upper right corners.
        nodes, radius: The nodes' centres and their size. No label covers a node.
        ink: Points along the spans. A label covers as few of them as it can.
    """

    def __init__(
        self, frame: tuple[Points, Points], nodes: Points, radius: float, ink: Points
    ) -> None:
        self._frame, self._nodes, self._ink = frame, nodes, ink
        self._centres = nodes
        self._halves = np.full_like(nodes, radius + 0.3)

    def take(self, places: Sequence[Points], half: Points) -> Points | None:
        """Reserve a box at the best free one of ``places``, the earliest among equals.

        Returns its centre, or None if it would cover a node or a label at every one of them.
        """
        free = [place for place in places if self._covered(place, half) <= _GRAZING_PT2]
        if not free:
            return None
        best = min(free, key=lambda place: self._harm(place, half))
        self.reserve(best, half)
        return best

    def reserve(self, centre: Points, half: Points) -> None:
        """Keep later labels off a box."""
        # New arrays each time, so that a shallow copy of the space can serve as a trial.
        self._centres = np.vstack([self._centres, centre])
        self._halves = np.vstack([self._halves, half])

    def _covered(self, place: Points, half: Points) -> float:
        """The area of nodes and labels under a box."""
        overlaps = np.clip(half + self._halves - np.abs(self._centres - place), 0, None)
        return float(overlaps.prod(axis=1).sum())

    def _harm(self, place: Points, half: Points) -> float:
        low, high = self._frame
        outside = np.clip([low - (place - half), place + half - high], 0, None).sum()
        ink_hidden = (np.abs(self._ink - place) < half + 1).all(axis=1).sum()
        nodes_near = (np.abs(self._nodes - place) < half + _NEAR_PT + 2.5).all(axis=1).sum()
        return float(40 * outside + 8 * nodes_near + 2 * self._covered(place, half) + ink_hidden)
