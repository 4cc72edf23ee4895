"""The stages of a run as its user sees them, and the time that each takes."""

import time
from collections.abc import Callable
from enum import Enum


class Stage(Enum):
    """Each has the column that holds its time, and the words by which progress names it."""

    PREPARING = "prepare_s", "preparing"
    LISTING = "candidates_s", "listing cycles"
    ROUTING = "routing_s", "routing"
    SOLVING = "solve_s", "solving"
    VERIFYING = "verify_s", "verifying"
    WRITING = "write_s", "writing"
    MEASURING = "metrics_s", "measuring"

    def __init__(self, column: str, words: str) -> None:
        self.column, self.words = column, words


class StageClock:
    """Charges every moment to one stage, at first ``PREPARING``. ``hear`` learns of each."""

    def __init__(self, hear: Callable[[Stage], None] = lambda _: None) -> None:
        self._hear, self._stage, self._since = hear, Stage.PREPARING, time.perf_counter()
        self._seconds: dict[Stage, float] = {}
        hear(self._stage)

    def enter(self, stage: Stage) -> None:
        """End the present stage, and begin or resume ``stage``."""
        self._charge()
        self._stage = stage
        self._hear(stage)

    def restate(self, stage: Stage, seconds: float) -> None:
        """Give a past stage the time that it first took. The runs of a sweep share some stages."""
        self._seconds[stage] = seconds

    def columns(self) -> dict[str, float]:
        """The time so far of each stage that the run has reached."""
        self._charge()
        return {stage.column: seconds for stage, seconds in self._seconds.items()}

    def _charge(self) -> None:
        before, self._since = self._since, time.perf_counter()
        self._seconds[self._stage] = self._seconds.get(self._stage, 0.0) + self._since - before
