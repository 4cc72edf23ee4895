"""Any sweep: its main result, a design's solve time and the summary table."""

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
    for column in (main, *cells[0].kind.headline[1:]):
        stem = pages.folder / for_file_name(f"{column}_vs_{arrangement.x}")
        caption = f"{cells[0].quantity(column).title}. {estimates.averaging(cells, column=column)}"
        pages.main.figure(write_figures(cells, arrangement, column, stem), caption)
    pages.main.table(summary_table(cells, main), "summary")
