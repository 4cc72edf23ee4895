"""Our single draws beside the cells of the letter's Table II, as a figure."""

import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from pcycle_lab.files.atomic import write_file
from pcycle_lab.report.analysis import stats
from pcycle_lab.report.analysis.cells import Cell, group
from pcycle_lab.report.letter.draws import Draws, DrawsGrid
from pcycle_lab.report.plots.palette import colour_of, tint
from pcycle_lab.report.plots.saving import save_as
from pcycle_lab.report.plots.style import (
    FAINT,
    GREY,
    LINE_SPACING,
    PAGE_WIDTH_IN,
    column_figure,
    paper_style,
)
from pcycle_lab.report.tables.records import Record, denoised, records_csv
from pcycle_lab.report.text import estimates, labels
from pcycle_lab.report.text.escaping import for_matplotlib

_MOST_ROWS_OF_PANELS, _MOST_NETWORKS_DRAWN = 4, 5
_LETTERS_MARK: dict[str, Any] = {
    "marker": "*",
    "markersize": 6.5,
    "markeredgewidth": 0.5,
    "linestyle": "",
}


def write_figure(grid: DrawsGrid, stem: Path) -> list[Path]:
    """Draw a panel for each problem and network. A grid too large to read gives no figure."""
    problems = list(group(grid.cells, grid.problem_settings).values())
    if len(problems) > _MOST_ROWS_OF_PANELS or len(grid.networks) > _MOST_NETWORKS_DRAWN:
        return []
    with paper_style(grid.networks):
        figure = column_figure(0.5 + 1.45 * len(problems), PAGE_WIDTH_IN)
        panels = figure.subplots(len(problems), len(grid.networks), sharey="row", squeeze=False)
        for row, problem in zip(panels, problems, strict=True):
            for ax, (name, network) in zip(row, grid.networks.items(), strict=True):
                _draw_panel(grid, ax, [cell for cell in problem if cell in network])
                if problem is problems[0]:
                    ax.set_title(for_matplotlib(textwrap.fill(name, 44)))
            which = labels.describe(problem[0].pick(grid.problem_settings))
            label = for_matplotlib(f"Redundancy (%),\n{textwrap.fill(which, 24)}")
            row[0].set_ylabel(label, linespacing=LINE_SPACING)
        figure.legend(handles=_legend(grid), loc="outside lower center", ncols=4)
        paths = save_as(figure, stem)
    write_file(stem.with_suffix(".csv"), records_csv(_points(grid)))
    return [*paths, stem.with_suffix(".csv")]


def _points(grid: DrawsGrid) -> list[Record]:
    """Exactly what the figure plots."""
    settings = [*grid.network_settings, *grid.problem_settings, *grid.method_settings]
    return [
        draws.cell.pick(settings)
        | {
            "seed": seed,
            "redundancy_pct": denoised(value),
            "mean_redundancy_pct": denoised(draws.mean.value),
            "published_redundancy_pct": draws.published,
            "calibrated": draws.is_calibrated,
        }
        for draws in grid.all
        for seed, value in stats.values_of(draws.cell, "redundancy").items()
    ]


def _draw_panel(grid: DrawsGrid, ax: Axes, cells: Sequence[Cell]) -> None:
    names = []
    for place, cell in enumerate(cells):
        draws = grid.draws_of(cell)
        _draw_cell(ax, place, draws)
        name = labels.describe(cell.pick(grid.method_settings)).replace(", ", "\n")
        name += estimates.TIMED_OUT if draws.mean.timed_out else ""
        names.append(f"{name}\n(calibrated)" if draws.is_calibrated else name)
    ax.set_xticks(range(len(cells)), list(map(for_matplotlib, names)), linespacing=LINE_SPACING)
    ax.set_xlim(-0.5, max(len(cells), 1) - 0.5)
    ax.tick_params(axis="x", length=0)
    ax.grid(axis="y", color=FAINT, linewidth=0.4)
    ax.set_axisbelow(True)


def _legend(grid: DrawsGrid) -> list[Artist]:
    entries: list[Artist] = [
        Line2D([], [], color=GREY, marker=".", markersize=3, linestyle="", label="one draw"),
        Patch(color=tint(GREY, 0.2), linewidth=0, label="range of our draws"),
        Line2D([], [], color=GREY, linewidth=1, label="our mean"),
    ]
    if any(draws.published is not None for draws in grid.all):
        entries.append(Line2D([], [], color="black", label="the letter", **_LETTERS_MARK))
    return entries


def _draw_cell(ax: Axes, place: int, draws: Draws) -> None:
    """Our draws to the left of ``place``, and the letter's value to the right."""
    colour, values = colour_of("method", draws.cell["method"]), draws.values
    left, right = place - 0.3, place + 0.1
    if values:
        ax.fill_between([left, right], min(values), max(values), color=tint(colour, 0.2), lw=0)
        across = np.linspace(left, right, len(values) + 2)[1:-1]
        ax.plot(across, values, ".", color=colour, markersize=2.2)
        ax.plot([left, right], [draws.mean.value] * 2, color=colour, linewidth=1)
    if draws.published is not None:
        ax.plot([place + 0.22], [draws.published], color="black", **_LETTERS_MARK)
