"""The simulator against the same rules in plain Python, and what its other costs come to."""

from __future__ import annotations

import json
import statistics
import subprocess
import sys
import tempfile
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from benchmarks.measuring import Finding, Row, command, spread
from pcycle_lab import simulate
from pcycle_lab.networks.bundled import bundled_network

_LOADS = {"none": 280, "dedicated": 100, "shared": 160, "pcycle": 100}
_SLOTS = {"spectrum": "slots", "spectrum.slots": 160}
_WARMUP, _REPEATS = 10_000, 3


def dynamic(rows: list[Row], arguments: Namespace) -> Iterator[Finding]:
    """``nsfnet22`` with 160 slots, at loads that block 3% to 8%."""
    for scheme, load in _LOADS.items():
        measure, target = f"`{scheme}` / the plain script", 15 if scheme == "none" else 10
        if not arguments.plain:
            yield Finding(measure, f"{target}×", "skipped", None)
            continue
        pairs = [
            (_speed(scheme, 5_000_000), _plain_speed(arguments.plain, scheme, load))
            for _ in range(_REPEATS)
        ]
        rows += [{"scheme": scheme, "per_s": ours, "plain_per_s": plain} for ours, plain in pairs]
        ratio = statistics.geometric_mean(ours / plain for ours, plain in pairs)
        speed = statistics.median(ours for ours, _ in pairs)
        result = f"{ratio:.1f}×, at {speed / 1e6:.1f} million requests a second"
        yield Finding(measure, f"{target}×", result, ratio >= target)

    speeds = {scheme: _speed(scheme, 200_000, policy=_first_fit) for scheme in _LOADS}
    rows += [{"scheme": s, "policy": "own", "per_s": speed} for s, speed in speeds.items()]
    result = spread((round(speed, -3) for speed in speeds.values()), ",.0f")
    measure = "A policy in Python, requests a second, four schemes"
    yield Finding(measure, "30,000", result, min(speeds.values()) >= 30_000)

    short, long = (_memory_mb(requests) for requests in (10**6, 10**8))
    rows += [{"requests": 10**6, "memory_mb": short}, {"requests": 10**8, "memory_mb": long}]
    result = f"{long / short:.2f}× ({long:.0f} MB)"
    yield Finding("Memory, 1e8 / 1e6 requests", "1×, within 2%", result, long <= 1.02 * short)

    times = []
    for scheme in _LOADS:
        for spectrum in ("wavelengths", "slots"):
            keys = {"network": "sndlib/germany50", "scheme": scheme, "spectrum": spectrum}
            times.append(simulate(**keys, requests=20).routing_s)
            rows.append(keys | {"routing_s": times[-1]})
    measure = "Routes and cycles, `sndlib/germany50`, four schemes and both spectra"
    yield Finding(measure, "10 s", f"{spread(times, '.2f')} s", max(times) <= 10)


def _first_fit(request: Any, options: list[Any], rng: Any) -> tuple[Any, int]:
    return options[0], options[0].starts[0]


def _speed(scheme: str, requests: int, **keys: Any) -> float:
    keys |= {"scheme": scheme, "load_erlang": _LOADS[scheme], "warmup": _WARMUP, **_SLOTS}
    return (requests + _WARMUP) / simulate("nsfnet22", requests=requests, **keys).simulate_s


def _plain_speed(script: Path, scheme: str, load: int) -> float:
    spans = (f"{s.source},{s.target},{s.length_km}" for s in bundled_network("nsfnet22").spans)
    with tempfile.TemporaryDirectory() as folder:
        network = Path(folder, "nsfnet22.csv")
        network.write_text("\n".join(["source,target,length_km", *spans]), encoding="utf-8")
        keys = f"scheme={scheme}", f"load={load}", "units=160", "elastic=true", "requests=200000"
        printed = subprocess.check_output([sys.executable, script, network, *keys])
    return float(json.loads(printed)["requests_per_s"])


def _memory_mb(requests: int) -> float:
    keys = "network=nsfnet22", "load_erlang=280", *(f"{k}={v}" for k, v in _SLOTS.items())
    with tempfile.TemporaryDirectory() as out:
        return command("simulate", *keys, f"requests={requests}", f"out={out}")[1]
