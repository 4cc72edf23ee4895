"""A user's metric in ``solve``."""

import numpy as np
import pytest

from pcycle_lab import InputError, solve


def test_its_columns_become_the_results_metrics():
    def sizes(design, times):
        return {"n": np.int64(times * len(design.cycles)), "x": np.float32(0.5), "no": np.nan}

    result = solve("fig1", "fig1", metric=sizes, **{"metric.times": 10})
    assert result.metrics == {"n": 10 * len(result.design.cycles), "x": 0.5, "no": None}
    assert solve("fig1").metrics == {}


@pytest.mark.parametrize(
    ("returned", "cause"),
    [
        (lambda: 1 / 0, "ZeroDivisionError"),
        (lambda: 3.0, "Expected a mapping {column: number}, but got float"),
        (lambda: {"a": "high"}, "The column a must be a finite number, not 'high'"),
        (lambda: {"a": float("inf")}, "must be a finite number"),
        (lambda: {("a", "b"): 1}, "A column needs a name"),
        (lambda: {"=cmd": 1}, "A column needs a name"),
    ],
)
def test_a_fault_costs_only_its_columns(returned, cause):
    result = solve("fig1", metric=lambda design: returned())
    assert result.design and result.metrics == {} and cause in result.message


@pytest.mark.parametrize(
    "column",
    ["redundancy", "seed", "unavailability", "cpu", "method.mine", "time_s", "folder", "command"],
)
def test_a_column_of_ours_is_refused(column):
    with pytest.raises(InputError, match=f"has the column {column}, which is a name that rows"):
        solve("fig1", metric=lambda design: {column: 1})
