"""The two scores by which cycles are preselected, as formulas.

No run uses this file. The tests check that ``Ts`` and ``Ae`` keep the cycles that it ranks first.
"""

from collections.abc import Iterable
from fractions import Fraction

from pcycle_lab.model.network import Arc


def topological_score(cycle: tuple[str, ...], spans: Iterable[Arc]) -> int:
    """TS = on-cycle spans + 2 × straddling spans."""
    on_cycle = len(cycle)
    straddling = sum(u in cycle and v in cycle for u, v in spans) - on_cycle
    return on_cycle + 2 * straddling


def a_priori_efficiency(cycle: tuple[str, ...], spans: Iterable[Arc], cost: int) -> Fraction:
    """AE = TS / the cycle's cost, which in the letter is its number of spans."""
    return Fraction(topological_score(cycle, spans), cost)
