"""What a launched job does: claim batches of runs, compute them and store each.

Batches are files. A job claims one by renaming it, and stops once its file is removed.
"""

from __future__ import annotations

import os
import pickle
import sys
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil

from pcycle_lab.harness.run import Run
from pcycle_lab.harness.run_process import RunProcess
from pcycle_lab.harness.store import Store


def write_batches(folder: Path, batches: Sequence[Sequence[Run]]) -> None:
    folder.mkdir(parents=True)
    for number, batch in enumerate(batches):
        (folder / f"{number}.waiting").write_bytes(pickle.dumps(batch))


@dataclass(frozen=True)
class Job:
    """Hydra's task function. Local jobs share all batches; a cluster job takes its own.

    ``owner`` is the process that local jobs must not outlive.
    """

    out: Path
    folder: Path
    batches: int
    workers: int
    owner: int | None
    search_path: tuple[str, ...]

    def __call__(self, config: Any) -> None:
        sys.path += [entry for entry in self.search_path if entry not in sys.path]
        if self.owner is not None and self.owner != os.getpid():
            threading.Thread(target=_exit_with, args=(self.owner,), daemon=True).start()
        process = RunProcess()
        try:
            for number in [config.job] if self.owner is None else range(self.batches):
                self._work_on(number, process)
        finally:
            process.stop()

    def _work_on(self, number: int, process: RunProcess) -> None:
        store, claimed = Store(self.out), self.folder / f"{number}.claimed"
        try:
            # A cluster job that is requeued finds its own batch already claimed.
            if self.owner is not None or not claimed.exists():
                claimed.with_suffix(".waiting").rename(claimed)
            runs: list[Run] = pickle.loads(claimed.read_bytes())
        except FileNotFoundError:
            return
        for run in runs:
            if not claimed.exists():
                return
            if not store.read(run.run_id):  # Another sweep in this folder may have done it.
                store.save(run, process.execute(run), self.workers)
        claimed.unlink(missing_ok=True)


def _exit_with(pid: int) -> None:
    try:
        owner = psutil.Process(pid)
        while owner.is_running() and owner.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.2)
    finally:
        os._exit(1)
