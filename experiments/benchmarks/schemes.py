"""The other protection schemes, each solved by ``colgen``."""

from __future__ import annotations

import json
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from benchmarks.measuring import Finding, Row, fresh_run, proved_gap, seconds, topohub
from pcycle_lab import read_network, solve

_SMALL = {"COST239": "cost239", "NSFNET": "nsfnet", "Atlanta": "net3"}
_LARGER = (  # Each is a scheme, a network and a gap.
    ("fipp", "sndlib/nobel-eu", 0.05),
    ("fipp", "sndlib/cost266", 0.15),
    ("fipp", "sndlib/germany50", 0.15),
    ("span", "sndlib/germany50", 0.01),
    ("shared", "sndlib/germany50", 0.03),
)


def schemes(rows: list[Row], arguments: Namespace) -> Iterator[Finding]:
    """Cases with known optima, then proved gaps on larger ones."""
    if arguments.cases:
        yield from _known_optima(rows, arguments.cases)
    else:
        yield Finding("Schemes with known optima", "–", "not run: needs `--cases`", None)
    for name, key in _SMALL.items():
        runs = [_run("fipp", 0.03, f"network={key}", f"seed={seed}") for seed in range(2)]
        rows += runs
        yield proved_gap(f"`fipp`, {name}, 2 seeds", runs, 0.03, 60)
    for scheme, network, gap in _LARGER:
        rows.append(_run(scheme, gap, *topohub(network)))
        yield proved_gap(f"`{scheme}`, `{network}`", rows[-1:], gap, 60, 2000)


def _run(scheme: str, gap: float, *keys: str) -> Row:
    return fresh_run(*keys, f"scheme={scheme}", "method=colgen", f"gap={gap}", "time_limit_s=90")


def _known_optima(rows: list[Row], folder: Path) -> Iterator[Finding]:
    cases, fipp_cases = (
        json.loads((folder / name).read_text()) for name in ("cases.json", "fipp.json")
    )
    runs = [_solved(folder, case, case["overrides"], case["optimum"]) for case in cases]
    rows += runs
    right = sum(run["status"] == "optimal" and run["cost"] == run["optimum"] for run in runs)
    yield Finding(
        f"{len(runs)} cases of five schemes with known optima",
        "the optimum in 10 s",
        f"{right} proved, each within {_longest(runs):.1f} s",
        right == len(runs) and _longest(runs) <= 10,
    )

    runs = [_solved(folder, case, case["overrides"], case["optimum"]) for case in fipp_cases]
    rows += runs
    above = max(run["cost"] / run["optimum"] - 1 for run in runs)
    true_bounds = sum(run["lower_bound"] <= run["optimum"] for run in runs)
    yield Finding(
        f"{len(runs)} cases of `fipp` with known optima",
        "2% above it, and a true bound",
        f"{above:.1%} above it, {true_bounds} true bounds, each within {_longest(runs):.1f} s",
        above <= 0.02 and true_bounds == len(runs),
    )

    fipp = {"scheme": "fipp", "routing": "km", "gap": 0.03}
    one_of_each = {(case["network"], case["demands"]): case for case in cases}.values()
    runs = [
        _solved(folder, case, fipp | {"failures": failures}, None)
        for case in one_of_each
        for failures in ("spans", "nodes")
    ]
    rows += runs
    widest = max(run["gap"] for run in runs)
    yield Finding(
        "`fipp` on the networks and demands of those five schemes",
        "3% in 60 s",
        f"{widest:.2%}, each within {_longest(runs):.1f} s",
        widest <= 0.03 and _longest(runs) <= 60,
    )


def _solved(folder: Path, case: Row, settings: dict[str, Any], optimum: float | None) -> Row:
    network = read_network(folder / case["network"]).network
    result = solve(network, pd.read_csv(folder / case["demands"]), "colgen", **settings)
    keys = " ".join(f"{key}={value}" for key, value in settings.items())
    row = {"keys": keys, "network": case["network"], "optimum": optimum, "status": result.status}
    row |= {"cost": result.cost, "lower_bound": result.lower_bound, "gap": result.gap}
    return row | {"seconds": seconds(result)}


def _longest(runs: list[Row]) -> float:
    return float(max(run["seconds"] for run in runs))
