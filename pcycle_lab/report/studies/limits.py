"""The letter's four methods against the length limit, a panel for each network and pattern."""

from dataclasses import replace

from pcycle_lab.report.analysis.cells import all_runs
from pcycle_lab.report.analysis.sweeps import without_network_details
from pcycle_lab.report.document.pages import Pages
from pcycle_lab.report.letter import remarks
from pcycle_lab.report.letter import setting as letter
from pcycle_lab.report.letter.judge import LIMIT
from pcycle_lab.report.letter.results import Results
from pcycle_lab.report.letter.single_draws import write_draws
from pcycle_lab.report.plots.arrangement import arrange
from pcycle_lab.report.plots.figures import write_figures
from pcycle_lab.report.plots.look import Look
from pcycle_lab.report.plots.style import PAGE_WIDTH_IN
from pcycle_lab.report.tables import comparisons
from pcycle_lab.report.text import estimates

_NETWORKS_BY_PATTERNS = (4, 2)


def render(pages: Pages, results: Results) -> None:
    """Write the figure ``limits`` and the table ``redundancy``."""
    cells = results.redundancies()
    if cells:
        by_colgen = any(run["method"] == "colgen" for run in all_runs(cells))
        arrangement = arrange(cells, LIMIT)
        panels = tuple(without_network_details(cells, arrangement.panels))
        paths = write_figures(
            cells,
            replace(arrangement, panels=panels),
            "redundancy",
            pages.folder / "limits",
            keep_stem=True,
            look=Look(PAGE_WIDTH_IN, title=""),
            grid=_NETWORKS_BY_PATTERNS,
        )
        caption = comparisons.titled("Redundancy against the cycle length limit", cells)
        pages.main.figure(paths, f"{caption} {estimates.averaging(cells)}")
        pages.main.say(
            "The curve named ILP comes from column generation (colgen)." if by_colgen else ""
        )
        table = comparisons.methods_table(cells, "redundancy", [letter.FULL_ILP])
        pages.main.table(table, "redundancy")
        write_draws(pages.main, cells)
    remarks.show_other_methods(pages.main, results)
