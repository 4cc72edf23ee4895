"""What is proved about a run's distance from the optimum, by itself or by another method."""

from collections.abc import Sequence
from typing import Any

from pcycle_lab.files.rows import BEST_BOUND, PROVED_GAP
from pcycle_lab.model.kinds import has_result
from pcycle_lab.model.kinds.design import counts_working_capacity
from pcycle_lab.report.analysis.runs import RunRow

# Equal settings give equal routes, unless a method or another release of our code moved them.
_SAME_QUESTION = ("objective", "working_units", "unprotected_units", "rerouted")
_TOLERANCE = 1e-6

# The results that are the cost times a factor which the design does not change.
_PROPORTIONAL_TO_COST = {
    "spare_units": ("spare_units", "redundancy"),
    "spare_km": ("spare_km", "redundancy_km"),
    "total_units": ("total_units",),
}


def proved_results(run: RunRow, peers: Sequence[RunRow]) -> dict[str, Any]:
    """The run's best bound and proved gap.

    ``peers`` are the runs of all methods on the same problem and seed, scheme and failures.
    """
    lenders = [run, *(peer for peer in peers if _may_lend(peer, run))]
    bounds = [lender["lower_bound"] for lender in lenders if lender["lower_bound"] is not None]
    bound = max(bounds, default=None)
    gap, cost = run["gap"], run["cost"]
    if gap is None and bound is not None and cost is not None:
        gap = max(0.0, (cost - bound) / cost) if cost else 0.0
    return {BEST_BOUND: bound, PROVED_GAP: gap}


def _may_lend(lender: RunRow, borrower: RunRow) -> bool:
    if lender["lower_bound"] is None or borrower["cost"] is None:
        return False
    if counts_working_capacity(lender):
        return False  # Its proof holds only over the routes that it was offered.
    same_question = all(lender[name] == borrower[name] for name in _SAME_QUESTION)
    # A bound above a verified design's cost can only be the bound of another problem.
    return same_question and lender["lower_bound"] <= borrower["cost"] * (1 + _TOLERANCE)


def least_possible(run: RunRow, column: str) -> float | None:
    """The value below which no design can bring ``column``, or None if the bound does not say.

    A bound on unit·km, for one, says nothing of the spare units.
    """
    bound, cost, value = run.get(BEST_BOUND), run["cost"], run.get(column)
    if not has_result(run) or bound is None or cost is None or value is None:
        return None
    objective = run["objective"] or ""
    if column in ("cost", *_PROPORTIONAL_TO_COST.get(objective, ())):
        return float(value * bound / cost) if cost else 0.0
    if column == "total_units" and objective == "spare_units":
        return float(value - (cost - bound))
    return None


def most_points_above_optimum(run: RunRow) -> float:
    """The most by which a run's redundancy can exceed the optimum's, in points, at unit cost.

    That is 100 · redundancy · gap. A design without a bound could in principle lose all of it.
    """
    if run["status"] != "feasible":
        return 0.0
    gap = 1.0 if run["gap"] is None else run["gap"]
    return float(100 * (run["redundancy"] or 0.0) * gap)
