"""The fast heuristic of ``span``, ``dedicated`` and ``shared``.

``pool`` keeps the spare units that a set of backups needs, and ``rerouting`` improves the set.
It uses ``schemes.paths`` and ``model``.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, ClassVar

from pcycle_lab.methods.designers import Designer
from pcycle_lab.model.method import Outcome, Search

_DESIGNER = Designer("greedy.rerouting")


@dataclass(frozen=True)
class Greedy:
    """Start from the cheapest backups, and move each in turn to where it adds least spare capacity.

    It serves the schemes ``span``, ``dedicated`` and ``shared``. Dedicated backups share nothing,
    so there the start is already optimal, and the result says so.
    """

    uses: ClassVar = frozenset({"time_limit_s"})
    listing: ClassVar = "never"
    schemes: ClassVar = frozenset({"span", "dedicated", "shared"})

    def prepare(self, scheme: str) -> None:
        """Load the kernels, so that no timed stage pays for them."""
        _DESIGNER.load()

    def __call__(self, problem: Any, search: Search) -> Outcome:
        """A design for a ``BackupProblem``."""
        return _DESIGNER(self, problem, search)
