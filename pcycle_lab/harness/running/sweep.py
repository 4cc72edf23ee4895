"""Bringing a folder up to date with a list of runs."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from pcycle_lab.errors import InputError, LaunchError
from pcycle_lab.harness.running.execution import Executor
from pcycle_lab.harness.running.launching import Launcher
from pcycle_lab.harness.running.progress import is_watched, run_progress
from pcycle_lab.harness.running.run_process import RunProcess
from pcycle_lab.harness.store.collection import Collector
from pcycle_lab.harness.store.records import Record, Store
from pcycle_lab.harness.store.run import Finished, Run, Searched
from pcycle_lab.model.kinds.kind import TaskKind


def run_sweep(
    runs: Sequence[Run],
    out: Path,
    launcher: Launcher,
    say: Callable[[str], None],
    *,
    recompute: bool = False,
    exclusive: bool = False,
    keep_interrupted: bool = False,
    asked_at: float | None = None,
) -> list[Record]:
    """Compute those of ``runs`` that ``out`` lacks, and return the records of all.

    Parameters:
        recompute: Set aside the stored ones too, and compute them again.
        exclusive: Let ``runs.csv`` show these runs alone.
        keep_interrupted: If Ctrl-C ends a single run that has a result, store and return that
            instead of raising.
        asked_at: When the command started, by ``time.monotonic``. A single run counts from then.
    """
    store = _opened(out, runs[0].kind)
    collector = Collector(store, runs, say, exclusive=exclusive)
    missing = collector.missing(recompute=recompute)
    searches = [run for run in missing if not run.search]
    measuring = [run for run in missing if run.search]
    _say_what_is_stored(runs, missing, out, say)
    try:
        for some in (searches, measuring):
            if len(runs) == len(some) == 1 and launcher.may_use_this_process:
                alone = replace(store.with_search(some[0]), asked_at=asked_at)
                _store_alone(alone, store, keep_interrupted=keep_interrupted)
                asked_at = None  # Measuring a search that was just made has no start-up of its own.
            elif some:
                launcher.compute(some, store, say, collector.refresh)
    except BaseException:
        with suppress(OSError):
            collector.finish()
        raise
    records = collector.finish()
    if len(records) < len(runs):
        raise LaunchError(f"Another command set aside {len(runs) - len(records):,} of these runs.")
    return list(records.values())


def compute_alone(run: Run, keep: Callable[[Finished], None] = lambda _: None) -> Finished:
    """Compute one run, and show its progress. Only measuring memory needs a child process.

    Without one, ``keep`` gets the provisional result, since a crash would end this process too.
    """
    if run.search and not run.searched:
        found = compute_alone(run.search)
        run = replace(run, searched=Searched(found.row, found.saved, found.refused))
    run = replace(run, is_watched=is_watched())
    with run_progress() as show:
        if not run.settings["measure_memory"]:
            return Executor().execute(run, show=show, keep=keep)
        return RunProcess().execute(run, show)


def _say_what_is_stored(
    runs: Sequence[Run], missing: Sequence[Run], out: Path, say: Callable[[str], None]
) -> None:
    to_do = {run.run_id for run in missing}
    if stored := sum(run.run_id not in to_do for run in runs):
        say(f"{out}: {stored:,} of {len(runs):,} runs are already stored.")
    if solved := sum(run.search.run_id not in to_do for run in missing if run.search):
        say(f"{out}: {solved:,} of {len(runs):,} runs are already solved, and are only measured.")


def _store_alone(run: Run, store: Store, *, keep_interrupted: bool) -> None:
    provisional: Record | None = None

    def keep(finished: Finished) -> None:
        nonlocal provisional
        if keep_interrupted or not finished.row["interrupted"]:
            with suppress(OSError):  # The final result meets the same fault, and reports it.
                provisional = store.save(run, finished, workers=1)

    finished = compute_alone(run, keep)
    gives_up = finished.row.get("interrupted") and not (keep_interrupted and finished.saved)
    if provisional or not gives_up:
        store.save(run, finished, workers=1, provisional=provisional)
    if gives_up:
        raise KeyboardInterrupt


def _opened(out: Path, kind: TaskKind) -> Store:
    store = Store(out, kind)
    try:
        store.folder.mkdir(parents=True, exist_ok=True)
    except (FileExistsError, NotADirectoryError, PermissionError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise InputError(f"Cannot use {out} as the output folder: {cause}.") from None
    return store
