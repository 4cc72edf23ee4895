"""The problem of ``fipp``, and the plan that its methods give back.

A *configuration* is a cycle and the demands that one copy of it protects. With n[c] copies of each:

    minimise    Σ cost(cycle of c) · n[c]
    subject to  Σ (lightpaths of demand k that a copy of c protects) · n[c] >= units[k]

A copy can protect a lightpath whose two ends lie on the cycle, if the stretch from its source to
its target has no banned span. Two lightpaths that one failure hits need arc-disjoint stretches.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from pcycle_lab.schemes.paths.problem import BackupProblem
from pcycle_lab.schemes.paths.search import Path


@dataclass(frozen=True)
class Configuration:
    """Copies of a cycle, each of which protects one lightpath of each listed demand.

    Attributes:
        cycle: Its arcs in travel order, from any start.
        copies: How many there are. A plan may protect a demand more often than it needs.
        along: The demands whose backup runs from source to target in the cycle's direction.
        against: Only in the bidirectional mode, where a copy is a ring each way: the demands whose
            backup runs the other way round. A demand may be in both lists. There, stretches clash
            if they have a span in common, because each lightpath's opposite uses the other ring.
    """

    cycle: Path
    copies: int
    along: tuple[int, ...]
    against: tuple[int, ...] = ()


FippPlan = Sequence[Configuration]


@dataclass(frozen=True, eq=False)
class FippProblem(BackupProblem):
    """Demands to protect with cycles. ``limits`` applies to the whole cycle.

    Attributes:
        first_cycles: For each demand, one cycle within the limits that can protect it ``along`` its
            direction. It starts at the demand's source. So the problem always has a design.
    """

    first_cycles: tuple[Path, ...]

    def cost_of(self, plan: FippPlan) -> float:
        """The cost of all the copies in ``plan``."""
        return math.fsum(entry.copies * self.arc_cost[arc] for entry in plan for arc in entry.cycle)
