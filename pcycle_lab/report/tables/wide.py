"""A paper's comparison table: problems down, methods across, and the best of each row in bold."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from pcycle_lab.model.column import Column
from pcycle_lab.report.analysis import stats
from pcycle_lab.report.analysis.cells import NETWORK_KEY, Cell, Key, all_runs
from pcycle_lab.report.analysis.grid import Grid
from pcycle_lab.report.analysis.ranking import best_of, comparable
from pcycle_lab.report.analysis.runs import was_stopped
from pcycle_lab.report.analysis.signed_ranks import SignedRankTest, signed_rank_tests
from pcycle_lab.report.analysis.stats import Estimate
from pcycle_lab.report.analysis.sweeps import follows
from pcycle_lab.report.tables.layout import Layout
from pcycle_lab.report.tables.records import Record
from pcycle_lab.report.tables.table import ResultTable
from pcycle_lab.report.text import estimates, labels, notes
from pcycle_lab.report.text.labels import Renames

Row = Mapping[Key, Cell]

_LEAST_P = 0.001
_FLAGS = ("best", "rough", "none_blocked")


@dataclass(frozen=True)
class WideTable:
    """The result ``y`` of each cell in ``grid``, and its difference from the ``baseline`` column.

    ``better`` is ``lower``, ``higher``, or None if neither is known to be.
    """

    grid: Grid
    y: str
    stat: str
    better: str | None
    baseline: Key | None
    renames: Renames

    @cached_property
    def measure(self) -> Column:
        """How ``y`` is shown."""
        return self.grid.cells[0].quantity(self.y)

    def summary(self, cell: Cell) -> Estimate:
        """The cell's mean or median, in the unit that readers see."""
        return stats.summary(cell, self.y, self.stat)

    def difference(self, row: Row, column: Key) -> Estimate | None:
        """A column less the baseline on their shared seeds, if the row has both."""
        if (
            self.baseline is None
            or column == self.baseline
            or not {column, self.baseline} <= {*row}
        ):
            return None
        return stats.difference(row[column], row[self.baseline], self.y, self.stat)

    @cached_property
    def best(self) -> set[Cell]:
        """The best cells of each row that has rivals."""
        rivals = (comparable(list(row.values()), self.y) for row in self.grid.rows.values())
        ranked = (some for some in rivals if len(some) > 1)
        return {cell for some in ranked for cell in best_of(some, self.y, self.stat, self.better)}

    @cached_property
    def tests(self) -> dict[Key, SignedRankTest]:
        """Each other column against the baseline, over all rows."""
        baseline = self.baseline
        if baseline is None:
            return {}
        rows = [row for row in self.grid.rows.values() if baseline in row]
        others = [column for column in self.grid.columns if column != baseline]
        pairs = {one: [(row[one], row[baseline]) for row in rows if one in row] for one in others}
        return signed_rank_tests(pairs, self.y)

    def column_name(self, column: Key) -> str:
        """A column's heading."""
        settings = dict(zip(self.grid.across, column, strict=True))
        return labels.describe(settings, self.renames) or "not set"

    def for_readers(self, caption: str | None = None) -> ResultTable:
        """The table as text, with the tidy records behind it."""
        grid, names = self.grid, len(self.grid.down)
        header = [labels.heading(name, self.renames) for name in grid.down]
        header += map(self.column_name, grid.columns)
        header += (f"Δ {self.column_name(column)}" for column in self.tests)
        bold = [
            (number, names + list(grid.columns).index(column))
            for number, row in enumerate(grid.rows.values())
            for column, cell in row.items()
            if cell in self.best
        ]
        body = [self._texts(key, row) for key, row in grid.rows.items()]
        label = "tab:" + re.sub(r"[^A-Za-z0-9_.]+", "-", self.y)  # Matches "delay (ms)"
        return ResultTable(
            self._caption() if caption is None else caption,
            header,
            [*body, *self._test_texts()],
            names,
            self._notes(),
            [
                record | {name: str(record[name]).lower() for name in _FLAGS if name in record}
                for record in self.cell_records()
            ],
            Layout(bold, rules=[len(body)], label=label),
        )

    def cell_records(self) -> list[Record]:
        """A record for each cell, in the unit of ``runs.csv``."""
        scale, records = self.measure.scale, []

        def in_unit(found: Estimate, *names: str) -> Record:
            values = (found.value, found.low, found.high)
            return {
                name: _unscaled(value, scale) for name, value in zip(names, values, strict=True)
            }

        for row in self.grid.rows.values():
            for column, cell in row.items():
                found = self.summary(cell)
                record = self.settings_of(cell, [*self.grid.down, *self.grid.across])
                record |= {"n": found.used, **in_unit(found, "value", "low", "high")}
                record["best"] = cell in self.best
                if self.baseline is not None:
                    behind = self.difference(row, column) or stats.estimate([], 0)
                    record |= in_unit(behind, "difference", "difference_low", "difference_high")
                records.append(record | self._caveat_fields(cell, found, scale))
        return records

    def test_records(self) -> list[Record]:
        """A record for each test."""
        records = []
        for column, test in self.tests.items():
            wins, ties, losses = test.tally(self.better)
            records.append(
                self.settings_of(self.grid.columns[column], self.grid.across)
                | {"pairs": len(test.differences), "wins": wins, "ties": ties, "losses": losses}
                | {"mean_difference": stats.centre_of(test.differences, "mean")}
                | {"p_value": test.p_value, "p_holm": test.p_holm}
            )
        return records

    def settings_of(self, cell: Cell, names: Sequence[str]) -> Record:
        """The cell's settings as ``runs.csv`` has them, and a label if networks share a key."""
        record = cell.pick(names)
        if "network" in record:
            record["network"] = cell[NETWORK_KEY]
            if self._labels_say_more:
                record["network_label"] = cell["network"]
        return record

    @cached_property
    def _labels_say_more(self) -> bool:
        return not follows(self.grid.cells, "network", NETWORK_KEY)

    @cached_property
    def _any_stopped(self) -> bool:
        return any(map(was_stopped, all_runs(self.grid.cells)))

    def _caveat_fields(self, cell: Cell, found: Estimate, scale: int) -> Record:
        """The marks of stopped or rough runs, since a CSV has no footnotes."""
        fields: Record = {}
        if self.measure.interval:
            fields = {"rough": found.rough, "none_blocked": found.none_blocked}
        if not self._any_stopped:
            return fields
        stopped = sum(map(was_stopped, cell.runs.values()))
        return fields | {"stopped": stopped, "bound": _unscaled(found.bound, scale)}

    def _texts(self, key: Key, row: Row) -> list[str]:
        decimals = self.measure.decimals
        pairs = zip(self.grid.down, key, strict=True)
        texts = [labels.value_text(name, value, self.renames) for name, value in pairs]
        for column in self.grid.columns:
            found = self.summary(row[column]) if column in row else None
            texts.append(estimates.estimate_text(found, decimals) if found else "not run")
        for column in self.tests:
            found = self.difference(row, column)
            text = found and estimates.estimate_text(found, decimals, signed=True)
            texts.append(text or labels.NOTHING)
        return texts

    def _test_texts(self) -> list[list[str]]:
        if not self.tests:
            return []
        tests = self.tests.values()
        lines = {"p (Holm)": [_p_text(test.p_holm) for test in tests]}
        if self.better:
            tallies = ["/".join(map(str, test.tally(self.better))) for test in tests]
            lines = {"Wins/ties/losses": tallies, **lines}
        blanks = [""] * (len(self.grid.down) + len(self.grid.columns) - 1)
        return [[name, *blanks, *texts] for name, texts in lines.items()]

    def _caption(self) -> str:
        grid, renames = self.grid, self.renames
        what = labels.renamed(renames, self.y, self.measure.label)
        shared = labels.context(grid.cells, unsaid=[*grid.down, *grid.across], renames=renames)
        across = labels.heading(grid.across[0], renames)
        if across == labels.heading(grid.across[0]):
            across = across[0].lower() + across[1:]
        shared = labels.sentence(labels.as_title(shared, grid.cells, renames))
        return f"{what} by {across}. {shared}".strip()

    def _notes(self) -> list[str]:
        cells, said = self.grid.cells, [estimates.averaging(self.grid.cells, self.stat, self.y)]
        if self.best:
            said.append(f"Bold: the {'lowest' if self.better == 'lower' else 'highest'} of a row.")
            if any(self._is_uneven(row) for row in self.grid.rows.values()):
                said.append("It is among those that fail least, on the seeds that they share.")
        if self.baseline is not None and self.tests:
            unit = self.measure.difference_unit
            said.append(
                f"Δ: the difference from {self.column_name(self.baseline)} on shared seeds"
                f"{f', in {unit}' if unit else ''}. p: Wilcoxon's two-sided signed-rank test over "
                "all rows and seeds, with Holm's correction."
            )
        differences = (
            self.difference(row, column) for row in self.grid.rows.values() for column in self.tests
        )
        return [
            *said,
            *estimates.mark_notes(
                [*map(self.summary, cells), *filter(None, differences)], cells[0].kind
            ),
            *notes.objective_notes(cells, self.y),
            *notes.failure_notes(cells),
            *notes.machine_notes(cells, self.y),
            *notes.release_notes(cells),
        ]

    def _is_uneven(self, row: Row) -> bool:
        return len({frozenset(stats.values_of(cell, self.y)) for cell in row.values()}) > 1


def _unscaled(value: float, scale: int) -> float:
    return float(f"{value / scale:.15g}")


def _p_text(p: float) -> str:
    if math.isnan(p):
        return labels.NOTHING
    return f"< {_LEAST_P}" if p < _LEAST_P else f"{p:.3f}"
