"""The results that the report derives, and how any result column is shown."""

from dataclasses import replace

from pcycle_lab.files.rows import BEST_BOUND, PROVED_GAP, SPENT, TIME
from pcycle_lab.model.column import REAL, Column, amount, by_name, seconds
from pcycle_lab.model.kinds import DESIGN, TaskKind

DEGREE, ABOVE_OPTIMUM = "average_degree", "above_optimum"
"""Results that experiments add to their runs."""

SIZES = ("nodes", "spans", DEGREE)
"""The results that describe the network, not the design."""

IN_OBJECTIVE_UNITS = ("cost", "lower_bound", BEST_BOUND)
"""The results that count different things under different objectives."""

_DERIVED = by_name(
    amount(BEST_BOUND, REAL, "Best lower bound", better="higher"),
    seconds(TIME, "Enumeration + solve time", grows_while_searching=True),
    replace(DESIGN.results["solve_s"], name=SPENT, needs_result=False),
    replace(DESIGN.results["gap"], name=PROVED_GAP, title="Proved gap"),
    amount(DEGREE, REAL, "Average node degree", better=None),
    amount(ABOVE_OPTIMUM, REAL, "Above the optimum", "points"),
)


def quantity(column: str, kind: TaskKind = DESIGN) -> Column:
    """How ``column`` is shown. ``Cell.quantity`` also knows what a user declared of their own."""
    return _DERIVED.get(column) or kind.results.get(column) or Column(column)


def field_name(column: str, kind: TaskKind = DESIGN) -> str:
    """The name of a result in the CSV files that we write, where ``_pct`` marks a percentage."""
    return f"{column}_pct" if quantity(column, kind).unit == "%" else column
