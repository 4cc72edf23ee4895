"""Our single draws beside the cells of the letter's Table II."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from pcycle_lab.report.analysis import stats
from pcycle_lab.report.analysis.cells import NETWORK_KEY, Cell, group
from pcycle_lab.report.analysis.sweeps import (
    method_settings,
    problem_settings,
    swept,
    without_network_details,
)
from pcycle_lab.report.letter import setting as letter
from pcycle_lab.report.tables import comparisons
from pcycle_lab.report.text import labels

PublishedTable = Mapping[str, Mapping[str, Mapping[str, float]]]
"""The letter's redundancies in %, by pattern, network and method."""

CALIBRATED = comparisons.Footnote(
    "*",
    "Calibrated: the span count was chosen to bring this mean nearest the letter's, so the cell "
    "tests nothing.",
    lambda cell: (
        cell.key(["network.source", "traffic", "method"]) == ("even", "distributed", "ilp")
    ),
)
FOOTNOTES = (letter.FULL_ILP, CALIBRATED)
CITATION = "Table II of Zhang, Zhong and Mukherjee (2004), on its own networks."


@dataclass(frozen=True)
class Draws:
    """One cell's redundancy on each seed, and the letter's value if it has one for that cell."""

    cell: Cell
    published: float | None

    @property
    def values(self) -> list[float]:
        """The redundancy in % of each seed that gave a design."""
        return list(stats.values_of(self.cell, "redundancy").values())

    @property
    def mean(self) -> stats.Estimate:
        """The mean over those seeds."""
        return stats.mean(self.cell, "redundancy")

    @property
    def is_calibrated(self) -> bool:
        """Whether the stand-in's span count was fitted to this very cell."""
        return CALIBRATED.applies(self.cell)

    @property
    def place(self) -> str | None:
        """Whether the letter's value is ``below``, ``inside`` or ``above`` the range of ours.

        The letter rounds to one decimal, and so does this.
        """
        if self.published is None or not self.values:
            return None
        if self.published < round(min(self.values), 1):
            return "below"
        return "above" if self.published > round(max(self.values), 1) else "inside"


@dataclass(frozen=True)
class DrawsGrid:
    """The letter's shape: a row for each pattern and method, and a column for each network.

    Any other setting that was swept adds rows, so that each place holds one cell.
    """

    all: Sequence[Draws]
    network_settings: Sequence[str]
    problem_settings: Sequence[str]
    method_settings: Sequence[str]

    @classmethod
    def of(cls, cells: Sequence[Cell], published: PublishedTable) -> DrawsGrid:
        """Arrange cells. Only those in the letter's setting get its value beside them."""
        of_network = [name for name in swept(cells) if name.startswith("network.")]
        others = [name for name in problem_settings(cells) if name not in ("network", *of_network)]
        return cls(
            [Draws(cell, published_for(cell, published)) for cell in cells],
            ["network", *without_network_details(cells, of_network)],
            list(dict.fromkeys(["traffic", *others])),
            method_settings(cells),
        )

    @property
    def cells(self) -> list[Cell]:
        """The cells, in reading order."""
        return [draws.cell for draws in self.all]

    @property
    def networks(self) -> dict[str, list[Cell]]:
        """The cells of each column, by its network's name."""
        columns = group(self.cells, self.network_settings).values()
        return {labels.describe(same[0].pick(self.network_settings)): same for same in columns}

    def draws_of(self, cell: Cell) -> Draws:
        """The draws of one of the cells."""
        return next(draws for draws in self.all if draws.cell is cell)


def published_for(cell: Cell, published: PublishedTable) -> float | None:
    """The letter's value for a cell, which it has only in its own setting, however read."""
    if not letter.in_table2_setting(letter.as_first_reading(cell)):
        return None
    return published.get(cell["traffic"], {}).get(cell[NETWORK_KEY], {}).get(cell["method"])
