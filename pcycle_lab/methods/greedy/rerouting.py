"""Successive rerouting: take some units off their backup, and put them where they add least."""

from collections.abc import Iterator
from dataclasses import replace

from pcycle_lab.methods.best import Best
from pcycle_lab.methods.greedy.pool import SparePool
from pcycle_lab.model.bulk import in_bulk
from pcycle_lab.model.method import Outcome, Search
from pcycle_lab.schemes.paths.problem import BackupProblem, Backups

_BASES = (1.6, 2.7, 7.0, 50.0, 1000.0)
"""The soft maximum in each pass of single units: from spreading load out to counting only cost."""

_MOVES_PER_PATH = 8  # In one pass, so that its work does not grow with the number of units.


class BestBackups(Best[Backups]):
    """A design is the backups of each demand."""

    stops = True

    def __init__(self, problem: BackupProblem, search: Search) -> None:
        super().__init__(search, problem.round_up, lambda backups: Outcome(plan=backups))
        self.problem = problem

    def offer(self, backups: Backups, cost: float) -> None:
        """Keep a copy of ``backups`` if they are the cheapest so far."""
        self.keep([dict(paths) for paths in backups], cost)


def design(problem: BackupProblem, search: Search) -> Outcome:
    """The best design of a fixed number of passes."""
    best = BestBackups(problem, replace(search, gap=0.0))
    with best.until_stopped():
        improve_cheapest(best)
    return best.outcome()


def improve_cheapest(best: BestBackups) -> Backups:
    """Give each demand its cheapest backup, and reroute in ever smaller batches."""
    problem = best.problem
    pool = SparePool(problem, cheapest_backups(problem))
    if problem.failure_count == 1:  # Nothing is shared, so each demand's cheapest is best for all.
        best.raise_bound(pool.cost)
    best.offer(pool.backups, pool.cost)
    for batch in _batches(int(problem.units.max())):
        _reroute(pool, best, 1 + 0.5 / batch, batch)  # A batch counts as a unit does at 1.6.
    polish(pool, best)
    return pool.backups


def polish(pool: SparePool, best: BestBackups) -> None:
    """Reroute single units, ever more greedily."""
    for base in _BASES:
        _reroute(pool, best, base, batch=1)


def _reroute(pool: SparePool, best: BestBackups, base: float, batch: int) -> None:
    """One pass over all backups in a random order, moving ``batch`` units at a time."""
    best.check_time()
    pool.soften(base)
    in_use = [(demand, path) for demand, paths in enumerate(pool.backups) for path in paths]
    for index in best.search.rng.permutation(len(in_use)).tolist():
        best.check_time()
        demand, path = in_use[index]
        paths = pool.backups[demand]
        for _ in range(_MOVES_PER_PATH):
            if pool.move(demand, path, min(batch, paths[path])) == path or path not in paths:
                break
    best.offer(pool.backups, pool.cost)


@in_bulk()
def cheapest_backups(problem: BackupProblem) -> Backups:
    """Each demand on its cheapest backup. No time limit cuts it short, so a run has a design."""
    paths = problem.cheapest_paths()
    return [{path: units} for path, units in zip(paths, problem.units.tolist(), strict=True)]


def _batches(most_units: int) -> Iterator[int]:
    """Batch sizes that halve from a quarter of the largest demand, down to 2."""
    batch = most_units // 4
    while batch > 1:
        yield batch
        batch //= 2
