"""Column generation: a design and a proved bound. docs/explanation/colgen.md explains it.

This package solves p-cycles and rings: ``strategy`` is the way in, and ``steps`` orders the work.
``pricing`` holds the ways to find cycles, ``population`` the search that reshapes a design's
cycles, ``compact`` the bound that needs no cycles, and ``endgame`` the cuts that close a gap.
``master`` is the linear program over a pool of cycles, and ``linear`` solves it.
Other schemes have packages of their own, named in the table below. It uses ``er``, ``schemes``,
``model`` and HiGHS.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from pcycle_lab.errors import require_choice
from pcycle_lab.methods.designers import Designers
from pcycle_lab.model.method import Outcome, Posed, Search
from pcycle_lab.model.parts.methods import LISTING_BY_PRICING, ColgenKeys
from pcycle_lab.model.parts.schemes import BACKUPS, COVERING, FIPP

if TYPE_CHECKING:
    from pcycle_lab.schemes.pcycle.problem import Problem

_DESIGNERS = Designers(
    ColgenKeys, {COVERING: "colgen.strategy", BACKUPS: "backups.strategy", FIPP: "fipp.strategy"}
)


@dataclass(frozen=True)
class Colgen(ColgenKeys):
    """Price cycles into a small linear program, round it by dives, and close the gap by branching.

    With ``pricing="auto"`` cycles are priced from the list where there is one, else from a
    decision diagram where that fits, else by a program with subtour constraints. ``"list"``,
    ``"diagram"`` and ``"cuts"`` start at that step.
    """

    def __post_init__(self) -> None:
        require_choice("method.pricing", self.pricing, *LISTING_BY_PRICING)

    def prepare(self, scheme: str) -> None:
        """Load the code for ``scheme``, so that no timed stage pays for it."""
        _DESIGNERS.load(scheme)

    def __call__(self, problem: Posed, search: Search) -> Outcome:
        """A design and a bound for the problem of any scheme in ``schemes``."""
        from pcycle_lab.schemes.highs import highs_session  # Only a run needs HiGHS loaded.

        with highs_session():
            return _DESIGNERS(self, problem, search)

    def solve_together(self, problems: list[Problem], searches: list[Search]) -> list[Outcome]:
        """The wavelengths of a run without conversion, until their sum is within the gap."""
        from pcycle_lab.methods.colgen.strategy import design_together
        from pcycle_lab.schemes.highs import highs_session

        with highs_session():
            return design_together(problems, searches, self.pricing)
