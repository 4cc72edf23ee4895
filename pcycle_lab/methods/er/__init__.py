"""The letter's greedy heuristic.

``covering`` runs it for p-cycles and rings, on the compiled loops of ``kernels``. The package
uses ``schemes`` and ``model``, and no solver.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, ClassVar

from pcycle_lab.errors import InputError
from pcycle_lab.methods.designers import Designer
from pcycle_lab.model.method import Outcome, Search

_DESIGNERS = {
    "pcycle": Designer("er.covering", keys=("disjoint", "weighted")),
    "ring": Designer("er.covering", keys=("disjoint", "weighted")),
    "fipp": Designer("fipp.efficiency"),
}


@dataclass(frozen=True)
class Er:
    """Repeatedly take a unity p-cycle of highest efficiency ratio, ties at random.

    ER = still-unprotected working units that it protects / its cost (Zhang, Zhong and Mukherjee,
    2004). With ``disjoint``, a step also takes the other tied cycles that share no span. With
    ``weighted``, which is not the letter's score, a protected unit counts as much as its arc has
    unprotected units left.
    """

    disjoint: bool = False
    weighted: bool = False

    uses: ClassVar[frozenset[str]] = frozenset()
    schemes: ClassVar = frozenset(_DESIGNERS)

    def prepare(self, scheme: str) -> None:
        """Load the code for ``scheme``, so that no timed stage pays for it."""
        _DESIGNERS[scheme].load()

    def __call__(self, problem: Any, search: Search) -> Outcome:
        """A design for the problem of any scheme in ``schemes``. It proves no bound."""
        if self.weighted and "weighted" not in _DESIGNERS[problem.scheme].keys:
            raise InputError(f"method.weighted has no meaning for scheme={problem.scheme}.")
        return _DESIGNERS[problem.scheme](self, problem, search)
