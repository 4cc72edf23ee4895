"""The name and style of the series that each cell belongs to."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from pcycle_lab.report.analysis.cells import LIMITS, Cell, group
from pcycle_lab.report.analysis.sweeps import contender, varies
from pcycle_lab.report.plots.arrangement import STYLED, Arrangement
from pcycle_lab.report.plots.palette import SeriesStyle, style_of
from pcycle_lab.report.plots.style import GREY
from pcycle_lab.report.text import labels
from pcycle_lab.report.text.labels import Renames


@dataclass(frozen=True, eq=False)
class Series:
    """One entry of a legend. Its cells differ in style only where methods are on the x-axis."""

    name: str
    styles: dict[Cell, SeriesStyle]

    @property
    def style(self) -> SeriesStyle:
        """What the cells share, which is their variant at the least."""
        first, *others = dict.fromkeys(self.styles.values())
        return SeriesStyle(GREY, "o", first.variant) if others else first

    def among(self, cells: Sequence[Cell]) -> list[Cell]:
        """Those of ``cells`` that belong to this series."""
        return [cell for cell in cells if cell in self.styles]


def series_of(cells: Sequence[Cell], arrangement: Arrangement, renames: Renames) -> list[Series]:
    """The method or scheme gives colour and marker, and the series' other settings the variant."""
    styled = _styled_setting(cells, arrangement)
    others = [name for name in arrangement.series if name != styled]
    styles = {}
    for (value,), same in group(cells, [styled]).items():
        variants = list(group(_with_like_settings(cells, same, others), others))
        for cell in same:
            variant = variants.index(cell.key(others))
            styles[cell] = replace(style_of(styled, value), variant=variant)
    return [
        Series(
            labels.describe(members[0].pick(arrangement.series), renames) or "not set",
            {cell: styles[cell] for cell in members},
        )
        for members in group(cells, arrangement.series).values()
    ]


def _styled_setting(cells: Sequence[Cell], arrangement: Arrangement) -> str:
    named = [name for name in (*arrangement.series, *arrangement.along) if name in STYLED]
    return next(iter([*(name for name in named if varies(cells, name)), *named]), contender(cells))


def _with_like_settings(
    cells: Sequence[Cell], own: Sequence[Cell], settings: Sequence[str]
) -> list[Cell]:
    """The cells in which the same ``settings`` have a meaning as in some of ``own``.

    Variants are numbered among these. So dashes mean the same for all methods that share an
    option, and a method without it has a solid line.
    """

    def meant(cell: Cell) -> tuple[bool, ...]:
        return tuple(cell[name] is not None or name in LIMITS for name in settings)

    patterns = set(map(meant, own))
    return [cell for cell in cells if meant(cell) in patterns]
