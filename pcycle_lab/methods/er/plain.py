"""The ER heuristic of Zhang, Zhong and Mukherjee (2004), in the letter's terms.

No run uses this file. The tests check that ``kernels`` builds only designs that it can build too.
"""

import random
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction

from pcycle_lab.model.design import ring_arcs
from pcycle_lab.model.network import Arc

Cycle = tuple[str, ...]
"""A unity p-cycle: one spare wavelength round these nodes, in this direction."""


def protected_by(cycle: Cycle, arcs: Iterable[Arc]) -> list[Arc]:
    """A p-cycle protects its own spans against its direction, and straddling spans both ways."""
    return [(u, v) for u, v in arcs if u in cycle and v in cycle and (u, v) not in ring_arcs(cycle)]


def er_design(
    working: Mapping[Arc, int],
    cost: Mapping[Cycle, int],
    choose: Callable[[list[Cycle]], Cycle] = random.choice,
) -> Counter[Cycle]:
    """The copies of each candidate in ``cost``. The letter's cost is a cycle's spare units."""
    unprotected = +Counter(working)  # A Counter's + and - drop the arcs that have no unit left.
    design: Counter[Cycle] = Counter()
    while unprotected:
        ratio = {p: Fraction(len(protected_by(p, unprotected)), cost[p]) for p in cost}
        highest = max(ratio.values(), default=0)
        if highest == 0:  # What is left lies on no candidate, as a bridge does.
            break
        cycle = choose([p for p in cost if ratio[p] == highest])
        design[cycle] += 1
        unprotected -= Counter(protected_by(cycle, unprotected))
    return design
