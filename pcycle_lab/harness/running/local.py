"""Computing a sweep on this machine: one child process for each core, each fed by a thread.

Hydra's joblib launcher would put a Python of its own between this process and each child. Its
``n_jobs`` is all that a sweep needs of it.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from contextlib import suppress
from functools import partial

from hydra.core.utils import env_override
from omegaconf import DictConfig

from pcycle_lab.errors import InputError
from pcycle_lab.harness.running.progress import Activities
from pcycle_lab.harness.running.worker import Worker
from pcycle_lab.harness.store.records import Store
from pcycle_lab.harness.store.run import Run

_MOST_IN_BATCH = 50
_BATCHES_PER_WORKER = 8
_POLL_S = 0.2  # On Windows, Ctrl-C cannot end a wait.


class LocalLauncher:
    """``hydra`` is that part of the config. Its ``basic`` launcher means one worker."""

    def __init__(self, hydra: DictConfig) -> None:
        self._hydra = hydra
        self._n_jobs: int = hydra.launcher.get("n_jobs", 1)
        if self._n_jobs == 0:
            raise InputError("hydra.launcher.n_jobs must not be 0. Use 1 for a serial sweep.")

    def batches(self, runs: Sequence[Run]) -> list[Sequence[Run]]:
        """Ever smaller batches, which let the workers finish together."""
        batches, start, share = [], 0, _BATCHES_PER_WORKER * self._cores()
        while start < len(runs):
            size = max(1, min(_MOST_IN_BATCH, (len(runs) - start) // share))
            batches.append(runs[start : start + size])
            start += size
        return batches

    def launch(
        self, batches: Sequence[Sequence[Run]], store: Store, activities: Activities
    ) -> None:
        """Return once all is stored. Ctrl-C, or a failure to store, ends every worker."""
        waiting, count = deque(batches), min(self._cores(), len(batches))
        workers = [Worker(store, count, partial(activities.__setitem__, n)) for n in range(count)]
        with env_override(self._hydra.job.env_set), ThreadPoolExecutor(count) as threads:
            working = set()
            try:
                for worker in workers:
                    working.add(threads.submit(worker.work, _taken_from(waiting)))
                while working:
                    ended, working = wait(working, _POLL_S, FIRST_EXCEPTION)
                    for thread in ended:
                        thread.result()
            finally:
                while working:  # Again and again, since a worker may just be starting its child.
                    for worker in workers:
                        worker.abort()
                    working = wait(working, _POLL_S).not_done

    def _cores(self) -> int:
        if self._n_jobs > 0:
            return self._n_jobs
        from joblib import effective_n_jobs  # It knows of containers' and schedulers' limits.

        return int(effective_n_jobs(self._n_jobs))


def _taken_from(waiting: deque[Sequence[Run]]) -> Iterator[Run]:
    """The runs of one batch after another, from a queue that all workers share."""
    with suppress(IndexError):
        while True:
            yield from waiting.popleft()
