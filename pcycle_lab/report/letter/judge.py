"""Making checks: finding the two cells that a rule compares, and comparing them seed by seed."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from pcycle_lab.files.rows import SPENT
from pcycle_lab.model.kinds import has_result
from pcycle_lab.report.analysis import stats
from pcycle_lab.report.analysis.bounds import most_points_above_optimum
from pcycle_lab.report.analysis.cells import NETWORK_KEY, Cell, select
from pcycle_lab.report.analysis.sweeps import swept
from pcycle_lab.report.letter import setting as letter
from pcycle_lab.report.letter.setting import Reading
from pcycle_lab.report.letter.verdicts import FEWEST_SEEDS, Band, Check
from pcycle_lab.report.text import labels

LIMIT = "max_length_km"

Case = Mapping[str, Any]
"""The settings that pick out one length limit or one network."""

# Choices that the letter does not state. If one is swept, its default is judged.
_LEFT_OPEN = (
    "traffic.symmetric",
    "traffic.hub",
    "method.disjoint",
    "fibres_requested",
    "gap_target",
)


@dataclass(frozen=True)
class Judge:
    """Makes checks from cells in the letter's setting, in each of ``cases`` by its label."""

    cells: Sequence[Cell]
    cases: Mapping[str, Case]
    reading: Reading = field(default_factory=Reading)

    def each_reading(self, checks: Callable[[Judge], list[Check]]) -> dict[str, list[Check]]:
        """``checks`` under each reading of "500 cycles" that was run, the main one first."""
        readings = letter.readings_in(self.cells) or [Reading()]
        return {str(reading): checks(self._under(reading)) for reading in readings}

    def between(self, first: str, last: str) -> Judge:
        """The same judge with only two of its cases."""
        return replace(self, cases={name: self.cases[name] for name in (first, last)})

    def differences(
        self, pattern: str, pairs: Sequence[tuple[str, str]], topic: str, band: Band
    ) -> list[Check]:
        """For each case and pair of methods, whether the first less the second is in ``band``."""
        checks = []
        for label, case in self.cases.items():
            at = {**case, "traffic": pattern}
            for ours, base in pairs:
                check = Check(label, f"{ours.upper()} − {base.upper()}, {pattern}", topic, band)
                checks.append(self.compare(check, {**at, "method": ours}, {**at, "method": base}))
        return checks

    def across_limits(self, check: Check, method: str, pattern: str) -> Check:
        """``check`` with the loosest limit set against the tightest."""
        if len(self.cases) < 2:
            return replace(check, obstacle="a trend needs two limits")
        at = {"traffic": pattern, "method": method}
        first, *_, last = ({**case, **at} for case in self.cases.values())
        return self.compare(check, last, first)

    def compare(self, check: Check, ours: Case, base: Case) -> Check:
        """``check`` with what was found: a ratio of times, or a difference of redundancies."""
        one, other = self._find(ours), self._find(base)
        if isinstance(one, str):
            return replace(check, obstacle=one)
        if isinstance(other, str):
            return replace(check, obstacle=other)
        if {**one.instance, LIMIT: None} != {**other.instance, LIMIT: None}:
            return replace(check, obstacle="the two sides were run on different problems")
        if check.is_ratio:
            found = stats.ratio(one, other, SPENT)
        else:
            found = stats.difference(one, other, "redundancy")
            check = replace(check, slack=(_slack(one, other), _slack(other, one)))
        return replace(
            check,
            found=found,
            full_ilp=letter.keeps_all(one) or letter.keeps_all(other),
            obstacle=_lack_of_designs(one, other) if found.used < FEWEST_SEEDS else "",
        )

    def _under(self, reading: Reading) -> Judge:
        """A reading is judged at the length limits where it was run."""
        preselecting = letter.of_methods(self.cells, letter.PRESELECTION)
        ran = {cell[LIMIT] for cell in preselecting if Reading.of(cell) == reading}
        cases = {name: case for name, case in self.cases.items() if case.get(LIMIT) in ran}
        return replace(self, reading=reading, cases=cases or self.cases)

    def _find(self, wanted: Case) -> Cell | str:
        """The one cell with the ``wanted`` settings, or why there is none."""
        found = select(self.cells, wanted)
        if wanted["method"] in letter.PRESELECTION:
            found = [cell for cell in found if Reading.of(cell) == self.reading]
        for name in _LEFT_OPEN:
            found = select(found, {name: labels.USUAL.get(name)}) or found
        if len(found) > 1:
            names = labels.listed("network" if n == NETWORK_KEY else n for n in swept(found))
            return f"the runs differ in {names}, and the rule does not say which to take"
        return found[0] if found else "the runs are missing"


def _lack_of_designs(*sides: Cell) -> str:
    failing = [
        side["method"].upper() for side in sides if not all(map(has_result, side.runs.values()))
    ]
    return f"{labels.listed(failing)} gave a design on too few seeds" if failing else ""


def _slack(cell: Cell, other: Cell) -> float:
    """The points by which the optimum can lie below an unproved ILP, on the compared seeds."""
    if cell["method"] != "ilp":
        return 0.0
    runs = [cell.runs[seed] for seed in stats.values_of(other, "redundancy") if seed in cell.runs]
    points = [most_points_above_optimum(run) for run in runs if has_result(run)]
    return sum(points) / max(len(points), 1)
