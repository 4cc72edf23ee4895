import math
from dataclasses import replace

import pytest

from pcycle_lab.report.analysis.carried_load import carried_load
from pcycle_lab.report.analysis.stats import Estimate

NONE_BLOCKED = Estimate(math.nan, math.nan, math.nan, 1, 1, none_blocked=True)


def curve(blockings):
    return {
        load: Estimate(value, 0.9 * value, 1.1 * value, 1, 1) if value else NONE_BLOCKED
        for load, value in blockings.items()
    }


def test_a_curve_that_is_straight_in_logarithms():
    found = carried_load(curve({50: 0, 100: 0.5, 200: 2, 300: 8}), 1)
    assert (found.below, found.load, found.above) == pytest.approx((100, 150, 200))
    # The blocking grows fourfold in 100 Erlang, and is known to a tenth.
    assert found.margin == pytest.approx(0.1 * 100 / math.log(4)) and not found.rough


def test_the_bend_widens_the_margin():
    # In doublings the points are -1, 1 and 2. Their parabola is an eighth too high at 150.
    found = carried_load(curve({100: 0.5, 200: 2, 300: 4}), 1)
    assert found.bend == pytest.approx(6.25) and found.margin > found.sampling


@pytest.mark.parametrize(
    "blockings",
    [
        {1: 0.1, 2: 0.9},
        {1: 1.1, 2: 5},
        {1: 0, 2: 5},
        {1: 2, 2: 0.5},
        {1: 0.9, 2: 1.1, 3: 0.9, 4: 2},
    ],
)
def test_nothing_is_extrapolated_or_guessed(blockings):
    assert carried_load(curve(blockings), 1) is None


def test_a_rough_point_or_a_lone_pair_makes_it_rough():
    points = curve({100: 0.5, 200: 2, 300: 8})
    assert carried_load(points | {100: replace(points[100], rough=True)}, 1).rough
    assert carried_load(curve({100: 0.5, 200: 2}), 1).rough
