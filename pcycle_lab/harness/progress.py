"""Watching the store fill: one progress bar, and a ``runs.csv`` that keeps up."""

from __future__ import annotations

import shutil
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress

from tqdm import tqdm

from pcycle_lab.harness.run import Run
from pcycle_lab.harness.store import Store

_POLL_S = 0.5
_REFRESH_AT_LEAST_S = 15.0
_REFRESH_SHARE = 0.02  # Of one core, however many rows there are.


@contextmanager
def watching(
    batches: Sequence[Sequence[Run]], store: Store, label: str, refresh: Callable[[], object]
) -> Iterator[None]:
    """The bar shows only on a terminal. Each batch is done in order, so few files are polled."""
    waiting = [deque(run.run_id for run in batch) for batch in batches]
    total = sum(map(len, waiting))
    columns, lines = shutil.get_terminal_size()  # tqdm hides on a terminal that reports no size.
    shape = {"ncols": columns - 1, "nrows": lines, "leave": False}
    bar = tqdm(total=total, desc=label, unit="run", disable=None, smoothing=0, **shape)
    done = threading.Event()

    def watch() -> None:
        refresh_at, shown = time.monotonic() + _REFRESH_AT_LEAST_S, total
        while not done.wait(_POLL_S):
            for batch in waiting:
                while batch and store.record_path(batch[0]).exists():
                    batch.popleft()
                    bar.update()
            bar.refresh()
            left = sum(map(len, waiting))
            if left < shown and (started := time.monotonic()) > refresh_at:
                with suppress(OSError):  # The jobs report a full disk.
                    refresh()
                pause_s = max(_REFRESH_AT_LEAST_S, (time.monotonic() - started) / _REFRESH_SHARE)
                refresh_at, shown = time.monotonic() + pause_s, left

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        done.set()
        watcher.join()
        bar.close()
