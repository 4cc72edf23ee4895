"""A decision diagram whose paths are the simple cycles of a network.

Each layer decides one thing: whether a node is on the cycle, or whether and which way a span is
travelled. Partial cycles that look the same on the frontier share a state, so a few million
states can stand for more cycles than could ever be listed.

A state is left out if no cycle through it can keep to the limits. A short cycle touches few nodes
of the frontier, so under a tight limit even a wide network has a small diagram.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pcycle_lab.methods.colgen.pricing.decisions import (
    Decision,
    decisions_about,
    slot_count,
    undecided_ways,
)
from pcycle_lab.methods.colgen.pricing.frontier import (
    MOST_SLOTS,
    OUTSIDE,
    decide_node,
    decide_span,
    first_states,
    least_to_close,
)
from pcycle_lab.model.design import Limits
from pcycle_lab.model.kernel import Flags, Floats, Ints, kernel
from pcycle_lab.model.method import check_time
from pcycle_lab.model.topology import Topology
from pcycle_lab.schemes.pcycle.enumeration import budgets

MAX_STATES = 20_000_000
_MOST_SLOTS_WITHOUT_LIMITS = 12  # A wider diagram is sure to have too many states.
_ORDERING_WORK = 12_000
_ROUNDING = 1e-9  # The share by which sums of lengths in different orders may differ.


@dataclass(frozen=True, eq=False)
class Layer:
    """``following[state]`` is the next state, or -1, after each of three choices.

    A span's choices are: not travelled, along arc ``2 * span``, along arc ``2 * span + 1``.
    A node's layer has the span -1, and the choices off and on. The first layer of a diagram has
    one state, and the last leads to the state 0.
    """

    span: int
    following: Ints
    covered: Flags


class Budget(NamedTuple):
    """A limit: a cycle's total of ``use``, which has an entry for each arc, is at most ``most``."""

    use: Floats
    most: float


def binding_budgets(topology: Topology, limits: Limits) -> list[Budget]:
    """Those of the limits on length and hops that some cycle might pass."""
    max_km, max_hops = budgets(topology, limits)
    binding = [Budget(topology.km, max_km)] if max_km < topology.km[::2].sum() else []
    if max_hops < topology.node_count:
        binding.append(Budget(np.ones(topology.arc_count), max_hops))
    return binding


def build_diagram(topology: Topology, limits: Limits, deadline: float) -> list[Layer] | None:
    """A diagram of directed cycles that has all those within ``limits``, or None if too large."""
    beam = max(3, min(120, _ORDERING_WORK // topology.node_count))
    decisions = decisions_about(topology, range(topology.node_count), beam, deadline)
    binding = binding_budgets(topology, limits)
    return _layers(decisions, binding, MAX_STATES, deadline, directed=True)


def build_region_diagram(
    topology: Topology, nodes: Sequence[int], max_states: int, deadline: float
) -> list[Layer] | None:
    """The diagram of what an undirected cycle can look like on the spans that touch ``nodes``.

    That is a whole cycle, or disjoint paths that come from outside and return there. A travelled
    span takes the second choice. None if the region is too wide.
    """
    decisions = decisions_about(topology, nodes, 4, deadline)
    return _layers(decisions, [], max_states, deadline, directed=False)


def _layers(
    decisions: list[Decision],
    binding: list[Budget],
    max_states: int,
    deadline: float,
    *,
    directed: bool,
) -> list[Layer] | None:
    slots = slot_count(decisions)
    if not 0 < slots <= (MOST_SLOTS if binding else _MOST_SLOTS_WITHOUT_LIMITS):
        return None
    ways = [undecided_ways(decisions, budget.use) for budget in binding]
    used = [np.zeros(1) for _ in binding]  # The least with which each state can be reached.
    layers, states, total = [], first_states(slots), 0
    for depth, (span, *where) in enumerate(decisions):
        check_time(deadline)
        if span < 0:
            covered = np.zeros(len(states), bool)
            states, following = decide_node(states, *where[0])
        else:
            states, following, covered = decide_span(states, *where[0], *where[1], directed)
        fits = np.ones(len(states), bool)
        for index, (use, most) in enumerate(binding):
            step = 0.0 if span < 0 else use[2 * span]
            used[index] = _step_on(following, used[index], step, len(states))
            fits &= used[index] + least_to_close(states, ways[index][depth]) <= most * (
                1 + _ROUNDING
            )
        if not fits.all():
            states, used = states.compress(fits, axis=0), [least[fits] for least in used]
            _renumber(following, fits)
        total += len(states)
        if total > max_states or len(states) > max_states // 8:
            return None
        layers.append(Layer(span, following, covered))
    return _without_dead_ends(layers, states[:, OUTSIDE] != 0)


def _without_dead_ends(layers: list[Layer], accepted: Flags) -> list[Layer] | None:
    """Keep the states that lead to an ``accepted`` final one. Changes ``layers`` in place."""
    alive = accepted
    for index in reversed(range(len(layers))):
        layer = layers[index]
        alive = _renumber(layer.following, alive)
        following = layer.following.compress(alive, axis=0)
        layers[index] = Layer(layer.span, following, layer.covered[alive])
    np.minimum(layers[-1].following, 0, out=layers[-1].following)
    return layers if alive.any() else None


@kernel("i4[,] b1[]")
def _renumber(following: Ints, is_kept: Flags) -> Flags:
    """Number the next states that are kept from 0, in place. Returns which states lead to one."""
    numbers, count = np.full(len(is_kept) + 1, -1, np.int32), 0  # The last one stands for -1.
    for state in range(len(is_kept)):
        numbers[state] = count if is_kept[state] else -1
        count += is_kept[state]
    leads_on = np.zeros(len(following), np.bool_)
    for state in range(len(following)):
        for choice in range(3):
            following[state, choice] = numbers[following[state, choice]]
            leads_on[state] |= following[state, choice] >= 0
    return leads_on


@kernel("i4[,] f8[] float int")
def _step_on(following: Ints, so_far: Floats, step: float, count: int) -> Floats:
    """The least total at each of ``count`` next states. Each choice but the first adds a step."""
    least = np.full(count + 1, np.inf)  # The last one takes what leads nowhere.
    for state in range(len(following)):
        for choice in range(3):
            reached = following[state, choice]
            least[reached] = min(least[reached], so_far[state] + step * (choice > 0))
    return least[:count]


def closed_states(layers: list[Layer]) -> list[Flags]:
    """For each layer and state, whether its cycle is finished, so that no span is travelled."""
    closed = [np.ones(1, bool)]
    for layer in reversed(layers):
        skip, along, against = layer.following.T
        closed.append((along < 0) & (against < 0) & closed[-1][skip])
    return closed[::-1]


def to_go(layers: list[Layer], toll: Floats, prize: Floats) -> list[Floats]:
    """For each layer and state, the least tolls less prizes from there to the end."""
    least = [np.zeros(1)]
    for layer in reversed(layers):
        span = layer.span
        weights = (0.0, 0.0, 0.0) if span < 0 else (*toll[2 * span : 2 * span + 2], prize[span])
        least.append(_step_back(layer.following, layer.covered, least[-1], *weights))
    return least[::-1]


@kernel("i4[,] b1[] f8[] float float float")
def _step_back(
    following: Ints, covered: Flags, later: Floats, forward: float, backward: float, prize: float
) -> Floats:
    least = np.empty(len(following))
    for state in range(len(following)):
        skip, along, against = following[state, 0], following[state, 1], following[state, 2]
        best = later[skip] if skip >= 0 else np.inf
        if along >= 0:
            best = min(best, later[along] + forward)
        if against >= 0:
            best = min(best, later[against] + backward)
        least[state] = best - prize * covered[state]
    return least
