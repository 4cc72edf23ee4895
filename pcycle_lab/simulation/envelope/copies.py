"""With conversion: the copies of cycles under which the arcs lose the least traffic.

An arc that is offered ``a`` Erlang and has room for ``c`` lightpaths loses ``a · B(a, c)``, by
Erlang's formula. A local search adds, removes and swaps copies while the sum of that falls. It
uses only the four basic operations, so it ends alike on every machine.
"""

from collections import Counter

import numpy as np

from pcycle_lab.model.kernel import Floats, Ints
from pcycle_lab.simulation.envelope.pool import CandidatePool
from pcycle_lab.simulation.spectrum import LinkBand

Copies = Counter[int]
"""By the cycles' places in the pool."""

_ROUNDS, _NEIGHBOURS = 4, 3
_LEAST_GAIN = 1e-4  # Of the whole loss.
_COARSEST = 32  # The first steps are this part of the band.

# The spare and the protected units that one copy adds to an arc, by the arc's role.
_DIRECTED = np.array([[1, 0, 0], [0, 1, 1]])
_BIDIRECTIONAL = np.array([[1, 1, 0], [1, 1, 2]])


def least_loss(pool: CandidatePool, band: LinkBand, offered: Floats, start: Copies) -> Copies:
    """Improve ``start`` for these Erlang by arc. The pool gains neighbours of the cycles in use."""
    search = _CopySearch(pool, band, _losses(offered, band.units), start)
    step = max(1, band.units // _COARSEST)
    for _ in range(_ROUNDS):
        search.descend(step)
        pool.add_neighbours(list(search.copies), search.worth(step), _NEIGHBOURS)
    while step := step // 2:
        search.descend(step)
    search.descend(1)
    search.is_smooth = False
    search.descend(1)
    return search.copies


def _losses(offered: Floats, units: int) -> Floats:
    """The Erlang lost by room and arc."""
    blocking = np.ones((units + 1, len(offered)))
    for room in range(1, units + 1):
        overflow = offered * blocking[room - 1]
        blocking[room] = overflow / (room + overflow)
    losses = offered * blocking
    losses[0] += (offered > 0) * offered.max()  # Even a rare pair should keep its routes.
    return losses


class _CopySearch:
    """An arc's room is the less of its protected units and the units that are not spare.

    Where those two are equal, no single step gains. So while the search ``is_smooth``, an arc's
    loss is the sum of the losses under each limit alone.
    """

    def __init__(self, pool: CandidatePool, band: LinkBand, losses: Floats, start: Copies) -> None:
        self._pool, self._units, self._losses = pool, band.units, losses
        self._effect = _BIDIRECTIONAL if band.bidirectional else _DIRECTED
        self._arcs = np.arange(losses.shape[1])
        self._held = np.zeros((2, losses.shape[1]), np.int64)  # Spare, and protected.
        self.copies, self.is_smooth = Copies(), True
        for place, count in start.items():
            self._change(place, count)

    def descend(self, step: int) -> None:
        """Move ``step`` copies at a time, until no move is a gain."""
        while any([self._try(place, step) for place in (None, *self.copies)]):  # noqa: C419
            pass

    def worth(self, step: int) -> Floats:
        """By role and arc, how much less would be lost with ``step`` more copies of a cycle."""
        changed = self._held[:, None, :] + step * self._effect[:, :, None]
        return self._loss(self._held) - self._loss(changed)

    def _try(self, removed: int | None, step: int) -> bool:
        """Remove copies of one cycle, add the best if any helps, and undo both unless they gain."""
        count = 0 if removed is None else min(step, self.copies[removed])
        before = self._total()
        moves = [] if removed is None else [(removed, -count)]
        for move in moves:
            self._change(*move)
        gains = self._pool.gains(self.worth(count or step))
        if gains.max() > 0:
            moves.append((int(gains.argmax()), count or step))
            self._change(*moves[-1])
        if self._total() < before * (1 - _LEAST_GAIN):
            return True
        for place, change in reversed(moves):
            self._change(place, -change)
        return False

    def _change(self, place: int, count: int) -> None:
        self._held += count * (self._effect @ self._pool.roles_of(place))
        self.copies[place] += count
        if not self.copies[place]:
            del self.copies[place]

    def _total(self) -> float:
        return float(np.cumsum(self._loss(self._held))[-1])

    def _loss(self, held: Ints) -> Floats:
        protected, left = np.minimum(held[1], self._units), self._units - held[0]
        by_limit = (
            self._losses[protected, self._arcs],
            self._losses[np.maximum(left, 0), self._arcs],
        )
        loss = np.add(*by_limit) if self.is_smooth else np.maximum(*by_limit)
        return np.where(left < 0, np.inf, loss)
