"""Computing runs in a child process, so that a crash costs one run and not the sweep."""

from __future__ import annotations

import pickle
import subprocess
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

import psutil

from pcycle_lab.child import start_child
from pcycle_lab.harness.run import Finished, Run

_SAMPLE_EVERY_S = 0.02


class RunProcess:
    """One child serves run after run, and is replaced if it dies."""

    def __init__(self) -> None:
        self._child: subprocess.Popen[bytes] | None = None

    def execute(self, run: Run) -> Finished:
        if not run.settings["measure_memory"]:
            return self._exchange(run)
        self.stop()  # Earlier runs' memory is not given back to the system.
        with _peak_memory(self._started().pid) as peak_mb:
            finished = self._exchange(run)
        self.stop()
        return replace(finished, row=finished.row | {"peak_memory_mb": round(peak_mb[0], 1)})

    def stop(self) -> int | None:
        """End the child, at once if it is in a run, and return its exit status."""
        child, self._child = self._child, None
        if child is None or child.stdin is None or child.stdout is None:
            return None
        with suppress(OSError):
            child.stdin.write(pickle.dumps(None))
            child.stdin.flush()
        with suppress(subprocess.TimeoutExpired):
            child.wait(timeout=1.0)
        for pipe in (child.stdin, child.stdout):
            with suppress(OSError):
                pipe.close()
        child.kill()
        return child.wait()

    def _started(self) -> subprocess.Popen[bytes]:
        self._child = self._child or start_child("pcycle_lab.harness.execution")
        return self._child

    def _exchange(self, run: Run) -> Finished:
        child = self._started()
        assert child.stdin and child.stdout
        try:
            child.stdin.write(pickle.dumps(run))
            child.stdin.flush()
            finished: Finished = pickle.load(child.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            message = (
                f"The run's process died with status {self.stop()}. Status -9 most often means "
                "a lack of memory."
            )
            return Finished(run.row(status="error", message=message, hit_time_limit=False))
        return finished


@contextmanager
def _peak_memory(pid: int) -> Iterator[list[float]]:
    """Samples the resident memory of a process and its solvers together."""
    peak_mb, done = [0.0], threading.Event()

    def sample() -> None:
        while not done.wait(_SAMPLE_EVERY_S):
            with suppress(psutil.Error):
                root = psutil.Process(pid)
                family = [root, *root.children(recursive=True)]
                total = sum(process.memory_info().rss for process in family)
                peak_mb[0] = max(peak_mb[0], total / 1e6)

    sampler = threading.Thread(target=sample, daemon=True)
    sampler.start()
    try:
        yield peak_mb
    finally:
        done.set()
        sampler.join()
