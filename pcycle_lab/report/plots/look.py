"""What a user may choose about a figure, beyond what it shows."""

from __future__ import annotations

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from pcycle_lab.errors import InputError, did_you_mean
from pcycle_lab.report.analysis.cells import Cell
from pcycle_lab.report.analysis.quantities import quantity
from pcycle_lab.report.plots.arrangement import Arrangement
from pcycle_lab.report.plots.saving import FORMATS, USUAL_FORMATS
from pcycle_lab.report.plots.selection import parted
from pcycle_lab.report.plots.style import COLUMN_WIDTH_IN, PAGE_WIDTH_IN
from pcycle_lab.report.text import labels
from pcycle_lab.report.text.labels import Renames

_log = logging.getLogger(__name__)

_NAMED_WIDTHS = {"column": COLUMN_WIDTH_IN, "page": PAGE_WIDTH_IN}
_NARROWEST_IN, _WIDEST_IN = 1.5, 30


@dataclass(frozen=True)
class Look:
    """A figure's width, words and file formats. A text of None is ours, and "" is none at all."""

    width_in: float = COLUMN_WIDTH_IN
    xlabel: str | None = None
    ylabel: str | None = None
    title: str | None = None
    renames: Renames = field(default_factory=dict)
    formats: tuple[str, ...] = USUAL_FORMATS

    def suited_to(self, cells: Sequence[Cell]) -> Look:
        """The same, with the words that these cells call for wherever the user gave none."""
        return replace(self, renames=labels.with_limit_words(cells, self.renames))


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


def warn_of_idle_labels(
    look: Look, cells: Sequence[Cell], arrangements: Mapping[str, Arrangement]
) -> None:
    """Say which of the user's labels rename nothing in the figures of these results.

    That is no error, since one list of labels may serve many sweeps.
    """
    if not look.renames:
        return
    known = set()
    for setting, value in {pair for cell in cells for pair in cell.settings.items()}:
        known |= {setting, labels.heading(setting), labels.describe({setting: value})}
        known.update(labels.spellings(setting, value))
    for y, arrangement in arrangements.items():
        known |= {y, quantity(y).label, arrangement.x, quantity(arrangement.x).label}
        for names in (arrangement.series, arrangement.along):
            known.update(labels.describe(cell.pick(names)) for cell in cells)
    for old in look.renames:
        if old not in known:
            _log.warning("Nothing here is called %r to relabel.%s", old, did_you_mean(old, known))
