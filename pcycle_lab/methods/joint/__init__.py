"""Choosing working routes and p-cycles together.

``routes`` holds each pair's choices and the rows that tie them to protection, and ``strategy``
orders the work. The package uses ``colgen``, and the run's solver to close the last gap.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from pcycle_lab.methods.designers import Designers
from pcycle_lab.model.method import Outcome, Search
from pcycle_lab.model.options import require_whole
from pcycle_lab.model.parts.methods import JointKeys
from pcycle_lab.model.parts.schemes import COVERING

if TYPE_CHECKING:
    from pcycle_lab.schemes.pcycle.problem import Problem
    from pcycle_lab.solving.program import Program

_DESIGNERS = Designers(JointKeys, {COVERING: "joint.strategy"})


@dataclass(frozen=True)
class Joint(JointKeys):
    """Minimise working plus spare capacity.

    Each pair's lightpaths may split over its ``paths`` shortest paths and those that the fixed
    routing gave it. Proofs hold over that route set only.
    """

    def __post_init__(self) -> None:
        require_whole("method.paths", self.paths, most=1000)

    def prepare(self, scheme: str) -> None:
        """Load the kernels, so that no timed stage pays for them."""
        _DESIGNERS.load(scheme)

    def program(self, problem: Problem) -> Program:
        """The integer program over the listed cycles and the route set, with readable names."""
        from pcycle_lab.methods.joint.routes import RouteSet

        return RouteSet(problem, self.paths, deadline=float("inf")).named_program()

    def __call__(self, problem: Problem, search: Search) -> Outcome:
        """Routes, a design that protects them, and a bound on the cost of both."""
        return _DESIGNERS(self, problem, search)
