"""Choosing working routes and p-cycles together.

``routes`` holds each pair's choices and the rows that tie them to protection, and ``strategy``
orders the work. The package uses ``colgen``, and the run's solver to close the last gap.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

from pcycle_lab.methods.designers import Designer
from pcycle_lab.model.method import Outcome, Search
from pcycle_lab.model.options import require_whole

if TYPE_CHECKING:
    from pcycle_lab.schemes.pcycle.problem import Problem
    from pcycle_lab.solving.program import Program

_DESIGNER = Designer("joint.strategy", keys=("paths",))


@dataclass(frozen=True)
class Joint:
    """Minimise working plus spare capacity.

    Each pair's lightpaths may split over its ``paths`` shortest paths and those that the fixed
    routing gave it. Proofs hold over that route set only.
    """

    paths: int = 3

    uses: ClassVar = frozenset({"solver", "gap", "time_limit_s"})
    listing: ClassVar = "if_possible"
    reroutes: ClassVar = True
    runs_highs: ClassVar = True
    schemes: ClassVar = frozenset({"pcycle", "ring"})

    def __post_init__(self) -> None:
        require_whole("method.paths", self.paths, most=1000)

    def prepare(self, _scheme: str) -> None:
        """Load the kernels, so that no timed stage pays for them."""
        _DESIGNER.load()

    def program(self, problem: Problem) -> Program:
        """The integer program over the listed cycles and the route set, with readable names."""
        from pcycle_lab.methods.joint.routes import RouteSet

        return RouteSet(problem, self.paths, deadline=float("inf")).named_program()

    def __call__(self, problem: Problem, search: Search) -> Outcome:
        """Routes, a design that protects them, and a bound on the cost of both."""
        return _DESIGNER(self, problem, search)
