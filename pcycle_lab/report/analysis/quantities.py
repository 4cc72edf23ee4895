"""The name, unit, precision and range in which readers see each result column."""

import math
from dataclasses import dataclass, replace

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


@dataclass(frozen=True)
class Quantity:
    """How a result is shown.

    ``decimals`` of None means three significant digits. ``least`` and ``most`` are the values
    that it can take, in ``unit``. Unless it ``needs_design``, a run that reached the time limit
    without one counts too. ``better`` is ``lower``, ``higher``, or None if neither is known to be.
    If it ``grows_while_searching``, its value in a stopped run is only a lower bound.
    """

    name: str
    unit: str = ""
    decimals: int | None = 1
    logarithmic: bool = False
    better: str | None = "lower"
    least: float = 0.0
    most: float = math.inf
    needs_design: bool = True
    grows_while_searching: bool = False

    @property
    def scale(self) -> int:
        """Rows hold fractions, and readers see percentages."""
        return 100 if self.unit == "%" else 1

    @property
    def is_effort(self) -> bool:
        """Whether it is the time or memory that a run took, and says nothing of the design."""
        return self.unit in ("s", "MB")

    @property
    def label(self) -> str:
        """The name with its unit, for an axis or a column's heading."""
        return f"{self.name} ({self.unit})" if self.unit else self.name

    @property
    def difference_unit(self) -> str:
        """Two percentages differ by points."""
        return "points" if self.unit == "%" else self.unit


def _time(name: str) -> Quantity:
    return Quantity(name, "s", None, logarithmic=True)


def _search_time(name: str) -> Quantity:
    return replace(_time(name), grows_while_searching=True)


_QUANTITIES = {
    "nodes": Quantity("Nodes", better=None),
    "spans": Quantity("Spans", better=None),
    "candidates": Quantity("Candidate cycles", decimals=0, better=None),
    "working_units": Quantity("Working units"),
    "unprotected_units": Quantity("Unprotected units"),
    "spare_units": Quantity("Spare units"),
    "total_units": Quantity("Total units"),
    "spare_km": Quantity("Spare", "unit·km", 0),
    "redundancy": Quantity("Redundancy", "%"),
    "redundancy_km": Quantity("Redundancy by km", "%"),
    "cost": Quantity("Cost"),
    "lower_bound": Quantity("Lower bound", better="higher"),
    BEST_BOUND: Quantity("Best lower bound", better="higher"),
    "gap": Quantity("Gap", "%", 2, most=100),
    "cycles_used": Quantity("Distinct cycles"),
    "fibres": Quantity("Fibres"),
    "fibres_needed": Quantity("Fibres needed"),
    "peak_load": Quantity("Peak load", "units"),
    "mean_path_hops": Quantity("Mean protection path", "hops", 2),
    "max_path_hops": Quantity("Longest protection path", "hops"),
    "mean_path_km": Quantity("Mean protection path", "km", 0),
    "max_path_km": Quantity("Longest protection path", "km", 0),
    "mean_restored_hops": Quantity("Mean restored route", "hops", 2),
    "mean_restored_km": Quantity("Mean restored route", "km", 0),
    "rerouted": Quantity("Rerouted lightpaths", better=None),
    "dual_restorability": Quantity("Dual-cut restorability", "%", better="higher", most=100),
    "worst_dual_restorability": Quantity(
        "Worst dual-cut restorability", "%", better="higher", most=100
    ),
    "routing_s": _time("Routing time"),
    "candidates_s": _time("Enumeration time"),
    "solve_s": _search_time("Solve time"),
    "solve_cpu_s": _search_time("Solve CPU time"),
    "peak_memory_mb": Quantity("Peak memory", "MB", 0),
    TIME: _search_time("Enumeration + solve time"),
    SPENT: replace(_search_time("Solve time"), needs_design=False),
    PROVED_GAP: Quantity("Proved gap", "%", 2, most=100),
    DEGREE: Quantity("Average node degree", better=None),
    ABOVE_OPTIMUM: Quantity("Above the optimum", "points"),
}


def quantity(column: str) -> Quantity:
    """How ``column`` is shown. One that a user added keeps its name, and may be negative."""
    return _QUANTITIES.get(column) or Quantity(column, decimals=None, better=None, least=-math.inf)


def field_name(column: str) -> str:
    """The name of a result in the CSV files that we write, where ``_pct`` marks a percentage."""
    return f"{column}_pct" if quantity(column).unit == "%" else column
