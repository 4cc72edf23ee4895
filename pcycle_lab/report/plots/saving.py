"""Figures as files that a journal accepts, and that are the same bytes each time."""

import io
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure

from pcycle_lab.errors import InputError
from pcycle_lab.files.atomic import write_file
from pcycle_lab.report.plots.fonts import cover_texts, quiet_about_fonts

# Without dates and version numbers, drawing the same rows again gives the same bytes.
_METADATA: dict[str, dict[str, Any]] = {
    "pdf": {"CreationDate": None, "Creator": None, "Producer": None},
    "png": {"Software": None},
    "svg": {"Date": None, "Creator": None},
    "eps": {"Creator": "pcycle-lab"},
}
FORMATS = tuple(_METADATA)
USUAL_FORMATS = ("pdf", "png")

# Journals refuse Type 3 fonts, which are matplotlib's default. Type 42 is TrueType.
_FONTS_AS_TEXT: dict[Any, Any] = {
    "pdf.fonttype": 42,
    "ps.fonttype": 42,
    "pdf.use14corefonts": False,  # These two would name the fonts, and embed none.
    "ps.useafm": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "pcycle",
}
# An SVG only names its fonts. Few viewers have STIX, and these have the same widths.
_OUR_FONTS = b"'STIXGeneral', 'DejaVu Sans'"
_VIEWERS_FONTS = b"'STIXGeneral', 'Times New Roman', 'Times', 'Liberation Serif', serif"


def image_format(path: Path) -> str:
    """The format that a file's suffix asks for. Any other suffix is refused."""
    suffix = path.suffix.lower().removeprefix(".")
    if suffix not in FORMATS:
        raise InputError(f"Cannot tell what to draw {path} as. End it in .pdf, .png, .svg or .eps.")
    return suffix


def save_figure(figure: Figure, path: str | Path) -> Path:
    """Save a figure at its own size, with embedded fonts (no Type 3) and no timestamp.

    An SVG keeps its text as text. Names in another script get an installed font that has them.

    Parameters:
        figure: Any matplotlib figure, such as ``plot_sweep(rows).figure``.
        path: Ends in ``.pdf``, ``.png``, ``.svg`` or ``.eps``.
    """
    file = Path(path)
    write_file(file, _rendered(figure, image_format(file)))
    return file


def save_as(figure: Figure, stem: Path, formats: Sequence[str] = USUAL_FORMATS) -> list[Path]:
    """Save a finished figure once in each format, as ``stem`` with that suffix."""
    paths = []
    for suffix in formats:
        paths.append(save_figure(figure, stem.with_name(f"{stem.name}.{suffix}")))
        figure.set_layout_engine("none")  # Laying out is most of the cost, and once is enough.
    return paths


def _rendered(figure: Figure, suffix: str) -> bytes:
    buffer = io.BytesIO()
    with mpl.rc_context(_FONTS_AS_TEXT), quiet_about_fonts():
        cover_texts(figure)
        figure.savefig(buffer, format=suffix, dpi=300, metadata=_METADATA[suffix])
    content = buffer.getvalue()
    if suffix == "svg":
        return content.replace(_OUR_FONTS, _VIEWERS_FONTS)
    if suffix == "eps":  # matplotlib has no option that leaves this date out.
        # Matches b"%%CreationDate: today\n"
        return re.sub(rb"%%CreationDate: .*\n", b"", content, count=1)
    return content
