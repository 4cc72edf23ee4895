"""Bringing a folder up to date with a list of runs."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from pcycle_lab.errors import InputError, LaunchError
from pcycle_lab.harness.running.execution import Executor
from pcycle_lab.harness.running.launching import Launcher
from pcycle_lab.harness.running.progress import search_progress
from pcycle_lab.harness.running.run_process import RunProcess
from pcycle_lab.harness.store.collection import Collector
from pcycle_lab.harness.store.records import Record, Store
from pcycle_lab.harness.store.run import Finished, Run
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
) -> list[Record]:
    """Compute those of ``runs`` that ``out`` lacks, and return the records of all.

    Parameters:
        recompute: Set aside the stored ones too, and compute them again.
        exclusive: Let ``runs.csv`` show these runs alone.
        keep_interrupted: If Ctrl-C ends a single run that has a result, store and return that
            instead of raising.
    """
    store = _opened(out, runs[0].kind)
    collector = Collector(store, runs, say, exclusive=exclusive)
    missing = collector.missing(recompute=recompute)
    if stored := len(runs) - len(missing):
        say(f"{out}: {stored:,} of {len(runs):,} runs are already stored.")

    def compute(some: Sequence[Run]) -> None:
        if len(runs) == len(some) == 1 and launcher.is_local:
            _store_alone(some[0], store, keep_interrupted=keep_interrupted)
        elif some:
            launcher.compute(some, store, say, collector.refresh)

    # One run of each search goes first, and those that differ only afterwards then share it.
    searching = {run.search_id: run for run in missing if not collector.searched(run)}
    try:
        compute(list(searching.values()))
        if sharing := [run for run in missing if searching.get(run.search_id) is not run]:
            collector.note_done(searching.values())
            compute([replace(run, searched=collector.searched(run)) for run in sharing])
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
    with search_progress() as watch:
        if not run.settings["measure_memory"]:
            return Executor().execute(run, watch=watch, keep=keep)
        return RunProcess().execute(run, lambda best: watch(*best))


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
