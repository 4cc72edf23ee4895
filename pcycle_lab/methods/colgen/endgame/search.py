"""Depth-first searches for a design within a ceiling, which rises until one is found.

A low ceiling leaves few cycles and a small tree, so a search that fails is cheap. It also proves
that every design costs more than its ceiling.
"""

import math

import numpy as np

from pcycle_lab.methods.colgen.best import BestCover
from pcycle_lab.methods.colgen.endgame.branching import Brancher
from pcycle_lab.methods.colgen.endgame.cuts import deepest_cuts
from pcycle_lab.methods.colgen.endgame.node import CUT, Node
from pcycle_lab.methods.colgen.features import Features
from pcycle_lab.model.kernel import Floats
from pcycle_lab.model.method import Search, check_time, proof_tolerance
from pcycle_lab.schemes.pcycle.cycles import Cycles

_ROOT_ROUNDS = 5
_CEILING_GROWTH = 0.5  # As a share of what has been gained over the relaxation.
_LEAST_REACH = 1e-5  # As a share of the bound, for costs that have no step.
_NEARLY_WHOLE = 1e-4
_TIE_BREAK = 1e-4  # As a share of a step in cost, over a whole design.
_NODE_OVERHEAD = 20_000  # A node takes as long as this many more entries of its tableau would.
_MOST_ENTRIES_WAITING = 10_000_000  # With their rows, 160 MB.


class Endgame:
    """Every design that beats ``best`` must consist of ``columns``."""

    def __init__(
        self, features: Features, columns: Cycles, best: BestCover, search: Search
    ) -> None:
        self._problem, self._columns = features.problem, columns
        self._best, self._search = best, search
        self._rows = _rows_of(features, columns)
        self._work_left = 0

    def run(self, work: int) -> None:
        """Improve ``best`` until it is settled, or nodes with ``work`` entries in all are spent."""
        best, step, self._work_left = self._best, self._problem.cost_step, work
        cost = self._rows[0, 1:]
        noise = _TIE_BREAK * step / max(best.target, 1.0) * self._search.rng.random(len(cost))
        root = Node.root(self._rows, cost * (1 - noise), best.most_copies)
        brancher, relaxed = Brancher(root), root.solve(self._cutoff())[0]
        tightened, bound = self._tighten(root, math.inf, _ROOT_ROUNDS)
        best.raise_bound(bound if tightened else math.inf)
        reach = 0.0
        while tightened and not best.is_settled:
            ceiling = self._problem.round_up(best.bound + reach)
            if not self._exhaust(tightened, ceiling, brancher):
                return
            best.raise_bound(math.inf if ceiling >= self._cutoff() else ceiling + step)
            gained = best.bound - relaxed
            reach = max(step, _CEILING_GROWTH * gained, _LEAST_REACH * best.bound) - step

    def _cutoff(self, ceiling: float = math.inf) -> float:
        """A node whose bound is above this holds nothing that the search is looking for."""
        best = self._best
        if best.design and not self._problem.cost_step:
            return min(ceiling, best.cost - proof_tolerance(best.cost))
        return min(ceiling, best.target)

    def _exhaust(self, root: Node, ceiling: float, brancher: Brancher) -> bool:
        """Whether it is proved that no design within ``ceiling`` beats the best."""
        waiting, is_complete = [root], True
        while waiting:
            entries = sum(node.tableau.size for node in waiting)
            if self._best.is_settled or self._work_left <= 0 or entries > _MOST_ENTRIES_WAITING:
                return False
            node, _ = self._tighten(waiting.pop(), ceiling, rounds=1)
            if node is None:
                continue
            children = brancher.split(node, self._cutoff(ceiling))
            is_complete &= bool(children)  # Rounding errors can leave a node open for good.
            waiting += children
        return is_complete

    def _tighten(self, node: Node, ceiling: float, rounds: int) -> tuple[Node | None, float]:
        """``node`` with more cuts and fewer columns, or None if it is ruled out; and its bound."""
        while True:
            check_time(self._search.deadline)
            self._work_left -= node.tableau.size + _NODE_OVERHEAD
            bound, reduced = node.solve(self._cutoff(ceiling))
            if bound <= self._cutoff(ceiling):
                self._offer_if_whole(node)
            if bound > (cutoff := self._cutoff(ceiling)):
                return None, bound
            node = node.narrowed(bound + reduced > cutoff)
            if not rounds or not len(cuts := deepest_cuts(node)):
                return node, bound
            node, rounds = node.with_rows(cuts, CUT), rounds - 1

    def _offer_if_whole(self, node: Node) -> None:
        copies = node.copies()
        whole = np.rint(copies)
        if np.abs(copies - whole).max() <= _NEARLY_WHOLE:
            used = np.flatnonzero(whole > 0)
            cycles = self._columns.take(node.column_names[used] - 1)
            self._best.offer(cycles, whole[used].astype(np.int64))


def _rows_of(features: Features, columns: Cycles) -> Floats:
    """The cost, the design's rows, and the number of copies, which is good to branch on."""
    of_columns, (rows, lower, upper) = features.of(columns), features.design_rows
    totals, is_capped = rows @ of_columns.T, upper < math.inf
    is_needed = lower > 0
    cost = columns.sums(features.problem.arc_cost)
    terms = np.vstack([cost, totals[is_needed], -totals[is_capped], np.ones(len(columns))])
    constants = np.concatenate([[0.0], -lower[is_needed], upper[is_capped], [0.0]])
    return np.ascontiguousarray(np.column_stack([constants, terms]))
