"""The runs of a sweep whose keys do not go together, and what the user is told of them."""

from pcycle_lab.errors import ClashError, InputError, NoLengthsError, counted
from pcycle_lab.harness.planning.expansion import Point

_REASONS_SHOWN = 6


class LeftOut:
    """Counts the runs by their reasons, each of which names its remedy."""

    def __init__(self) -> None:
        self._runs: dict[str, set[str]] = {}
        self._doubts: dict[str, str] = {}
        self._taken: set[str] = set()

    def __len__(self) -> int:
        return sum(map(len, self._runs.values()))

    def add(self, point: Point, clash: ClashError, run_id: str | None) -> None:
        """Note one run. With its ``run_id``, runs that would have come out the same count once."""
        reason = str(clash)
        if isinstance(clash, NoLengthsError) and "network.source" in point.declared:
            reason += " With network.source=even, each seed draws a stand-in that has lengths."
        self._runs.setdefault(reason, set()).add(run_id or repr(point.values))
        if clash.doubted:
            self._doubts.setdefault(point.choice(clash.doubted), reason)

    def take(self, point: Point) -> None:
        """Note a run that can be made, which clears its choices of any doubt."""
        self._taken.update(map(point.choice, point.parts))

    def require_only_clashes(self) -> None:
        """Refuse a doubted choice that no run takes, such as a misspelt hub or a broken file."""
        for choice, reason in self._doubts.items():
            if choice not in self._taken:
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
