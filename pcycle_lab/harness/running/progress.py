"""Showing how far a sweep or a long run has come. A pipe or a file gets none of it."""

import shutil
import sys
import threading
import time
from collections import Counter, deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress

from pcycle_lab.harness.store.records import Store
from pcycle_lab.harness.store.run import Run, Show

_TICK_S = 0.5
_QUIET_S = 1.0  # A run that ends sooner shows nothing.
_REFRESH_AT_LEAST_S = 15.0
_REFRESH_SHARE = 0.02  # Of one core, however many rows there are.
_MOST_STAGES = 4  # Beside a sweep's bar.

Activities = dict[int, str]
"""What each worker of a sweep is doing, by its number. Any thread may set its own entry."""


@contextmanager
def sweep_progress(
    batches: Sequence[Sequence[Run]], store: Store, refresh: Callable[[], object]
) -> Iterator[Activities]:
    """Count the runs as they reach the store, and call ``refresh`` now and then as they do.

    The store is all that a cluster's jobs share with this process. Each batch is done in order,
    so only its next run is looked for. Workers on this machine also say what they are doing.
    """
    from tqdm import tqdm

    waiting = [deque(batch) for batch in batches]
    columns, lines = shutil.get_terminal_size()  # tqdm hides on a terminal that reports no size.
    shape = {"ncols": columns - 1, "nrows": lines, "leave": False}
    total = sum(map(len, waiting))
    bar = tqdm(
        total=total, desc=store.out.name, unit="run", disable=not is_watched(), smoothing=0, **shape
    )
    refresh_at, unlisted = time.monotonic() + _REFRESH_AT_LEAST_S, 0
    activities: Activities = {}

    def tick() -> None:
        nonlocal refresh_at, unlisted
        for batch in waiting:
            while batch and store.has_done(batch[0]):
                batch.popleft()
                bar.update()
                unlisted += 1
        bar.set_postfix_str(activities_line(activities))
        if unlisted and (started := time.monotonic()) > refresh_at:
            pause_s, unlisted = _REFRESH_AT_LEAST_S, 0
            try:
                refresh()
            finally:
                pause_s = max(pause_s, (time.monotonic() - started) / _REFRESH_SHARE)
                refresh_at = time.monotonic() + pause_s

    with bar, _ticking(tick):
        yield activities


def activities_line(activities: Activities) -> str:
    """For example ``solving (3), routing``."""
    counts = Counter(filter(None, activities.copy().values())).most_common(_MOST_STAGES)
    return ", ".join(line if count == 1 else f"{line} ({count})" for line, count in counts)


@contextmanager
def run_progress() -> Iterator[Show]:
    """Keep one line up to date with what the yielded function hears, and clear it at the end."""
    with _status_line("starting") as line:
        yield line.hear


@contextmanager
def reading_progress(say: Callable[[str], None]) -> Iterator[Callable[[str], None]]:
    """Show that the inputs are being read. The yielded ``say`` clears that line first."""
    with _status_line("reading") as line:

        def say_between(message: str) -> None:
            with line.cleared():
                say(message)

        yield say_between


@contextmanager
def relayed_progress(send: Show) -> Iterator[Show]:
    """Pass on the latest line now and then, unless it is empty. So short runs cost no messages."""
    latest = ""

    def hear(line: str) -> None:
        nonlocal latest
        latest = line

    def tick() -> None:
        if line := latest:
            send(line)

    with _ticking(tick):
        yield hear


class _StatusLine:
    """The last line of the terminal, which says what is going on and for how long."""

    def __init__(self, text: str) -> None:
        self._text, self._started, self._width = text, time.monotonic(), 0
        self._writing = threading.Lock()

    def hear(self, text: str) -> None:
        self._text = text

    def tick(self) -> None:
        if (elapsed_s := time.monotonic() - self._started) >= _QUIET_S and is_watched():
            minutes, seconds = divmod(int(elapsed_s), 60)
            with self._writing:
                self._write(f"{self._text}  elapsed {minutes}:{seconds:02}")

    @contextmanager
    def cleared(self) -> Iterator[None]:
        """Within the block the line is empty, and stays so."""
        with self._writing:
            if self._width:
                self._write("")
            yield

    def _write(self, line: str) -> None:
        line = line[: shutil.get_terminal_size().columns - 1]  # A wrapped line is not overwritten.
        print(f"\r{line:{self._width}}", end="" if line else "\r", file=sys.stderr, flush=True)
        self._width = len(line)


@contextmanager
def _status_line(text: str) -> Iterator[_StatusLine]:
    line = _StatusLine(text)
    try:
        with _ticking(line.tick):
            yield line
    finally:
        with line.cleared():
            pass


def is_watched() -> bool:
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
