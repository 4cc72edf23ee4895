"""Measures the speed and memory targets. docs/benchmark.md gives the protocol.

Usage: python experiments/benchmark.py [PART ...] [--coronet FILE] [--out DIR]
"""

from __future__ import annotations

import subprocess
import sys
import tempfile
import time
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import suppress
from itertools import product
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import pandas as pd
import psutil

from pcycle_lab import Result, read_runs, solve
from pcycle_lab.harness.provenance import commit, cpu_name
from pcycle_lab.methods.pulp_adapter import solver_version
from pcycle_lab.methods.solver_process import solver_session

Row = dict[str, Any]
Finding = tuple[str, str, str, bool | None]
"""What is measured, its target, the figure, and whether that meets the target."""

PATTERNS = ("distributed", "centralized")
LIMIT_S = 120


def seconds(result: Result) -> float:
    return result.candidates_s + result.solve_s


def heuristic(rows: list[Row], _: Namespace) -> Iterator[Finding]:
    for traffic in PATTERNS:
        ratios = []
        for seed in range(10):
            er, ilp = (
                solve("cost239", traffic, method, seed=seed, time_limit_s=10).solve_s
                for method in ("er", "ilp")
            )
            rows.append({"traffic": traffic, "seed": seed, "er_s": er, "ilp_s": ilp})
            ratios.append(ilp / er)
        ratio = geometric_mean(ratios)
        yield f"`ilp` / `er`, COST239, {traffic}", "300×", f"{ratio:,.0f}×", ratio >= 300


def proofs(rows: list[Row], _: Namespace) -> Iterator[Finding]:
    for gap, target, name in ((0.01, 30, "a proved 1% gap"), (0.0, 10, "the proved optimum")):
        ratios, proved = [], 0
        for network, traffic, seed in product(("cost239", "eon", "usa28"), PATTERNS, range(3)):
            run = {"seed": seed, "gap": gap}
            colgen = solve(network, traffic, "colgen", time_limit_s=60, **run)
            row = {"network": network, "traffic": traffic, **run, "colgen_s": seconds(colgen)}
            row |= {"colgen_cost": colgen.cost, "colgen_bound": colgen.lower_bound}
            limit_s = 60.0
            for solver in ("cbc", "highs"):
                # Only the faster one counts, so the second needs no more time than the first.
                ilp = solve(network, traffic, "ilp", solver=solver, time_limit_s=limit_s, **run)
                row |= {f"{solver}_s": seconds(ilp), f"{solver}_stopped": ilp.hit_time_limit}
                row[f"{solver}_cost"], limit_s = ilp.cost, min(limit_s, ilp.solve_s + 0.1)
            rows.append(row)
            ratios.append(min(row["cbc_s"], row["highs_s"]) / row["colgen_s"])
            proved += not colgen.hit_time_limit
        ratio = geometric_mean(ratios)
        figure = f"{ratio:,.0f}× ({min(ratios):,.0f}× to {max(ratios):,.0f}×)"
        figure += f"; {proved} of {len(ratios)} proved"
        met = ratio >= target and proved == len(ratios)
        yield f"Faster ILP / `colgen`, time to {name}", f"{target}×", figure, met


def large(rows: list[Row], arguments: Namespace) -> Iterator[Finding]:
    def topohub(name: str) -> list[str]:
        return ["network=topohub", f"network.name={name}"]

    cases = [
        ("`sndlib/cost266`", topohub("sndlib/cost266"), 0.001, 10, None),
        ("`sndlib/germany50`", topohub("sndlib/germany50"), 0.02, LIMIT_S, 1000),
        ("`gabriel/100/0`", topohub("gabriel/100/0"), 0, LIMIT_S, 2000),
    ]
    if arguments.coronet:
        keys = ["network=file", f"network.path={arguments.coronet}"]
        cases.append(("CORONET CONUS", keys, 0, LIMIT_S, 2000))
    else:
        yield "CORONET CONUS", "a bound, 120 s, 2,000 MB", "not run: needs `--coronet`", None
    for name, keys, gap, most_s, most_mb in cases:
        with tempfile.TemporaryDirectory() as out:
            # The limit does not cover the attempt to list the cycles, so it leaves room for that.
            limit = f"time_limit_s={0.9 * most_s}"
            command(
                "run", *keys, "method=colgen", f"gap={gap}", limit, "measure_memory=true", out=out
            )
            (row,) = read_runs(out).to_dict("records")
        kept = ("network", "status", "cost", "lower_bound", "gap", "routing_s", "candidates_s")
        rows.append({key: row[key] for key in (*kept, "solve_s", "peak_memory_mb")})
        taken_s, memory_mb = row["candidates_s"] + row["solve_s"], row["peak_memory_mb"]
        target = f"{f'{gap:.1%}' if gap else 'a bound'}, {most_s} s"
        target += f", {most_mb:,} MB" if most_mb else ""
        met = row["gap"] <= (gap or 1) and taken_s <= most_s and memory_mb < (most_mb or 1e9)
        figure = f"{row['gap']:.2%}, {taken_s:.1f} s, {memory_mb:,.0f} MB"
        yield f"`colgen`, {name}", target, figure, met
        if "germany50" in name:
            yield f"Routing, {name}", "5 s", f"{row['routing_s']:.2f} s", row["routing_s"] <= 5


def harness(rows: list[Row], _: Namespace) -> Iterator[Finding]:
    with tempfile.TemporaryDirectory() as out:
        sweeps = [("first", 1000, "small"), ("again", 1000, "small"), ("first", 10_000, "large")]
        for name, runs, folder in sweeps:
            taken = command("run", "-m", f"seed=range({runs})", out=f"{out}/{folder}")
            rows.append({"sweep": name, "runs": runs, "wall_s": taken[0], "memory_mb": taken[1]})
    first, again, tenfold = rows
    yield "1,000 `er` runs", "90 s", f"{first['wall_s']:.1f} s", first["wall_s"] <= 90
    share = again["wall_s"] / first["wall_s"]
    yield "The finished sweep again", "under 0.33×", f"{share:.2f}×", share < 1 / 3
    for what, key in (("time", "wall_s"), ("memory", "memory_mb")):
        ratio = tenfold[key] / first[key] / 10
        yield f"10,000 / 1,000 runs, {what} per run", "at most 1×", f"{ratio:.2f}×", ratio <= 1


def command(*arguments: str, out: str) -> tuple[float, float]:
    """Run pcycle-lab, and return its wall time and the peak memory of all its processes."""
    started, peak = time.perf_counter(), 0
    words = [sys.executable, "-m", "pcycle_lab", *arguments, f"out={out}"]
    process = subprocess.Popen(words, stdout=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.Error):
            root = psutil.Process(process.pid)
            peak = max(peak, sum(p.memory_info().rss for p in [root, *root.children(True)]))
        time.sleep(0.1)
    if process.returncode:
        sys.exit(f"pcycle-lab {' '.join(arguments)} failed.")
    return time.perf_counter() - started, peak / 1e6


PARTS = {part.__name__: part for part in (heuristic, proofs, large, harness)}


def main() -> None:
    parser = ArgumentParser(description="Measure the speed and memory targets.")
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--coronet", type=Path, help="GNPy's CORONET_CONUS_Topology.json")
    parser.add_argument("--out", type=Path, default=Path("results/benchmark"))
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - PARTS.keys():
        parser.error(f"no part is called {min(unknown)}")
    arguments.out.mkdir(parents=True, exist_ok=True)
    solve("fig1", method="colgen")  # Compiles every kernel before anything is timed.
    machine = f"{cpu_name()}, {psutil.cpu_count()} cores, Python {sys.version.split()[0]}"
    print(f"{machine}, {solver_version('cbc')}, {solver_version('highs')}, commit {commit()}\n")
    print("| Measure | Target | Result | Met |\n|---|---|---|---|")
    for name in arguments.parts or PARTS:
        rows: list[Row] = []
        with solver_session():
            for *cells, met in PARTS[name](rows, arguments):
                verdict = "–" if met is None else "yes" if met else "**no**"
                print(f"| {' | '.join([*cells, verdict])} |", flush=True)
        pd.DataFrame(rows).to_csv(arguments.out / f"{name}.csv", index=False)


if __name__ == "__main__":
    main()
