"""What the commands that run sweeps have in common."""

import sys
from collections.abc import Sequence
from functools import cache

from pcycle_lab.harness.planning.planner import Plan
from pcycle_lab.harness.store.records import Record


@cache
def say(message: str) -> None:
    """Print a message once, however many runs it is about."""
    print(message, file=sys.stderr)


def say_left_out(plan: Plan, lead: str = "") -> None:
    """Say which runs will not be made, if there are any."""
    if plan.left_out:
        print(lead + plan.left_out_text, file=sys.stderr)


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
