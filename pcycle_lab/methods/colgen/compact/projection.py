"""Whether a point is a sum of a region's patterns, and if not, an inequality that says why.

A *pattern* is a path of the region's diagram, as a vector: 1 for each span that it travels, then 1
for each inner span that it covers. The residual r of the point's projection onto the cone of all
patterns has r · pattern ≤ 0 for every pattern, and r · point = |r|². The projection is Lawson and
Hanson's non-negative least squares, with the diagram to find each entering pattern.

The diagram is flat here. State 0 is the dead end and 1 the accepting end. Layer ``l``, counted
from the last, has the states from ``starts[l]`` up to ``starts[l + 1]``, and ``places[l]`` says
where its travelled and covered span lie in a vector, or -1.
"""

import numpy as np

from pcycle_lab.model.kernel import Flags, Floats, Ints, kernel

_NEAR = 1e-3  # A point this close to the cone, for its length, gives no inequality.
_GIVEN_UP = 0.02  # The share of the violation that is given up to end the projection early.
_ROUNDS_PER_DIMENSION = 20


@kernel("u4[,] b1[] i8[] i8[,] f8[] f8[] f8[]")
def _best_pattern(
    following: Ints,
    covered: Flags,
    starts: Ints,
    places: Ints,
    weights: Floats,
    most: Floats,
    pattern: Floats,
) -> float:
    """Fill ``pattern`` with the one of highest weight, and return that. ``most`` is scratch."""
    most[0], most[1] = -np.inf, 0.0
    padded = np.append(weights, 0.0)  # So that the place -1 weighs nothing.
    for layer in range(len(places)):
        travel, cover = padded[places[layer, 0]], padded[places[layer, 1]]
        for state in range(np.uint64(starts[layer]), np.uint64(starts[layer + 1])):
            onward = max(most[following[state, 0]], most[following[state, 1]] + travel)
            most[state] = onward + cover * covered[state]
    pattern[:], at = 0.0, len(most) - 1
    for layer in range(len(places) - 1, -1, -1):
        travelled, inner = places[layer, 0], places[layer, 1]
        taken = most[following[at, 1]] + padded[travelled] > most[following[at, 0]]
        if taken and travelled >= 0:
            pattern[travelled] = 1.0
        if covered[at] and inner >= 0:
            pattern[inner] = 1.0
        at = int(following[at, int(taken)])
    return most[-1]


@kernel("f8[,] f8[,] f8[] f8[] int")
def _append(basis: Floats, factor: Floats, image: Floats, point: Floats, size: int) -> bool:
    """Extend the factors by ``basis[size]``. False if it depends on the rows before it.

    Invariant: with B = ``basis[:size]`` and the lower triangle L = ``factor[:size, :size]``,
    L Lᵀ = B Bᵀ and L · ``image`` = B · ``point``.
    """
    entries = np.flatnonzero(basis[size])
    square, along = float(len(entries)), (basis[size] * point).sum()
    for row in range(size):
        product = 0.0
        for entry in entries:
            product += basis[row, entry] * basis[size, entry]
        for earlier in range(row):
            product -= factor[row, earlier] * factor[size, earlier]
        factor[size, row] = product / factor[row, row]
        square -= factor[size, row] ** 2
        along -= factor[size, row] * image[row]
    if square < 1e-9:
        return False
    factor[size, size] = np.sqrt(square)
    image[size] = along / factor[size, size]
    return True


@kernel("f8[,] f8[,] f8[] f8[] int int")
def _remove(
    basis: Floats, factor: Floats, image: Floats, amounts: Floats, size: int, gone: int
) -> None:
    """Take out a row of the basis, and restore the invariant of ``_append`` by Givens rotations."""
    for row in range(gone, size - 1):
        amounts[row] = amounts[row + 1]
        for entry in range(basis.shape[1]):
            basis[row, entry] = basis[row + 1, entry]
        for entry in range(row + 2):
            factor[row, entry] = factor[row + 1, entry]
    for at in range(gone, size - 1):
        length = np.sqrt(factor[at, at] ** 2 + factor[at, at + 1] ** 2)
        cos, sin = factor[at, at] / length, factor[at, at + 1] / length
        for row in range(at, size - 1):
            left, right = factor[row, at], factor[row, at + 1]
            factor[row, at], factor[row, at + 1] = (
                cos * left + sin * right,
                cos * right - sin * left,
            )
        left, right = image[at], image[at + 1]
        image[at], image[at + 1] = cos * left + sin * right, cos * right - sin * left


@kernel("f8[,] f8[,] f8[] f8[] int")
def _refit(basis: Floats, factor: Floats, image: Floats, amounts: Floats, size: int) -> int:
    """Move ``amounts`` to the best fit, dropping each row that reaches 0. Returns the new size."""
    while True:
        fit = image[:size].copy()
        for row in range(size - 1, -1, -1):
            fit[row] = solved = fit[row] / factor[row, row]
            for earlier in range(row):
                fit[earlier] -= solved * factor[row, earlier]
        reach, blocking = 1.0, -1
        for row in range(size):
            if fit[row] < 0 and amounts[row] < reach * (amounts[row] - fit[row]):
                reach, blocking = amounts[row] / (amounts[row] - fit[row]), row
        for row in range(size):
            amounts[row] = max(0.0, amounts[row] + reach * (fit[row] - amounts[row]))
        if blocking < 0:
            return size
        _remove(basis, factor, image, amounts, size, blocking)
        size -= 1


@kernel("u4[,] b1[] i8[] i8[,] f8[] int")
def separate(
    following: Ints, covered: Flags, starts: Ints, places: Ints, point: Floats, spans: int
) -> Floats:
    """Weights under which ``point`` is positive and no pattern is, or an empty array.

    The first ``spans`` entries are the travelled spans. Weights are returned only after the diagram
    has shown that no pattern is positive, so an inexact projection cannot make them false.
    """
    dimension, size = len(point), 0
    basis, factor = np.zeros((dimension + 1, dimension)), np.zeros((dimension + 1, dimension + 1))
    image, amounts, most = np.zeros(dimension + 1), np.zeros(dimension + 1), np.empty(len(covered))
    residual, hops, near = point.copy(), point[:spans].sum(), _NEAR**2 * (point**2).sum()
    for _ in range(_ROUNDS_PER_DIMENSION * dimension):
        violation = (residual**2).sum()
        if violation <= near or hops <= 0:
            break
        weights = residual.copy()
        weights[:spans] -= _GIVEN_UP * violation / hops
        least_covered = spans + residual[spans:].argmin()
        if residual[least_covered] < -0.03 * np.sqrt(violation):
            # To claim less cover than the patterns give is no fault, so this is in the cone too.
            basis[size] = 0.0
            basis[size, least_covered] = -1.0
        elif _best_pattern(following, covered, starts, places, weights, most, basis[size]) <= 0:
            return weights
        if size == dimension or not _append(basis, factor, image, point, size):
            break
        amounts[size] = 0.0
        size = _refit(basis, factor, image, amounts, size + 1)
        residual = point.copy()
        for row in range(size):
            amount = amounts[row]
            for entry in range(dimension):
                residual[entry] -= amount * basis[row, entry]
    return point[:0]
