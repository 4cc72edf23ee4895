"""What it takes to learn a design's availability, and to write its page."""

from __future__ import annotations

import tempfile
import time
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measuring import Finding, Row, command, spread, topohub
from pcycle_lab import solve, verify
from pcycle_lab.metrics.availability.metric import Availability
from pcycle_lab.model.parts.schemes import SCHEMES

_ANY_DESIGN = ("method=colgen", "time_limit_s=5")


def availability(rows: list[Row], _: Namespace) -> Iterator[Finding]:
    """The metric alone on germany50, and the whole command that adds it to a run of 200 nodes."""
    Availability().measure(verify(solve("cost239").design))  # Loads the kernels.
    for scheme in SCHEMES:
        design = solve("sndlib/germany50", method="colgen", scheme=scheme, time_limit_s=5).design
        verification, started = verify(design), time.perf_counter()
        Availability().measure(verification)
        wall_s = time.perf_counter() - started
        rows.append({"network": "sndlib/germany50", "scheme": scheme, "wall_s": wall_s})
    times = [row["wall_s"] for row in rows]
    measure = "Availability of six schemes, `sndlib/germany50`"
    yield Finding(measure, "2 s", f"{spread(times, '.2f')} s", max(times) <= 2)

    for scheme in SCHEMES:
        with tempfile.TemporaryDirectory() as out:
            run = "run", *topohub("gabriel/200/0"), f"scheme={scheme}", *_ANY_DESIGN, f"out={out}"
            command(*run)
            wall_s, memory_mb = command(*run, "metric=availability")
        rows.append(
            {"network": "gabriel/200/0", "scheme": scheme, "wall_s": wall_s, "memory_mb": memory_mb}
        )
        yield Finding(
            f"Adding it to a run of `{scheme}`, `gabriel/200/0`",
            "30 s, 1,000 MB",
            f"{wall_s:.1f} s, {memory_mb:,.0f} MB",
            wall_s <= 30 and memory_mb <= 1000,
        )


def page(rows: list[Row], _: Namespace) -> Iterator[Finding]:
    """The whole command ``draw``, for a design of 300 nodes."""
    for scheme in ("pcycle", "shared"):
        with tempfile.TemporaryDirectory() as out:
            keys = *topohub("gabriel/300/0"), "routing=hops", f"scheme={scheme}", *_ANY_DESIGN
            command("run", *keys, f"out={out}")
            (design,), html = Path(out, "designs").iterdir(), Path(out, "design.html")
            wall_s, memory_mb = command("draw", str(design), "--out", str(html))
            size_mb = html.stat().st_size / 1e6
        rows.append(
            {"scheme": scheme, "wall_s": wall_s, "memory_mb": memory_mb, "size_mb": size_mb}
        )
        result = f"{wall_s:.1f} s, a file of {size_mb:.0f} MB"
        yield Finding(f"The page of `{scheme}`, `gabriel/300/0`", "10 s", result, wall_s <= 10)
