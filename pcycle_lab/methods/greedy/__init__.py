"""The fast heuristic of ``span``, ``dedicated`` and ``shared``.

``pool`` keeps the spare units that a set of backups needs, and ``rerouting`` improves the set.
It uses ``schemes.paths`` and ``model``.
"""

from dataclasses import dataclass

from pcycle_lab.methods.designers import Designers
from pcycle_lab.model.method import Outcome, Posed, Search
from pcycle_lab.model.parts.methods import GreedyKeys
from pcycle_lab.model.parts.schemes import BACKUPS

_DESIGNERS = Designers(GreedyKeys, {BACKUPS: "greedy.rerouting"})


@dataclass(frozen=True)
class Greedy(GreedyKeys):
    """Start from the cheapest backups, and move each in turn to where it adds least spare capacity.

    It serves the schemes ``span``, ``dedicated`` and ``shared``. Dedicated backups share nothing,
    so there the start is already optimal, and the result says so.
    """

    def prepare(self, scheme: str) -> None:
        """Load the kernels, so that no timed stage pays for them."""
        _DESIGNERS.load(scheme)

    def __call__(self, problem: Posed, search: Search) -> Outcome:
        """A design for a ``BackupProblem``."""
        return _DESIGNERS(self, problem, search)
