"""Computing runs one after another, and storing each. Every launcher's jobs do this."""

from collections.abc import Iterable

from pcycle_lab.harness.running.run_process import Preempted, RunProcess
from pcycle_lab.harness.store.records import Store
from pcycle_lab.harness.store.run import Finished, Run, Show

# Slurm sends SIGTERM as a pre-empted job's grace time starts, and again as it ends.
_ATTEMPTS = 3


class Worker:
    """Owns one child process. ``workers`` is how many work at once, which each row reports.

    ``show`` hears now and then what the child is doing, and an empty line at the end.
    """

    def __init__(self, store: Store, workers: int, show: Show | None = None) -> None:
        self._store, self._workers, self._show = store, workers, show
        self._process = RunProcess()
        self._terminations = 0
        self._aborted = False

    def work(self, runs: Iterable[Run]) -> None:
        """Compute and store those of ``runs`` that are not done, then end the child."""
        try:
            for run in runs:
                if self._store.has_done(run):  # By another sweep, or before this job was requeued.
                    continue
                ready = self._store.with_search(run)
                finished = self._undisturbed(ready)
                if self._aborted:
                    return
                self._store.save(ready, finished, self._workers)
        finally:
            self._process.stop()
            if self._show:
                self._show("")

    def abort(self) -> None:
        """From another thread, make `work` return without its present run."""
        self._aborted = True
        self._process.abort()

    def note_termination(self, *_: object) -> None:
        """Handle SIGTERM, which reaches a job's solvers too, and so spoils the present run."""
        self._terminations += 1

    def _undisturbed(self, run: Run) -> Finished:
        """Start the run again after SIGTERM. A pre-empted job is killed while it does so."""
        for _ in range(_ATTEMPTS):
            before = self._terminations
            try:
                finished = self._process.execute(run, self._show)
                if self._terminations == before:
                    return finished
            except Preempted:
                pass
            if self._aborted:
                break
        message = f"The run was ended from outside by SIGTERM, {_ATTEMPTS} times over."
        return Finished(run.row(status="error", message=message))
