"""What one row of ``runs.csv`` says about how its run ended."""

from collections.abc import Mapping
from typing import Any

from pcycle_lab.model.kinds import kind_of
from pcycle_lab.model.parts import PARTS
from pcycle_lab.model.traits import traits_of

RunRow = Mapping[str, Any]
"""A run's settings and results by column. An empty value is None."""

_EXACT = [name for name, part in PARTS["method"].items() if "gap" in traits_of(part.keys()).uses]


def was_stopped(run: RunRow) -> bool:
    """Whether the time limit or Ctrl-C ended the search, so that it depends on the machine."""
    return bool(run["hit_time_limit"] or run["interrupted"])


def is_rough(run: RunRow, column: str) -> bool:
    """Whether the run gives ``column`` an interval, and says that it cannot be trusted."""
    measure = kind_of(run).results.get(column)
    return bool(measure and measure.interval and run.get("rough"))


def fell_short_of_proof(run: RunRow) -> bool:
    """Whether a method that proves bounds ended by itself with a gap left, as at a target gap."""
    if run["status"] != "feasible" or was_stopped(run) or run["set_proved"]:
        return False
    # Over a set of cycles, a bound has no column. Older rows do not say whether they proved it.
    solves_a_set = run["method"] in _EXACT and run["set_proved"] is not None
    return run["lower_bound"] is not None or solves_a_set


def is_proved_over_a_set(run: RunRow) -> bool:
    """Whether the cost is proved least over some of the cycles, and not over all."""
    return run["status"] == "feasible" and bool(run["set_proved"])
