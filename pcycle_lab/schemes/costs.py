"""Where all arcs cost whole numbers, a design's cost moves in steps, and a bound rounds up."""

import math
from functools import cached_property

import numpy as np

from pcycle_lab.model.kernel import Floats, Ints
from pcycle_lab.model.topology import Topology

MAX_PROVED_STEPS = 10**12
"""Past a cost of so many steps, the rounding errors of a bound could add up to a step."""


class CostedRows:
    """What every problem derives from its costs. A row is an arc, or if bidirectional a span."""

    topology: Topology
    unit_cost: Floats
    arcs_per_row: int

    @cached_property
    def row_of_arc(self) -> Ints:
        """The row that holds each arc's units."""
        return np.arange(self.topology.arc_count, dtype=np.int32) // self.arcs_per_row

    @cached_property
    def arc_cost(self) -> Floats:
        """The cost of one spare unit on each arc's row."""
        return self.unit_cost * self.arcs_per_row

    @cached_property
    def cost_step(self) -> int:
        """A whole number that divides every design's cost, or 0 if costs are not whole."""
        return common_step(self.arc_cost)

    def round_up(self, bound: float) -> float:
        """The least cost that a design can have at or above ``bound``, given rounding errors."""
        return rounded_up(bound, self.cost_step)


def common_step(arc_cost: Floats) -> int:
    """A whole number that divides every design's cost, or 0 if costs are not whole."""
    whole = np.rint(arc_cost)
    exact = (whole == arc_cost).all() and whole.max(initial=0) < 2**53
    return int(np.gcd.reduce(whole.astype(np.int64))) if exact else 0


def rounded_up(bound: float, step: int) -> float:
    """The least multiple of ``step`` at or above ``bound``, allowing for rounding errors."""
    if not step or not math.isfinite(bound):
        return bound
    steps = bound / step
    rounding_error = min(0.5, 1e-6 + 1e-11 * abs(steps))
    return float(step * math.ceil(steps - rounding_error))


def allowance(target: float, bound: float) -> float:
    """The most reduced cost that a design can hold if it costs at most ``target``.

    ``bound`` is what the same prices prove. Its rounding errors grow with it, so the margin does.
    """
    return target - bound + 1e-6 + 1e-9 * abs(target)
