"""Branch and price over a list of cycles.

Thousands of cycles are nearly alike, so a branch on one of them barely moves the bound. Totals
come first: of all copies, and of those that visit a node, cover a span, or travel an arc.
"""

from __future__ import annotations

import heapq
import math
from dataclasses import dataclass
from itertools import count

import numpy as np
from scipy.sparse import eye_array, vstack

from pcycle_lab.methods.colgen.best import BestCover
from pcycle_lab.methods.colgen.master import Master, Solution
from pcycle_lab.methods.colgen.pricing.listed import Listed
from pcycle_lab.methods.colgen.relaxation import WHOLE, relax
from pcycle_lab.model.method import Search
from pcycle_lab.schemes.pcycle.cycles import Cycles

_DEAD_ENDS_PER_PLUNGE = 20


@dataclass(frozen=True)
class _Branch:
    """A total (by number) or a cycle (by key) is held within a range, below ``parent``."""

    parent: _Branch | None
    subject: int | bytes
    least: float
    most: float
    moved: float
    value_before: float


class Tree:
    """Best bound first, and newest first among equals. ``grow`` can be called again.

    Such a plunge can spend very long among dead ends near the bottom. So after some dead ends, it
    starts anew from an open node of the best bound that is drawn at random.
    """

    def __init__(self, master: Master, best: BestCover, search: Search) -> None:
        self._master, self._best, self._search = master, best, search
        self._dead_ends = 0
        features = master.features
        every_copy = eye_array(features.count, format="csr")[[-1]]
        totals = [every_copy, features.visits, features.covers, features.occupancy]
        self._totals = vstack(totals, format="csr")
        self._row_of: dict[int, int] = {}
        # How much a branch down or up on each total has raised the relaxation, per unit moved.
        self._gains, self._trials = np.zeros((2, 2, self._totals.shape[0]))
        self._order = count(-1, -1)
        self._open: list[tuple[float, int, _Branch | None]] = [(best.bound, 0, None)]
        self._unresolved = math.inf

    @property
    def is_exhausted(self) -> bool:
        return not self._open

    def grow(self, listed: Listed, nodes: int) -> None:
        best = self._best
        for _ in range(nodes):
            if best.is_settled or not self._open:
                return
            if self._dead_ends >= _DEAD_ENDS_PER_PLUNGE:
                self._start_anew()
            bound, _, branch = heapq.heappop(self._open)
            self._visit(listed, bound, branch)
            best.raise_bound(min(self._unresolved, self._open[0][0] if self._open else math.inf))

    def _start_anew(self) -> None:
        """Make a random one of the best open nodes the newest."""
        lowest = self._open[0][0]
        places = [place for place, (bound, _, _) in enumerate(self._open) if bound == lowest]
        place = places[self._search.rng.integers(len(places))]
        self._open[place] = lowest, next(self._order), self._open[place][2]
        heapq.heapify(self._open)
        self._dead_ends = 0

    def _visit(self, listed: Listed, known: float, branch: _Branch | None) -> None:
        master, best = self._master, self._best
        self._enter(branch)
        solution, bound = relax(master, listed, best, self._search.deadline)
        if branch and isinstance(branch.subject, int):
            value = min(solution.value if solution else math.inf, best.target + 1)
            side = int(branch.most == math.inf)
            self._gains[side, branch.subject] += max(0, value - branch.value_before) / branch.moved
            self._trials[side, branch.subject] += 1
        if solution is None or best.rules_out(bound):
            self._dead_ends += 1
            return
        bound = max(known, master.features.problem.round_up(bound))
        if choice := self._choose(solution):
            subject, amount = choice
            part = amount % 1
            down = _Branch(branch, subject, 0, math.floor(amount), part, solution.value)
            up = _Branch(branch, subject, math.ceil(amount), math.inf, 1 - part, solution.value)
            for child in (down, up):
                heapq.heappush(self._open, (bound, next(self._order), child))
        else:
            copies = np.rint(solution.copies).astype(np.int64)
            best.offer(master.cycles(), copies)
            if not best.rules_out(bound):  # Rounding errors: the bound must keep this node.
                self._unresolved = min(self._unresolved, bound)
        master.shrink(solution)

    def _choose(self, solution: Solution) -> tuple[int | bytes, float] | None:
        master = self._master
        totals = self._totals @ master.features_of(solution.copies)
        parts = totals % 1
        open_ = np.flatnonzero((parts > WHOLE * 10) & (parts < 1 - WHOLE * 10))
        if len(open_):
            mean = (self._gains.sum() + 1e-3) / (self._trials.sum() + 1)
            rate = (self._gains[:, open_] + mean) / (self._trials[:, open_] + 1)
            score = rate[0] * parts[open_] * rate[1] * (1 - parts[open_])
            # The number of copies, if it is fractional, moves the bound most.
            total = 0 if open_[0] == 0 else int(open_[score.argmax()])
            return total, float(totals[total])
        distance = np.abs(solution.copies - np.rint(solution.copies))
        if distance.max(initial=0) <= WHOLE:
            return None
        place = int(np.where(distance > WHOLE, solution.copies % 1, 0).argmax())
        return master.keys[place], float(solution.copies[place])

    def _enter(self, branch: _Branch | None) -> None:
        master, path = self._master, []
        while branch:
            path.append(branch)
            if isinstance(branch.subject, bytes):
                if branch.subject not in master.place:
                    master.add(Cycles.of([np.frombuffer(branch.subject, np.int32)]))
            elif branch.subject not in self._row_of:
                self._row_of[branch.subject] = len(master.lower)
                master.add_rows(self._totals[[branch.subject]], np.zeros(1), np.full(1, math.inf))
            branch = branch.parent
        lower, upper, least, most = master.free_bounds()
        for step in path:
            if isinstance(step.subject, bytes):
                floors, caps, place = least, most, master.place[step.subject]
            else:
                floors, caps, place = lower, upper, self._row_of[step.subject]
            floors[place], caps[place] = max(floors[place], step.least), min(caps[place], step.most)
        master.lower, master.upper, master.least, master.most = lower, upper, least, most
