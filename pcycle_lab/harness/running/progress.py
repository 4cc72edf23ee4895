"""Showing how far a sweep or a long run has come. A pipe or a file gets none of it."""

import shutil
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress

from pcycle_lab.harness.store.records import Store
from pcycle_lab.harness.store.run import Run, Show

_TICK_S = 0.5
_QUIET_S = 1.0  # A run that ends sooner shows nothing.
_REFRESH_AT_LEAST_S = 15.0
_REFRESH_SHARE = 0.02  # Of one core, however many rows there are.


@contextmanager
def sweep_progress(
    batches: Sequence[Sequence[Run]], store: Store, refresh: Callable[[], object]
) -> Iterator[None]:
    """Count the runs as they reach the store, and call ``refresh`` now and then as they do.

    The store is all that a cluster's jobs share with this process. Each batch is done in order,
    so only its next run is looked for.
    """
    from tqdm import tqdm

    waiting = [deque(batch) for batch in batches]
    columns, lines = shutil.get_terminal_size()  # tqdm hides on a terminal that reports no size.
    shape = {"ncols": columns - 1, "nrows": lines, "leave": False}
    total = sum(map(len, waiting))
    bar = tqdm(
        total=total,
        desc=store.out.name,
        unit="run",
        disable=not _is_watched(),
        smoothing=0,
        **shape,
    )
    refresh_at, unlisted = time.monotonic() + _REFRESH_AT_LEAST_S, 0

    def tick() -> None:
        nonlocal refresh_at, unlisted
        for batch in waiting:
            while batch and store.has_done(batch[0]):
                batch.popleft()
                bar.update()
                unlisted += 1
        bar.refresh()
        if unlisted and (started := time.monotonic()) > refresh_at:
            pause_s, unlisted = _REFRESH_AT_LEAST_S, 0
            try:
                refresh()
            finally:
                pause_s = max(pause_s, (time.monotonic() - started) / _REFRESH_SHARE)
                refresh_at = time.monotonic() + pause_s

    with bar, _ticking(tick):
        yield


@contextmanager
def run_progress() -> Iterator[Show]:
    """Keep one line up to date with what the yielded function hears, and clear it at the end."""
    started, width, latest = time.monotonic(), 0, "starting"

    def hear(line: str) -> None:
        nonlocal latest
        latest = line

    def show(line: str) -> None:
        nonlocal width
        line = line[: shutil.get_terminal_size().columns - 1]  # A wrapped line is not overwritten.
        print(f"\r{line:{width}}", end="" if line else "\r", file=sys.stderr, flush=True)
        width = len(line)

    def tick() -> None:
        if (elapsed_s := time.monotonic() - started) >= _QUIET_S and _is_watched():
            minutes, seconds = divmod(int(elapsed_s), 60)
            show(f"{latest}  elapsed {minutes}:{seconds:02}")

    try:
        with _ticking(tick):
            yield hear
    finally:
        if width:
            show("")


def _is_watched() -> bool:
    """Whether standard error is a terminal, or the output of a notebook's cell."""
    in_notebook = any(kind.__module__ == "ipykernel.iostream" for kind in type(sys.stderr).__mro__)
    return in_notebook or bool(sys.stderr and sys.stderr.isatty())


@contextmanager
def _ticking(tick: Callable[[], None]) -> Iterator[None]:
    """Call ``tick`` twice a second from a thread, for as long as the block lasts."""
    done = threading.Event()

    def repeat() -> None:
        while not done.wait(_TICK_S):
            with suppress(OSError):  # Those who store the runs report a full disk.
                tick()

    thread = threading.Thread(target=repeat, daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()
