"""What the parts share: a finding, and ways to time a design and a command."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import psutil

from pcycle_lab import Result, read_runs

Row = dict[str, Any]

_KEPT = (
    *("network", "scheme", "method", "seed", "status", "cost", "lower_bound", "gap"),
    *("hit_time_limit", "routing_s", "candidates_s", "solve_s", "peak_memory_mb"),
)


class Finding(NamedTuple):
    """A line of the benchmark's table. ``met`` is None if there was no target or no run."""

    measure: str
    target: str
    result: str
    met: bool | None


def seconds(result: Result) -> float:
    """The time that a target counts."""
    return result.candidates_s + result.solve_s


def spread(values: Iterable[float], form: str) -> str:
    """The lowest and the highest, such as "2.1 to 3.4", or one figure if they read alike."""
    ordered = sorted(values)
    return " to ".join(dict.fromkeys(format(value, form) for value in (ordered[0], ordered[-1])))


def topohub(name: str) -> list[str]:
    """The keys of a TopoHub network."""
    return ["network=topohub", f"network.name={name}"]


def fresh_run(*keys: str) -> Row:
    """One ``pcycle-lab run`` in a process of its own, as the columns that the benchmark keeps."""
    with tempfile.TemporaryDirectory() as out:
        command("run", *keys, "measure_memory=true", f"out={out}")
        (row,) = read_runs(out).to_dict("records")
    kept = {key: row[key] for key in _KEPT}
    return {"keys": " ".join(key for key in keys if ".path=" not in key), **kept}


def proved_gap(name: str, runs: list[Row], gap: float, most_s: float, most_mb: int = 0) -> Finding:
    """Whether every one of ``runs`` proved ``gap`` within the time, and the memory if given."""
    gaps, memories = [run["gap"] for run in runs], [run["peak_memory_mb"] for run in runs]
    times = [run["candidates_s"] + run["solve_s"] for run in runs]
    met = all(found <= gap + 1e-12 for found in gaps) and max(times) <= most_s
    target = f"{100 * gap:g}% in {most_s:g} s"
    if most_mb:
        met, target = met and max(memories) < most_mb, f"{target}, {most_mb:,} MB"
    result = f"{max(gaps):.2%} in {spread(times, '.1f')} s, {max(memories):,.0f} MB"
    return Finding(name, target, result, met)


def command(
    *arguments: str, checkout: Path | None = None, exit_code: int = 0
) -> tuple[float, float]:
    """Run pcycle-lab, and return its wall time and the peak memory of all its processes in MB.

    With ``checkout``, the package in that folder runs instead of the installed one.
    """
    environment = {**os.environ, "PYTHONPATH": str(checkout)} if checkout else None
    words = [sys.executable, "-m", "pcycle_lab", *arguments]
    started, peak = time.perf_counter(), 0
    process = subprocess.Popen(words, stdout=subprocess.DEVNULL, cwd=checkout, env=environment)
    while process.poll() is None:
        with suppress(psutil.Error):
            root = psutil.Process(process.pid)
            peak = max(peak, sum(p.memory_info().rss for p in [root, *root.children(True)]))
        time.sleep(0.1)
    if process.returncode != exit_code:
        sys.exit(f"pcycle-lab {' '.join(arguments)} failed.")
    return time.perf_counter() - started, peak / 1e6


def checked_out(commit: str, folder: Path) -> Path | None:
    """``folder`` with a checkout of an earlier commit, if this one has the history."""
    for words in (
        ["clone", "--quiet", "--no-checkout", str(Path(__file__).parents[2]), str(folder)],
        ["-C", str(folder), "checkout", "--quiet", commit],
    ):
        if subprocess.run(["git", *words], capture_output=True, check=False).returncode:
            return None
    return folder
