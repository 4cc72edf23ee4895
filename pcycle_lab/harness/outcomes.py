"""What a user is told of a finished sweep beside its rows."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from pcycle_lab.harness.store.records import Record
from pcycle_lab.model.kinds import has_result
from pcycle_lab.model.result import LATE_FIRST_DESIGN

_MESSAGES_SHOWN = 5
_DOUBTS: dict[str, Callable[[Mapping[str, Any]], object]] = {
    "have pairs without a route": lambda row: row["pairs_without_route"],
    "are rough": lambda row: row["rough"],
    "fall short of their precision": lambda row: (
        not row["rough"] and f"precision={row.get('precision', 0):g} " in row.get("message", "")
    ),
}


def say_failures(records: Sequence[Record], say: Callable[[str], None]) -> bool:
    """Explain the runs that have no result, and return whether any is an error."""
    rows = sorted((r.row for r in records if not has_result(r.row)), key=lambda row: row["status"])
    _say_counted([(row["status"], row.get("message", "")) for row in rows], len(records), say)
    return any(row["status"] == "error" for row in rows)


def say_notes(records: Sequence[Record], say: Callable[[str], None]) -> None:
    """Pass on the warnings of metrics, late first designs, and the doubts about simulations."""
    late = [r.row for r in records if LATE_FIRST_DESIGN in r.row.get("message", "")]
    if late:
        longest_s = max(row["first_design_s"] for row in late)
        say(
            f"In {len(late):,} of {len(records):,} runs the first design alone outlasted "
            f"time_limit_s. It took up to {longest_s:.1f} s (see the column first_design_s)."
        )
    _say_counted([("metric", record.note) for record in records if record.note], len(records), say)
    for remark, applies in _DOUBTS.items():
        if rows := [r.row for r in records if r.row["status"] == "simulated" and applies(r.row)]:
            say(f"{len(rows):,} of {len(records):,} runs {remark}. One says: {rows[0]['message']}")


def _say_counted(messages: list[tuple[str, str]], runs: int, say: Callable[[str], None]) -> None:
    counts = Counter(messages)
    for (subject, message), count in list(counts.items())[:_MESSAGES_SHOWN]:
        say(
            f"{subject} ({count:,} of {runs:,} runs): {message}"
            if runs > 1
            else f"{subject}: {message}"
        )
    if len(counts) > _MESSAGES_SHOWN:
        say("The rows' column message has the other causes.")
