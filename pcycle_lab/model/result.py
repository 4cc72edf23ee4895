"""The result of one run."""

from __future__ import annotations

import html
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from pcycle_lab.errors import InputError
from pcycle_lab.model.design import Design
from pcycle_lab.model.design_tables import (
    CYCLE_COLUMNS,
    LIGHTPATH_COLUMNS,
    SPAN_COLUMNS,
    cycle_rows,
    lightpath_rows,
    span_rows,
)

if TYPE_CHECKING:
    import pandas as pd

LATE_FIRST_DESIGN = "The first design alone took"
"""The words by which a message says that a first design outlasted the time limit."""


@dataclass(frozen=True)
class FailureMetrics:
    """What a design is like in a failure. Fields mean what the same columns of a row do.

    A value is None where it cannot be known: without units, or in km without lengths.
    """

    mean_path_hops: float | None = None
    max_path_hops: int | None = None
    mean_path_km: float | None = None
    max_path_km: float | None = None
    dual_restorability: float | None = None
    worst_dual_restorability: float | None = None
    mean_restored_hops: float | None = None
    mean_restored_km: float | None = None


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
    objective: str = "spare_units"
    set_proved: bool = False
    interrupted: bool = False
    rerouted: int | None = None
    metrics: Mapping[str, float | None] = field(default_factory=dict, hash=False)
    first_design_s: float | None = None

    @property
    def gap(self) -> float | None:
        """(cost − lower bound) / cost, if both are known."""
        if self.cost is None or self.lower_bound is None:
            return None
        return (self.cost - self.lower_bound) / self.cost if self.cost else 0.0

    @property
    def redundancy(self) -> float | None:
        """Spare over protected working units, as a fraction."""
        return self.design.redundancy if self.design else None

    @property
    def spare_units(self) -> int | None:
        """The spare units of the design, summed over all arcs."""
        return self.design.spare_units if self.design else None

    def spans(self) -> pd.DataFrame:
        """A table with a row for each arc: its length, and its working and spare units."""
        import pandas as pd

        return pd.DataFrame(span_rows(self._required_design()), columns=SPAN_COLUMNS)

    def cycles(self) -> pd.DataFrame:
        """A table with a row for each cycle: its nodes, copies, size and straddling spans."""
        import pandas as pd

        return pd.DataFrame(cycle_rows(self._required_design()), columns=CYCLE_COLUMNS)

    def lightpaths(self) -> pd.DataFrame:
        """A table of the lightpaths: their ends, units, route and backup. Empty without routes."""
        import pandas as pd

        return pd.DataFrame(lightpath_rows(self._required_design()), columns=LIGHTPATH_COLUMNS)

    def __repr__(self) -> str:
        shown = ("status", "cost", "lower_bound", "redundancy", "message")
        known = {name: getattr(self, name) for name in shown}
        listed = (f"{name}={value!r}" for name, value in known.items() if value not in (None, ""))
        return f"Result({', '.join(listed)})"

    def _repr_html_(self) -> str:
        """What a notebook shows."""
        lines = (
            f"<tr><th>{html.escape(name)}</th>"
            f'<td style="text-align: left">{html.escape(text)}</td></tr>'
            for name, text in self._summary().items()
        )
        # The classes keep Jupyter from reading a name with dollar signs as mathematics.
        return f'<table class="tex2jax_ignore mathjax_ignore">{"".join(lines)}</table>'

    def _summary(self) -> dict[str, str]:
        summary = {"Status": self.status}
        if self.hit_time_limit:
            summary["Status"] += " (the time limit ended the search)"
        if design := self.design:
            network = design.network
            size = f"{len(network.nodes):,} nodes, {len(network.spans):,} spans"
            summary["Network"] = f"{network.name}: {size}" if network.name else size
            summary["Units"] = f"{design.working_units:,} working, {design.spare_units:,} spare"
            if design.unprotected_units:
                summary["Units"] += f", {design.unprotected_units:,} unprotected"
            summary["Cost"] = f"{self.cost:,.10g} ({self.objective})"
        if self.redundancy is not None:
            summary["Redundancy"] = f"{self.redundancy:.1%}"
        if self.gap is not None:
            summary["Lower bound"] = f"{self.lower_bound:,.10g} (gap {self.gap:.2%})"
        summary |= {name: f"{v:.4g}" for name, v in self.metrics.items() if v is not None}
        summary["Solve time"] = f"{self.solve_s:.3g} s"
        if self.message:
            summary["Message"] = self.message
        return summary

    def _required_design(self) -> Design:
        if self.design is None:
            raise InputError(f"This result is {self.status} and has no design. {self.message}")
        return self.design


def saying(result: Result, sentence: str) -> Result:
    """``result``, with ``sentence`` at the end of its message."""
    return replace(result, message=f"{result.message} {sentence}".strip())
