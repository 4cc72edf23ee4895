"""The colour and marker of each method and scheme, which are the same in every figure."""

import colorsys
import hashlib
from dataclasses import dataclass
from typing import Any

from matplotlib.colors import to_hex, to_rgb

from pcycle_lab.model.parts import PARTS
from pcycle_lab.report.plots.style import BLUE, VERMILION

# Okabe and Ito's colours, which colour-blind readers can tell apart. A part's record names one, and
# a marker that does the same in greyscale.
_COLOURS = {
    "black": "#000000",
    "blue": BLUE,
    "vermilion": VERMILION,
    "green": "#009E73",
    "purple": "#CC79A7",
    "orange": "#E69F00",
    "sky": "#56B4E9",
}
_OTHER_MARKERS = "<>ph*dH"
_SIZES = {"o": 5.1}  # A circle has room for the markers that tie with it.
_DASHES = ((), (4, 1.5), (1, 1.2), (5, 1.2, 1, 1.2), (8, 2), (4, 1, 1, 1, 1, 1), (2, 2.5))
_FILLED_HALVES = (None, "left", "bottom", "right", "top")
_HATCHES = ("", "/////", ".....", "\\\\\\\\\\", "xxxxx", "-----", "|||||")


@dataclass(frozen=True)
class SeriesStyle:
    """A method's or scheme's colour and marker.

    ``variant`` numbers the series that share them. It changes the dashes of a line, and for
    figures without lines the filled half of the marker and the hatching of a bar.
    """

    colour: str
    marker: str
    variant: int = 0

    @property
    def line(self) -> dict[str, Any]:
        """matplotlib's properties of the line."""
        laps, place = divmod(self.variant, len(_DASHES))
        dashes = (*_DASHES[place], *(12, 1.5) * laps)
        return {"color": self.colour, "linestyle": (0, dashes) if dashes else "-", "linewidth": 0.9}

    @property
    def patch(self) -> dict[str, Any]:
        """matplotlib's properties of a bar or box."""
        hatch = _HATCHES[self.variant % len(_HATCHES)]
        fill = tint(self.colour, 0.12 if hatch else 0.35)
        return {"facecolor": fill, "edgecolor": self.colour, "linewidth": 0.6, "hatch": hatch}

    def point(self, *, filled: bool = False, joined: bool = True) -> dict[str, Any]:
        """matplotlib's properties of the marker. Unless ``joined``, no line shows the variant."""
        half = None if joined or filled else _FILLED_HALVES[self.variant % len(_FILLED_HALVES)]
        return {
            "marker": self.marker,
            "markersize": _SIZES.get(self.marker, 3.6) if joined else 4.2,
            "markeredgewidth": 0.7,
            "markeredgecolor": self.colour,
            "markerfacecolor": self.colour if filled or half else "white",
            "markerfacecoloralt": "white",
            "fillstyle": half or "full",
        }


def style_of(setting: str, name: str) -> SeriesStyle:
    """The style of the method or scheme ``name``. One's own gets it from a hash of its name."""
    if (part := PARTS[setting].get(name)) and part.look:
        return SeriesStyle(_COLOURS[part.look[0]], part.look[1])
    hue, depth, shape = hashlib.sha256(str(name).encode()).digest()[:3]
    # Darker than our own colours, so that it is not taken for one of them.
    colour = to_hex(colorsys.hls_to_rgb(hue / 256, 0.26 + 0.16 * depth / 256, 0.6))
    return SeriesStyle(colour, _OTHER_MARKERS[shape % len(_OTHER_MARKERS)])


def colour_of(setting: str, name: str) -> str:
    """The colour that figures give to the method or scheme ``name``."""
    return style_of(setting, name).colour


def tint(colour: str, strength: float) -> str:
    """The colour as if painted on white with this opacity. EPS has no transparency."""
    red, green, blue = (1 - strength * (1 - part) for part in to_rgb(colour))
    return to_hex((red, green, blue))
