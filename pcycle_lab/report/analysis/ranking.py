"""Which methods may be ranked against each other, by which result, and which of them is best."""

from collections.abc import Sequence
from dataclasses import replace

from pcycle_lab.model.kinds import DESIGN, has_result
from pcycle_lab.model.kinds.design import counts_working_capacity
from pcycle_lab.report.analysis import stats
from pcycle_lab.report.analysis.cells import Cell, all_runs
from pcycle_lab.report.analysis.quantities import quantity
from pcycle_lab.report.analysis.runs import RunRow
from pcycle_lab.report.analysis.sweeps import varies

OBJECTIVE = "objective"
"""The column that says what ``cost`` counts. :func:`split_by_objective` makes it a setting."""

_CAN_MOVE_ROUTES = ("scheme", "failures", "routing")


def main_results(cells: Sequence[Cell]) -> list[str]:
    """The results by which the cells are fairly compared, the fairest first.

    Longer working routes lower the redundancy without saving anything, so wherever the routes
    can differ the total of working and spare units leads.
    """
    if (kind := cells[0].kind) is not DESIGN:
        return list(kind.headline[:1])
    if any(map(counts_working_capacity, all_runs(cells))):
        return ["total_units"]
    by_km = all(cell["model.cost"] == "km" for cell in cells)
    redundancy = "redundancy_km" if by_km else "redundancy"
    if any(varies(cells, setting) for setting in _CAN_MOVE_ROUTES):
        return ["total_units", redundancy]
    return [redundancy]


def main_result(cells: Sequence[Cell]) -> str:
    """The fairest of the :func:`main_results`."""
    return main_results(cells)[0]


def ranks_across_objectives(column: str) -> bool:
    """Whether the result is the same yardstick whatever a method minimised.

    Time, memory and the total of units are. A method that reroutes can trade any other result
    against working capacity, which the others must leave alone.
    """
    return column == "total_units" or quantity(column).is_effort


def objectives_of(cells: Sequence[Cell]) -> list[str]:
    """The distinct objectives of the runs that gave a design."""
    return list(dict.fromkeys(run[OBJECTIVE] for run in all_runs(cells) if has_result(run)))


def split_by_objective(cells: Sequence[Cell]) -> list[Cell]:
    """The cells with the objective as one more setting of the problem, if there are several."""
    objectives = objectives_of(cells)
    if len(objectives) < 2:
        return list(cells)
    split = []
    for cell in cells:
        # A failed run may not know what it would have minimised. It stays with its cell's designs.
        designs_first = sorted(cell.runs.values(), key=has_result, reverse=True)
        usual = designs_first[0][OBJECTIVE] or objectives[0]
        parts: dict[str, dict[int, RunRow]] = {}
        for seed, run in cell.runs.items():
            parts.setdefault(run[OBJECTIVE] if has_result(run) else usual, {})[seed] = run
        split += [
            replace(cell.changed({OBJECTIVE: name}), runs=runs) for name, runs in parts.items()
        ]
    return split


def rankable(cells: Sequence[Cell], column: str) -> list[Cell]:
    """The cells, such that any two of one problem may be ranked by ``column``."""
    return list(cells) if ranks_across_objectives(column) else split_by_objective(cells)


def comparable(rivals: Sequence[Cell], column: str) -> list[Cell]:
    """Those of a table's row that may be ranked: the most that have one objective."""
    if ranks_across_objectives(column) or rivals[0].kind is not DESIGN:
        return list(rivals)
    same = [
        [cell for cell in rivals if set(objectives_of([cell])) <= {objective}]
        for objective in objectives_of(rivals)
    ]
    return max(same, key=len, default=[])


def best_of(
    rivals: Sequence[Cell], column: str, stat: str = "mean", better: str | None = None
) -> list[Cell]:
    """The best of the :func:`rankable` cells of one problem, with all that tie.

    A method must not win by failing on the hard seeds, or by running only easy ones. So only
    those that fail least compete, and on the seeds that they share. Nothing is best where the
    direction is unknown, or where the lead may come only from a time that was cut short.
    """
    values = {cell: found for cell in rivals if (found := stats.values_of(cell, column))}
    if not values or not (better := better or rivals[0].quantity(column).better):
        return []
    share = {cell: len(values[cell]) / len(cell.runs) for cell in values}
    reliable = [cell for cell in values if share[cell] == max(share.values())]
    common = set.intersection(*(set(values[cell]) for cell in reliable))
    scores = {
        cell: stats.centre_of([values[cell][seed] for seed in common or values[cell]], stat)
        for cell in reliable
    }
    top = (max if better == "higher" else min)(scores.values())
    best = [cell for cell in reliable if stats.is_tie(scores[cell], top)]
    return [cell for cell in best if not stats.summary(cell, column, stat).at_least]
