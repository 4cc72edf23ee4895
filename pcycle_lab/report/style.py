"""How figures look, and how they are saved. Nothing here outlasts the call that uses it."""

from __future__ import annotations

import io
import logging
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from pathlib import Path
from typing import Any

import matplotlib as mpl
import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pcycle_lab.atomic import write_atomically
from pcycle_lab.errors import InputError
from pcycle_lab.report.cells import METHOD_ORDER

COLUMN_WIDTH_IN = 3.5
GREY, FAINT = "#555555", "#cfcfcf"
BLUE, VERMILION = "#0072B2", "#D55E00"

# Okabe and Ito's colours. Every series has its own marker and dashes as well.
_COLOURS = ("#000000", VERMILION, BLUE, "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
_MARKERS = "os^vDP<>ph*"
_DASHES = ((), (4, 1.5), (5, 1.2, 1, 1.2), (1, 1.2), (7, 1.5), (3, 1, 1, 1, 1, 1))

_EMBEDDED_FONTS: dict[Any, Any] = {"pdf.fonttype": 42, "ps.fonttype": 42, "svg.hashsalt": "pcycle"}
_PAPER = {
    **_EMBEDDED_FONTS,
    "font.family": ["STIXGeneral", "DejaVu Sans"],  # both come with matplotlib
    "mathtext.fontset": "stix",
    "font.size": 8,
    "axes.titlesize": 8,
    "axes.titlepad": 4,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "ytick.minor.width": 0.4,
    "legend.frameon": False,
    "legend.handlelength": 2.8,
    "legend.columnspacing": 1.2,
    "legend.labelspacing": 0.3,
    "figure.dpi": 150,
}

# Without dates and version numbers, drawing the same rows again gives the same bytes.
_METADATA: dict[str, dict[str, Any]] = {
    "pdf": {"CreationDate": None, "Creator": None, "Producer": None},
    "png": {"Software": None},
    "svg": {"Date": None, "Creator": None},
}


def paper_style() -> AbstractContextManager[None]:
    """Our look, whatever the user's matplotlibrc says."""
    return mpl.style.context(["default", _PAPER])


def column_figure(height_in: float) -> Figure:
    """A figure that pyplot knows nothing of, so that it needs no backend."""
    return Figure(figsize=(COLUMN_WIDTH_IN, height_in), layout="constrained")


@contextmanager
def axes_or_new(ax: Axes | None, height_in: float) -> Iterator[Axes]:
    """The caller's axes in the caller's style, or new ones in ours that a notebook will show."""
    with paper_style() if ax is None else nullcontext():
        if ax is None:
            from matplotlib import pyplot  # picks a backend, so only when a figure is wanted

            _, ax = pyplot.subplots(figsize=(COLUMN_WIDTH_IN, height_in), layout="constrained")
        yield ax


def series_styles(methods: Sequence[str | None]) -> list[dict[str, Any]]:
    """A style for each series. A method keeps its own wherever no two series share it."""
    known = len(set(methods)) == len(methods) and set(methods) <= set(METHOD_ORDER)
    places = [METHOD_ORDER.index(str(m)) if known else n for n, m in enumerate(methods)]
    return [
        {
            "color": _COLOURS[place % len(_COLOURS)],
            "marker": _MARKERS[place % len(_MARKERS)],
            "linestyle": (0, _DASHES[place % len(_DASHES)]),
            "linewidth": 0.9,
            "markersize": 3.6,
            "markeredgewidth": 0.8,
            "markerfacecolor": "white",
        }
        for place in places
    ]


def image_format(path: Path) -> str:
    suffix = path.suffix.lower().removeprefix(".")
    if suffix not in _METADATA:
        raise InputError(f"Cannot tell what to draw {path} as. End it in .pdf, .png or .svg.")
    return suffix


def save_figure(figure: Figure, path: str | Path) -> Path:
    """Save a figure at its own size, with embedded fonts (no Type 3) and no timestamp.

    Parameters
    ----------
    figure
        Any matplotlib figure, such as ``plot_sweep(rows).figure``.
    path
        Ends in ``.pdf``, ``.png`` or ``.svg``.
    """
    file, content = Path(path), io.BytesIO()
    suffix = image_format(file)
    with mpl.rc_context(_EMBEDDED_FONTS), _quiet_font_tools():
        figure.savefig(content, format=suffix, dpi=300, metadata=_METADATA[suffix])
    try:
        write_atomically(file, content.getvalue())
    except OSError as error:
        raise InputError(f"Cannot write {file}: {error.strerror}. Name another place.") from None
    return file


def save_both(figure: Figure, stem: Path) -> list[Path]:
    """Save as PDF and PNG."""
    pdf = save_figure(figure, stem.with_name(f"{stem.name}.pdf"))
    figure.set_layout_engine("none")  # laying out is most of the cost, and once is enough
    return [pdf, save_figure(figure, stem.with_name(f"{stem.name}.png"))]


@contextmanager
def _quiet_font_tools() -> Iterator[None]:
    """fontTools logs every table that it subsets, which Hydra's logging would print."""
    logger = logging.getLogger("fontTools")
    level = logger.level
    logger.setLevel(logging.ERROR)
    try:
        yield
    finally:
        logger.setLevel(level)
