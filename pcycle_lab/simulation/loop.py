"""The compiled loop that admits and releases requests. ``plain`` does the same in plain Python."""

from typing import Any

import numpy as np
from numba.cpython.unsafe import numbers

from pcycle_lab.model.kernel import Ints, inlined, kernel, widened
from pcycle_lab.simulation.catalogue import WORD, RouteCatalogue
from pcycle_lab.simulation.occupancy import (
    ALIVE,
    BACKUP,
    BACKUP_FIRST,
    BACKUP_WIDTH,
    BLOCKED,
    BLOCKED_SIZES,
    FIRST,
    NOW,
    OFFERED_SIZES,
    OFFERS,
    OPTION,
    SIZE,
    SPARE,
    SPARE_TIME,
    WIDTH,
    WORKING,
    WORKING_TIME,
    Occupancy,
)  # fmt: skip
from pcycle_lab.simulation.policies import ASK, LOWEST_FIT, RANDOM_FIT
from pcycle_lab.simulation.requests import Requests

NONE = -1
"""No block, no backup or no offer."""

_ONE, _ALL = np.uint64(1), np.uint64(2**WORD - 1)
_trailing_zeros: Any = numbers.trailing_zeros


# Finding room


@inlined
def _lowest_bit(word: np.uint64) -> int:
    return int(widened(_trailing_zeros(word)))


@inlined
def _lowest_start(words: Ints, width: int) -> int:
    """Of the free units in ``words``, keep those at which a block starts, and return the lowest."""
    known = 1  # Each bit that is still set begins at least this many free units.
    while known < width:
        step = min(known, width - known, WORD - 1)
        for word in range(len(words) - 1):
            words[word] &= (words[word] >> step) | (words[word + 1] << (WORD - step))
        known += step
    for word in range(len(words) - 1):
        if words[word]:
            return WORD * word + _lowest_bit(words[word])
    return NONE


@inlined
def _list_starts(net: Occupancy, end: int) -> int:
    """Append to ``net.starts`` what ``_lowest_start`` left in the words, and return the new end."""
    for word in range(len(net.words) - 1):
        bits = net.words[word]
        while bits:
            net.starts[end] = WORD * word + _lowest_bit(bits)
            bits &= bits - _ONE
            end += 1
    return end


@inlined
def _route_start(cat: RouteCatalogue, net: Occupancy, option: int, width: int) -> int:
    """The lowest block at which the option's route fits. With conversion that is 0."""
    begin, end = cat.route_start[cat.route[option]], cat.route_start[cat.route[option] + 1]
    if cat.conversion:
        is_full = False
        for hop in range(begin, end):
            link = cat.route_arcs[hop] >> cat.link_shift
            is_full |= net.taken_count[link] + net.pooled_count[link] >= cat.room[link]
        return NONE if is_full else 0
    for word in range(len(net.words) - 1):
        free = cat.part_masks[cat.part[option], word]
        for hop in range(begin, end):
            link = cat.route_arcs[hop] >> cat.link_shift
            free &= ~(net.taken[link, word] | net.pooled[link, word])
        net.words[word] = free
    return _lowest_start(net.words, width)


@inlined
def _backup_start(cat: RouteCatalogue, net: Occupancy, route: int, backup: int, width: int) -> int:
    """The lowest block of a backup. It may share all that no cut of its route would start."""
    begin, end = cat.backup_start[backup], cat.backup_start[backup + 1]
    risks = range(cat.route_start[route], cat.route_start[route + 1] if cat.shared else 0)
    if cat.conversion:
        for hop in range(begin, end):
            link, started = cat.backup_arcs[hop] >> cat.link_shift, 0
            for risk in risks:
                started = max(started, net.started_count[link, cat.route_arcs[risk] >> 1])
            is_full = net.taken_count[link] + started >= cat.room[link]
            if is_full and not cat.on_bridge[cat.backup_arcs[hop]]:
                return NONE
        return 0
    for word in range(len(net.words) - 1):
        free = cat.part_masks[0, word]
        for hop in range(begin, end):
            link = cat.backup_arcs[hop] >> cat.link_shift
            free &= ~net.taken[link, word]
            for risk in risks:
                free &= ~net.started[link, cat.route_arcs[risk] >> 1, word]
        net.words[word] = free
    return _lowest_start(net.words, width)


@inlined
def _first_backup(
    cat: RouteCatalogue, net: Occupancy, route: int, size: int
) -> tuple[int, int, int]:
    """The first backup that fits, its first unit and its width."""
    for backup in range(cat.first_backup[route], cat.first_backup[route + 1]):
        width = cat.widths[cat.backup_modulation[backup], size]
        first = _backup_start(cat, net, route, backup, width)
        if first != NONE:
            return backup, first, widened(width)
    return NONE, 0, 0


@inlined
def _find_offers(
    cat: RouteCatalogue, net: Occupancy, requests: Requests, number: int, rule: int
) -> int:
    """Fill ``net.offers``, and return their number: all under ``ASK``, else the one to take."""
    pair, size, count, listed = requests.pair[number], requests.size[number], 0, 0
    for option in range(cat.first_option[pair], cat.first_option[pair + 1]):
        route, width = cat.route[option], cat.widths[cat.modulation[option], size]
        first, end = _route_start(cat, net, option, width), listed
        if first == NONE or (rule == LOWEST_FIT and count and first >= net.offers[0, FIRST]):
            continue
        if rule in (RANDOM_FIT, ASK) and not cat.conversion:
            end = _list_starts(net, listed)
            if rule == RANDOM_FIT:
                first = net.starts[int(requests.luck[number] * end)]
        backup, backup_first, backup_width = _first_backup(cat, net, route, size)
        if backup == NONE and cat.first_backup[route] < cat.first_backup[route + 1]:
            continue
        row = count if rule == ASK else 0
        net.offers[row, OPTION], net.offers[row, SIZE] = option, size
        net.offers[row, FIRST], net.offers[row, WIDTH] = first, width
        net.offers[row, BACKUP], net.offers[row, BACKUP_FIRST] = backup, backup_first
        net.offers[row, BACKUP_WIDTH] = backup_width
        count = row + 1
        net.starts_end[row] = listed = end
        if rule not in (LOWEST_FIT, ASK):
            break
    return count


# Taking and freeing units. ``change`` is 1 to take them and -1 to free them.


@inlined
def _mask_in(word: int, first: int, width: int) -> np.uint64:
    """The bits of a block that lie in one word."""
    low, high = max(first - WORD * word, 0), min(first + width - WORD * word, WORD)
    return (_ALL >> (WORD - (high - low))) << low


@inlined
def _changed(bits: np.uint64, mask: np.uint64, change: int) -> np.uint64:
    return bits | mask if change > 0 else bits & ~mask


@inlined
def _change_route(cat: RouteCatalogue, net: Occupancy, row: int, change: int) -> None:
    route = cat.route[net.lightpaths[row, OPTION]]
    first, width = net.lightpaths[row, FIRST], net.lightpaths[row, WIDTH]
    begin, end = cat.route_start[route], cat.route_start[route + 1]
    net.counts[WORKING] += change * width * (end - begin)
    if cat.conversion:
        for hop in range(begin, end):
            net.taken_count[cat.route_arcs[hop] >> cat.link_shift] += change
        return
    for word in range(first // WORD, (first + width - 1) // WORD + 1):
        mask = _mask_in(word, first, width)
        for hop in range(begin, end):
            link = cat.route_arcs[hop] >> cat.link_shift
            net.taken[link, word] = _changed(net.taken[link, word], mask, change)


@inlined
def _change_pooled_count(
    cat: RouteCatalogue, net: Occupancy, route: int, link: int, change: int
) -> int:
    """The pool is what the worst cut would start. Returns by how much it grew."""
    before = most = net.pooled_count[link]
    may_shrink = False
    for risk in range(cat.route_start[route], cat.route_start[route + 1]):
        if not cat.on_bridge[cat.route_arcs[risk]]:
            span = cat.route_arcs[risk] >> 1
            may_shrink |= change < 0 and net.started_count[link, span] == before
            net.started_count[link, span] += change
            most = max(most, net.started_count[link, span])
    if may_shrink:
        most = net.started_count[link, 0]
        for span in range(1, net.started_count.shape[1]):
            most = max(most, net.started_count[link, span])
    net.pooled_count[link] = most
    return int(most - before)


@inlined
def _change_pooled(
    cat: RouteCatalogue, net: Occupancy, route: int, link: int, first: int, width: int, change: int
) -> int:
    """A unit is in the pool while any backup holds it. Returns by how much the pool grew."""
    for word in range(first // WORD, (first + width - 1) // WORD + 1):
        mask = _mask_in(word, first, width)
        for risk in range(cat.route_start[route], cat.route_start[route + 1]):
            if not cat.on_bridge[cat.route_arcs[risk]]:
                span = cat.route_arcs[risk] >> 1
                net.started[link, span, word] = _changed(
                    net.started[link, span, word], mask, change
                )
    flipped = 0
    for unit in range(first, first + width):
        net.sharers[link, unit] += change
        flips = net.sharers[link, unit] == (change > 0)
        net.pooled[link, unit // WORD] ^= np.uint64(flips) << (unit % WORD)
        flipped += flips
    return change * flipped


@inlined
def _change_backup(cat: RouteCatalogue, net: Occupancy, row: int, change: int) -> None:
    """A backup crosses its route's bridges, and there it may use the route's own units."""
    route, backup = cat.route[net.lightpaths[row, OPTION]], net.lightpaths[row, BACKUP]
    first, width = net.lightpaths[row, BACKUP_FIRST], net.lightpaths[row, BACKUP_WIDTH]
    route_first, route_width = net.lightpaths[row, FIRST], net.lightpaths[row, WIDTH]
    own = max(0, min(first + width, route_first + route_width) - max(first, route_first))
    grown = 0
    for hop in range(cat.backup_start[backup], cat.backup_start[backup + 1]):
        link, is_bridge = (
            cat.backup_arcs[hop] >> cat.link_shift,
            cat.on_bridge[cat.backup_arcs[hop]],
        )
        if cat.conversion and is_bridge:
            continue
        if cat.conversion and cat.shared:
            grown += _change_pooled_count(cat, net, route, link, change)
        elif cat.conversion:
            net.taken_count[link] += change
            grown += change
        elif cat.shared:
            grown += _change_pooled(cat, net, route, link, first, width, change)
        else:
            for word in range(first // WORD, (first + width - 1) // WORD + 1):
                mask = _mask_in(word, first, width)
                net.taken[link, word] = _changed(net.taken[link, word], mask, change)
            grown += change * width
        grown -= change * own * is_bridge
    net.counts[SPARE] += grown


@inlined
def _change(cat: RouteCatalogue, net: Occupancy, row: int, change: int) -> None:
    _change_route(cat, net, row, change)
    if net.lightpaths[row, BACKUP] != NONE:
        _change_backup(cat, net, row, change)


# Time


@inlined
def _sift_up(net: Occupancy, place: int, leave_at: float, row: int) -> None:
    """Put a departure into the heap, whose one hole is at ``place``."""
    while place > 0:
        parent = (place - 1) >> 1
        if net.leave_at[parent] <= leave_at:
            break
        net.leave_at[place], net.row_of[place] = net.leave_at[parent], net.row_of[parent]
        place = parent
    net.leave_at[place], net.row_of[place] = leave_at, row


@inlined
def _pop_departure(net: Occupancy) -> None:
    """The hole sinks to a leaf before it is filled, which spares a branch that is hard to guess."""
    net.counts[ALIVE] -= 1
    size, freed, place = net.counts[ALIVE], net.row_of[0], 0
    last_time, last_row = net.leave_at[size], net.row_of[size]
    net.leave_at[size] = np.inf  # So that a child without a sibling wins.
    while 2 * place + 1 < size:
        child = 2 * place + 1
        child += net.leave_at[child + 1] < net.leave_at[child]
        net.leave_at[place], net.row_of[place] = net.leave_at[child], net.row_of[child]
        place = child
    _sift_up(net, place, last_time, last_row)
    net.row_of[size] = freed


@inlined
def _set_clock(net: Occupancy, time: float) -> None:
    passed = time - net.times[NOW]
    net.times[WORKING_TIME] += passed * net.counts[WORKING]
    net.times[SPARE_TIME] += passed * net.counts[SPARE]
    net.times[NOW] = time


@inlined
def _advance(cat: RouteCatalogue, net: Occupancy, time: float) -> None:
    """Free what leaves up to ``time``."""
    while net.counts[ALIVE] and net.leave_at[0] <= time:
        _set_clock(net, net.leave_at[0])
        _change(cat, net, net.row_of[0], -1)
        _pop_departure(net)
    _set_clock(net, time)


@inlined
def _settle(
    cat: RouteCatalogue, net: Occupancy, requests: Requests, number: int, offer: int
) -> None:
    """Admit the present request as that offer, or block it."""
    net.counts[OFFERED_SIZES] += requests.size[number]
    if offer == NONE:
        net.counts[BLOCKED] += 1
        net.counts[BLOCKED_SIZES] += requests.size[number]
        return
    row = net.row_of[net.counts[ALIVE]]
    for column in range(SIZE + 1):
        net.lightpaths[row, column] = net.offers[offer, column]
    _change(cat, net, row, 1)
    _sift_up(net, net.counts[ALIVE], net.times[NOW] + requests.holding[number], row)
    net.counts[ALIVE] += 1


@kernel(RouteCatalogue, Occupancy, Requests, "int int int", allocates=False)
def play(
    cat: RouteCatalogue, net: Occupancy, requests: Requests, begin: int, end: int, rule: int
) -> int:
    """Play the requests from ``begin`` to before ``end``, and return where it stopped.

    Under ``ASK`` it stops at each request that has offers, which the caller must ``settle``.
    """
    for number in range(begin, end):
        _advance(cat, net, net.times[NOW] + requests.gap[number])
        net.counts[OFFERS] = count = _find_offers(cat, net, requests, number, rule)
        if count and rule == ASK:
            return number
        _settle(cat, net, requests, number, 0 if count else NONE)
    return end


@kernel(RouteCatalogue, Occupancy, Requests, "int int int", allocates=False)
def settle(
    cat: RouteCatalogue, net: Occupancy, requests: Requests, number: int, offer: int, first: int
) -> None:
    """Admit the request at which ``play`` stopped, at an offer's block ``first``, or block it."""
    if offer != NONE:
        net.offers[offer, FIRST] = first
    _settle(cat, net, requests, number, offer)


@kernel(RouteCatalogue, Occupancy, "float", allocates=False)
def advance(cat: RouteCatalogue, net: Occupancy, time: float) -> None:
    """Let ``time`` come with no further request."""
    _advance(cat, net, time)
