"""Whether Table II's claims survive on random networks of its sizes, sparse or dense."""

from collections.abc import Sequence
from dataclasses import replace

from pcycle_lab.report.analysis.cells import Cell, extended, group
from pcycle_lab.report.analysis.quantities import ABOVE_OPTIMUM, DEGREE
from pcycle_lab.report.document.pages import Pages
from pcycle_lab.report.document.section import Section
from pcycle_lab.report.letter import claim_tables, claims, remarks
from pcycle_lab.report.letter import setting as letter
from pcycle_lab.report.letter.fig2 import above_optimum
from pcycle_lab.report.letter.results import SOURCE, Results
from pcycle_lab.report.plots.arrangement import arrange
from pcycle_lab.report.plots.figures import write_figures
from pcycle_lab.report.tables import comparisons
from pcycle_lab.report.text import estimates, labels

_SIZE = ("network.nodes", "network.spans")


def render(pages: Pages, results: Results) -> None:
    """Put claims 6 to 8 to each size of network, and plot each method against the density."""
    cells = results.redundancies()
    networks = {
        _name(same[0]): same[0].pick(["network", *_SIZE])
        for same in group(cells, ["network", *_SIZE]).values()
    }
    judged = claims.table2_claims(cells, networks, results.published)
    pages.conclude(f"Over all these networks, {claim_tables.verdicts_text(judged)}.")
    pages.main.say(
        "The letter's Net2, Net3 and Net4 are unknown, so Table II's claims are put to other "
        "networks, by the same rules. A claim that does not depend on the network holds on all.",
        SOURCE if results.proved else "",
        *remarks.scope(cells, letter.in_table2_setting),
    )
    claim_tables.show_claims(pages, judged)
    if cells:
        pages.main.heading("Redundancy against density")
        _plot(pages.main, [_with_degree(cell) for cell in above_optimum(cells)])
        table = comparisons.methods_table(cells, "redundancy", [letter.FULL_ILP])
        pages.main.table(table, "density")
    remarks.show_other_methods(pages.main, results)


def _plot(section: Section, cells: Sequence[Cell]) -> None:
    if not cells:
        return
    if all(map(_degree, cells)):
        arrangement = replace(arrange(cells, "network.spans"), x=DEGREE)
    else:
        arrangement = arrange(cells)
    paths = write_figures(cells, arrangement, ABOVE_OPTIMUM, section.folder / "above_optimum")
    caption = f"Redundancy above the optimum on the same draw. {estimates.averaging(cells)}"
    section.figure(paths, caption)


def _with_degree(cell: Cell) -> Cell:
    return extended(cell, lambda run: {DEGREE: _degree(cell)})


def _degree(cell: Cell) -> float | None:
    nodes, spans = cell.key(_SIZE)
    return 2 * spans / nodes if nodes and spans else None


def _name(cell: Cell) -> str:
    if degree := _degree(cell):
        return f"{labels.describe(cell.pick(_SIZE))} (degree {degree:.1f})"
    return str(cell["network"])
