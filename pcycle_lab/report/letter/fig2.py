"""Fig. 2: redundancy and solve time against the length limit, and claims 1 to 5."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from pcycle_lab.report.analysis import stats
from pcycle_lab.report.analysis.cells import Cell, rival
from pcycle_lab.report.analysis.quantities import ABOVE_OPTIMUM, SPENT
from pcycle_lab.report.document.pages import Pages
from pcycle_lab.report.document.section import Section
from pcycle_lab.report.letter import claim_tables, claims, remarks
from pcycle_lab.report.letter import setting as letter
from pcycle_lab.report.letter.judge import LIMIT
from pcycle_lab.report.letter.results import SOURCE, Results
from pcycle_lab.report.plots.arrangement import arrange
from pcycle_lab.report.plots.figures import write_figures
from pcycle_lab.report.tables import comparisons
from pcycle_lab.report.tables.table import ResultTable
from pcycle_lab.report.text import labels

Captioned = tuple[list[Path], str]
"""A figure's files and its caption."""

_JUDGED_LIMITS = (
    f"The claims are judged from {claims.JUDGED_FROM_KM:,} km on, where COST239 has the letter's "
    "500 cycles to preselect from."
)


def render(pages: Pages, results: Results) -> None:
    """Write ``fig2a``, ``fig2b``, the distance from the optimum, and their tables."""
    cells, times = results.redundancies(), results.times()
    judged = claims.fig2_claims(cells, times, results.published)
    pages.conclude(f"On COST239, {claim_tables.verdicts_text(judged)}.")
    source = [SOURCE] if results.proved else []
    pages.main.say(*source, _JUDGED_LIMITS, *remarks.scope(cells, letter.in_fig2_setting))
    claim_tables.show_claims(pages, judged)
    figures = []
    if cells:
        figures.append(_show_redundancy(pages.main, cells))
    if letter.of_methods(times):
        figures.append(_show_times(pages.main, letter.of_methods(times)))
    if figures:
        pages.front.heading(pages.title)
        pages.front.figures_side_by_side(figures)
        pages.front.say(*source, _JUDGED_LIMITS)
    if letter.of_methods(times, ["colgen"]):
        _show_colgen(pages.main, times)
    remarks.show_other_methods(pages.main, results)


def above_optimum(cells: Sequence[Cell]) -> list[Cell]:
    """The cells of ER, TS and AE, each run with its points above the ILP on the same draw."""
    return [
        stats.with_difference(cell, optimum, "redundancy", ABOVE_OPTIMUM)
        for cell in letter.of_methods(cells, ("er", *letter.PRESELECTION))
        if (optimum := rival(cells, cell, "ilp"))
    ]


def _show_redundancy(section: Section, cells: Sequence[Cell]) -> Captioned:
    main, directed = _by_direction(cells)
    section.heading("Redundancy")
    caption = f"Fig. 2(a). Redundancy. {labels.averaging(main)}"
    figure = _plot(section, main, "redundancy", "fig2a", caption)
    if compared := above_optimum(main):
        caption = "The same runs, as each method's distance from the optimum on the same draw."
        _plot(section, compared, ABOVE_OPTIMUM, "above_optimum", caption)
    if directed:
        caption = "Fig. 2(a) where each direction of a cycle counts as one of those preselected."
        _plot(section, directed, "redundancy", "fig2a_directed", caption)
    table = comparisons.methods_table(cells, "redundancy", [letter.FULL_ILP])
    section.table(table, "redundancy")
    return figure


def _by_direction(cells: Sequence[Cell]) -> tuple[list[Cell], list[Cell]]:
    """The cells of Fig. 2(a), and of its twin for directed cycles if both readings were run."""
    undirected = [cell for cell in cells if not cell["method.directed"]]
    directed = [cell for cell in cells if cell["method.directed"] is not False]
    if all(letter.of_methods(part, letter.PRESELECTION) for part in (undirected, directed)):
        limits = {cell[LIMIT] for cell in directed if cell["method.directed"]}
        return undirected, [cell for cell in directed if cell[LIMIT] in limits]
    return list(cells), []


def _show_times(section: Section, cells: Sequence[Cell]) -> Captioned:
    section.heading("Solve time")
    caption = (
        "Fig. 2(b). Solve time, without routing and listing the cycles. ILP, TS and AE run through "
        f"PuLP. {labels.averaging(cells)}"
    )
    figure = _plot(section, _by_direction(cells)[0], SPENT, "fig2b", caption)
    section.table(comparisons.methods_table(cells, SPENT, [letter.FULL_ILP]), "solve_time")
    return figure


def _show_colgen(section: Section, cells: Sequence[Cell]) -> None:
    section.heading("Beyond the letter: column generation")
    shown = letter.of_methods(cells, ["ilp", "er", "colgen"])
    caption = f"Solve time of column generation. {labels.averaging(shown)}"
    _plot(section, shown, SPENT, "colgen_time", caption)
    section.table(_speed_table(shown), "colgen")


def _speed_table(cells: Sequence[Cell]) -> ResultTable:
    def ilp_time_over_own(cell: Cell) -> stats.Estimate | None:
        ilp = rival(cells, cell, "ilp")
        return stats.ratio(ilp, cell, SPENT) if ilp else None

    speed = comparisons.EstimateColumn(
        "ILP time / colgen time", "ilp_time_ratio", ilp_time_over_own, labels.ratio_text
    )
    return comparisons.results_table(
        "Column generation against the ILP",
        letter.of_methods(cells, ["colgen"]),
        [comparisons.mean_column(SPENT), speed],
        ["The ratio is a geometric mean, paired by seed."],
    )


def _plot(section: Section, cells: Sequence[Cell], y: str, name: str, caption: str) -> Captioned:
    series = ["method"]
    if any(cell["method.directed"] for cell in cells):
        series.append("method.directed")
    arrangement = arrange(cells, LIMIT, series)
    paths = write_figures(cells, arrangement, y, section.folder / name, keep_stem=True)
    section.figure(paths, caption)
    return paths, caption
