"""The columns by which a design's row accounts for its time."""

import math
import time
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from pcycle_lab.harness.store.run import Finished, Run, Show
from pcycle_lab.solving.pipeline.clock import Stage, StageClock

_STARTUP, _TOTAL = "startup_s", "total_s"


class RunClock(StageClock):
    """Times one run from now on, and names each stage to ``show``."""

    def __init__(self, run: Run, show: Show | None) -> None:
        super().__init__(lambda stage: show(stage.words) if show else None)
        self._startup = {} if run.asked_at is None else {_STARTUP: time.monotonic() - run.asked_at}
        self._of_search = run.searched.row if run.searched else {}

    def with_times(self, row: Mapping[str, Any]) -> dict[str, Any]:
        """``row`` with the times so far. Measuring a search adds to the times of that search."""
        own = self._startup | self.columns()
        timed = {**row, **{name: self._of_search.get(name, 0.0) + s for name, s in own.items()}}
        if Stage.SOLVING.column in row:  # The method's time is taken closer to the method.
            timed[Stage.SOLVING.column] = row[Stage.SOLVING.column]
        parts = _STARTUP, *(stage.column for stage in Stage)
        return timed | {_TOTAL: math.fsum(timed.get(name) or 0.0 for name in parts)}

    def stamped(self, finished: Finished) -> Finished:
        """``finished``, with the times so far in its row."""
        return replace(finished, row=self.with_times(finished.row))
