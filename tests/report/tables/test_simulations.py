import math

import pytest

from pcycle_lab.files.runs_csv import to_frame
from pcycle_lab.report import table
from tests.report.simulated import simulated

RUNS = to_frame(
    simulated(scheme, load, blocked)
    for scheme, counts in {"none": (0, 0, 50), "shared": (0, 400, 2000)}.items()
    for load, blocked in zip((100, 200, 300), counts, strict=True)
)


def test_schemes_go_across_with_each_runs_interval_and_marks():
    assert table(RUNS, baseline="none", form="text").to_numpy().tolist()[:3] == [
        ["none blocked", "none blocked", "none blocked"],
        ["0.400 ± 0.040", "none blocked", "≈ +0.400"],
        ["2.00 ± 0.20", "≈ 0.0500 ± 0.0050", "≈ +1.95"],
    ]


def test_nothing_blocked_is_no_number():
    assert list(table(RUNS)["none"]) == pytest.approx([math.nan, math.nan, 5e-4], nan_ok=True)
    tidy = table(RUNS, form="tidy", where={"scheme": "none"})
    assert list(tidy.none_blocked) == [True, True, False] and tidy.rough.iloc[2]
    assert tidy.high.iloc[2] == pytest.approx(5.5e-4)


def test_only_a_blocking_is_rough():
    assert set(table(RUNS, "utilisation", form="text")["Unprotected"]) == {"50.0"}
