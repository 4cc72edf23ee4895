"""The runs of a sweep whose keys do not go together, and what the user is told of them."""

from __future__ import annotations

from collections.abc import Container
from typing import Any

from pcycle_lab.decoding.faults import counted
from pcycle_lab.errors import ClashError, InputError, NoLengthsError
from pcycle_lab.harness.planning.expansion import Point

_REASONS_SHOWN = 6


class LeftOut:
    """Counts the runs by their reasons, each of which names its remedy."""

    def __init__(self) -> None:
        self._runs: dict[str, set[str]] = {}
        self._doubts: dict[tuple[str, Any], str] = {}

    def __len__(self) -> int:
        return sum(map(len, self._runs.values()))

    def add(self, point: Point, clash: ClashError, run_id: str | None) -> None:
        """Note one run. With its ``run_id``, runs that would have come out the same count once."""
        reason = str(clash)
        if isinstance(clash, NoLengthsError) and "network.source" in point.declared:
            reason += " With network.source=even, each seed draws a stand-in that has lengths."
        self._runs.setdefault(reason, set()).add(run_id or repr(point.values))
        if clash.doubted:
            self._doubts.setdefault((clash.doubted, point.values.get(clash.doubted)), reason)

    @property
    def doubted_keys(self) -> set[str]:
        """The keys that have a value which may be wrong by itself."""
        return {key for key, _ in self._doubts}

    def require_only_clashes(self, taken: Container[tuple[str, Any]]) -> None:
        """Refuse a doubted value, such as a misspelt hub, unless it is ``taken`` by some run."""
        for pair, reason in self._doubts.items():
            if pair not in taken:
                raise InputError(reason)

    def refusal(self) -> InputError:
        """The error for a sweep of which no run is left."""
        return InputError(" ".join(list(self._runs)[:_REASONS_SHOWN]))

    def text(self, planned: int) -> str:
        """How many runs are left out beside the ``planned`` ones, and a line for each reason."""
        lines = [f"  {counted(len(runs), 'run')}: {reason}" for reason, runs in self._runs.items()]
        if len(lines) > _REASONS_SHOWN:
            lines[_REASONS_SHOWN:] = [f"  and {len(lines) - _REASONS_SHOWN:,} more reasons"]
        count = f"{len(self):,} of {len(self) + planned:,} runs"
        return "\n".join([f"Left out {count}, whose keys do not go together:", *lines])
