"""Measures the speed and memory targets. docs/explanation/benchmark.md gives the protocol.

Usage: python experiments/benchmark.py [PART ...] [--coronet FILE] [--cases DIR] [--plain FILE]
           [--out DIR]
"""

from __future__ import annotations

import sys
from argparse import ArgumentParser
from pathlib import Path

import pandas as pd
import psutil
from benchmarks.against_ilp import heuristic, hop_limits, proofs
from benchmarks.dynamic import dynamic
from benchmarks.harness import harness
from benchmarks.large import grown, large
from benchmarks.measuring import Row
from benchmarks.schemes import schemes
from benchmarks.stages import stages
from benchmarks.worth import availability, page

from pcycle_lab.harness.store.provenance import commit, cpu_name
from pcycle_lab.solving.pulp_adapter import solver_version
from pcycle_lab.solving.solver_process import solver_session

PARTS = {
    part.__name__: part
    for part in (
        *(heuristic, proofs, hop_limits, large, grown, schemes),
        *(availability, page, dynamic, harness, stages),
    )
}
_VERDICTS = {True: "yes", False: "**no**", None: "–"}


def main() -> None:
    """Print a Markdown row for each target, and write each part's measurements as CSV."""
    parser = ArgumentParser(description="Measure the speed and memory targets.")
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--coronet", type=Path, help="GNPy's CORONET_CONUS_Topology.json")
    parser.add_argument("--cases", type=Path, help="a folder with cases.json and fipp.json")
    parser.add_argument("--plain", type=Path, help="simulate_plain.py, the baseline of `dynamic`")
    parser.add_argument("--out", type=Path, default=Path("results/benchmark"))
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - PARTS.keys():
        parser.error(f"no part is called {min(unknown)}")
    arguments.out.mkdir(parents=True, exist_ok=True)
    machine = f"{cpu_name()}, {psutil.cpu_count()} cores, Python {sys.version.split()[0]}"
    print(f"{machine}, {solver_version('cbc')}, {solver_version('highs')}, commit {commit()}\n")
    print("| Measure | Target | Result | Met |\n|---|---|---|---|")
    for name in arguments.parts or PARTS:
        rows: list[Row] = []
        with solver_session():
            for found in PARTS[name](rows, arguments):
                cells = found.measure, found.target, found.result, _VERDICTS[found.met]
                print(f"| {' | '.join(cells)} |", flush=True)
        pd.DataFrame(rows).to_csv(arguments.out / f"{name}.csv", index=False)


if __name__ == "__main__":
    main()
