"""The limits of a solver's proof, from both sides."""

import math

import numpy as np
import pytest

from pcycle_lab.solving.tolerances import cost_scale, cost_step, doubt_about
from tests.solving.programs import triangle


@pytest.mark.parametrize(
    ("cost", "step", "scale"),
    [
        ([], 1, 1),
        ([0, 0], 1, 1),
        ([0, 6, 9], 3, 1),
        ([1000, 3000], 1000, 1),
        ([1001, 2002], 1001, 1001),
        ([2.5, 4], 2.5e-3, 1),
        ([0.5, 4], 5e-4, 5e-4),
        ([1, 4e12], 1, 4),
        ([2.0**52, 2.0**53], 2**52 / 1000, 2**52 / 1000),  # Too large to be counted exactly.
    ],
)
def test_costs_are_rescaled_only_if_they_are_of_unusual_size(cost, step, scale):
    cost = np.array(cost, float)
    assert (cost_step(cost), cost_scale(cost)) == pytest.approx((step, scale))


def test_no_proof_is_believed_beyond_a_million_units_or_copies():
    assert not doubt_about(triangle(10**6), np.array([10**6, 0, 0]), 0)
    assert "1,000,001 units" in doubt_about(triangle(10**6 + 1), None, 0)
    assert "1,000,001 units" in doubt_about(triangle(), np.array([10**6 + 1, 0, 0]), 0)


def test_no_proof_is_believed_where_a_step_is_lost_in_the_total():
    assert not doubt_about(triangle(), None, 0.9e9)
    assert "cannot tell" in doubt_about(triangle(), None, 1.1e9)
    assert "cannot tell" in doubt_about(triangle(cost=(1, 1, 1.1e9)), None, 2)
    assert "cannot tell" in doubt_about(triangle(), None, 2e6, precision=1e-6)
    assert not doubt_about(triangle(), None, math.inf)  # A proof that there is no solution.
