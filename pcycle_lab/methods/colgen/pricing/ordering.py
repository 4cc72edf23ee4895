"""An order of the nodes that keeps the frontier narrow (a path decomposition)."""

from collections.abc import Iterator, Sequence

from pcycle_lab.model.method import check_time

_STATES_PER_NODE = 4  # About the factor by which a frontier node widens a layer of the diagram.


def narrow_order(neighbours: Sequence[Sequence[int]], width: int, deadline: float) -> list[int]:
    """A beam of ``width`` orders grows over the nodes that have neighbours.

    The frontier is the placed nodes that still have a neighbour to come. An entry of the beam is
    the diagram's estimated size, the placed nodes and the frontier as bits, and the order so far.
    """
    around = [sum(1 << other for other in others) for others in neighbours]
    everyone = sum(1 << node for node, others in enumerate(around) if others)
    beam: list[tuple[int, int, int, tuple[int, ...]]] = [(0, 0, 0, ())]
    for _ in range(everyone.bit_count()):
        check_time(deadline)
        grown: dict[int, tuple[int, int, int, tuple[int, ...]]] = {}
        for size, placed, frontier, order in beam:
            near = 0
            for node in _members(frontier):
                near |= around[node]
            for node in _members((near or everyone) & ~placed):
                now_placed, now_frontier = placed | 1 << node, frontier | 1 << node
                for other in (node, *neighbours[node]):
                    if not around[other] & ~now_placed:
                        now_frontier &= ~(1 << other)
                now_size = size + _STATES_PER_NODE ** now_frontier.bit_count()
                if now_placed not in grown or now_size < grown[now_placed][0]:
                    grown[now_placed] = now_size, now_placed, now_frontier, (*order, node)
        beam = sorted(grown.values(), key=lambda entry: (entry[2].bit_count(), entry[0]))[:width]
    return list(beam[0][3])


def _members(bits: int) -> Iterator[int]:
    while bits:
        yield (bits & -bits).bit_length() - 1
        bits &= bits - 1
