"""Any sweep: its main result, its solve time and the summary table."""

from pcycle_lab.report.analysis.quantities import quantity
from pcycle_lab.report.analysis.ranking import main_result
from pcycle_lab.report.document.pages import Pages
from pcycle_lab.report.letter.results import Results
from pcycle_lab.report.plots.arrangement import arrange
from pcycle_lab.report.plots.figures import write_figures
from pcycle_lab.report.tables.summary import summary_table
from pcycle_lab.report.text import estimates
from pcycle_lab.report.text.escaping import for_file_name


def render(pages: Pages, results: Results) -> None:
    """Write what ``pcycle-lab plot`` would make of the rows."""
    cells = results.cells
    arrangement, main = arrange(cells), main_result(cells)
    for column in (main, "solve_s"):
        stem = pages.folder / for_file_name(f"{column}_vs_{arrangement.x}")
        caption = f"{quantity(column).title}. {estimates.averaging(cells)}"
        pages.main.figure(write_figures(cells, arrangement, column, stem), caption)
    pages.main.table(summary_table(cells, main), "summary")
