"""The span count of each of Table II's ensembles, by one rule.

Of the counts that were run, take the one whose mean optimum under distributed traffic is nearest
the published one. A tie goes to the fewer spans.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from pcycle_lab.networks.ensembles import ENSEMBLES
from pcycle_lab.report.analysis import stats
from pcycle_lab.report.analysis.bounds import most_points_above_optimum
from pcycle_lab.report.analysis.cells import Cell, select
from pcycle_lab.report.document.pages import Pages
from pcycle_lab.report.letter import setting as letter
from pcycle_lab.report.letter.draws import CITATION
from pcycle_lab.report.letter.results import Results
from pcycle_lab.report.tables import comparisons
from pcycle_lab.report.tables.summary import summary_table
from pcycle_lab.report.tables.table import ResultTable
from pcycle_lab.report.text import estimates

_SPANS = "network.spans"


@dataclass(frozen=True)
class Calibration:
    """One ensemble's optima at each span count that was tried, and the letter's optimum."""

    name: str
    cells: Sequence[Cell]
    published: float

    def miss(self, cell: Cell) -> float:
        """The points by which the cell's mean lies above the published optimum."""
        return stats.mean(cell, "redundancy").value - self.published

    @property
    def spans(self) -> int:
        """The count that the rule takes."""
        return int(min(self.cells, key=lambda cell: (abs(self.miss(cell)), cell[_SPANS]))[_SPANS])

    @property
    def is_sure(self) -> bool:
        """Whether the count stands wherever the optima lie between their bounds and our costs."""
        misses = {cell[_SPANS]: self._possible_misses(cell) for cell in self.cells}
        _, farthest = misses.pop(self.spans)
        return all(farthest <= nearest for nearest, _ in misses.values())

    def _possible_misses(self, cell: Cell) -> tuple[float, float]:
        """The least and the most by which the mean of the true optima can miss the published."""
        high = self.miss(cell)
        low = high - fmean(map(most_points_above_optimum, cell.runs.values()))
        return max(low, -high, 0), max(high, -low)


def render(pages: Pages, results: Results) -> None:
    """Write ``calibration``, and say whether the package's ensembles have the counts found."""
    found = calibrations(results)
    pages.main.say(
        "The letter gives only the node counts of Net2, Net3 and Net4. Each ensemble takes the "
        "span count whose mean optimum under distributed traffic is nearest the published one. "
        "That one cell of Table II then tests nothing. These seeds are not Table II's. A run may "
        "stop at a small proved gap, and the finding says so if that could change a count."
    )
    if not found:
        pages.conclude("Nothing can be calibrated: it takes one optimum for each span count.")
        pages.main.table(summary_table(results.cells, "redundancy"), "summary")
        return
    pages.conclude(*map(_outcome, found))
    pages.main.table(_table(found), "calibration")


def calibrations(results: Results) -> list[Calibration]:
    """The calibration of each ensemble for which the rule's runs are there."""
    optima = letter.published_value(results.published, "redundancy")["distributed"]
    wanted = {"network.shape": "even", "traffic": "distributed", "method": "ilp"}
    usable = [
        cell
        for cell in select(results.redundancies(), wanted)
        if letter.in_table2_setting(cell) and stats.mean(cell, "redundancy").complete
    ]
    found = []
    for name, nodes in letter.published_value(results.published, "nodes").items():
        cells = select(usable, {"network.nodes": nodes})
        if cells and len({cell[_SPANS] for cell in cells}) == len(cells):
            found.append(Calibration(name, cells, optima[name]["ilp"]))
    return found


def _outcome(calibration: Calibration) -> str:
    tried, spans = [cell[_SPANS] for cell in calibration.cells], calibration.spans
    text = f"{calibration.name.capitalize()} takes {spans} spans"
    if spans in (min(tried), max(tried)):
        text += ", at an end of the counts tried"
    if not calibration.is_sure:
        text += ", though the remaining gaps leave room for another count"
    _, in_use = ENSEMBLES.get(calibration.name, (None, spans))
    return f"{text}." if in_use == spans else f"{text}, but Table II uses {in_use}."


def _table(found: Sequence[Calibration]) -> ResultTable:
    cells = [cell for calibration in found for cell in calibration.cells]
    means = comparisons.mean_records(cells, "redundancy")
    body, records = [], []
    for calibration in found:
        for cell in calibration.cells:
            is_taken = cell[_SPANS] == calibration.spans
            body.append(
                [
                    calibration.name.capitalize(),
                    str(cell["network.nodes"]),
                    f"{cell[_SPANS]} (taken)" if is_taken else str(cell[_SPANS]),
                    comparisons.entry(cell, "redundancy"),
                    f"{calibration.published:.1f}",
                    estimates.number(calibration.miss(cell), 1, signed=True),
                ]
            )
            fields = {"published_redundancy_pct": calibration.published, "taken": is_taken}
            records.append({"ensemble": calibration.name} | means[cell] | fields)
    return ResultTable(
        "The optimum under distributed traffic on evenly meshed random networks.",
        ["Ensemble", "Nodes", "Spans", "Ours (%)", "Letter (%)", "Difference"],
        body,
        3,
        [*comparisons.mean_notes(cells, "redundancy"), CITATION],
        records,
    )
