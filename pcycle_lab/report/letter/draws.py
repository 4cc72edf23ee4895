"""Our single draws beside the cells of the letter's Table II, as a table and as a figure."""

from __future__ import annotations

import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from pcycle_lab.report.analysis import stats
from pcycle_lab.report.analysis.cells import NETWORK_KEY, STAND_INS, Cell, group
from pcycle_lab.report.analysis.sweeps import follows, method_settings, problem_settings, swept
from pcycle_lab.report.letter import proofs
from pcycle_lab.report.letter import setting as letter
from pcycle_lab.report.plots.palette import colour_of, tint
from pcycle_lab.report.plots.saving import save_as, write_file
from pcycle_lab.report.plots.style import (
    FAINT,
    GREY,
    LINE_SPACING,
    PAGE_WIDTH_IN,
    column_figure,
    paper_style,
)
from pcycle_lab.report.tables import comparisons
from pcycle_lab.report.tables.records import Record, denoised, records_csv
from pcycle_lab.report.tables.table import ResultTable
from pcycle_lab.report.text import labels
from pcycle_lab.report.text.escaping import for_matplotlib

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
CITATION = "Letter: Table II of Zhang, Zhong and Mukherjee (2004), on its own networks."

_MOST_ROWS_OF_PANELS, _MOST_NETWORKS_DRAWN = 4, 5
_LETTERS_MARK: dict[str, Any] = {
    "marker": "*",
    "markersize": 6.5,
    "markeredgewidth": 0.5,
    "linestyle": "",
}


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
            ["network", *(name for name in of_network if not follows(cells, name, "network"))],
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

    def table(self) -> ResultTable:
        """For each network our mean with the range of the draws, and the letter's value."""
        header = [*map(labels.heading, self.problem_settings), "Method"]
        names = len(header)
        for name, cells in self.networks.items():
            header += [name, "Letter"] if cells[0][NETWORK_KEY] in STAND_INS else [name]
        rows = group(self.cells, [*self.problem_settings, *self.method_settings]).values()
        return ResultTable(
            "Redundancy (%): our mean and the range of our single draws, beside the letter's.",
            header,
            [self._row(cells) for cells in rows],
            names,
            self._notes(),
            self._records(),
        )

    def write_figure(self, stem: Path) -> list[Path]:
        """Draw a panel for each problem and network. A grid too large to read gives no figure."""
        problems = list(group(self.cells, self.problem_settings).values())
        if len(problems) > _MOST_ROWS_OF_PANELS or len(self.networks) > _MOST_NETWORKS_DRAWN:
            return []
        with paper_style(self.networks):
            figure = column_figure(0.5 + 1.45 * len(problems), PAGE_WIDTH_IN)
            panels = figure.subplots(len(problems), len(self.networks), sharey="row", squeeze=False)
            for row, problem in zip(panels, problems, strict=True):
                for ax, (name, network) in zip(row, self.networks.items(), strict=True):
                    self._draw_panel(ax, [cell for cell in problem if cell in network])
                    if problem is problems[0]:
                        ax.set_title(for_matplotlib(textwrap.fill(name, 44)))
                which = labels.describe(problem[0].pick(self.problem_settings))
                label = for_matplotlib(f"Redundancy (%),\n{textwrap.fill(which, 24)}")
                row[0].set_ylabel(label, linespacing=LINE_SPACING)
            figure.legend(handles=self._legend(), loc="outside lower center", ncols=4)
            paths = save_as(figure, stem)
        write_file(stem.with_suffix(".csv"), records_csv(self._points()))
        return [*paths, stem.with_suffix(".csv")]

    def _draws_of(self, cell: Cell) -> Draws:
        return next(draws for draws in self.all if draws.cell is cell)

    def _row(self, cells: Sequence[Cell]) -> list[str]:
        row = [labels.value_text(name, cells[0][name]) for name in self.problem_settings]
        row.append(labels.describe(cells[0].pick(self.method_settings)))
        for network in self.networks.values():
            draws = next((self._draws_of(cell) for cell in cells if cell in network), None)
            row.append(mean_and_range(draws.cell) if draws else "not run")
            if network[0][NETWORK_KEY] in STAND_INS:
                row.append(_letters_entry(draws))
        return row

    def _notes(self) -> list[str]:
        cells = self.cells
        notes = [
            f"Ours: {labels.seeds_text(cells)}.",
            labels.sentence(labels.context(cells, unsaid=letter.READING_SETTINGS)),
            *(f"TS and AE preselect {reading}." for reading in letter.readings_in(cells)),
        ]
        if any(draws.place for draws in self.all):
            notes.append(f"{CITATION} Each value is inside, below or above our range.")
        notes += labels.mark_notes(draws.mean for draws in self.all)
        notes += [f"{n.symbol} {n.text}" for n in FOOTNOTES if any(map(n.applies, cells))]
        return list(filter(None, notes))

    def _records(self) -> list[Record]:
        means = comparisons.mean_records(self.cells, "redundancy")
        return [
            means[draws.cell]
            | {
                "redundancy_pct_min": denoised(min(draws.values, default=np.nan)),
                "redundancy_pct_max": denoised(max(draws.values, default=np.nan)),
                "proved": sum(map(proofs.is_least, draws.cell.runs.values())),
                "published_redundancy_pct": draws.published,
                "published_is": draws.place,
                "calibrated": draws.is_calibrated,
            }
            for draws in self.all
        ]

    def _points(self) -> list[Record]:
        """Exactly what the figure plots."""
        settings = [*self.network_settings, *self.problem_settings, *self.method_settings]
        return [
            draws.cell.pick(settings)
            | {
                "seed": seed,
                "redundancy_pct": denoised(value),
                "mean_redundancy_pct": denoised(draws.mean.mean),
                "published_redundancy_pct": draws.published,
                "calibrated": draws.is_calibrated,
            }
            for draws in self.all
            for seed, value in stats.values_of(draws.cell, "redundancy").items()
        ]

    def _draw_panel(self, ax: Axes, cells: Sequence[Cell]) -> None:
        names = []
        for place, cell in enumerate(cells):
            draws = self._draws_of(cell)
            _draw_cell(ax, place, draws)
            name = labels.describe(cell.pick(self.method_settings)).replace(", ", "\n")
            name += labels.TIMED_OUT if draws.mean.timed_out else ""
            names.append(f"{name}\n(calibrated)" if draws.is_calibrated else name)
        ax.set_xticks(range(len(cells)), list(map(for_matplotlib, names)), linespacing=LINE_SPACING)
        ax.set_xlim(-0.5, max(len(cells), 1) - 0.5)
        ax.tick_params(axis="x", length=0)
        ax.grid(axis="y", color=FAINT, linewidth=0.4)
        ax.set_axisbelow(True)

    def _legend(self) -> list[Artist]:
        entries: list[Artist] = [
            Line2D([], [], color=GREY, marker=".", markersize=3, linestyle="", label="one draw"),
            Patch(color=tint(GREY, 0.2), linewidth=0, label="range of our draws"),
            Line2D([], [], color=GREY, linewidth=1, label="our mean"),
        ]
        if any(draws.published is not None for draws in self.all):
            entries.append(Line2D([], [], color="black", label="the letter", **_LETTERS_MARK))
        return entries


def published_for(cell: Cell, published: PublishedTable) -> float | None:
    """The letter's value for a cell, which it has only in its own setting."""
    if not letter.in_table2_setting(cell):
        return None
    return published.get(cell["traffic"], {}).get(cell[NETWORK_KEY], {}).get(cell["method"])


def mean_and_range(cell: Cell) -> str:
    """Such as "60.1* (55.0–66.2)": the mean redundancy with its marks, and the extreme draws."""
    values, mean = stats.values_of(cell, "redundancy").values(), stats.mean(cell, "redundancy")
    # With one value behind it, an estimate is written without its interval.
    marked = labels.estimate_text(replace(mean, used=1, asked=1, clipped=False), 1)
    text = marked + "".join(note.symbol for note in FOOTNOTES if note.applies(cell))
    if len(values) > 1:
        text += f" ({min(values):.1f}–{max(values):.1f})"
    return text if mean.complete else f"{text} ({mean.used} of {mean.asked})"


def _letters_entry(draws: Draws | None) -> str:
    if draws is None or draws.published is None:
        return labels.NOTHING
    return f"{draws.published:.1f} {draws.place or ''}".strip()


def _draw_cell(ax: Axes, place: int, draws: Draws) -> None:
    """Our draws to the left of ``place``, and the letter's value to the right."""
    colour, values = colour_of("method", draws.cell["method"]), draws.values
    left, right = place - 0.3, place + 0.1
    if values:
        ax.fill_between([left, right], min(values), max(values), color=tint(colour, 0.2), lw=0)
        across = np.linspace(left, right, len(values) + 2)[1:-1]
        ax.plot(across, values, ".", color=colour, markersize=2.2)
        ax.plot([left, right], [draws.mean.mean] * 2, color=colour, linewidth=1)
    if draws.published is not None:
        ax.plot([place + 0.22], [draws.published], color="black", **_LETTERS_MARK)
