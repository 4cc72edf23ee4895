"""What the command line costs around the designs: its start, and long sweeps."""

from __future__ import annotations

import subprocess
import sys
import tempfile
import time
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from benchmarks.measuring import Finding, Row, checked_out, command

_FIRST_RELEASE = "0cb56f9db6434d565dd91fc3cfa14d1c781eb4f8"
_STARTS = 7
_LIBRARIES_ALONE = """\
import hydra, networkx, numba, numpy, scipy.sparse

@numba.njit(cache=True)
def total(values):
    return values.sum()

total(numpy.arange(3))
"""


def harness(rows: list[Row], _: Namespace) -> Iterator[Finding]:
    """One run against its libraries' start, and sweeps against each other and version 0.1.0."""
    with tempfile.TemporaryDirectory() as scratch:
        yield _start(rows, Path(scratch))
        yield from _sweeps(rows, Path(scratch))


def _start(rows: list[Row], scratch: Path) -> Finding:
    def timed(*arguments: str) -> float:
        started = time.perf_counter()
        subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
        return time.perf_counter() - started

    (script := scratch / "libraries.py").write_text(_LIBRARIES_ALONE)
    _, *pairs = [  # The first pair fills the caches.
        (timed(str(script)), timed("-m", "pcycle_lab", "run", f"out={scratch / str(number)}"))
        for number in range(1 + _STARTS)
    ]
    libraries_s, run_s = (median(times) for times in zip(*pairs, strict=True))
    rows += [{"what": "libraries", "wall_s": libraries_s}, {"what": "one run", "wall_s": run_s}]
    ratio = run_s / libraries_s
    result = f"{ratio:.2f}× ({run_s:.2f} s against {libraries_s:.2f} s)"
    return Finding("One `pcycle-lab run` / its libraries' start", "1.3×", result, ratio <= 1.3)


def _sweeps(rows: list[Row], scratch: Path) -> Iterator[Finding]:
    def sweep(what: str, runs: int, folder: str, checkout: Path | None = None) -> Row:
        keys = f"seed=range({runs})", f"out={scratch / folder}"
        wall_s, memory_mb = command("run", "-m", *keys, checkout=checkout)
        rows.append({"what": what, "runs": runs, "wall_s": wall_s, "memory_mb": memory_mb})
        return rows[-1]

    first, measure = sweep("first", 1000, "small"), "1,000 `er` runs / the same in version 0.1.0"
    if checkout := checked_out(_FIRST_RELEASE, scratch / "first-release"):
        command("run", "-m", "seed=0,1", f"out={scratch / 'warm'}", checkout=checkout)
        earlier_s = sweep("version 0.1.0", 1000, "earlier", checkout)["wall_s"]
        share = first["wall_s"] / earlier_s
        result = f"{share:.2f}× ({first['wall_s']:.1f} s against {earlier_s:.1f} s)"
        yield Finding(measure, "0.5×", result, share <= 0.5)
    else:
        yield Finding(measure, "0.5×", "not run: needs the git history", None)
    share = sweep("again", 1000, "small")["wall_s"] / first["wall_s"]
    yield Finding("The finished sweep again", "under 0.33×", f"{share:.2f}×", share < 1 / 3)
    tenfold = sweep("first", 10_000, "large")
    for what, key in (("time", "wall_s"), ("memory", "memory_mb")):
        ratio = tenfold[key] / first[key] / 10
        measure = f"10,000 / 1,000 runs, {what} per run"
        yield Finding(measure, "at most 1×", f"{ratio:.2f}×", ratio <= 1)
