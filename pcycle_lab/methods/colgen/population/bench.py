"""The arrays on which the compiled moves work."""

from __future__ import annotations

from typing import Annotated, NamedTuple

import numpy as np

from pcycle_lab.model.kernel import Flags, Floats, Ints
from pcycle_lab.schemes.pcycle.enumeration import budgets
from pcycle_lab.schemes.pcycle.problem import Problem

MOST_STEPS = 12
"""A wandering move gives up after this many steps."""

HOPS, MOVE, ENTRIES, TAKEOVERS, DICE = range(5)
"""The places in ``Bench.counts``: the nodes that are on, the number of the present move, its
entries in the journal, the nodes that it has taken over, and the state of the random numbers."""

_QUANTILES = 1024


class Bench(NamedTuple):
    """A network with its limits and prices, and the one cycle that is being changed.

    Indices are unsigned, which spares the compiled code a test for negative ones.
    """

    out_start: Annotated[Ints, "u4[]"]
    out_arcs: Annotated[Ints, "u4[]"]
    head: Annotated[Ints, "u4[]"]
    no_arc: Annotated[int, "int"]
    """The index after the last arc. Its toll is 0."""
    km: Annotated[Floats, "f8[]"]
    max_km: Annotated[float, "float"]
    max_hops: Annotated[int, "int"]
    toll: Annotated[Floats, "f8[]"]
    prize: Annotated[Floats, "f8[]"]

    leaving: Annotated[Ints, "u4[]"]
    entering: Annotated[Ints, "u4[]"]
    is_on: Annotated[Flags, "b1[]"]
    prizes_at: Annotated[Floats, "f8[]"]
    """For each node, the prizes of its spans to the nodes that are on."""

    counts: Annotated[Ints, "i8[]"]
    journal: Annotated[Ints, "u4[]"]
    """What the present move has changed: an arc, or ``no_arc`` plus a node."""
    changed_in: Annotated[Ints, "i8[]"]
    """For each arc, the last move that changed it."""
    exponentials: Annotated[Floats, "f8[]"]
    """Evenly spaced quantiles of the exponential distribution."""
    partner: Annotated[Ints, "i4[]"]
    """The cycle from which the moves borrow. It and the next two arrays are scratch."""
    arcs: Annotated[Ints, "u4[]"]
    starts: Annotated[Ints, "u4[]"]

    @classmethod
    def of(cls, problem: Problem, rng: np.random.Generator) -> Bench:
        """An empty bench, with all prices at 0."""
        topology = problem.topology
        nodes, arcs = topology.node_count, topology.arc_count
        counts = np.zeros(DICE + 1, np.int64)
        counts[DICE] = rng.integers(2**62)
        max_km, max_hops = budgets(topology, problem.limits)
        shares = np.arange(0.5, _QUANTILES) / _QUANTILES
        return cls(
            topology.out_start.astype(np.uint32),
            topology.out_arcs.astype(np.uint32),
            topology.head.astype(np.uint32),
            no_arc=arcs,
            km=topology.km,
            max_km=max_km,
            max_hops=max_hops,
            toll=np.zeros(arcs + 1),
            prize=np.zeros(topology.span_count),
            leaving=np.zeros(nodes, np.uint32),
            entering=np.zeros(nodes, np.uint32),
            is_on=np.zeros(nodes, bool),
            prizes_at=np.zeros(nodes),
            counts=counts,
            journal=np.zeros(4 * (nodes + MOST_STEPS), np.uint32),
            changed_in=np.zeros(arcs + 1, np.int64),
            exponentials=np.round(-np.log(shares), 6).astype(np.float64),
            partner=np.zeros(nodes, np.int32),
            arcs=np.zeros(nodes + 1, np.uint32),
            starts=np.zeros(nodes + 1, np.uint32),
        )


class Penalty(NamedTuple):
    """What a design pays: for each arc of each copy, and for rows that fall short.

    ``slack[0]`` is each row's protection less its need. ``slack[1]``, present only if capacity is
    enforced, is its room less its spare units. Arc ``a`` belongs to row ``a >> row_shift``.
    """

    arc_cost: Annotated[Floats, "f8[]"]
    row_shift: Annotated[int, "int"]
    straddles: Annotated[bool, "bool"]
    slack: Annotated[Floats, "f8[,]"]
    multipliers: Annotated[Floats, "f8[,]"]
    pace: Annotated[float, "float"]
    """How fast the multipliers follow the slack, as a share of the usual rate."""
