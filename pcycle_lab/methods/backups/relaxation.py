"""The linear relaxation, solved by generating paths, and the bound that it proves.

Give each row r a price π[r, f] >= 0 in each failure f, with Σ_f π[r, f] <= cost(r). Since
spare[r] >= load[r, f] in every failure, any design has

    cost >= Σ_r Σ_f π[r, f] · load[r, f] >= Σ_k units[k] · (the least price of a path of k),

where demand k pays Σ_{f hits k} π[r, f] for row r. The least price is found by an exact search
over all allowed paths. So the bound holds for any prices, however they were found.

Good prices come from the method of multipliers, since the program has a row for every arc in every
failure and the simplex method is slow on it. Flow moves to cheaper paths, while prices follow

    π[r, ·] = max(0, anchor[r, ·] + stiffness[r] · load[r, ·] - level[r]),

with level[r] such that they add up to cost(r). The anchor is then moved to π, and so on.
"""

import math
from collections.abc import Callable
from itertools import chain

import numpy as np

from pcycle_lab.model.kernel import Flags, Floats, Ints, kernel
from pcycle_lab.schemes.paths.problem import BackupProblem, Backups
from pcycle_lab.schemes.paths.search import Path

_ANCHOR_MOVES = 10  # In one round, between two searches for new paths.
_SWEEPS = 3  # Over all demands, between two moves of the anchor.
_DEMANDS_PER_CALL = 10_000  # The time limit is only noticed between calls of a kernel.
_IDLE_ROUNDS = 5  # A path that has had no flow for longer is dropped.


class Relaxation:
    """Fractional flows on the paths generated so far, and prices to go with them.

    Attributes:
        flows: For each demand, the flow on each of its paths. They always add up to its units.
        prices: Rows by failures. A row's prices never add up to more than its cost.
        cost: What the flows cost. No prices can prove a higher bound.
    """

    def __init__(self, problem: BackupProblem, start: Backups, check_time: Callable[[], None]):
        self.problem, self._check_time = problem, check_time
        self.flows = [{path: float(units) for path, units in paths.items()} for paths in start]
        self._idle: dict[tuple[int, Path], int] = {}
        spare = problem.spare_for(start)
        self.cost = problem.cost_of_spare(spare)
        self.prices = np.zeros((problem.row_count, problem.failure_count))
        # A load that is off by a typical row's spare units moves a price by the row's whole cost.
        self._stiffness = problem.row_cost / spare[spare > 0].mean()

    def balance(self, rng: np.random.Generator) -> None:
        """Improve the flows and the prices over the present paths."""
        problem = self.problem
        paths = list(chain.from_iterable(self.flows))
        flow = np.fromiter(chain.from_iterable(flows.values() for flows in self.flows), float)
        path_starts = np.cumsum([0, *map(len, self.flows)])
        row_starts = np.cumsum([0, *map(len, paths)])
        rows = problem.row_of_arc[np.fromiter(chain.from_iterable(paths), np.int32)]
        columns = path_starts, row_starts, rows, *problem.packed_hits
        load = _load(*columns, flow, problem.row_count, problem.failure_count)
        choosing = np.flatnonzero(np.diff(path_starts) > 1)
        for _ in range(_ANCHOR_MOVES):
            pressure = self.prices + self._stiffness[:, None] * load
            for _ in range(_SWEEPS):
                _level(pressure, problem.row_cost)
                order = rng.permutation(choosing)
                for first in range(0, max(1, len(order)), _DEMANDS_PER_CALL):
                    self._check_time()
                    demands = order[first : first + _DEMANDS_PER_CALL]
                    _shift(*columns, demands, self._stiffness, flow, load, pressure)
            _level(pressure, problem.row_cost)
            self.prices = _within_cost(np.maximum(pressure, 0.0), problem.row_cost)
        self.cost = problem.cost_of_spare(load.max(axis=1))
        self._check_time()
        self._keep(paths, flow.tolist(), path_starts.tolist())

    def generate(self) -> float:
        """Add each demand's cheapest path at the present prices, and return their bound."""
        problem, paid = self.problem, []
        for demand, units in enumerate(problem.units.tolist()):
            self._check_time()
            weight = arc_prices(problem, self.prices, demand)
            price, path = problem.finder.cheapest(*problem.ends[demand], weight)
            self.flows[demand].setdefault(path, 0.0)
            paid.append(units * price)
        return math.fsum(paid)

    def rounded(self) -> Backups:
        """The flows in whole units, by largest remainders."""
        backups = []
        for units, flows in zip(self.problem.units.tolist(), self.flows, strict=True):
            whole = {path: int(flow) for path, flow in flows.items()}
            by_remainder = sorted(flows, key=lambda path: -(flows[path] % 1))
            for path in by_remainder[: units - sum(whole.values())]:
                whole[path] += 1
            backups.append(whole)
        return backups

    def _keep(self, paths: list[Path], flow: list[float], starts: list[int]) -> None:
        """Store the flows, but drop the paths that have had none for some rounds."""
        idle = {}
        for demand, flows in enumerate(self.flows):
            for column in range(starts[demand], starts[demand + 1]):
                path = paths[column]
                flows[path] = flow[column]
                if not flow[column]:
                    rounds = self._idle.get((demand, path), 0) + 1
                    if rounds > _IDLE_ROUNDS:
                        del flows[path]
                    else:
                        idle[demand, path] = rounds
        self._idle = idle


def arc_prices(problem: BackupProblem, prices: Floats, demand: int) -> Floats:
    """What one unit of a demand pays for each arc: infinity where it may not go."""
    return _arc_prices(prices, problem.row_of_arc, problem.hits[demand], problem.banned[demand])


def _within_cost(prices: Floats, row_cost: Floats) -> Floats:
    """Scale down any row that rounding errors took above its cost. The bound rests on this."""
    total = prices.sum(axis=1)
    over = total > row_cost
    prices[over] *= (row_cost[over] / total[over])[:, None]
    return prices


# In the kernels, demand k has the paths path_starts[k]:path_starts[k + 1] and the failures
# hits[hit_starts[k]:hit_starts[k + 1]], and path p has rows[row_starts[p]:row_starts[p + 1]].
# ``pressure`` is the formula for π at the top of this file, before its negative entries become 0.


@kernel("f8[,] i4[] i4[] b1[]")
def _arc_prices(prices: Floats, row_of_arc: Ints, hits: Ints, banned: Flags) -> Floats:
    weight = np.zeros(len(row_of_arc))
    for arc, row in enumerate(row_of_arc):
        for failure in hits:
            weight[arc] += prices[row, failure]
        if banned[arc // 2]:
            weight[arc] = np.inf
    return weight


@kernel("i8[] i8[] i4[] i8[] i4[] f8[] int int")
def _load(
    path_starts: Ints,
    row_starts: Ints,
    rows: Ints,
    hit_starts: Ints,
    hits: Ints,
    flow: Floats,
    row_count: int,
    failure_count: int,
) -> Floats:
    """Rows by failures: the flow that each failure sends over each row."""
    load = np.zeros((row_count, failure_count))
    for demand in range(len(path_starts) - 1):
        for path in range(path_starts[demand], path_starts[demand + 1]):
            for row in rows[row_starts[path] : row_starts[path + 1]]:
                for failure in hits[hit_starts[demand] : hit_starts[demand + 1]]:
                    load[row, failure] += flow[path]
    return load


@kernel("f8[,] f8[]")
def _level(pressure: Floats, row_cost: Floats) -> None:
    """Lower or raise each row until its positive entries add up to its cost.

    The level never passes the answer: it is what the entries still above it would need alone.
    """
    for row, cost in enumerate(row_cost):
        entries = pressure[row]
        level = entries.max() - cost
        while True:
            above, total = 0, 0.0
            for entry in entries:
                if entry > level:
                    above, total = above + 1, total + entry
            if not above or (total - cost) / above <= level:
                break
            level = (total - cost) / above
        entries -= level


@kernel("i4[] i4[] f8[,]")
def _price(rows: Ints, hits: Ints, pressure: Floats) -> float:
    price = 0.0
    for row in rows:
        for failure in hits:
            price += max(0.0, pressure[row, failure])
    return price


@kernel("i4[] i4[] float f8[] f8[,] f8[,]")
def _send(
    rows: Ints, hits: Ints, amount: float, stiffness: Floats, load: Floats, pressure: Floats
) -> None:
    for row in rows:
        for failure in hits:
            load[row, failure] += amount
            pressure[row, failure] += stiffness[row] * amount


@kernel("i4[] i4[] f8[]")
def _stiffness_apart(rows: Ints, others: Ints, stiffness: Floats) -> float:
    """The total stiffness of the rows that just one of two paths uses."""
    total = 0.0
    for row in others:
        total += stiffness[row]
    for row in rows:
        total += -stiffness[row] if row in others else stiffness[row]
    return total


@kernel("i8[] i8[] i4[] i8[] i4[] i8[] f8[] f8[] f8[,] f8[,]")
def _shift(
    path_starts: Ints,
    row_starts: Ints,
    rows: Ints,
    hit_starts: Ints,
    all_hits: Ints,
    demands: Ints,
    stiffness: Floats,
    flow: Floats,
    load: Floats,
    pressure: Floats,
) -> None:
    """For each demand in turn, move flow from its other paths to its cheapest.

    A move closes the difference in price by at most its amount times the stiffness of what the
    two paths do not share. So the amount taken here never overshoots.
    """
    for demand in demands:
        hits = all_hits[hit_starts[demand] : hit_starts[demand + 1]]
        paths = range(path_starts[demand], path_starts[demand + 1])
        cheapest, least = -1, np.inf
        for path in paths:
            price = _price(rows[row_starts[path] : row_starts[path + 1]], hits, pressure)
            if price < least:
                cheapest, least = path, price
        onto = rows[row_starts[cheapest] : row_starts[cheapest + 1]]
        for path in paths:
            if path == cheapest or not flow[path]:
                continue
            off = rows[row_starts[path] : row_starts[path + 1]]
            saving = _price(off, hits, pressure) - _price(onto, hits, pressure)
            slope = len(hits) * _stiffness_apart(off, onto, stiffness)
            if saving > 0 and slope > 0:
                amount = min(flow[path], saving / slope)
                flow[path] -= amount
                flow[cheapest] += amount
                _send(off, hits, -amount, stiffness, load, pressure)
                _send(onto, hits, amount, stiffness, load, pressure)
