"""What the commands that run sweeps have in common."""

from __future__ import annotations

import os
import sys
from collections.abc import Sequence
from functools import cache
from pathlib import Path

from pcycle_lab.errors import InputError
from pcycle_lab.harness.config.configs import PRESET, Configs
from pcycle_lab.harness.config.overrides import Axes
from pcycle_lab.harness.planning.expansion import expand
from pcycle_lab.harness.planning.planner import Plan
from pcycle_lab.harness.store.records import Record

_MESSAGES_SHOWN = 5


@cache
def say(message: str) -> None:
    """Print a message once, however many runs it is about."""
    print(message, file=sys.stderr)


def folder_and_recompute(sweeps: Sequence[Axes], configs: Configs) -> tuple[Path, bool]:
    """The values of ``out`` and ``recompute``, which belong to a command as a whole."""
    own = [
        {key: axes[key] for key in ("out", "recompute", PRESET) if key in axes} for axes in sweeps
    ]
    points = [point for axes in own for point in expand(axes, configs)]
    for key in ("out", "recompute"):
        if len({point.values[key] for point in points}) > 1:
            raise InputError(f"{key} cannot be swept. Give it one value on the command line.")
    values = points[0].values
    out = os.path.expanduser(values["out"])  # noqa: PTH111  Leaves an unknown ~name alone.
    return Path(out), values["recompute"]


def say_left_out(plan: Plan, lead: str = "") -> None:
    """Say which runs will not be made, if there are any."""
    if plan.left_out:
        print(lead + plan.left_out_text, file=sys.stderr)


def say_failures(records: Sequence[Record]) -> bool:
    """Explain the runs that have no design, and return whether any is an error."""
    counts: dict[tuple[str, str], int] = {}
    for record in sorted(records, key=lambda record: record.row["status"]):
        if record.design_digest is None:
            key = record.row["status"], record.row.get("message", "")
            counts[key] = counts.get(key, 0) + 1
    for (status, message), count in list(counts.items())[:_MESSAGES_SHOWN]:
        runs = f" ({count:,} of {len(records):,} runs)" if len(records) > 1 else ""
        print(f"{status}{runs}: {message}", file=sys.stderr)
    if len(counts) > _MESSAGES_SHOWN:
        print("The message column of runs.csv has the other causes.", file=sys.stderr)
    return any(status == "error" for status, _ in counts)


def say_unprotected(records: Sequence[Record]) -> None:
    """Say how many of a sweep's designs leave units unprotected, and why the worst one does."""
    rows = [r.row for r in records if r.design_digest and r.row.get("unprotected_units")]
    if rows:
        worst = max(rows, key=lambda row: row["unprotected_units"] / row["working_units"])
        print(
            f"{len(rows):,} of {len(records):,} runs leave working units unprotected, and each "
            f"row's message says why. The largest share is in run {worst['run_id']}. "
            f"{worst.get('message', '')}",
            file=sys.stderr,
        )
