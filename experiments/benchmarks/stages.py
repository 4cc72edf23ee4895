"""The stages around the search on large networks, against version 0.2.0, and the time limit."""

from __future__ import annotations

import tempfile
from argparse import Namespace
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from benchmarks.measuring import Finding, Row, checked_out, command, spread, topohub
from pcycle_lab import read_runs

_RELEASE, _VERSION = "0f676e1cfa7a0d8559427057a067fe6c5f86cfb9", "version 0.2.0"
_SMALL, _MIDDLE, _LARGE = "gabriel/200/0", "gabriel/300/0", "gabriel/500/0"
_SHORT_RUN = "scheme=shared", "routing=hops", "time_limit_s=1"
_LIMIT_S, _SLACK_S = 5, 2  # The limit is long enough for a search to get past its first design.
_SEARCHES = (
    *(("pcycle", "colgen"), ("pcycle", "joint"), ("ring", "colgen")),
    *(("span", "colgen"), ("dedicated", "greedy"), ("shared", "colgen"), ("fipp", "colgen")),
)
_NO_HISTORY = "not run: needs the git history"


@dataclass(frozen=True)
class _Runner:
    """Makes runs with the package in ``checkout``, or the installed one, and notes their times."""

    rows: list[Row]
    scratch: Path
    checkout: Path | None = None

    def run(self, network: str, *keys: str, exit_code: int = 0) -> Row:
        """One whole command: its wall time, and its row's status, working units and times."""
        out = Path(tempfile.mkdtemp(dir=self.scratch))
        words = "run", *topohub(network), *keys, f"out={out}"
        wall_s, _ = command(*words, checkout=self.checkout, exit_code=exit_code)
        (row,) = read_runs(out).to_dict("records")
        asked = {"network": network, "keys": " ".join(keys), "is_release": bool(self.checkout)}
        kept = ("status", "working_units", *(name for name in row if name.endswith("_s")))
        self.rows.append(asked | {"wall_s": wall_s} | {name: row[name] for name in kept})
        return self.rows[-1]

    def load_kernels(self, searches: Sequence[tuple[str, str]]) -> None:
        """Fill numba's cache, so that no timed command compiles."""
        for scheme, method in searches:
            keys = "network=fig1", f"scheme={scheme}", f"method={method}"
            command("run", *keys, f"out={self.scratch / 'warm'}", checkout=self.checkout)


def stages(rows: list[Row], _: Namespace) -> Iterator[Finding]:
    """Routing, a whole command and a refusal against version 0.2.0, and the time limit."""
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        ours = _Runner(rows, scratch)
        ours.load_kernels([("shared", "greedy"), *_SEARCHES])
        if checkout := checked_out(_RELEASE, scratch / "release"):
            release = _Runner(rows, checkout, checkout)
            release.load_kernels([("shared", "greedy")])
            yield from _routing_and_refusal(ours, release)
            yield from _whole_command(ours, release)
        else:
            yield Finding(f"Routing and whole commands / {_VERSION}", "0.33×", _NO_HISTORY, None)
        yield _time_limit(ours)


def _routing_and_refusal(ours: _Runner, release: _Runner) -> Iterator[Finding]:
    """The release routes before it refuses, so its refusals give its routing times too."""
    refused = {}
    for network in (_SMALL, _MIDDLE):
        refused[network] = release.run(network, exit_code=2)
        now = ours.run(network, "scheme=span", "time_limit_s=1")
        measure = f"`routing=free_capacity`, `{network}` / {_VERSION}"
        finding = _third(measure, now["routing_s"], refused[network]["routing_s"])
        is_same = now["working_units"] == refused[network]["working_units"]
        yield finding if is_same else finding._replace(result="other working units", met=False)
    now, earlier_s = ours.run(_MIDDLE, exit_code=2), refused[_MIDDLE]["wall_s"]
    result = _ratio(now["wall_s"], earlier_s)
    measure = f"`er` refuses `{_MIDDLE}`, whole command / {_VERSION}"
    yield Finding(measure, "before routing", result, pd.isna(now["routing_s"]))


def _whole_command(ours: _Runner, release: _Runner) -> Iterator[Finding]:
    shares = []
    for network in (_MIDDLE, _LARGE):
        now, earlier = (each.run(network, *_SHORT_RUN) for each in (ours, release))
        measure = f"`{' '.join(_SHORT_RUN)}`, `{network}`, whole command / {_VERSION}"
        yield _third(measure, now["wall_s"], earlier["wall_s"])
        shares.append(now["total_s"] / now["wall_s"])
    measure = "Their `total_s` / their wall time"
    yield Finding(measure, "at least 90%", spread(shares, ".0%"), min(shares) >= 0.9)


def _time_limit(ours: _Runner) -> Finding:
    keys = "routing=hops", f"time_limit_s={_LIMIT_S}"
    runs = []
    for scheme, method in _SEARCHES:
        network = _MIDDLE if scheme == "fipp" else _LARGE  # Its traps take minutes at 500 nodes.
        runs.append(ours.run(network, f"scheme={scheme}", f"method={method}", *keys))
    late_s = max(run["solve_s"] - max(_LIMIT_S, run["first_design_s"]) for run in runs)
    first_s = spread((run["first_design_s"] for run in runs), ".1f")
    return Finding(
        f"`solve_s` past `time_limit_s={_LIMIT_S}` or the first design, six schemes",
        f"{_SLACK_S} s",
        f"at most {late_s:.1f} s, with first designs in {first_s} s",
        late_s <= _SLACK_S,
    )


def _third(measure: str, now_s: float, earlier_s: float) -> Finding:
    return Finding(measure, "0.33×", _ratio(now_s, earlier_s), now_s <= earlier_s / 3)


def _ratio(now_s: float, earlier_s: float) -> str:
    return f"{now_s / earlier_s:.2f}× ({now_s:.1f} s against {earlier_s:.1f} s)"
