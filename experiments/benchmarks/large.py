"""Networks that have too many cycles for the full integer program."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterator
from typing import NamedTuple

from benchmarks.measuring import Finding, Row, fresh_run, proved_gap, seconds, spread, topohub
from pcycle_lab import solve
from pcycle_lab.formats import load_topohub


class _Case(NamedTuple):
    """``draws`` holds the keys of each run. A ``most_mb`` of 0 sets no target for memory."""

    name: str
    method: str
    draws: list[list[str]]
    gap: float
    most_s: float
    most_mb: int = 0


def _seeds(keys: list[str], count: int) -> list[list[str]]:
    return [[*keys, f"seed={seed}"] for seed in range(count)]


def _gabriel(nodes: int, count: int, *keys: str) -> list[list[str]]:
    return [[*topohub(f"gabriel/{nodes}/{number}"), *keys] for number in range(count)]


_COST266, _GERMANY50 = topohub("sndlib/cost266"), topohub("sndlib/germany50")
_REGULAR = ["network=random", "network.shape=even", "network.nodes=60", "network.spans=120"]
_NO_CONVERSION = [*_GERMANY50, "model.conversion=none"]
_LIMITED, _LARGEST = _gabriel(200, 3, "max_hops=20"), _gabriel(500, 3, "routing=hops")
_CASES = [
    _Case("`sndlib/cost266`", "colgen", [_COST266], 0.001, 10),
    _Case("`sndlib/germany50`", "colgen", [_GERMANY50], 0.02, 120, 1000),
    _Case("`gabriel/100/0` to `4`", "colgen", _gabriel(100, 5), 0.01, 8),
    _Case("`gabriel/200/0` to `2`", "colgen", _gabriel(200, 3), 0.01, 60, 2000),
    _Case("`gabriel/200/0` to `2`, `max_hops=20`", "colgen", _LIMITED, 0.03, 60),
    _Case("`gabriel/500/0` to `2`, `routing=hops`", "colgen", _LARGEST, 0.015, 60, 3000),
    _Case("4-regular, 60 nodes, 3 draws", "colgen", _seeds(_REGULAR, 3), 0.01, 30),
    _Case("`sndlib/germany50`, no conversion", "colgen", [_NO_CONVERSION], 0.03, 60),
    _Case("`sndlib/cost266`, 2 seeds", "joint", _seeds(_COST266, 2), 0.01, 10),
    _Case("`sndlib/germany50`, 2 seeds", "joint", _seeds(_GERMANY50, 2), 0.01, 60),
]


def large(rows: list[Row], arguments: Namespace) -> Iterator[Finding]:
    """The time to a proved gap. A run may go on past its target, so that a miss has a figure."""
    cases = list(_CASES)
    if arguments.coronet:
        keys = ["network=file", f"network.path={arguments.coronet}"]
        cases.append(_Case("CORONET CONUS", "colgen", [keys], 0.01, 120, 2000))
    else:
        yield Finding("`colgen`, CORONET CONUS", "–", "not run: needs `--coronet`", None)
    for case in cases:
        search = f"method={case.method}", f"gap={case.gap}", f"time_limit_s={1.5 * case.most_s}"
        runs = [fresh_run(*keys, *search) for keys in case.draws]
        rows += runs
        name = f"`{case.method}`, {case.name}"
        yield proved_gap(name, runs, case.gap, case.most_s, case.most_mb)
        if case.draws == [_GERMANY50]:
            taken_s = runs[0]["routing_s"]
            yield Finding(f"Routing, {case.name}", "5 s", f"{taken_s:.2f} s", taken_s <= 5)


def grown(rows: list[Row], _: Namespace) -> Iterator[Finding]:
    """How near ``er`` comes to ``colgen``'s bound with grown candidates."""
    network = load_topohub("sndlib/germany50").network
    solve("fig1", cycles="grow")  # Loads the kernels that grow cycles.
    for seed in range(3):
        bound = solve(network, method="colgen", seed=seed, gap=0.01).lower_bound
        er = solve(network, method="er", cycles="grow", seed=seed)
        assert er.cost and bound
        row = {"seed": seed, "candidates": er.candidates, "cost": er.cost, "lower_bound": bound}
        rows.append(row | {"above_bound": er.cost / bound - 1, "seconds": seconds(er)})
    above, times = [row["above_bound"] for row in rows], [row["seconds"] for row in rows]
    yield Finding(
        "`er` with `cycles=grow` above `colgen`'s bound, `sndlib/germany50`, 3 seeds",
        "35% in 5 s",
        f"{spread(above, '.1%')} in {spread(times, '.1f')} s",
        max(above) <= 0.35 and max(times) < 5,
    )
