"""How our figures look. Nothing here outlasts the call that uses it."""

import textwrap
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from pcycle_lab.report.plots.fonts import quiet_about_fonts, with_fallbacks
from pcycle_lab.report.text.escaping import for_matplotlib

COLUMN_WIDTH_IN, PAGE_WIDTH_IN = 3.5, 7.16
"""The widths of IEEE's two-column journals."""

GREY, FAINT = "#555555", "#cfcfcf"
BLUE, VERMILION = "#0072B2", "#D55E00"

TYPE_PT, SMALL_PT = 8, 6.5
"""Our type size, and that of notes and of names beside points."""

LINE_SPACING, LINE_HEIGHT_IN = 1.15, 0.14
_CHARACTER_PT = 3.8

_FAMILIES = ("STIXGeneral", "DejaVu Sans")  # Both come with matplotlib.
_PAPER: dict[Any, Any] = {
    "pdf.fonttype": 42,
    "ps.fonttype": 42,
    "hatch.linewidth": 0.4,
    "mathtext.fontset": "stix",
    "font.size": TYPE_PT,
    "axes.titlesize": TYPE_PT,
    "axes.titlepad": 4,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "ytick.minor.width": 0.4,
    "legend.frameon": False,
    "legend.handlelength": 2.4,
    "legend.handletextpad": 0.5,
    "legend.columnspacing": 1.0,
    "legend.labelspacing": 0.3,
    "figure.dpi": 150,
}


@contextmanager
def paper_style(names: Iterable[str] = ()) -> Iterator[None]:
    """Our look, whatever the user's matplotlibrc says, with fonts that can write ``names``."""
    with mpl.style.context(["default", _PAPER]), quiet_about_fonts():
        mpl.rcParams["font.family"] = with_fallbacks(_FAMILIES, names)
        yield


def column_figure(height_in: float, width_in: float = COLUMN_WIDTH_IN) -> Figure:
    """A figure that pyplot knows nothing of, so that it needs no backend."""
    return Figure(figsize=(width_in, height_in), layout="constrained")


@contextmanager
def axes_or_new(
    ax: Axes | None, height_in: float, names: Iterable[str] = (), width_in: float = COLUMN_WIDTH_IN
) -> Iterator[Axes]:
    """The caller's axes in the caller's style, or new ones in ours that a notebook will show."""
    if ax is not None:
        with quiet_about_fonts():
            yield ax
        return
    from matplotlib import pyplot  # It picks a backend, so only when a figure is wanted.

    with paper_style(names):
        yield pyplot.subplots(figsize=(width_in, height_in), layout="constrained")[1]


def characters_in(width_in: float) -> int:
    """About how many characters of our type fit in a width."""
    return int(width_in * 72 / _CHARACTER_PT)


def text_width_in(line: str) -> float:
    """The width of one line in our type."""
    font = FontProperties(family=list(_FAMILIES), size=TYPE_PT)
    return (
        text_to_path.get_text_width_height_descent(for_matplotlib(line), font, ismath=False)[0] / 72
    )


def wrapped(text: str, characters: int) -> str:
    """Plain text for matplotlib, in lines of at most ``characters``. Its own breaks are kept."""
    lines = (textwrap.fill(line, characters, break_on_hyphens=False) for line in text.split("\n"))
    return for_matplotlib("\n".join(lines))
