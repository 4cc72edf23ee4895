"""Choosing a fractional variable, and splitting a node on it."""

import math

import numpy as np

from pcycle_lab.methods.colgen.endgame.node import BRANCH, Node
from pcycle_lab.methods.colgen.endgame.tableau import FEASIBLE
from pcycle_lab.model.kernel import Floats

_MOST_TRIED = 6
_TRIALS_TO_TRUST = 2
_COLUMN_APPEAL = 0.1  # Against a row's. Another cycle can mostly stand in for the one held.
_CLEARLY_FRACTIONAL = 1e-4


class Brancher:
    """Learns how much a branch on each variable raises the cost, and tries out the unknown ones."""

    def __init__(self, root: Node) -> None:
        self._gains = np.zeros((sum(root.rows.shape), 2))  # By name, down and up, per unit moved.
        self._trials = np.zeros(len(self._gains))

    def split(self, node: Node, cutoff: float) -> list[Node]:
        """Two children that share its designs, the cheaper last; none if ``node`` is whole."""
        best_score, chosen, names = -1.0, None, node.names_of(node.basic).tolist()
        for rank, line in enumerate(self._promising_lines(node, cutoff)):
            name, part = names[line], node.tableau[line, 0] % 1
            if rank and self._trials[name] >= _TRIALS_TO_TRUST:
                continue
            down, up = costs = node.estimates(line, cutoff)
            gains = np.maximum(0.0, np.minimum(costs, cutoff) - node.value)
            self._gains[name] += gains / (max(part, 0.01), max(1 - part, 0.01))
            self._trials[name] += 1
            score = math.inf if max(down, up) > cutoff else float(_score(gains, cutoff))
            if score > best_score:
                best_score, chosen = score, (line, -1 if up > down else 1)
            if score == math.inf:
                break
        return _children(node, chosen[0])[:: chosen[1]] if chosen else []

    def _promising_lines(self, node: Node, cutoff: float) -> list[int]:
        names, parts = node.names_of(node.basic), node.tableau[:, 0] % 1
        distance = np.where(names >= 0, np.minimum(parts, 1 - parts), 0.0)
        # A cut's allowance for rounding can leave a solution that is only nearly whole.
        least = _CLEARLY_FRACTIONAL if distance.max() > _CLEARLY_FRACTIONAL else 2 * FEASIBLE
        lines = np.flatnonzero(distance > least)
        names, moves = names[lines], np.stack([parts[lines], 1 - parts[lines]])
        mean = (self._gains.sum() + 1e-6 * cutoff) / (2 * self._trials.sum() + 1)
        rates = (self._gains[names].T + 0.1 * mean) / (self._trials[names] + 0.1)
        scores = _score(rates * moves, cutoff) * np.where(node.basic[lines] > 0, _COLUMN_APPEAL, 1)
        return list(lines[np.argsort(-scores, kind="stable")[:_MOST_TRIED]].tolist())


def _score(gains: Floats, cutoff: float) -> Floats:
    """The product of the gains down and up. Where one is 0, the other still counts."""
    down, up = gains + 1e-9 * cutoff
    return np.asarray(down * up)


def _children(node: Node, line: int) -> list[Node]:
    """The basic variable of ``line`` is at most its value rounded down, or at least one more."""
    variable, below = node.basic[line], math.floor(node.tableau[line, 0])
    amount = np.eye(1, len(node.nonbasic), variable) if variable > 0 else node.rows[[-variable]]
    at_most, at_least = -amount, amount.copy()
    at_most[0, 0] += below
    at_least[0, 0] -= below + 1
    return [node.with_rows(row, BRANCH) for row in (at_most, at_least)]
