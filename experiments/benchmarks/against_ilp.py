"""``er`` and ``colgen`` side by side with the full integer program."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterator
from itertools import product
from statistics import geometric_mean
from typing import Any

from benchmarks.measuring import Finding, Row, seconds, spread
from pcycle_lab import Model, solve

_PATTERNS = ("distributed", "centralized")
_GOALS = {0.01: "a proved 1% gap", 0.0: "the proved optimum"}
_NOTICEABLE_S = 0.1


def heuristic(rows: list[Row], _: Namespace) -> Iterator[Finding]:
    """The letter's comparison of times."""
    for traffic in _PATTERNS:
        ratios = []
        for seed in range(10):
            er, ilp = (
                solve("cost239", traffic, method, seed=seed, time_limit_s=10).solve_s
                for method in ("er", "ilp")
            )
            rows.append({"traffic": traffic, "seed": seed, "er_s": er, "ilp_s": ilp})
            ratios.append(ilp / er)
        ratio = geometric_mean(ratios)
        yield Finding(f"`ilp` / `er`, COST239, {traffic}", "300×", f"{ratio:,.0f}×", ratio >= 300)


def proofs(rows: list[Row], _: Namespace) -> Iterator[Finding]:
    """Proofs over every cycle of a network."""
    for gap, goal in _GOALS.items():
        races = [
            _race(network, traffic, Model(), 60, seed=seed, gap=gap)
            for network, traffic, seed in product(("cost239", "eon", "usa28"), _PATTERNS, range(3))
        ]
        rows += races
        yield _speed_up(f"Faster ILP / `colgen`, time to {goal}", races, 100)
    yield _never_slower("The same runs", rows)


def hop_limits(rows: list[Row], _: Namespace) -> Iterator[Finding]:
    """Bidirectional and km proofs over a few hundred cycles, where the ILP is at its best."""
    models = Model("bidirectional"), Model(cost="km")
    cases = [("cost239", model, hops) for model in models for hops in (5, 7)]
    cases += [("eon", models[0], 8), ("usa28", models[0], 12)]
    for gap, goal in _GOALS.items():
        races = [
            _race(network, "distributed", model, 20, seed=seed, gap=gap, max_hops=hops)
            for (network, model, hops), seed in product(cases, range(2))
        ]
        rows += races
        yield _speed_up(f"Under a hop limit, time to {goal}", races, 20)
        yield _never_slower(f"Under a hop limit, {goal}", races)


def _race(network: str, traffic: str, model: Model, limit_s: float, **run: Any) -> Row:
    """``colgen``, and the full ILP by CBC and by HiGHS, on one instance."""
    colgen = solve(network, traffic, "colgen", model=model, time_limit_s=limit_s, **run)
    row = {"network": network, "traffic": traffic, "mode": model.mode, "cost": model.cost, **run}
    row |= {"colgen_s": seconds(colgen), "colgen_stopped": colgen.hit_time_limit}
    row |= {"colgen_cost": colgen.cost, "colgen_bound": colgen.lower_bound}
    for solver in ("cbc", "highs"):
        ilp = solve(
            network, traffic, "ilp", model=model, solver=solver, time_limit_s=limit_s, **run
        )
        row |= {f"{solver}_s": seconds(ilp), f"{solver}_stopped": ilp.hit_time_limit}
        row[f"{solver}_cost"] = ilp.cost
        # Only the faster one counts, so the second needs no more time than the first.
        limit_s = min(limit_s, ilp.solve_s + 0.1)
    ilp_s = min(row["cbc_s"], row["highs_s"])
    return row | {"ilp_s": ilp_s, "ratio": ilp_s / row["colgen_s"]}


def _speed_up(measure: str, races: list[Row], target: int) -> Finding:
    ratios = [race["ratio"] for race in races]
    mean, proved = geometric_mean(ratios), sum(not race["colgen_stopped"] for race in races)
    result = f"{mean:,.1f}× ({spread(ratios, ',.1f')}); {proved} of {len(races)} proved"
    return Finding(measure, f"{target}×", result, mean >= target and proved == len(races))


def _never_slower(name: str, races: list[Row]) -> Finding:
    counted = [race for race in races if race["ilp_s"] > _NOTICEABLE_S]
    slower = sum(race["ratio"] < 1 for race in counted)
    measure = f"{name}: `colgen` slower than an ILP that takes over {_NOTICEABLE_S} s"
    return Finding(measure, "never", f"{slower} of {len(counted)}", not slower)
