"""An experiment's runs, sorted by what they are evidence of: a redundancy or a solve time."""

from collections.abc import Sequence
from dataclasses import dataclass

from pcycle_lab.model.kinds.kind import ROLE
from pcycle_lab.report.analysis.cells import Cell, sort_key
from pcycle_lab.report.analysis.sweeps import varies
from pcycle_lab.report.letter import setting as letter

SOURCE = (
    "ILP, TS and AE are optima that our column generation (colgen) proved, over all cycles or over "
    "the preselected ones, so no time limit decides them."
)

SECOND_READING_ROLE = "second_reading"

# None of these can change a proved optimum, or ER's design.
_HOW_IT_WAS_SOLVED = ("solver", "time_limit_s", "gap_target", "max_cycles_s", "method.engine")


@dataclass(frozen=True)
class Results:
    """What an experiment's pages are made from.

    Attributes:
        cells: Every run, as it is in ``runs.csv``.
        proved: Whether the experiment takes its redundancies from proofs. If not, each run is
            evidence of both its redundancy and its time.
    """

    cells: Sequence[Cell]
    published: letter.Published
    proved: bool = False

    def redundancies(self) -> list[Cell]:
        """The letter's four methods, where a proof stands for the method that it proves.

        Without proofs each method stands for itself, and ``colgen`` for an ILP that was not run.
        """
        return [cell for cell in self._designs() if not _is_second_reading(cell)]

    def second_readings(self) -> list[Cell]:
        """The same of the scores that are reported beside the letter's, and decide no verdict."""
        return list(filter(_is_second_reading, self._designs()))

    def _designs(self) -> list[Cell]:
        blank = dict.fromkeys(_HOW_IT_WAS_SOLVED) if self.proved else {}
        if not varies(self.cells, "method.pricing"):
            blank["method.pricing"] = None
        if self.proved:
            chosen = [cell for cell in self.cells if is_proof(cell) or cell["method"] == "er"]
        else:
            chosen = letter.of_methods(self.cells, self._own_methods())
        cells = [cell.changed(blank | {"method": proved_method(cell)}) for cell in chosen]
        return sorted(cells, key=lambda cell: sort_key(cell.key(cell.settings)))

    def times(self) -> list[Cell]:
        """The letter's four methods as the letter solves them, and ``colgen``.

        ER and ``colgen`` may have more seeds than PuLP. Only the seeds that all share count.
        """
        cells = [cell for cell in self.cells if not _is_second_reading(cell)]
        if not self.proved:
            return letter.of_methods(cells, (*letter.METHODS, "colgen"))
        through_pulp = [cell for cell in cells if is_timed(cell)]
        timed = [*through_pulp, *letter.of_methods(cells, ("er", "colgen"))]
        seeds = {seed for cell in through_pulp or timed for seed in cell.runs}
        blank = {"max_cycles_s": None, "method.engine": None}
        return [
            Cell({**cell.settings, **blank}, {s: run for s, run in cell.runs.items() if s in seeds})
            for cell in self.cells
            if cell in timed and not seeds.isdisjoint(cell.runs)
        ]

    def other_methods(self) -> list[Cell]:
        """The cells of methods that a user added to the experiment."""
        own = self._own_methods()
        return [cell for cell in self.cells if cell["method"] not in own]

    def _own_methods(self) -> tuple[str, ...]:
        colgen_is_the_optimum = self.proved or not letter.of_methods(self.cells, ["ilp"])
        return (*letter.METHODS, "colgen") if colgen_is_the_optimum else letter.METHODS


def is_proof(cell: Cell) -> bool:
    """Whether column generation solved the cell, over all cycles or over preselected ones."""
    return cell["method"] == "colgen" or (
        cell["method"] in letter.PRESELECTION and cell["method.engine"] == "colgen"
    )


def is_timed(cell: Cell) -> bool:
    """Whether the cell is one of the letter's integer programs, solved through PuLP."""
    return cell["method"] in ("ilp", *letter.PRESELECTION) and not is_proof(cell)


def proved_method(cell: Cell) -> str:
    """The letter's method whose problem the cell solves."""
    return "ilp" if cell["method"] == "colgen" else str(cell["method"])


def _is_second_reading(cell: Cell) -> bool:
    return any(run[ROLE] == SECOND_READING_ROLE for run in cell.runs.values())
