"""The name, unit and precision in which readers see each result column."""

from dataclasses import dataclass

TIME = "time_s"
"""``candidates_s + solve_s``, which the scaling experiment adds to its rows."""

PROVED_GAP = "proved_gap"
"""A run's own gap or, lacking one, the gap to the best bound on the same problem and seed."""

DEGREE, ABOVE_OPTIMUM = "average_degree", "above_optimum"
"""What the density experiment adds to its rows."""

SIZES = ("nodes", "spans", DEGREE)
"""The results that describe the network, not the design."""


@dataclass(frozen=True)
class Quantity:
    """``decimals`` of None means three significant digits."""

    name: str
    unit: str = ""
    decimals: int | None = 1
    logarithmic: bool = False
    higher_is_better: bool = False

    @property
    def scale(self) -> int:
        """Rows hold fractions, and readers see percentages."""
        return 100 if self.unit == "%" else 1

    @property
    def label(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name

    @property
    def difference_unit(self) -> str:
        return "points" if self.unit == "%" else self.unit


def _time(name: str) -> Quantity:
    return Quantity(name, "s", None, logarithmic=True)


_QUANTITIES = {
    "nodes": Quantity("Nodes"),
    "spans": Quantity("Spans"),
    "candidates": Quantity("Candidate cycles", decimals=0),
    "working_units": Quantity("Working units"),
    "unprotected_units": Quantity("Unprotected units"),
    "spare_units": Quantity("Spare units"),
    "total_units": Quantity("Total units"),
    "spare_km": Quantity("Spare", "unit·km", 0),
    "redundancy": Quantity("Redundancy", "%"),
    "redundancy_km": Quantity("Redundancy by km", "%"),
    "cost": Quantity("Cost"),
    "lower_bound": Quantity("Lower bound", higher_is_better=True),
    "gap": Quantity("Gap", "%", 2),
    "cycles_used": Quantity("Distinct cycles"),
    "fibres": Quantity("Fibres"),
    "fibres_needed": Quantity("Fibres needed"),
    "peak_load": Quantity("Peak load", "units"),
    "mean_path_hops": Quantity("Mean protection path", "hops", 2),
    "max_path_hops": Quantity("Longest protection path", "hops"),
    "mean_path_km": Quantity("Mean protection path", "km", 0),
    "max_path_km": Quantity("Longest protection path", "km", 0),
    "dual_restorability": Quantity("Dual-cut restorability", "%", higher_is_better=True),
    "worst_dual_restorability": Quantity(
        "Worst dual-cut restorability", "%", higher_is_better=True
    ),
    "routing_s": _time("Routing time"),
    "candidates_s": _time("Enumeration time"),
    "solve_s": _time("Solve time"),
    "solve_cpu_s": _time("Solve CPU time"),
    "peak_memory_mb": Quantity("Peak memory", "MB", 0),
    TIME: _time("Enumeration + solve time"),
    PROVED_GAP: Quantity("Proved gap", "%", 2),
    DEGREE: Quantity("Average node degree"),
    ABOVE_OPTIMUM: Quantity("Above the optimum", "points"),
}


def quantity(column: str) -> Quantity:
    return _QUANTITIES.get(column) or Quantity(column, decimals=None)
