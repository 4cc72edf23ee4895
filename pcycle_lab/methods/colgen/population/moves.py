"""Compiled moves on one cycle, and the sweep that applies them to every copy of a design.

A cycle is stored as the arc that leaves each node, or -1 off the cycle. Its *value* is the tolls
of its arcs less the prizes of the spans that it covers, and lower is better.

Every move opens the cycle into a path and steps the path's end about until it closes again. A
step along an arc either takes in a new node, or takes over a node of the path from its old
predecessor, which becomes the end. A step back drops the end. Invariant: no node ever has two
arcs in or two out. A move that ends in anything but one allowed cycle is undone from a journal.
"""

import numpy as np

from pcycle_lab.methods.colgen.population.bench import (
    DICE,
    ENTRIES,
    HOPS,
    MOST_STEPS,
    MOVE,
    TAKEOVERS,
    Bench,
    Penalty,
)
from pcycle_lab.model.kernel import Floats, Ints, inlined, kernel, widened

_STUCK = -2  # No step is left.
_CLOSED = -1  # The end of a path that has closed.

# In mean arc costs: how far an open path may rise in value, and the noise in choosing a step.
_CLIMB, _NOISE = 1.5, 3.0
_PARTNERS = 6
_COPIES_PER_BIRTH = 16
_RISE, _FALL = 0.2, 0.1  # How fast a multiplier follows a row that is short, or in surplus.


@inlined
def _random(bench: Bench) -> float:
    """A number in [0, 1) from Knuth's linear congruential generator, for its speed."""
    bench.counts[DICE] = bench.counts[DICE] * 6364136223846793005 + 1442695040888963407
    return float((bench.counts[DICE] >> 32) & 0xFFFFFFFF) / 2.0**32


@inlined
def _flip_node(bench: Bench, node: int) -> None:
    """Put a node on or take it off, and tell its neighbours."""
    sign = 1 - 2 * widened(bench.is_on[node])
    bench.is_on[node] = sign > 0
    bench.counts[HOPS] += sign
    for place in range(bench.out_start[node], bench.out_start[node + 1]):
        arc = bench.out_arcs[place]
        bench.prizes_at[bench.head[arc]] += sign * bench.prize[arc >> 1]


@inlined
def _flip_arc(bench: Bench, arc: int) -> None:
    """Add an arc or remove it."""
    now = bench.no_arc if bench.entering[bench.head[arc]] == arc else arc
    bench.leaving[bench.head[arc ^ 1]] = bench.entering[bench.head[arc]] = now


@inlined
def _change_arc(bench: Bench, arc: int) -> None:
    _flip_arc(bench, arc)
    bench.changed_in[arc] = bench.counts[MOVE]
    bench.journal[bench.counts[ENTRIES]] = arc
    bench.counts[ENTRIES] += 1


@inlined
def _change_node(bench: Bench, node: int) -> None:
    _flip_node(bench, node)
    bench.journal[bench.counts[ENTRIES]] = bench.no_arc + node
    bench.counts[ENTRIES] += 1


@inlined
def _undo(bench: Bench) -> None:
    for place in range(bench.counts[ENTRIES] - 1, -1, -1):
        entry = bench.journal[place]
        if entry < bench.no_arc:
            _flip_arc(bench, entry)
        else:
            _flip_node(bench, entry - bench.no_arc)


@inlined
def _open(bench: Bench, end: int) -> int:
    """Start a move by removing the arc that leaves ``end``, and return that arc."""
    opened = widened(bench.leaving[end])
    bench.counts[MOVE] += 1
    bench.counts[ENTRIES] = bench.counts[TAKEOVERS] = 0
    _change_arc(bench, opened)
    return opened


@inlined
def _change_along(bench: Bench, arc: int) -> float:
    """What a step along ``arc`` would add to the value."""
    node = bench.head[arc]
    prizes = bench.prizes_at[node] * (not bench.is_on[node])
    return bench.toll[arc] - bench.toll[bench.entering[node]] - prizes


@inlined
def _change_back(bench: Bench, end: int) -> float:
    """What dropping ``end`` would add to the value."""
    return bench.prizes_at[end] - bench.toll[bench.entering[end]]


@inlined
def _take(bench: Bench, start: int, end: int, step: int) -> int:
    """Take a step of the path from ``start`` to ``end``, and return its new end.

    The step is an arc, or ``no_arc`` for the step back.
    """
    is_back = step == bench.no_arc
    node = end if is_back else widened(bench.head[step])
    entering = widened(bench.entering[node])
    if entering != bench.no_arc:
        _change_arc(bench, entering)
        bench.counts[TAKEOVERS] += not is_back
    if not is_back:
        _change_arc(bench, step)
    if is_back or not bench.is_on[node]:
        _change_node(bench, node)
    if node == start:
        return _CLOSED
    return node if entering == bench.no_arc else widened(bench.head[entering ^ 1])


@inlined
def _is_allowed(bench: Bench) -> bool:
    """Whether the nodes that are on form a single cycle within the limits."""
    if not 3 <= bench.counts[HOPS] <= bench.max_hops:
        return False
    if not bench.counts[TAKEOVERS] and bench.max_km == np.inf:  # Only a takeover can split it.
        return True
    first = 0
    while not bench.is_on[first]:
        first += 1
    hops, length, node = 0, 0.0, first
    while not hops or node != first:
        arc = bench.leaving[node]
        hops, length, node = hops + 1, length + bench.km[arc], widened(bench.head[arc])
    return bool(hops == bench.counts[HOPS] and length <= bench.max_km)


@inlined
def _choose_step(bench: Bench, start: int, end: int, allowance: float) -> tuple[int, float]:
    """A step that closes the path within ``allowance``, else a cheap one at random, and its change.

    No step reverses what this move has done, or climbs far above the allowance.
    """
    chosen, chosen_change, lowest = _STUCK, 0.0, np.inf
    move, back = bench.counts[MOVE], _change_back(bench, end)
    # One takeover splits off a cycle, and a second can mend it.
    may_close = bench.counts[TAKEOVERS] != 1
    for place in range(bench.out_start[end], bench.out_start[end + 1]):
        arc = widened(bench.out_arcs[place])
        is_back = arc ^ 1 == bench.entering[end]  # The arc that would turn straight back.
        step, node = (bench.no_arc, end) if is_back else (arc, widened(bench.head[arc]))
        along = _change_along(bench, arc)
        change = back if is_back else along
        is_new = bench.changed_in[step] != move
        if (node == start) & is_new & may_close & (change <= allowance):
            return step, change
        score = change + _NOISE * _random(bench)
        is_new &= bench.changed_in[bench.entering[node]] != move
        if is_new & (node != start) & (change <= allowance + _CLIMB) & (score < lowest):
            chosen, chosen_change, lowest = step, change, score
    return chosen, chosen_change


@inlined
def _wander(bench: Bench, end: int, allowance: float) -> float:
    """Open the cycle after ``end`` and step at random. The change, or infinity if it stays open."""
    opened = _open(bench, end)
    start, total = widened(bench.head[opened]), -bench.toll[opened]
    for _ in range(MOST_STEPS):
        # If the path is a lone node, dropping it leaves a cycle.
        step, change = bench.no_arc, _change_back(bench, end) if end == start else np.inf
        if total + change > allowance:
            step, change = _choose_step(bench, start, end, allowance - total)
        if step == _STUCK:
            break
        end, total = _take(bench, start, end, step), total + change
        if end == _CLOSED:
            return total
    return np.inf


@inlined
def _follow(bench: Bench, end: int) -> float:
    """Open the cycle after ``end``, step as the partner does until it closes, and give the change.

    This takes over one of the places in which the two cycles differ. The partner forgets the arcs
    that it lends, so that no place is tried twice.
    """
    opened = _open(bench, end)
    start, total = widened(bench.head[opened]), -bench.toll[opened]
    while end != _CLOSED:
        step = widened(bench.partner[end])
        if step == _STUCK:
            return np.inf
        if step < 0:
            step, total = bench.no_arc, total + _change_back(bench, end)
        else:
            bench.partner[end], total = _STUCK, total + _change_along(bench, step)
        end = _take(bench, start, end, step)
    return total


@inlined
def _copy(cycle: Ints, copy: Ints) -> None:
    for node in range(len(cycle)):
        copy[node] = cycle[node]


@inlined
def _store(bench: Bench, cycle: Ints) -> None:
    for node in range(len(cycle)):
        cycle[node] = widened(bench.leaving[node]) if bench.is_on[node] else -1


@inlined
def _list_arcs(bench: Bench, cycle: Ints) -> int:
    """Put the arcs of ``cycle`` into ``bench.arcs``, and return how many they are."""
    hops = 0
    for node in range(len(cycle)):
        bench.arcs[hops] = cycle[node]
        hops += cycle[node] >= 0
    return hops


@kernel(Bench, "i4[]", allocates=False)
def _load(bench: Bench, cycle: Ints) -> float:
    """Put ``cycle`` on the bench in its better direction, and return its value."""
    for node in range(len(cycle)):
        bench.leaving[node] = bench.entering[node] = bench.no_arc
        bench.is_on[node], bench.prizes_at[node] = False, 0.0
    hops, bench.counts[HOPS] = _list_arcs(bench, cycle), 0
    forward = backward = prizes = 0.0
    for hop in range(hops):
        arc = bench.arcs[hop]
        forward, backward = forward + bench.toll[arc], backward + bench.toll[arc ^ 1]
        prizes += bench.prizes_at[bench.head[arc]]
        _flip_node(bench, bench.head[arc])
    for hop in range(hops):
        _flip_arc(bench, bench.arcs[hop] ^ (backward < forward))
    return min(forward, backward) - prizes


@kernel(Bench, "i4[,] float", allocates=False)
def _reshape(bench: Bench, partners: Ints, heat: float) -> float:
    """Wander once from every node, then borrow from a few ``partners``. Returns the change.

    A move that raises the value by d stands with the chance exp(-d / heat).
    """
    total = 0.0
    for turn in range(1 + _PARTNERS * (len(partners) > 0)):
        if turn:
            drawn = widened(_random(bench) * 2 * len(partners))
            bench.partner[:] = -1
            for hop in range(_list_arcs(bench, partners[drawn >> 1])):
                arc = bench.arcs[hop] ^ (drawn & 1)
                bench.partner[bench.head[arc ^ 1]] = arc
        starts = 0
        for node in range(len(bench.is_on)):
            bench.starts[starts] = node
            differs = (bench.partner[node] >= 0) & (bench.partner[node] != bench.leaving[node])
            starts += bench.is_on[node] & (differs | (turn == 0))
        for index in range(starts):
            node = widened(bench.starts[index])
            if not bench.is_on[node] or (turn and bench.partner[node] == _STUCK):
                continue
            allowance = heat * bench.exponentials[widened(_random(bench) * len(bench.exponentials))]
            change = _follow(bench, node) if turn else _wander(bench, node, allowance)
            if change <= allowance and _is_allowed(bench):
                total += change
            else:
                _undo(bench)
    return total


@kernel(Bench, "i4[,] f8[]")
def anneal(bench: Bench, cycles: Ints, heats: Floats) -> Floats:
    """Reshape each cycle at each heat in turn. Leaves the best seen in place, and their values."""
    values = np.full(len(cycles), np.inf)
    for index in range(len(cycles)):
        value = _load(bench, cycles[index])
        for heat in heats:
            value += _reshape(bench, cycles, heat)
            if value < values[index]:
                values[index] = value
                _store(bench, cycles[index])
    return values


@kernel(Bench, Penalty, "i4[] int", allocates=False)
def _count_in(bench: Bench, penalty: Penalty, cycle: Ints, copies: int) -> float:
    """Add ``copies`` of a cycle to the slack of the rows, and return their cost."""
    cost, slack, shift = 0.0, penalty.slack, penalty.row_shift
    for hop in range(_list_arcs(bench, cycle)):
        travelled = bench.arcs[hop]
        cost, node = cost + penalty.arc_cost[travelled], bench.head[travelled]
        if len(slack) > 1:
            slack[1, travelled >> shift] -= copies
        if not penalty.straddles:
            slack[0, (travelled ^ 1) >> shift] += copies
            continue
        for place in range(bench.out_start[node], bench.out_start[node + 1]):
            arc = bench.out_arcs[place]
            protects = (cycle[bench.head[arc]] >= 0) & (cycle[node] != arc)
            slack[0, arc >> shift] += copies * protects
    return copies * cost


@kernel(Bench, Penalty, "float", allocates=False)
def _set_prices(bench: Bench, penalty: Penalty, stiffness: float) -> None:
    """The prices at which one more cycle's value is what it would add to cost plus penalty.

    The unit that takes a row's slack from s to s + 1 is worth max(0, λ − ρ(s + ½)), for the row's
    multiplier λ and the stiffness ρ.
    """
    arc_cost, shift, straddles = penalty.arc_cost, penalty.row_shift, penalty.straddles
    slack, multipliers = penalty.slack, penalty.multipliers
    for span in range(len(bench.prize)):
        row, other_row = np.uint64(2 * span >> shift), np.uint64(2 * span + 1 >> shift)
        one = max(0.0, multipliers[0, row] - stiffness * (slack[0, row] + 0.5))
        other = multipliers[0, other_row] - stiffness * (slack[0, other_row] + 0.5 + shift)
        other = max(0.0, other)
        # A cycle that covers the span protects both units, less the one that it travels on.
        bench.prize[span] = one + other if straddles else 0.0
        refund = 0.0 if straddles else one + other
        bench.toll[2 * span] = arc_cost[2 * span] + (other if shift else one) - refund
        bench.toll[2 * span + 1] = arc_cost[2 * span + 1] + other - refund
    if len(slack) > 1:
        for arc in range(len(arc_cost)):
            row = np.uint64(arc >> shift)
            bench.toll[arc] += max(0.0, multipliers[1, row] - stiffness * (slack[1, row] - 0.5))


@kernel(Penalty, "float", allocates=False)
def _follow_slack(penalty: Penalty, rate: float) -> bool:
    """Move each multiplier against its row's slack. Returns whether every row is met."""
    short = 0
    for kind in range(len(penalty.slack)):
        slack, multipliers = penalty.slack[kind], penalty.multipliers[kind]
        for row in range(len(slack)):
            step = rate * (_RISE if slack[row] < 0 else _FALL) * slack[row]
            multipliers[row] = max(0.0, multipliers[row] - step)
            short += slack[row] < 0
    return not short


@kernel(Bench, Penalty, "i4[,] i4[,] i4[]", allocates=False)
def _draw_newcomer(bench: Bench, penalty: Penalty, copies: Ints, seeds: Ints, cycle: Ints) -> bool:
    """Fill ``cycle`` with a twin of some copy, or the seed of a row that is short, if any."""
    slack = penalty.slack[0]
    row = widened(_random(bench) * len(slack))
    for _ in range(len(slack)):
        if slack[row] < 0:
            break
        row = (row + 1) % len(slack)
    source = seeds[row << penalty.row_shift >> 1]
    if len(copies) and _random(bench) < 0.5:
        source = copies[widened(_random(bench) * len(copies))]
    _copy(source, cycle)
    return _list_arcs(bench, cycle) > 0


@kernel(Bench, Penalty, "i4[,] i4[,] int f8[] float i4[,] float", allocates=False)
def sweep(
    bench: Bench,
    penalty: Penalty,
    seeds: Ints,
    copies: Ints,
    count: int,
    stiffnesses: Floats,
    heat: float,
    best: Ints,
    cost_to_beat: float,
) -> tuple[int, int]:
    """At each stiffness, take out each copy in turn, reshape it, and put it back if it pays.

    A few newcomers then get the same chance. The penalty's slack starts as that of no copies, and
    from then on it is that of ``copies[:count]``.

    Returns the new count, and the number of copies in ``best``: the cheapest design seen below
    ``cost_to_beat`` that met every row, or 0 if there was none.
    """
    best_count, cost = 0, 0.0
    for index in range(count):
        cost += _count_in(bench, penalty, copies[index], 1)
    for stiffness in stiffnesses:
        for index in range(count - 1, -2 - count // _COPIES_PER_BIRTH, -1):
            if index >= 0:
                count -= 1
                _copy(copies[index], bench.partner)
                _copy(copies[count], copies[index])
                _copy(bench.partner, copies[count])
                cost += _count_in(bench, penalty, copies[count], -1)
            elif count == len(copies) or not _draw_newcomer(
                bench, penalty, copies[:count], seeds, copies[count]
            ):
                continue
            _set_prices(bench, penalty, stiffness)
            rival = copies[widened(_random(bench) * (count + 1))]
            rival_value, value = _load(bench, rival), _load(bench, copies[count])
            if rival_value < value:
                value = _load(bench, rival)
            if value + _reshape(bench, copies[:count], heat) <= 0:
                _store(bench, copies[count])
                cost += _count_in(bench, penalty, copies[count], 1)
                count += 1
            if (
                _follow_slack(penalty, penalty.pace * stiffness / max(count, 8))
                and cost < cost_to_beat
            ):
                best_count, cost_to_beat = count, cost
                for kept in range(count):
                    _copy(copies[kept], best[kept])
    return count, best_count
