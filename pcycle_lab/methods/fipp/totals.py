"""The whole numbers that every design has, and on which a search can therefore branch.

They are its copies in all, through each node, over each span and arc, and of each cycle. None of
them says what a copy protects, so the packing search stays as it is.
"""

import math

import numpy as np
from scipy.sparse import csr_array, eye_array

from pcycle_lab.methods.fipp.catalogue import Catalogue
from pcycle_lab.methods.fipp.master import FractionalDesign, Range, Total
from pcycle_lab.model.kernel import Floats

FRACTIONAL = 1e-4
"""A total this far from a whole number is worth a branch."""

Branch = dict[Total, Range]
"""The designs whose totals lie in these ranges."""


class Totals:
    """The totals of a catalogue's designs. ``kinds`` names them from coarsest to finest."""

    def __init__(self, catalogue: Catalogue) -> None:
        cycles, problem = catalogue.cycles, catalogue.problem

        def incidence(places: np.ndarray, width: int) -> csr_array:
            return csr_array((np.ones(len(places)), places, cycles.starts), (len(cycles), width))

        self._matrices = {  # Cycles by totals.
            "all": csr_array(np.ones((len(cycles), 1))),
            "node": incidence(problem.topology.tail[cycles.arcs], problem.topology.node_count),
            "span": incidence(cycles.arcs // 2, problem.topology.span_count),
            "row": incidence(problem.row_of_arc[cycles.arcs], problem.row_count),
            "cycle": eye_array(len(cycles), format="csr"),
        }
        self.kinds = tuple(self._matrices)
        self._made: dict[tuple[str, int], Total] = {}

    def of(self, solution: FractionalDesign, kind: str) -> Floats:
        """The values that ``solution`` gives to the totals of one kind."""
        matrix = self._matrices[kind]
        return np.asarray(solution.by_cycle(matrix.shape[0]) @ matrix)

    def halves(self, branch: Branch, kind: str, which: int, value: float) -> list[Branch]:
        """``branch`` with one total rounded down from ``value``, and then with it rounded up.

        There are none if ``value`` is below the branch's range. Only a dear column then meets
        that range, and no split would help.
        """
        if (kind, which) not in self._made:
            of_cycle = self._matrices[kind][:, [which]].toarray()[:, 0]
            self._made[kind, which] = Total((kind, which), of_cycle)
        total, below = self._made[kind, which], math.floor(value)
        least, most = branch.get(total, (-math.inf, math.inf))
        if below < least:
            return []
        return [branch | {total: (least, below)}, branch | {total: (below + 1, most)}]
