"""Gomory's mixed-integer cuts, which close the part of a gap that hangs on parity.

Take an equation sum(a[j] * v[j]) = b in variables v >= 0, and let f be the fractional part of b.
Every solution then has sum(g[j] * v[j]) >= 1, where g[j] = max(a[j] / f, -a[j] / (1 - f)).
If v[j] is a whole number, a[j] may first be moved by the whole number that makes g[j] least.
"""

import numpy as np

from pcycle_lab.methods.colgen.endgame.node import CUT, Node
from pcycle_lab.methods.colgen.products import combined
from pcycle_lab.model.kernel import Flags, Floats, kernel

_CUTS_PER_ROUND = 5
_LEAST_FRACTION = 0.02  # A cut magnifies the errors of its equation by at most 1 over this.


def deepest_cuts(node: Node) -> Floats:
    """Rows that every design of ``node`` satisfies and its present solution does not."""
    is_whole = node.names_of(node.basic) != CUT, node.names_of(node.nonbasic) != CUT
    lengths = _cut_lengths(node.tableau, *is_whole)
    lines = np.argsort(lengths, kind="stable")[: min(_CUTS_PER_ROUND, (lengths < np.inf).sum())]
    return cuts_from(node, node.row_weights(lines))


def cuts_from(node: Node, weights: Floats) -> Floats:
    """A cut from each weighted sum of the rows. It is valid whatever the weights are."""
    width = node.rows.shape[1]
    equations = np.concatenate([-combined(weights, node.rows), weights], axis=1)
    cuts = _gomory(equations, np.concatenate([np.ones(width, bool), node.row_names != CUT]))
    of_surpluses = cuts[:, width:].copy()
    rows: Floats = cuts[:, :width] + combined(of_surpluses, node.rows)
    rows[:, 0] += node.rounding_error(weights) / _LEAST_FRACTION + node.rounding_error(of_surpluses)
    return rows


@kernel("f8[,] b1[]")
def _gomory(equations: Floats, is_whole: Flags) -> Floats:
    """From each ``e[0] + e[1:] @ v = 0``, a cut ``g[0] + g[1:] @ v >= 0``, or zeros for none."""
    cuts = np.zeros_like(equations)
    for index in range(len(equations)):
        equation, cut = equations[index], cuts[index]
        fraction = equation[0] - np.floor(equation[0])
        if not _LEAST_FRACTION <= fraction <= 1 - _LEAST_FRACTION:
            continue
        below, above = 1 / fraction, 1 / (1 - fraction)
        for column in range(1, len(equation)):
            entry = -equation[column]
            part = entry - np.floor(entry)
            if_whole = min(part * below, (1 - part) * above)
            cut[column] = if_whole if is_whole[column] else max(entry * below, -entry * above)
        cut[0] = -1.0
    return cuts


@kernel("f8[,] b1[] b1[]")
def _cut_lengths(tableau: Floats, line_is_whole: Flags, is_whole: Flags) -> Floats:
    """The squared length of each line's cut, or infinity for none. A short cut is a deep one."""
    lengths = np.full(len(tableau), np.inf)
    for line in range(len(tableau)):
        if line_is_whole[line] and _LEAST_FRACTION < tableau[line, 0] % 1 < 1 - _LEAST_FRACTION:
            lengths[line] = np.square(_gomory(tableau[line : line + 1], is_whole)).sum()
    return lengths
