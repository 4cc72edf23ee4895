"""Legends and notes, where they cover no data and never run off the page."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend

from pcycle_lab.report.plots.style import LINE_SPACING, SMALL_PT, characters_in, wrapped

Handle = Artist | tuple[Artist, ...]
"""The sample in a legend. Several artists are drawn on top of each other."""

_HANDLE_IN, _MARGIN_IN = 0.6, 0.03
_LEGEND_ROOM, _LARGEST_SHARE = 1.25, 0.6  # A later layout may yet shrink the axes.
_SMALL_TO_USUAL = 1.3  # How many more characters of a note fit in a line.


class Entry(NamedTuple):
    """A sample and its plain text."""

    handle: Handle
    name: str


def add_footer(
    figure: Figure, series: Sequence[Entry], marks: Sequence[Entry], notes: Sequence[str]
) -> None:
    """Put the series, the marks and the notes under the panels. The figure grows to hold them."""
    width_in, height_in = figure.get_size_inches()
    top_in = _MARGIN_IN
    if notes:
        text = _note_text(notes, width_in - 2 * _MARGIN_IN)
        look: dict[str, Any] = {"fontsize": SMALL_PT, "va": "bottom", "linespacing": LINE_SPACING}
        note = figure.text(_MARGIN_IN, top_in, text, transform=figure.dpi_scale_trans, **look)
        top_in += _height_in(figure, note) + _MARGIN_IN
    if marks:
        small = {"fontsize": SMALL_PT + 0.5, "handlelength": 1.0, "handletextpad": 0.4}
        top_in += _height_in(figure, _fitted_legend(figure, marks, top_in, small))
    if series:
        top_in += _height_in(figure, _fitted_legend(figure, series, top_in, {}))
    figure.set_figheight(height_in + top_in)
    share = top_in / (height_in + top_in)
    figure.set_layout_engine("constrained", rect=(0, share, 1, 1 - share))


def add_legend_above_data(ax: Axes, entries: Sequence[Entry], reserved_pt: float = 0) -> None:
    """For axes that are the user's to arrange: a legend inside, with the data moved under it.

    ``reserved_pt`` of the height will yet be taken at the bottom. A legend that would leave too
    little for the data stands to the right of the axes.
    """
    if not entries:
        return
    width_in = ax.bbox.width / ax.figure.dpi
    handles, names = [entry.handle for entry in entries], _names(entries, width_in + _HANDLE_IN / 2)
    make = partial(ax.legend, handles, names, borderaxespad=0.2, columnspacing=1.0)
    legend = _with_fewest_rows(partial(make, loc="upper center"), len(entries), ax.bbox.width)
    free = ax.bbox.height - reserved_pt * ax.figure.dpi / 72
    share = _LEGEND_ROOM * legend.get_window_extent().height / max(free, 1)
    if share > _LARGEST_SHARE:
        make(loc="upper left", bbox_to_anchor=(1, 1))
        return
    scale = ax.yaxis.get_transform()
    low, high = scale.transform(ax.get_ylim())
    bottom, top = scale.inverted().transform([low, low + (high - low) / (1 - share)])
    ax.update_datalim([(1, top)], updatex=False)  # Axes that share this scale must keep the room.
    ax.set_ylim(bottom, top, auto=None)


def add_notes_under(ax: Axes, notes: Sequence[str], width_in: float) -> None:
    """Write the notes beneath the label of a user's axes."""
    if notes:
        under_label = ("axes fraction", ax.xaxis.label)
        look: dict[str, Any] = {"fontsize": SMALL_PT, "va": "top", "linespacing": LINE_SPACING}
        text = _note_text(notes, width_in - _HANDLE_IN)
        ax.annotate(text, (0, 0), (0, -3), under_label, textcoords="offset points", **look)


def _note_text(notes: Sequence[str], width_in: float) -> str:
    return wrapped(" ".join(notes), characters_in(_SMALL_TO_USUAL * width_in))


def _height_in(figure: Figure, artist: Artist) -> float:
    return artist.get_window_extent().height / figure.dpi


def _fitted_legend(
    figure: Figure, entries: Sequence[Entry], bottom_in: float, look: dict[str, Any]
) -> Legend:
    """The legend with the fewest rows that the figure's width allows."""
    width_in = figure.get_figwidth()
    handles: list[Any] = [entry.handle for entry in entries]
    make = partial(
        figure.legend,
        handles,
        _names(entries, width_in),
        loc="lower center",
        bbox_to_anchor=(width_in / 2, bottom_in),
        bbox_transform=figure.dpi_scale_trans,
        borderaxespad=0,
        borderpad=0.2,
        **look,
    )
    return _with_fewest_rows(make, len(entries), figure.bbox.width)


def _names(entries: Sequence[Entry], width_in: float) -> list[str]:
    return [wrapped(entry.name, max(characters_in(width_in - _HANDLE_IN), 8)) for entry in entries]


def _with_fewest_rows(make: Callable[..., Legend], entries: int, width_px: float) -> Legend:
    for columns in sorted({math.ceil(entries / rows) for rows in range(1, entries + 1)})[::-1]:
        legend = make(ncols=columns)
        if columns == 1 or legend.get_window_extent().width <= width_px:
            break
        legend.remove()
    return legend
