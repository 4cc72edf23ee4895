"""The results that the report derives, and how any result column is shown."""

from dataclasses import replace

from pcycle_lab.model.column import REAL, Column, amount, by_name, seconds
from pcycle_lab.model.kinds import RESULTS

TIME = "time_s"
"""``candidates_s + solve_s``. Every run of a cell has it."""

SPENT = "spent_s"
"""``solve_s``, counted also where the time limit came before any design. Every run has it."""

BEST_BOUND = "best_bound"
"""The highest lower bound on a run's cost that any run of the same problem proved."""

PROVED_GAP = "proved_gap"
"""A run's own gap or, lacking one, its gap to :data:`BEST_BOUND`."""

DEGREE, ABOVE_OPTIMUM = "average_degree", "above_optimum"
"""Results that experiments add to their runs."""

SIZES = ("nodes", "spans", DEGREE)
"""The results that describe the network, not the design."""

IN_OBJECTIVE_UNITS = ("cost", "lower_bound", BEST_BOUND)
"""The results that count different things under different objectives."""

_QUANTITIES = RESULTS | by_name(
    amount(BEST_BOUND, REAL, "Best lower bound", better="higher"),
    seconds(TIME, "Enumeration + solve time", grows_while_searching=True),
    replace(RESULTS["solve_s"], name=SPENT, needs_result=False),
    replace(RESULTS["gap"], name=PROVED_GAP, title="Proved gap"),
    amount(DEGREE, REAL, "Average node degree", better=None),
    amount(ABOVE_OPTIMUM, REAL, "Above the optimum", "points"),
)


def quantity(column: str) -> Column:
    """How ``column`` is shown. ``Cell.quantity`` also knows what a user declared of their own."""
    return _QUANTITIES.get(column) or Column(column)


def field_name(column: str) -> str:
    """The name of a result in the CSV files that we write, where ``_pct`` marks a percentage."""
    return f"{column}_pct" if quantity(column).unit == "%" else column
