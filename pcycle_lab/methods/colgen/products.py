"""Products of dense matrices that round alike on every processor. ``model.dot`` says why."""

import numpy as np

from pcycle_lab.model.kernel import Floats, kernel


@kernel("f8[,] f8[,]")
def combined(weights: Floats, rows: Floats) -> Floats:
    """``weights @ rows`` for two matrices."""
    sums = np.zeros((len(weights), rows.shape[1]))
    for index in range(len(weights)):
        total = sums[index]
        for place in range(len(rows)):
            weight, row = weights[index, place], rows[place]
            if weight != 0:
                for column in range(len(row)):
                    total[column] += weight * row[column]
    return sums


@kernel("f8[,] f8[]")
def row_products(rows: Floats, vector: Floats) -> Floats:
    """``rows @ vector``."""
    products = np.empty(len(rows))
    for index in range(len(rows)):
        row, total = rows[index], 0.0
        for column in range(len(row)):
            total += row[column] * vector[column]
        products[index] = total
    return products
