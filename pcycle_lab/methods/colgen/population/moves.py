"""Compiled moves on one cycle, and the sweep that applies them to every copy of a design.

A cycle is stored as the arc that leaves each node, or -1 off the cycle. ``prices`` holds a toll
for each arc and then a prize for each span. A cycle's *value* is the tolls of its arcs less the
prizes of the spans that it covers, and lower is better.

Every move opens the cycle into a path and steps the path's end about until it closes again. A
step along an arc either takes in a new node, or takes over a node of the path from its old
predecessor, which becomes the end. A step back drops the end. Invariant: no node ever has two
arcs in or two out. A move that ends in anything but one allowed cycle is undone from a journal.
"""

from functools import partial

import numpy as np

from pcycle_lab.model.kernel import Floats, Ints, kernel

_LEAVE, _ENTER, _ON = range(3)  # The rows of ``ring``, the cycle that is being changed.
_BACK, _STUCK = -1, -2  # Steps that are not arcs.
_CLOSED = -1  # The end of a path that has closed.

_MOST_STEPS = 12
# In mean arc costs: how far an open path may rise in value, and the noise in choosing a step.
_CLIMB, _NOISE = 1.5, 3.0
_PARTNERS = 3
_COPIES_PER_BIRTH = 16
_RISE, _FALL = 0.2, 0.1  # How fast a multiplier follows a row that is short, or in surplus.

_GRAPH = "i4[] i4[] i4[]"  # ``Topology.adjacency``
_LIMITS = "f8[] float int"  # Each arc's km, the most km, and the most hops.
_inner = partial(kernel, allocates=False)


@_inner(f"{_GRAPH} f8[] i4[,] int")
def _prizes_at(
    out_start: Ints, out_arcs: Ints, head: Ints, prices: Floats, ring: Ints, node: int
) -> float:
    """The prizes of the spans between ``node`` and the nodes that are on."""
    total = 0.0
    for place in range(out_start[node], out_start[node + 1]):
        arc = out_arcs[place]
        total += prices[len(head) + (arc >> 1)] * ring[_ON, head[arc]]
    return total


@_inner(f"{_GRAPH} f8[] i4[,] int int")
def _change(
    out_start: Ints, out_arcs: Ints, head: Ints, prices: Floats, ring: Ints, end: int, step: int
) -> float:
    """What a step from ``end`` would add to the value."""
    node = end if step == _BACK else head[step]
    change = 0.0 if ring[_ENTER, node] < 0 else -prices[ring[_ENTER, node]]
    if step == _BACK:
        return change + _prizes_at(out_start, out_arcs, head, prices, ring, node)
    if not ring[_ON, node]:
        change -= _prizes_at(out_start, out_arcs, head, prices, ring, node)
    return change + prices[step]


@_inner("i4[] i4[,] i4[] int bool")
def _set_arc(head: Ints, ring: Ints, journal: Ints, arc: int, travelled: bool) -> None:
    """Add or remove an arc. ``journal`` holds a count, then the arcs that this move changed."""
    ring[_LEAVE, head[arc ^ 1]] = ring[_ENTER, head[arc]] = arc if travelled else -1
    journal[0] += 1
    journal[journal[0]] = arc


@_inner("i4[] i4[,] i4[] int int int")
def _take(head: Ints, ring: Ints, journal: Ints, start: int, end: int, step: int) -> int:
    """Take a step of the path from ``start`` to ``end``, and return its new end."""
    node = end if step == _BACK else head[step]
    entering = ring[_ENTER, node]
    if entering >= 0:
        _set_arc(head, ring, journal, entering, False)
    if step != _BACK:
        _set_arc(head, ring, journal, step, True)
    ring[_ON, node] = step != _BACK
    if node == start:
        return _CLOSED
    return head[entering ^ 1] if entering >= 0 else node


@_inner("i4[] i4[,] i4[]")
def _undo(head: Ints, ring: Ints, journal: Ints) -> None:
    for place in range(journal[0], 0, -1):
        arc = journal[place]
        restored = ring[_ENTER, head[arc]] != arc
        ring[_LEAVE, head[arc ^ 1]] = ring[_ENTER, head[arc]] = arc if restored else -1
        ring[_ON, head[arc]] = restored


@_inner(f"i4[] {_LIMITS} i4[,]")
def _is_allowed(head: Ints, km: Floats, max_km: float, max_hops: int, ring: Ints) -> bool:
    """Whether the nodes that are on form a single cycle within the limits."""
    nodes_on = first = 0
    for node in range(ring.shape[1]):
        nodes_on += ring[_ON, node]
        first = max(first, node * ring[_ON, node])
    if not 3 <= nodes_on <= max_hops:
        return False
    hops, length, node = 0, 0.0, first
    while not hops or node != first:
        hops, length, node = hops + 1, length + km[ring[_LEAVE, node]], head[ring[_LEAVE, node]]
    return hops == nodes_on and length <= max_km


@_inner("i4[] int")
def _was_changed(journal: Ints, arc: int) -> bool:
    changed = False
    for place in range(1, journal[0] + 1):
        changed |= journal[place] == arc
    return changed


@_inner(f"{_GRAPH} f8[] i4[,] i4[] int int float bool")
def _choose_step(
    out_start: Ints,
    out_arcs: Ints,
    head: Ints,
    prices: Floats,
    ring: Ints,
    journal: Ints,
    start: int,
    end: int,
    allowance: float,
    may_close: bool,
) -> tuple[int, float]:
    """A step that closes the path within ``allowance``, else a cheap one at random, and its change.

    No step reverses what this move has done, or climbs far above the allowance.
    """
    chosen, chosen_change, lowest = _STUCK, 0.0, np.inf
    for place in range(out_start[end], out_start[end + 1]):
        # The arc that would turn straight back stands for the step back.
        step = _BACK if out_arcs[place] ^ 1 == ring[_ENTER, end] else out_arcs[place]
        node = end if step == _BACK else head[step]
        change = _change(out_start, out_arcs, head, prices, ring, end, step)
        if change > allowance + _CLIMB or _was_changed(journal, step):
            continue
        if node == start:
            if may_close and change <= allowance:
                return step, change
            continue
        score = change + _NOISE * np.random.random()
        if score < lowest and not _was_changed(journal, ring[_ENTER, node]):
            chosen, chosen_change, lowest = step, change, score
    return chosen, chosen_change


@_inner(f"{_GRAPH} f8[] i4[,] i4[] int float")
def _wander(
    out_start: Ints,
    out_arcs: Ints,
    head: Ints,
    prices: Floats,
    ring: Ints,
    journal: Ints,
    end: int,
    allowance: float,
) -> float:
    """Open the cycle after ``end`` and step at random. The change, or infinity if it stays open."""
    opened, journal[0], takeovers = ring[_LEAVE, end], 0, 0
    _set_arc(head, ring, journal, opened, False)
    start, total = head[opened], -prices[opened]
    for _ in range(_MOST_STEPS):
        step, change = _BACK, np.inf
        if end == start:  # The path is a lone node, and dropping it leaves a cycle.
            change = _change(out_start, out_arcs, head, prices, ring, end, _BACK)
        if total + change > allowance:
            may_close = takeovers != 1  # One takeover splits off a cycle, and a second can mend it.
            step, change = _choose_step(
                out_start, out_arcs, head, prices, ring, journal, start, end, allowance - total,
                may_close,
            )  # fmt: skip
        if step == _STUCK:
            break
        takeovers += step != _BACK and ring[_ON, head[step]]
        end, total = _take(head, ring, journal, start, end, step), total + change
        if end == _CLOSED:
            return total
    return np.inf


@_inner(f"{_GRAPH} f8[] i4[,] i4[] int i4[]")
def _follow(
    out_start: Ints,
    out_arcs: Ints,
    head: Ints,
    prices: Floats,
    ring: Ints,
    journal: Ints,
    end: int,
    partner: Ints,
) -> float:
    """Open the cycle after ``end``, step as ``partner`` does until it closes, and give the change.

    This takes over one of the places in which the two cycles differ. ``partner`` forgets the arcs
    that it lends, so that no place is tried twice.
    """
    opened, journal[0] = ring[_LEAVE, end], 0
    _set_arc(head, ring, journal, opened, False)
    start, total = head[opened], -prices[opened]
    while end != _CLOSED:
        step = partner[end]  # Off the partner this is -1, the step back.
        if step == _STUCK:
            return np.inf
        partner[end] = _STUCK if step >= 0 else step
        total += _change(out_start, out_arcs, head, prices, ring, end, step)
        end = _take(head, ring, journal, start, end, step)
    return total


@_inner("i4[] i4[] bool i4[]")
def _copy_cycle(head: Ints, cycle: Ints, reverse: bool, copy: Ints) -> None:
    for node in range(len(cycle)):
        copy[node] = -1
    for node in range(len(cycle)):
        arc = cycle[node]
        if arc >= 0:
            copy[head[arc] if reverse else node] = arc ^ reverse


@_inner("i4[] f8[] i4[]")
def _value(head: Ints, prices: Floats, cycle: Ints) -> tuple[float, bool]:
    """The value of a cycle in its better direction, and whether that is its reverse."""
    forward = backward = prizes = 0.0
    for arc in cycle:
        if arc >= 0:
            forward, backward = forward + prices[arc], backward + prices[arc ^ 1]
    for span in range(len(head) // 2):
        covered = (cycle[head[2 * span]] | cycle[head[2 * span + 1]]) >= 0
        prizes += prices[len(head) + span] * covered
    return min(forward, backward) - prizes, backward < forward


@_inner("i4[] f8[] i4[] i4[,]")
def _load(head: Ints, prices: Floats, cycle: Ints, ring: Ints) -> float:
    """Put ``cycle`` into ``ring`` in its better direction, and return its value."""
    value, reverse = _value(head, prices, cycle)
    _copy_cycle(head, cycle, reverse, ring[_LEAVE])
    for node in range(len(cycle)):
        arc = ring[_LEAVE, node]
        ring[_ON, node] = arc >= 0
        if arc >= 0:
            ring[_ENTER, head[arc]] = arc
        else:
            ring[_ENTER, node] = -1
    return value


@kernel(f"{_GRAPH} {_LIMITS} f8[] i4[,] i4[,] float")
def _reshape(
    out_start: Ints,
    out_arcs: Ints,
    head: Ints,
    km: Floats,
    max_km: float,
    max_hops: int,
    prices: Floats,
    ring: Ints,
    partners: Ints,
    heat: float,
) -> float:
    """Wander once from every node, then borrow from a few ``partners``. Returns the change.

    A move that raises the value by d stands with the chance exp(-d / heat).
    """
    nodes, total = ring.shape[1], 0.0
    journal, partner = np.empty(2 * (nodes + _MOST_STEPS + 2), np.int32), np.empty(nodes, np.int32)
    for turn in range(1 + _PARTNERS * (len(partners) > 0)):
        if turn:
            drawn = np.random.randint(0, 2 * len(partners))
            _copy_cycle(head, partners[drawn >> 1], drawn & 1, partner)
        for node in range(nodes):
            arc = ring[_LEAVE, node]
            if arc < 0 or (turn and (partner[node] < 0 or partner[node] == arc)):
                continue
            allowance = -heat * np.log(1 - np.random.random())
            if turn:
                change = _follow(out_start, out_arcs, head, prices, ring, journal, node, partner)
            else:
                change = _wander(out_start, out_arcs, head, prices, ring, journal, node, allowance)
            if change <= allowance and _is_allowed(head, km, max_km, max_hops, ring):
                total += change
            else:
                _undo(head, ring, journal)
    return total


@kernel(f"{_GRAPH} {_LIMITS} f8[] i4[,] f8[] int")
def anneal(
    out_start: Ints,
    out_arcs: Ints,
    head: Ints,
    km: Floats,
    max_km: float,
    max_hops: int,
    prices: Floats,
    cycles: Ints,
    heats: Floats,
    seed: int,
) -> Floats:
    """Reshape each cycle at each heat in turn. Leaves the best seen in place, and their values."""
    np.random.seed(seed)
    ring, values = np.empty((3, cycles.shape[1]), np.int32), np.full(len(cycles), np.inf)
    for index in range(len(cycles)):
        value = _load(head, prices, cycles[index], ring)
        for heat in heats:
            value += _reshape(
                out_start, out_arcs, head, km, max_km, max_hops, prices, ring, cycles, heat
            )
            if value < values[index]:
                values[index] = value
                _copy_cycle(head, ring[_LEAVE], False, cycles[index])
    return values


@_inner("i4[] f8[] int bool i4[] int i8[,]")
def _count_in(
    head: Ints,
    arc_cost: Floats,
    row_shift: int,
    straddles: bool,
    cycle: Ints,
    copies: int,
    slack: Ints,
) -> float:
    """Add ``copies`` of a cycle to the rows, and return their cost.

    ``slack[0]`` is each row's protection less its need. ``slack[1]``, present only if capacity is
    enforced, is its room less its spare units. Arc ``a`` belongs to row ``a >> row_shift``.
    """
    cost = 0.0
    for arc in range(len(head)):
        from_tail, from_head = cycle[head[arc ^ 1]], cycle[head[arc]]
        if from_tail == arc:
            cost += arc_cost[arc]
            if len(slack) > 1:
                slack[1, arc >> row_shift] -= copies
        else:
            protects = (from_tail | from_head) >= 0 if straddles else from_head == arc ^ 1
            slack[0, arc >> row_shift] += copies * protects
    return copies * cost


@_inner("f8[] int bool i8[,] f8[,] float f8[]")
def _set_prices(
    arc_cost: Floats,
    row_shift: int,
    straddles: bool,
    slack: Ints,
    multipliers: Floats,
    stiffness: float,
    prices: Floats,
) -> None:
    """The prices at which one more cycle's value is what it would add to cost plus penalty.

    The unit that takes a row's slack from s to s + 1 is worth max(0, λ − ρ(s + ½)), for the row's
    multiplier λ and the stiffness ρ.
    """
    for span in range(len(arc_cost) // 2):
        row, other_row = 2 * span >> row_shift, 2 * span + 1 >> row_shift
        one = max(0.0, multipliers[0, row] - stiffness * (slack[0, row] + 0.5))
        other = multipliers[0, other_row] - stiffness * (slack[0, other_row] + 0.5 + row_shift)
        other = max(0.0, other)
        # A cycle that covers the span protects both units, less the one that it travels on.
        prices[len(arc_cost) + span] = one + other if straddles else 0.0
        refund = 0.0 if straddles else one + other
        prices[2 * span] = arc_cost[2 * span] + (other if row_shift else one) - refund
        prices[2 * span + 1] = arc_cost[2 * span + 1] + other - refund
    if len(slack) > 1:
        for arc in range(len(arc_cost)):
            row = arc >> row_shift
            prices[arc] += max(0.0, multipliers[1, row] - stiffness * (slack[1, row] - 0.5))


@_inner("i8[,] f8[,] float")
def _follow_slack(slack: Ints, multipliers: Floats, rate: float) -> bool:
    """Move each multiplier against its row's slack. Returns whether every row is met."""
    met = True
    for kind in range(len(slack)):
        for row in range(slack.shape[1]):
            is_short = slack[kind, row] < 0
            step = rate * (_RISE if is_short else _FALL) * slack[kind, row]
            multipliers[kind, row] = max(0.0, multipliers[kind, row] - step)
            met &= not is_short
    return met


@_inner("i4[,] i4[,] i8[] int i4[]")
def _draw_newcomer(copies: Ints, seeds: Ints, slack: Ints, row_shift: int, cycle: Ints) -> bool:
    """Fill ``cycle`` with a twin of some copy, or the seed of a row that is short, if any."""
    row = np.random.randint(0, len(slack))
    for _ in range(len(slack)):
        if slack[row] >= 0:
            row = (row + 1) % len(slack)
    source = seeds[row << row_shift >> 1]
    if len(copies) and np.random.random() < 0.5:
        source = copies[np.random.randint(0, len(copies))]
    highest = -1
    for node in range(len(cycle)):
        cycle[node], highest = source[node], max(highest, source[node])
    return highest >= 0


@kernel(f"{_GRAPH} {_LIMITS} f8[] int bool i4[,] i4[,] int i8[,] f8[,] f8[] float i4[,] float int")
def sweep(
    out_start: Ints,
    out_arcs: Ints,
    head: Ints,
    km: Floats,
    max_km: float,
    max_hops: int,
    arc_cost: Floats,
    row_shift: int,
    straddles: bool,
    seeds: Ints,
    copies: Ints,
    count: int,
    empty_slack: Ints,
    multipliers: Floats,
    stiffnesses: Floats,
    heat: float,
    best: Ints,
    cost_to_beat: float,
    seed: int,
) -> tuple[int, int]:
    """At each stiffness, take out each copy in turn, reshape it, and put it back if it pays.

    A few newcomers then get the same chance. ``empty_slack`` is the slack of no copies, and
    ``slack`` is always that of ``copies[:count]``.

    Returns the new count, and the number of copies in ``best``: the cheapest design seen below
    ``cost_to_beat`` that met every row, or 0 if there was none.
    """
    np.random.seed(seed)
    ring, prices = np.empty((3, copies.shape[1]), np.int32), np.empty(3 * len(head) // 2)
    rows, best_count, cost = (head, arc_cost, row_shift, straddles), 0, 0.0
    slack = empty_slack.copy()
    for index in range(count):
        cost += _count_in(*rows, copies[index], 1, slack)
    for stiffness in stiffnesses:
        for index in range(count - 1, -2 - count // _COPIES_PER_BIRTH, -1):
            if index >= 0:
                count -= 1
                _copy_cycle(head, copies[index], False, ring[_LEAVE])
                _copy_cycle(head, copies[count], False, copies[index])
                _copy_cycle(head, ring[_LEAVE], False, copies[count])
                cost += _count_in(*rows, copies[count], -1, slack)
            elif count == len(copies) or not _draw_newcomer(
                copies[:count], seeds, slack[0], row_shift, copies[count]
            ):
                continue
            _set_prices(arc_cost, row_shift, straddles, slack, multipliers, stiffness, prices)
            value = _load(head, prices, copies[count], ring)
            rival = copies[np.random.randint(0, count + 1)]
            if _value(head, prices, rival)[0] < value:
                value = _load(head, prices, rival, ring)
            value += _reshape(
                out_start, out_arcs, head, km, max_km, max_hops, prices, ring, copies[:count], heat
            )
            if value <= 0:
                _copy_cycle(head, ring[_LEAVE], False, copies[count])
                cost += _count_in(*rows, copies[count], 1, slack)
                count += 1
            met = _follow_slack(slack, multipliers, stiffness / max(count, 8))
            if met and cost < cost_to_beat:
                best_count, cost_to_beat = count, cost
                for kept in range(count):
                    _copy_cycle(head, copies[kept], False, best[kept])
    return count, best_count
