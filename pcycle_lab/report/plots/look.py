"""What a user may choose about a figure, beyond what it shows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from pcycle_lab.errors import InputError
from pcycle_lab.report.analysis.cells import Cell
from pcycle_lab.report.plots.saving import FORMATS, USUAL_FORMATS
from pcycle_lab.report.plots.style import COLUMN_WIDTH_IN, PAGE_WIDTH_IN
from pcycle_lab.report.selection import parted
from pcycle_lab.report.text import labels
from pcycle_lab.report.text.labels import Renames

_NAMED_WIDTHS = {"column": COLUMN_WIDTH_IN, "page": PAGE_WIDTH_IN}
_NARROWEST_IN, _WIDEST_IN = 1.5, 30


@dataclass(frozen=True)
class Look:
    """A figure's width, words and file formats. A text of None is ours, and "" is none at all.

    ``stat`` summarises the seeds. The time limit is drawn if a run reached it, or ``with_limit``.
    ``notes`` stand under the figure, beside the chart's own.
    """

    width_in: float = COLUMN_WIDTH_IN
    xlabel: str | None = None
    ylabel: str | None = None
    title: str | None = None
    renames: Renames = field(default_factory=dict)
    formats: tuple[str, ...] = USUAL_FORMATS
    stat: str = "mean"
    with_limit: bool = False
    notes: tuple[str, ...] = ()

    def suited_to(self, cells: Sequence[Cell]) -> Look:
        """The same, with the words that these cells call for wherever the user gave none."""
        return replace(self, renames=labels.suited_words(cells, self.renames))


def width_in_inches(width: str | float) -> float:
    """``column``, ``page`` or a number of inches, as inches."""
    if width in _NAMED_WIDTHS:
        return _NAMED_WIDTHS[str(width)]
    try:
        inches = float(str(width).removesuffix("in"))
    except ValueError:
        inches = 0.0
    if not _NARROWEST_IN <= inches <= _WIDEST_IN:
        raise InputError(
            f"The width cannot be {width!r}. Give column, page, or inches from {_NARROWEST_IN} "
            f"to {_WIDEST_IN}."
        )
    return inches


def formats_named(names: str | Sequence[str]) -> tuple[str, ...]:
    """File formats from a list, or from a text with commas."""
    formats = tuple(dict.fromkeys(name.lower().removeprefix(".") for name in parted(names)))
    for name in formats or [""]:
        if name not in FORMATS:
            raise InputError(f"There is no format {name!r}. Name any of {', '.join(FORMATS)}.")
    return formats
