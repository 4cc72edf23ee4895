"""The letter's greedy heuristic.

Read ``plain`` first. ``covering`` runs the same for p-cycles and rings, on the compiled loops of
``kernels``. The package uses ``schemes`` and ``model``, and no solver.
"""

from dataclasses import dataclass

from pcycle_lab.methods.designers import Designers
from pcycle_lab.model.method import Outcome, Posed, Search
from pcycle_lab.model.parts.methods import ErKeys
from pcycle_lab.model.parts.schemes import COVERING, FIPP

_DESIGNERS = Designers(ErKeys, {COVERING: "er.covering", FIPP: "fipp.efficiency"})


@dataclass(frozen=True)
class Er(ErKeys):
    """Repeatedly take a unity p-cycle of highest efficiency ratio, ties at random.

    ER = still-unprotected working units that it protects / its cost (Zhang, Zhong and Mukherjee,
    2004). With ``disjoint``, a step also takes the other tied cycles that share no span. With
    ``weighted``, which is not the letter's score, a protected unit counts as much as its arc has
    unprotected units left.
    """

    def prepare(self, scheme: str) -> None:
        """Load the code for ``scheme``, so that no timed stage pays for it."""
        _DESIGNERS.load(scheme)

    def __call__(self, problem: Posed, search: Search) -> Outcome:
        """A design for the problem of any scheme in ``schemes``. It proves no bound."""
        return _DESIGNERS(self, problem, search)
