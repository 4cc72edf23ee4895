"""The result of one run."""

from __future__ import annotations

from dataclasses import dataclass, field

from pcycle_lab.design import Design
from pcycle_lab.failures import FailureMetrics


@dataclass(frozen=True)
class Result:
    """A verified design, or why there is none. Fields mean what the same columns of a row do."""

    status: str
    message: str = ""
    design: Design | None = None
    cost: float | None = None
    lower_bound: float | None = None
    hit_time_limit: bool = False
    candidates: int | None = None
    fibres: int | None = None
    failures: FailureMetrics = field(default_factory=FailureMetrics)
    routing_s: float = 0.0
    candidates_s: float = 0.0
    solve_s: float = 0.0
    solve_cpu_s: float = 0.0

    @property
    def gap(self) -> float | None:
        if self.cost is None or self.lower_bound is None:
            return None
        return (self.cost - self.lower_bound) / self.cost if self.cost else 0.0

    @property
    def redundancy(self) -> float | None:
        return self.design.redundancy if self.design else None

    @property
    def spare_units(self) -> int | None:
        return self.design.spare_units if self.design else None

    def __repr__(self) -> str:
        shown = ("status", "cost", "lower_bound", "redundancy", "message")
        known = {name: getattr(self, name) for name in shown}
        listed = (f"{name}={value!r}" for name, value in known.items() if value not in (None, ""))
        return f"Result({', '.join(listed)})"
