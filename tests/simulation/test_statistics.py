import statistics

import pytest

from pcycle_lab import simulate
from pcycle_lab.simulation.player import Tally
from pcycle_lab.simulation.statistics import count_requests
from tests.graphs import graph
from tests.simulation.helpers import BOTH_WAYS, erlang_b


def one_span(wavelengths, load, **keys):
    return simulate(graph("AB"), wavelengths=wavelengths, load_erlang=load, **BOTH_WAYS, **keys)


def sample_of(blocked_by_batch, warmup=10_000):
    def play_until(count):
        return Tally(count, sum(blocked_by_batch[: (count - warmup) // 1000]), 0, 0, count, 0, 0)

    return count_requests(play_until, warmup, 20_000)


def test_the_interval_is_students_on_twenty_means():
    blocked = [10, 30, 25, 14] * 5
    half_width = 2.093024 * statistics.stdev(blocked) / 20**0.5 / 1000
    assert sample_of(blocked).blocking() == pytest.approx(
        (0.01975, 0.01975 - half_width, 0.01975 + half_width)
    )
    assert sample_of([5] + [0] * 19).blocking().low == 0
    assert sample_of([0] * 20).blocking() == (0, None, None)


@pytest.mark.parametrize(
    ("blocked", "load", "warmup", "reason"),
    [
        ([5] * 19 + [4], 10, 10_000, "only 99 of 20,000"),
        ([5] * 20, 10, 10_000, ""),
        ([100] * 3 + [1] * 17, 10, 10_000, "a few bursts"),
        ([50, 60] * 10, 400, 10_000, "takes 24,000 requests"),
        ([50, 60] * 10, 300, 0, "before the network had filled"),
        ([50, 60] * 10, 3, 0, ""),
    ],
)
def test_what_makes_a_figure_rough(blocked, load, warmup, reason):
    why = sample_of(blocked, warmup).why_rough(load)
    assert reason in why and bool(why) == bool(reason)


def test_precision_stops_at_a_doubled_count_with_the_figures_of_that_count():
    result = one_span(8, 4, precision=0.05, requests=10**9)
    assert result.counted in [2000 * 2**times for times in range(4, 9)]
    assert result.blocking_high - result.blocking <= 0.05 * result.blocking and not result.message
    fixed, half = (
        one_span(8, 4, requests=result.counted),
        one_span(8, 4, requests=result.counted // 2),
    )
    assert (fixed.blocking, fixed.blocking_high) == (result.blocking, result.blocking_high)
    assert half.blocking_high - half.blocking > 0.05 * half.blocking


def test_precision_waits_for_100_blocked_and_says_if_it_is_not_reached():
    assert one_span(8, 2, precision=0.9, requests=10**9).blocked >= 100
    short = one_span(8, 4, precision=0.001)
    assert short.counted == 100_000 and "precision=0.001 was not reached" in short.message


@pytest.mark.parametrize("requests", [1, 19, 21, 8193])
def test_any_number_of_requests_is_counted(requests):
    result = one_span(1, 1000, requests=requests)
    assert result.counted == requests >= result.blocked > 0.9 * requests and result.rough
    assert (result.blocking_low is None) == (requests < 20)


@pytest.mark.long
@pytest.mark.parametrize(
    ("wavelengths", "load", "keys", "least"),
    [
        (8, 5, {"requests": 20_000}, 0.925),
        (64, 50, {"requests": 15_000}, 0.9),
        (300, 290, {"requests": 17_400}, 0.9),
        (64, 50, {"requests": 10**7, "precision": 0.4}, 0.9),
    ],
)
def test_the_interval_covers_erlang_b(wavelengths, load, keys, least):
    results = [one_span(wavelengths, load, seed=seed, **keys) for seed in range(500)]
    exact = erlang_b(load, wavelengths)
    covered = [r.blocking_low <= exact <= r.blocking_high for r in results if not r.rough]
    assert len(covered) > 150 and least <= statistics.fmean(covered) < 0.995
