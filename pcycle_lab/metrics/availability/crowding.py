"""What the later of two cuts loses because the earlier one has taken spare units.

Only paths of one pool compete: those of one cycle, or without cycles all of them. Within a pool,
each later cut is played against all the earlier ones at once.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from pcycle_lab.model.kernel import Floats, Ints, kernel


@dataclass(frozen=True)
class PooledPaths:
    """Protection paths, in an order that keeps each pool together.

    Attributes:
        cuts, arcs: For each path, the spans whose cut starts it, and the arcs that it takes.
        units: The units on each path.
        pool_starts: The first path of each pool, and at the end the number of paths.
        copies: For each pool, the spare units that its cycle has on every arc. It is 0 for the one
            pool of a scheme without cycles, whose units are ``spare``, by arc.
    """

    cuts: csr_array
    arcs: csr_array
    units: Floats
    pool_starts: list[int]
    copies: list[int]
    spare: Floats


def crowded_out(paths: PooledPaths, row: Ints, column: Ints, weight: Floats) -> Floats:
    """The units that whole paths lose for lack of spare units, over all ordered pairs of cuts.

    A loss counts with the product of the two spans' ``weight``. It is added up in the ``row`` of
    its path, and in the ``column`` of the span that was cut first.
    """
    lost = np.zeros((row.max() + 1, column.max() + 1))
    lists = [
        np.asarray(a, np.int32) for m in (paths.cuts, paths.arcs) for a in (m.indptr, m.indices)
    ]
    places = row.astype(np.int32), column.astype(np.int32)
    for pool, copies in enumerate(paths.copies):
        spare = np.full(len(paths.spare), float(copies)) if copies else paths.spare
        start, stop = paths.pool_starts[pool : pool + 2]
        _crowd_pool(start, stop, *lists, paths.units, spare, *places, weight, lost)
    return lost


@kernel("i4[] int")
def _numbered(items: Ints, count: int) -> tuple[Ints, Ints]:
    """The distinct ``items``, which are below ``count``, and each one's place among them or -1."""
    place = np.full(count, -1, np.int32)
    place[items] = 0
    distinct = np.flatnonzero(place == 0)
    place[distinct] = np.arange(len(distinct))
    return distinct, place


@kernel("i4[] int int int int", allocates=False)
def _holds(items: Ints, start: int, stop: int, shift: int, span: int) -> bool:
    """Whether a slice holds ``span``. ``shift`` is 0 for a list of spans, and 1 for one of arcs."""
    found = False
    for place in range(start, stop):
        found |= items[place] >> shift == span
    return found


@kernel("int i4[] i4[] i4[] i4[] i4[] i4[]", allocates=False)
def _cuts_that_stop(
    path: int, cut_starts: Ints, cuts: Ints, arc_starts: Ints, arcs: Ints, number: Ints, found: Ints
) -> int:
    """The earlier cuts that have already started a path, or that sever it.

    It writes their numbers to ``found``, each once, and returns how many they are.
    """
    count, start, stop = 0, cut_starts[path], cut_starts[path + 1]
    for place in range(start, stop):
        found[count] = number[cuts[place]]
        count += 1
    for place in range(arc_starts[path], arc_starts[path + 1]):
        span = arcs[place] >> 1
        if number[span] >= 0 and not _holds(cuts, start, stop, 0, span):
            found[count] = number[span]
            count += 1
    return count


@kernel("int float i4[] i4[] i4[] i4[] i4[] i4[] f8[,]", allocates=False)
def _add_when_started(
    path: int,
    units: float,
    cut_starts: Ints,
    cuts: Ints,
    arc_starts: Ints,
    arcs: Ints,
    number: Ints,
    arc_number: Ints,
    left: Floats,
) -> None:
    """Add ``units`` along a path, for each cut that starts it without severing it."""
    start, stop = arc_starts[path], arc_starts[path + 1]
    for place in range(cut_starts[path], cut_starts[path + 1]):
        if not _holds(arcs, start, stop, 1, cuts[place]):
            for hop in range(start, stop):
                left[arc_number[arcs[hop]], number[cuts[place]]] += units


@kernel("int int i4[] i4[] i4[] i4[] f8[] f8[] i4[] i4[] f8[] f8[,]")
def _crowd_pool(
    start: int,
    stop: int,
    cut_starts: Ints,
    cuts: Ints,
    arc_starts: Ints,
    arcs: Ints,
    units: Floats,
    spare: Floats,
    row: Ints,
    column: Ints,
    weight: Floats,
    lost: Floats,
) -> None:
    """:func:`crowded_out` for the paths from ``start`` to ``stop``.

    Its tables have a row for each of the pool's arcs, and a column for each earlier cut.
    """
    lists = cut_starts, cuts, arc_starts, arcs
    spans, number = _numbered(cuts[cut_starts[start] : cut_starts[stop]], len(weight))
    pool_arcs, arc_number = _numbered(arcs[arc_starts[start] : arc_starts[stop]], len(spare))
    asked = np.zeros(len(pool_arcs))
    for path in range(start, stop):
        asked[arc_number[arcs[arc_starts[path] : arc_starts[path + 1]]]] += units[path]
    if (asked <= spare[pool_arcs]).all():  # All fit at once, as dedicated backups do.
        return
    count = len(spans)
    left_by_one_cut = np.repeat(spare[pool_arcs], count).reshape(-1, count)
    for path in range(start, stop):
        _add_when_started(path, -units[path], *lists, number, arc_number, left_by_one_cut)
    left, idle = np.empty_like(left_by_one_cut), np.empty_like(left_by_one_cut)
    share = left  # Each entry is needed only until it has given its share.
    served = np.empty(count)
    stopping, columns, weights = np.empty(count, np.int32), column[spans], weight[spans]
    severed, started = np.empty(stop - start, np.bool_), np.empty(stop - start, np.int64)

    for later in spans:
        starting = 0
        for path in range(start, stop):
            severed[path - start] = _holds(arcs, arc_starts[path], arc_starts[path + 1], 1, later)
            is_hit = _holds(cuts, cut_starts[path], cut_starts[path + 1], 0, later)
            if is_hit and not severed[path - start]:
                started[starting] = path
                starting += 1

        # The later cut's paths ask for their units, except those that the earlier cut stops.
        asked[:] = 0.0
        for path in started[:starting]:
            stopped = _cuts_that_stop(path, *lists, number, stopping)
            for hop in range(arc_starts[path], arc_starts[path + 1]):
                arc = arc_number[arcs[hop]]
                if not asked[arc]:
                    for first in range(count):
                        idle[arc, first], left[arc, first] = 0.0, left_by_one_cut[arc, first]
                asked[arc] += units[path]
                for place in range(stopped):
                    idle[arc, stopping[place]] += units[path]

        # The earlier cut's paths give back theirs where the later cut severs them.
        for path in range(start, stop):
            if severed[path - start]:
                _add_when_started(path, units[path], *lists, number, arc_number, left)

        for arc in np.flatnonzero(asked):
            for first in range(count):
                # Units are whole, so the 1 counts only where nothing is asked for.
                share[arc, first] = left[arc, first] / max(asked[arc] - idle[arc, first], 1.0)

        for path in started[:starting]:
            served[:] = 1.0
            for hop in range(arc_starts[path], arc_starts[path + 1]):
                np.minimum(served, share[arc_number[arcs[hop]]], served)
            for place in range(_cuts_that_stop(path, *lists, number, stopping)):
                served[stopping[place]] = 1.0
            into, worth = lost[row[path]], units[path] * weight[later]
            for first in range(count):
                if served[first] < 1.0:
                    into[columns[first]] += worth * weights[first] * (1.0 - served[first])
