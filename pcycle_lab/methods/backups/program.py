"""The integer program over given pieces of paths.

    minimise    Σ cost(r) · spare[r]
    subject to  the flows x[k, ·] carry units[k] from the source of demand k to its target
                Σ_{k hit by f} Σ_{piece p over r} x[k, p] <= spare[r]   for each failure f, row r

A piece is a whole path or a single arc. With paths this is the path formulation, and with arcs the
arc-flow formulation, in which whole flows split into whole paths. Those may be over the limits, so
under limits single arcs give a true bound but not always a design.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import chain

import numpy as np
from scipy.sparse import block_array, csr_array

from pcycle_lab.model.kernel import Ints
from pcycle_lab.schemes.paths.problem import BackupProblem, Backups
from pcycle_lab.schemes.paths.search import Path
from pcycle_lab.solving.program import Program

Pieces = Sequence[Sequence[Path]]
"""For each demand, the paths or single arcs that its flow may use."""


class FlowProgram:
    """The columns are the pieces, demand by demand, and then the spare units of each row.

    The units in ``kept`` stay where they are, and the program places the rest.
    """

    def __init__(self, problem: BackupProblem, pieces: Pieces, kept: Backups | None = None) -> None:
        self._problem = problem
        self._kept = kept or [{} for _ in pieces]
        self._units = problem.units - [sum(paths.values()) for paths in self._kept]
        self._pieces = list(chain.from_iterable(pieces))
        self._demand = np.repeat(np.arange(len(pieces)), list(map(len, pieces)))
        # Only what goes beyond the spare units of ``kept`` is a variable, which keeps it small.
        kept_load = problem.load_of(self._kept)
        self._idle = kept_load.max(axis=1, keepdims=True) - kept_load

    def program(self) -> Program:
        """The program in arrays. Its objective leaves out the cost of the kept units."""
        balance, supply = self._balance()
        load, spare, idle = self._capacity()
        return Program(
            cost=np.append(np.zeros(len(self._pieces)), self._problem.row_cost),
            matrix=block_array([[balance, None], [-load, spare]], format="csr"),
            lower=np.append(supply, -idle).astype(float),
            upper=np.append(supply, np.full(len(idle), np.inf)),
        )

    def backups(self, values: Ints) -> Backups | None:
        """The paths of a solution, or None if its flows do not split into allowed paths."""
        flows: list[Counter[Path]] = [Counter(paths) for paths in self._kept]
        for column in np.flatnonzero(values[: len(self._pieces)]).tolist():
            flows[self._demand[column]][self._pieces[column]] += int(values[column])
        backups = [self._split(demand, +flow) for demand, flow in enumerate(flows)]
        carried = [sum(paths.values()) for paths in backups]
        return backups if carried == self._problem.units.tolist() else None

    def _split(self, demand: int, flow: Counter[Path]) -> dict[Path, int]:
        """A demand's flow as allowed paths. Any loops in it are left behind."""
        problem = self._problem
        (source, target), topology = problem.ends[demand], problem.topology
        paths: Counter[Path] = Counter()
        on_arc = np.zeros(topology.arc_count, np.int64)
        for piece, units in flow.items():
            if len(piece) > 1:
                paths[piece] += units
            else:
                on_arc[piece] += units
        while path := problem.finder.cheapest(source, target, np.where(on_arc, 1.0, np.inf))[1]:
            units = int(on_arc[list(path)].min())
            paths[path] += units
            on_arc[list(path)] -= units
        return dict(paths)

    def _balance(self) -> tuple[csr_array, Ints]:
        """A row for each demand and each node but its target: what leaves, less what enters."""
        problem, topology = self._problem, self._problem.topology
        columns = np.arange(len(self._pieces))
        starts = topology.tail[[piece[0] for piece in self._pieces]]
        ends = topology.head[[piece[-1] for piece in self._pieces]]
        sources, targets = np.array(problem.ends).T
        onward = ends != targets[self._demand]
        first_key = self._demand * topology.node_count
        keys, rows = np.unique(
            np.append(first_key + starts, (first_key + ends)[onward]), return_inverse=True
        )
        signs = np.repeat([1.0, -1.0], [len(columns), onward.sum()])
        entries = signs, (rows, np.append(columns, columns[onward]))
        demand, node = np.divmod(keys, topology.node_count)
        supply = np.where(node == sources[demand], self._units[demand], 0)
        return csr_array(entries, shape=(len(keys), len(columns))), supply

    def _capacity(self) -> tuple[csr_array, csr_array, Ints]:
        """A row for each arc and failure in use: its flows, its spare, and its idle kept units."""
        problem = self._problem
        keys_of = [
            (problem.row_of_arc[list(piece), None] * problem.failure_count + problem.hits[demand])
            for piece, demand in zip(self._pieces, self._demand.tolist(), strict=True)
        ]
        keys, rows = np.unique(np.concatenate(keys_of, axis=None), return_inverse=True)
        columns = np.repeat(np.arange(len(keys_of)), [of_piece.size for of_piece in keys_of])
        load = csr_array((np.ones(len(rows)), (rows, columns)), shape=(len(keys), len(keys_of)))
        holder = np.arange(len(keys)), keys // problem.failure_count
        spare = csr_array((np.ones(len(keys)), holder), shape=(len(keys), problem.row_count))
        return load, spare, self._idle.ravel()[keys]
