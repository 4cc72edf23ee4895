"""The summary table: each mean or median, and its paired difference from the best method."""

from collections.abc import Sequence
from dataclasses import dataclass

from pcycle_lab.errors import counted
from pcycle_lab.model.kinds import DESIGN
from pcycle_lab.report.analysis import stats
from pcycle_lab.report.analysis.cells import Cell, by_instance
from pcycle_lab.report.analysis.quantities import field_name
from pcycle_lab.report.analysis.ranking import best_of, rankable
from pcycle_lab.report.analysis.stats import Estimate
from pcycle_lab.report.analysis.sweeps import method_settings, problem_settings
from pcycle_lab.report.tables.records import Record, cell_fields, estimate_fields
from pcycle_lab.report.tables.table import ResultTable
from pcycle_lab.report.text import estimates, labels
from pcycle_lab.report.text.labels import NO_RENAMES, Renames
from pcycle_lab.report.text.notes import failure_notes, machine_notes, release_notes

_RANKING = "Differences are paired by seed, and the best is among {} that fail least."


@dataclass(frozen=True)
class _Standing:
    """A cell's summary, and how far it is behind the best of the methods on its problem."""

    cell: Cell
    found: Estimate
    best: list[Cell]
    behind: Estimate
    has_rivals: bool

    def behind_text(self, decimals: int | None) -> str:
        """The distance from the best, with the count of shared seeds if some are not shared."""
        if not self.has_rivals:
            return labels.NOTHING
        if self.cell in self.best:
            return "best"
        text = estimates.estimate_text(self.behind, decimals, signed=True)
        if self.behind.asked < len(self.cell.runs):
            text += f" ({counted(self.behind.asked, 'shared seed')})"
        return text


def summary_table(
    cells: Sequence[Cell], column: str, renames: Renames = NO_RENAMES, stat: str = "mean"
) -> ResultTable:
    """One row a cell, ranked among the methods on its problem.

    If nothing can be ranked, the column of differences is left out.
    """
    cells, renames = rankable(cells, column), labels.suited_words(cells, renames)
    problem, method = problem_settings(cells), method_settings(cells)
    measure = cells[0].quantity(column)
    standings = [one for rivals in by_instance(cells) for one in _standings(rivals, column, stat)]
    header = [labels.heading(name, renames) for name in (*problem, method[0])]
    header += ["Seeds", labels.renamed(renames, column, measure.label)]
    body = [
        [
            *(labels.value_text(name, one.cell[name], renames) for name in problem),
            labels.describe(one.cell.pick(method), renames),
            str(len(one.cell.runs)),
            estimates.estimate_text(one.found, measure.decimals),
        ]
        for one in standings
    ]
    notes = [estimates.averaging(cells, stat, column)]
    if any(one.has_rivals for one in standings):
        unit = f" ({measure.difference_unit})" if measure.unit else ""
        header.append(f"Difference from best{unit}")
        for row, one in zip(body, standings, strict=True):
            row.append(one.behind_text(measure.decimals))
        notes.append(_RANKING.format("the methods" if cells[0].kind is DESIGN else "those"))
    notes += _caveats(standings, column)
    shared = labels.sentence(labels.context(cells, renames=renames))
    caption = f"{measure.title} by {method[0]}. {shared}".strip()
    records = _records(standings, column, method)
    return ResultTable(caption, header, body, len(problem) + 1, notes, records)


def _standings(rivals: Sequence[Cell], column: str, stat: str) -> list[_Standing]:
    best = best_of(rivals, column, stat)
    return [
        _Standing(
            cell,
            stats.summary(cell, column, stat),
            best,
            stats.difference(cell, best[0], column, stat) if best else stats.estimate([], 0),
            has_rivals=len(rivals) > 1 and bool(best),
        )
        for cell in rivals
    ]


def _caveats(standings: Sequence[_Standing], column: str) -> list[str]:
    cells = [one.cell for one in standings]
    shown = [found for one in standings for found in (one.found, one.behind)]
    return [
        *estimates.mark_notes(shown, cells[0].kind),
        *failure_notes(cells),
        *machine_notes(cells, column),
        *release_notes(cells),
    ]


def _records(standings: Sequence[_Standing], column: str, method: Sequence[str]) -> list[Record]:
    fields = cell_fields([one.cell for one in standings])
    return [
        fields[one.cell]
        | estimate_fields(field_name(column, one.cell.kind), one.found)
        | {"best": labels.describe(one.best[0].pick(method)) if one.best else None}
        | estimate_fields("difference", one.behind)
        for one in standings
    ]
