"""The linear program over configurations, solved by generating them, and the bound that it proves.

Take any prices y[k] >= 0 for the demands. If no copy of any cycle p can protect lightpaths whose
prices add up to more than (1 + ε) · cost(p), then every design has

    cost >= Σ y[k] · units[k] / (1 + ε)        (Farley's bound).

The packing search proves such an ε for every cycle. So the bound holds whatever the accuracy of
the linear solver, and at any point of the search. A *limit* on a whole-number total over the
copies, which branching adds, has a price too. That only changes what each cycle costs.
"""

import math
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from itertools import count

import numpy as np

from pcycle_lab.methods.fipp.catalogue import Catalogue, Copies, Packing, Packings
from pcycle_lab.model.kernel import Floats, Ints
from pcycle_lab.model.method import check_time
from pcycle_lab.schemes.highs import new_highs, run_to_optimum

_GAIN = 1e-6  # A column must gain this share of its cost to be added.
_COLUMNS_PER_ROUND = 60
_SHORTLIST = 200
_QUICK_EFFORT, _FULL_EFFORT, _DEEP_EFFORT = 100, 5000, 500_000  # Branches for each cycle.
_MOST_CYCLES_TO_DEEPEN = 100
_ROUNDS_PER_FULL_PASS = 6
_CYCLES_PER_CALL = 256  # The deadline is only noticed between calls of the kernel.
_COLUMNS_PER_ROW = 8
_EITHER_SIMPLEX = 0  # HiGHS then takes the primal after new columns, and the dual after new limits.
_DEAR = 1000.0


@dataclass(frozen=True, eq=False)
class Total:
    """A whole number for each cycle, to be summed over a design's copies. ``name`` tells which."""

    name: Hashable
    of_cycle: Floats


Range = tuple[float, float]


@dataclass(frozen=True, eq=False)
class FractionalDesign:
    """A solution of the linear program.

    Attributes:
        cost, copies: Its cost, and its fractional copies of each column that it uses.
        prices: The price of each demand.
        bound: No design from the catalogue that meets the need and the limits costs less.
    """

    cost: float
    copies: dict[Packing, float]
    prices: Floats
    bound: float

    def by_cycle(self, cycle_count: int) -> Floats:
        """The fractional copies of each cycle, whatever they protect."""
        cycles = np.array([column.cycle for column in self.copies], np.int64)
        return np.bincount(cycles, list(self.copies.values()), cycle_count).astype(float)


class PackingMaster:
    """The program over the columns generated so far, with costs in units of the dearest cycle's.

    Its rows are the demands and then the limited totals. Each has a dear column that meets it
    alone, None in ``_columns``, so the program always has a solution.
    """

    def __init__(self, catalogue: Catalogue, need: Ints, start: Copies, deadline: float) -> None:
        self.catalogue, self._deadline = catalogue, deadline
        self._unit = float(catalogue.cost.max()) or 1.0
        self._cost = catalogue.cost / self._unit
        self._highs = new_highs(simplex_strategy=_EITHER_SIMPLEX, presolve="off")
        self._columns: list[Packing | None] = []
        self._known: set[Packing] = set()
        self._demands = np.flatnonzero(need)
        self._row_of = np.full(len(need), -1)
        self._row_of[self._demands] = np.arange(len(self._demands))
        self._totals: dict[Hashable, Total] = {}
        self._lower, self._upper = np.empty(0), np.empty(0)
        self.shortlist = np.unique([column.cycle for column in start])
        """The cycles that came nearest to paying when all were last priced."""
        for _ in self._demands:
            self._add_row(np.empty(0))
        for column in start:
            self._add(column)
        self.ask(need, {})

    def ask(self, need: Ints, limits: Mapping[Total, Range]) -> None:
        """Set what the next solutions must meet. No demand may need more than it first did."""
        for total in limits:
            if total.name not in self._totals:
                self._totals[total.name] = total
                self._add_row(
                    np.array([total.of_cycle[c.cycle] if c else 0 for c in self._columns])
                )
        by_name = {total.name: within for total, within in limits.items()}
        ranges = [by_name.get(name, (-math.inf, math.inf)) for name in self._totals]
        wanted = np.where(need[self._demands] > 0, need[self._demands], -math.inf)
        self._lower = np.append(wanted, [least for least, _ in ranges])
        self._upper = np.append(np.full(len(wanted), math.inf), [most for _, most in ranges])
        rows = np.arange(len(self._lower), dtype=np.int32)
        change = self._highs.changeRowsBounds  # type: ignore[attr-defined]  # Not in the stubs.
        change(len(rows), rows, self._lower, self._upper)

    def solve(
        self, enough: Callable[[float, float], bool], most_passes: float = math.inf
    ) -> FractionalDesign:
        """Generate columns until none pays, or until ``enough(cost, bound)`` says so.

        Most rounds price only the shortlist. A pass over all cycles renews it and gives a bound.
        When no column pays, the search gets more effort, because one cycle that it leaves
        unfinished holds the whole bound down.
        """
        bound, effort = 0.0, _QUICK_EFFORT
        for passes in count(1):
            solution = self.improve(_ROUNDS_PER_FULL_PASS)
            proved, gains, packings = self._price(np.arange(len(self.catalogue)), effort)
            self.shortlist = np.argsort(-gains, kind="stable")[:_SHORTLIST]
            bound = max(bound, proved)
            if enough(solution.cost, bound) or passes >= most_passes:
                break
            if self._add_best(gains, packings):
                effort = min(effort, _FULL_EFFORT)
            elif bound >= solution.cost * (1 - _GAIN):
                break
            elif effort == _QUICK_EFFORT:
                effort = _FULL_EFFORT
            elif effort == _FULL_EFFORT and self._unfinished(packings) <= _MOST_CYCLES_TO_DEEPEN:
                effort = _DEEP_EFFORT
            else:
                break
        return FractionalDesign(solution.cost, solution.copies, solution.prices, bound)

    def improve(self, rounds: int) -> FractionalDesign:
        """Price the shortlist for at most so many rounds. That proves no bound."""
        run_to_optimum(self._highs, self._deadline)
        self._drop_idle_columns()
        for _ in range(rounds):
            _, gains, packings = self._price(self.shortlist, _QUICK_EFFORT)
            if not self._add_best(gains, packings):
                break
            run_to_optimum(self._highs, self._deadline)
        values = np.array(self._highs.getSolution().col_value)
        used = ((self._columns[place], values[place]) for place in np.flatnonzero(values > 1e-9))
        copies = {column: float(value) for column, value in used if column}
        cost = self._highs.getObjectiveValue() * self._unit
        return FractionalDesign(cost, copies, self._prices()[0] * self._unit, 0.0)

    def _prices(self) -> tuple[Floats, Floats, float]:
        """The demands' prices, the cycles' costs net of the limits' prices, and the dual value."""
        duals = np.array(self._highs.getSolution().row_dual)
        limit = np.where(duals > 0, self._lower, self._upper)
        counts = np.isfinite(limit) & (np.abs(duals) > 1e-10)
        duals = np.where(counts, duals, 0.0)
        prices, net_cost = np.zeros(len(self._row_of)), self._cost.copy()
        prices[self._demands] = duals[: len(self._demands)]
        for total, dual in zip(self._totals.values(), duals[len(self._demands) :], strict=True):
            if dual:
                net_cost -= dual * total.of_cycle
        return prices, net_cost, math.fsum(duals[counts] * limit[counts])

    def _price(self, cycles: Ints, effort: int) -> tuple[float, Floats, list[Packings]]:
        """The bound if there were only ``cycles``, their gains as shares of cost, and packings."""
        prices, net_cost, value = self._prices()
        packings = []
        per_call = _CYCLES_PER_CALL if effort <= _FULL_EFFORT else 1
        for start in range(0, len(cycles), per_call):
            check_time(self._deadline)
            some = cycles[start : start + per_call]
            packings.append(self.catalogue.pack(some, prices, net_cost[some], effort))
        cost = np.maximum(self._cost[cycles], 1e-200)
        gains = (np.concatenate([each.weight for each in packings]) - net_cost[cycles]) / cost
        excess = (np.concatenate([each.ceiling for each in packings]) - net_cost[cycles]) / cost
        return self._unit * value / (1 + max(0.0, excess.max()) + 1e-12), gains, packings

    def _unfinished(self, packings: list[Packings]) -> int:
        """How many cycles might pay, for all that their search has shown."""
        ceilings = np.concatenate([each.ceiling for each in packings])
        return int((ceilings > self._prices()[1] + _GAIN * self._cost).sum())

    def _add_best(self, gains: Floats, packings: list[Packings]) -> bool:
        best = np.argsort(-gains, kind="stable")[:_COLUMNS_PER_ROUND]
        before, per_call = len(self._columns), len(packings[0].cycles)
        for place in best[gains[best] > _GAIN].tolist():
            self._add(packings[place // per_call].column(place % per_call))
        return len(self._columns) > before

    def _add(self, column: Packing) -> None:
        if column in self._known:
            return
        rows = self._row_of[self.catalogue.demands_of(column)]
        entries = np.append(
            np.bincount(rows[rows >= 0], minlength=len(self._demands)),
            [total.of_cycle[column.cycle] for total in self._totals.values()],
        ).astype(float)
        used = np.flatnonzero(entries).astype(np.int32)
        self._highs.addCol(self._cost[column.cycle], 0, math.inf, len(used), used, entries[used])
        self._columns.append(column)
        self._known.add(column)

    def _add_row(self, entries: Floats) -> None:
        used, row = np.flatnonzero(entries).astype(np.int32), self._highs.getNumRow()
        self._highs.addRow(-math.inf, math.inf, len(used), used, entries[used])
        self._highs.addCol(_DEAR, 0, math.inf, 1, np.array([row], np.int32), np.ones(1))
        self._columns.append(None)

    def _drop_idle_columns(self) -> None:
        """Keep the program small, by dropping the half that is furthest from paying."""
        if len(self._columns) < _COLUMNS_PER_ROW * len(self._lower) + 500:
            return
        reduced = np.array(self._highs.getSolution().col_dual)
        reduced[[column is None for column in self._columns]] = 0.0
        idle = reduced > max(float(np.median(reduced)), _GAIN)
        self._highs.deleteCols(int(idle.sum()), np.flatnonzero(idle).astype(np.int32))
        self._columns = [c for c, gone in zip(self._columns, idle, strict=True) if not gone]
        self._known = set(filter(None, self._columns))
        run_to_optimum(self._highs, self._deadline)
