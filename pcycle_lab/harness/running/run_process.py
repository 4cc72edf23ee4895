"""Computing runs in a child process, so that a crash costs one run and not the sweep."""

from __future__ import annotations

import math
import signal
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from pcycle_lab.harness.store.run import Finished, Run
from pcycle_lab.solving.supervisor import ChildEnded, ChildProcess

_EXECUTOR = "pcycle_lab.harness.running.execution"
_SAMPLE_EVERY_S = 0.02
_STOP_WITHIN_S = 1.5
_ANSWER_CTRL_C_WITHIN_S = 15.0
_SCHEDULERS_SIGNALS = ("SIGTERM", "SIGUSR1", "SIGUSR2")  # Windows has only the first.


class Preempted(Exception):
    """A scheduler's signal ended the run's process. That is no fault, and leaves no row."""


class RunProcess:
    """One child serves run after run, and is replaced if it dies."""

    def __init__(self) -> None:
        self._child: ChildProcess | None = None

    def execute(self, run: Run, on_progress: Callable[[Any], None] | None = None) -> Finished:
        """Compute ``run``. A scheduler's signal raises Preempted.

        A crash gives an error row, unless the design was already verified.
        ``on_progress`` gets whatever the child sends before its result. A run that is watched so
        also survives Ctrl-C: the child is told, and its best design so far is returned.
        """
        if not run.settings["measure_memory"]:
            return self._exchange(run, on_progress)
        self.stop()  # Earlier runs' memory is not given back to the system.
        with _MemoryWatch(self._started()) as memory:
            finished = self._exchange(run, on_progress)
        self.stop()
        # A row that measures a search already has the peak of that search.
        return replace(finished, row={"peak_memory_mb": round(memory.peak_mb, 1)} | finished.row)

    def stop(self) -> int | None:
        """End the child, at once if it is in a run, and return its exit status."""
        child, self._child = self._child, None
        return child.stop(_STOP_WITHIN_S) if child else None

    def abort(self) -> None:
        """From any thread, make a waiting ``execute`` return. The owner must still ``stop``."""
        if child := self._child:
            child.kill()

    def _started(self) -> ChildProcess:
        self._child = self._child or ChildProcess(_EXECUTOR)
        return self._child

    def _exchange(self, run: Run, on_progress: Callable[[Any], None] | None) -> Finished:
        child = self._started()
        replies = _Replies(child, on_progress)
        try:
            child.send(run)
            return replies.final()
        except ChildEnded as ended:
            self.stop()
            return _after_death(run, ended.status, replies.provisional)
        except KeyboardInterrupt:
            if on_progress is None:
                raise
            child.interrupt()
            try:
                return replies.final(time.perf_counter() + _ANSWER_CTRL_C_WITHIN_S)
            except (ChildEnded, TimeoutError):
                self.stop()
            raise


class _Replies:
    """What the child sends about one run: its progress, a provisional result and the final one."""

    def __init__(self, child: ChildProcess, on_progress: Callable[[Any], None] | None) -> None:
        self.provisional: Finished | None = None
        self._child, self._on_progress = child, on_progress

    def final(self, deadline: float = math.inf) -> Finished:
        while True:
            reply = self._child.receive(deadline)
            if not isinstance(reply, Finished):
                if self._on_progress:
                    self._on_progress(reply)
            elif reply.provisional:
                self.provisional = reply
            else:
                return reply


def _after_death(run: Run, status: int, provisional: Finished | None) -> Finished:
    for name in _SCHEDULERS_SIGNALS:
        if -status == getattr(signal, name, None):
            raise Preempted(f"Run {run.run_id} was ended by {name}.")
    message = (
        f"The run's process died with status {status}. Status -9 most often means a lack of memory."
    )
    if provisional:
        row = provisional.row | {"message": f"{provisional.row['message']} {message}"}
        return replace(provisional, row=row, provisional=False)
    return Finished(run.row(status="error", message=message))


class _MemoryWatch:
    """Within a ``with`` block, samples the resident memory of a child and its solvers together."""

    def __init__(self, child: ChildProcess) -> None:
        self.peak_mb = 0.0
        self._child = child
        self._done = threading.Event()
        self._sampler = threading.Thread(target=self._sample, daemon=True)

    def __enter__(self) -> _MemoryWatch:
        self._sampler.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._done.set()
        self._sampler.join()

    def _sample(self) -> None:
        while not self._done.wait(_SAMPLE_EVERY_S):
            self.peak_mb = max(self.peak_mb, self._child.memory_mb())
