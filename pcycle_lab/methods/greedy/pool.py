"""A set of backups in whole units, and the spare capacity that they need.

A row needs the highest of its loads over all failures. Moving one backup seldom changes that, so a
search that saw only the cost would stall. It is guided by a soft maximum instead,

    soft(r) = log(Σ_f base ** load[r, f]) / log(base),

which also falls when a load that is nearly the highest does. It tends to the true maximum as the
base grows. Only products and square roots are used, which round alike on every machine.
"""

import math

import numpy as np

from pcycle_lab.model.kernel import Flags, Floats, Ints, kernel
from pcycle_lab.schemes.paths.problem import BackupProblem, Backups
from pcycle_lab.schemes.paths.search import Path


class SparePool:
    """Backups that can be added and removed quickly.

    Invariant: ``load[r, f]`` counts the units that failure f sends over row r, and ``spare[r]`` is
    the highest of them. ``term[r, f]`` is ``base ** (load[r, f] - spare[r])``, and
    ``total[r]`` is the sum of a row's terms.
    """

    def __init__(self, problem: BackupProblem, backups: Backups) -> None:
        self.problem = problem
        self.backups = [{path: n for path, n in paths.items() if n} for paths in backups]
        self.load = problem.load_of(self.backups)
        self.spare = self.load.max(axis=1)
        self._weight = np.empty(problem.topology.arc_count)
        self._term, self._total = np.empty(self.load.shape), np.empty(problem.row_count)
        self.soften(2.0)

    @property
    def cost(self) -> float:
        """The cost of the spare units."""
        return self.problem.cost_of_spare(self.spare)

    def soften(self, base: float) -> None:
        """Set the base of the soft maximum, which is above 1."""
        self._base = base
        for row in range(len(self.load)):
            _refresh(self.load, self.spare, self._term, self._total, base, row)

    def move(self, demand: int, path: Path, units: int) -> Path:
        """Take units off ``path``, and put them where they add least to the soft cost."""
        problem = self.problem
        self._change(demand, path, -units)
        _weigh(
            self._term,
            self._total,
            self._base,
            units,
            problem.row_of_arc,
            problem.arc_cost,
            problem.hits[demand],
            problem.banned[demand],
            self._weight,
        )
        better = problem.finder.cheapest(*problem.ends[demand], self._weight)[1]
        self._change(demand, better, units)
        return better

    def _change(self, demand: int, path: Path, units: int) -> None:
        paths, problem = self.backups[demand], self.problem
        paths[path] = paths.get(path, 0) + units
        if not paths[path]:
            del paths[path]
        state = self.load, self.spare, self._term, self._total, self._base
        _add(*state, problem.row_of_arc, np.array(path, np.int32), problem.hits[demand], units)


@kernel("i8[,] i8[] f8[,] f8[] float int")
def _refresh(load: Ints, spare: Ints, term: Floats, total: Floats, base: float, row: int) -> None:
    """Restore the pool's invariant on one row, from its loads alone."""
    spare[row] = load[row].max()
    for failure in range(load.shape[1]):
        term[row, failure] = (1 / base) ** (spare[row] - load[row, failure])
    total[row] = term[row].sum()


@kernel("i8[,] i8[] f8[,] f8[] float i4[] i4[] i4[] int")
def _add(
    load: Ints,
    spare: Ints,
    term: Floats,
    total: Floats,
    base: float,
    row_of_arc: Ints,
    arcs: Ints,
    hits: Ints,
    units: int,
) -> None:
    """Add units to ``arcs`` in the failures ``hits``, and restore the pool's invariant."""
    for arc in arcs:
        row = row_of_arc[arc]
        for failure in hits:
            load[row, failure] += units
        if load[row].max() != spare[row]:
            _refresh(load, spare, term, total, base, row)
            continue
        for failure in hits:
            term[row, failure] = (1 / base) ** (spare[row] - load[row, failure])
        total[row] = term[row].sum()


@kernel("f8[,] f8[] float int i4[] f8[] i4[] b1[] f8[]")
def _weigh(
    term: Floats,
    total: Floats,
    base: float,
    units: int,
    row_of_arc: Ints,
    arc_cost: Floats,
    hits: Ints,
    banned: Flags,
    weight: Floats,
) -> None:
    """What each arc's soft cost gains, up to a common factor, from more units in ``hits``."""
    growth = base**units - 1
    for arc, row in enumerate(row_of_arc):
        share = 0.0
        for failure in hits:
            share += term[row, failure]
        ratio = 1 + growth * share / total[row]
        gain = math.sqrt(math.sqrt(math.sqrt(ratio))) - 1  # Nearly log(ratio) / 8.
        weight[arc] = np.inf if banned[arc // 2] else arc_cost[arc] * gain
