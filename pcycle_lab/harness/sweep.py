"""Bringing a folder up to date with a list of runs."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

from pcycle_lab.errors import InputError, LaunchError
from pcycle_lab.harness.collection import Collector
from pcycle_lab.harness.execution import Executor
from pcycle_lab.harness.launching import Launcher
from pcycle_lab.harness.progress import watching
from pcycle_lab.harness.run import Run
from pcycle_lab.harness.store import Record, Store


def run_sweep(
    runs: Sequence[Run],
    out: Path,
    launcher: Launcher,
    say: Callable[[str], None],
    *,
    recompute: bool = False,
    exclusive: bool = False,
) -> list[Record]:
    """Compute those of ``runs`` that ``out`` lacks, and return the records of all."""
    store = Store(out)
    try:
        store.folder.mkdir(parents=True, exist_ok=True)
    except (FileExistsError, NotADirectoryError, PermissionError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise InputError(f"Cannot use {out} as the output folder: {cause}.") from None
    collector = Collector(store, runs, say, exclusive=exclusive)
    missing = collector.missing(recompute=recompute)
    if stored := len(runs) - len(missing):
        say(f"{out}: {stored:,} of {len(runs):,} runs are already stored.")
    try:
        if len(runs) == len(missing) == 1 and launcher.is_local and not _measured(runs[0]):
            store.save(runs[0], Executor().execute(runs[0]), workers=1)
        elif missing:
            batches = launcher.batches(missing)
            with watching(batches, store, out.name, collector.collect):
                launcher.launch(batches, store)
    except BaseException:
        with suppress(OSError):
            collector.collect()
        raise
    records = collector.collect()
    if len(records) < len(runs):
        raise LaunchError(f"{len(runs) - len(records):,} runs were not stored.")
    return list(records.values())


def _measured(run: Run) -> bool:
    return bool(run.settings["measure_memory"])
