"""Computing a sweep as the jobs of a Hydra launcher, such as a Slurm job array.

Each job has one batch of runs, in a file under ``store/jobs/``, and stops once that file is gone.
"""

import math
import pickle
import shutil
import signal
import sys
import threading
import uuid
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from hydra.core.override_parser.types import Quote, QuotedString
from omegaconf import DictConfig

from pcycle_lab.errors import InputError, LaunchError, counted
from pcycle_lab.harness.config.configs import Configs
from pcycle_lab.harness.config.hydra_internals import launch_jobs
from pcycle_lab.harness.running.progress import Activities
from pcycle_lab.harness.running.worker import Worker
from pcycle_lab.harness.store.records import Store
from pcycle_lab.harness.store.run import Run
from pcycle_lab.model.kinds.kind import Duration

MAX_ARRAY_JOBS = 1000  # Slurm's default MaxArraySize is 1001.
_ALLOWANCE_S = 10.0  # For a run's stages outside its time limit.
_USABLE_SHARE = 0.9  # Of a job's time. The rest is for starting, and for solvers that overrun.
_FEWER_JOBS = "If your site caps the jobs of a user or an array, add hydra.launcher.max_jobs=N."


@dataclass(frozen=True)
class Job:
    """Hydra's task function, which travels to a compute node.

    ``search_path`` is the submitting process's ``sys.path``, which finds a user's own code.
    """

    store: Store
    batches: Path
    workers: int
    search_path: tuple[str, ...]

    def __call__(self, config: DictConfig) -> None:
        """Do the batch ``config.job``. A job that was requeued goes on where it stopped."""
        sys.path += [entry for entry in self.search_path if entry not in sys.path]
        worker = Worker(self.store, self.workers)
        with _on_sigterm(worker.note_termination):
            worker.work(_while_wanted(self.batches / f"{config.job}.pickle"))


class ClusterLauncher:
    """Packs runs into jobs that end in time even if every run reaches its time limit.

    Parameters:
        overrides: The arguments for Hydra's launcher.
        max_jobs: The most jobs to submit.
        may_lengthen: Whether ``timeout_min`` is only our default. A user's may be a site's limit.
    """

    def __init__(
        self,
        configs: Configs,
        overrides: Sequence[str],
        say: Callable[[str], None],
        *,
        max_jobs: int,
        may_lengthen: bool,
    ) -> None:
        self._configs, self._overrides, self._say = configs, overrides, say
        self._max_jobs, self._may_lengthen = max_jobs, may_lengthen
        self._settings = configs.compose(overrides).hydra.launcher
        self._timeout_min: int | None = self._settings.get("timeout_min")
        self._notice_s: int = self._settings.get("signal_delay_s", 0)  # submitit stops this early.

    def batches(self, runs: Sequence[Run]) -> list[Sequence[Run]]:
        """One batch a job: enough to fill the array, and more if the job time needs them."""
        jobs = self._at_once()
        if "array_parallelism" in self._settings and self._timeout_min:  # Others have no queue.
            longest = _longest(runs)
            usable_s = _USABLE_SHARE * 60 * self._timeout_min - self._notice_s - longest.batch_s
            in_a_job = max(1, int(usable_s / (longest.run_s + _ALLOWANCE_S)))
            jobs = max(jobs, math.ceil(len(runs) / in_a_job))
        jobs = min(jobs, len(runs), self._max_jobs)
        ends = [len(runs) * job // jobs for job in range(jobs + 1)]
        return [runs[ends[job] : ends[job + 1]] for job in range(jobs)]

    def launch(self, batches: Sequence[Sequence[Run]], store: Store, _: Activities) -> None:
        """Submit the jobs, and return once all have ended. They share nothing but the store."""
        folder = (store.folder / "jobs" / f"cluster-{uuid.uuid4().hex[:8]}").absolute()
        quoted = QuotedString(str(folder).replace("${", r"\${"), Quote.double).with_quotes()
        config = self._configs.compose(
            [*self._overrides, *self._job_time(batches), f"hydra.sweep.dir={quoted}"]
        )
        search_path = tuple(str(Path(entry).absolute()) for entry in sys.path)
        workers = min(self._at_once(), len(batches))
        job = Job(
            Store(store.out.absolute(), batches[0][0].kind),
            folder / "batches",
            workers,
            search_path,
        )
        try:
            _write_batches(job.batches, batches)
            launch_jobs(self._configs.loader, config, job, len(batches))
        except KeyboardInterrupt:  # Jobs stop as they find their batch gone, and need their logs.
            shutil.rmtree(job.batches, ignore_errors=True)
            raise
        except Exception as error:
            raise self._failure(error, folder, len(batches)) from error
        shutil.rmtree(folder, ignore_errors=True)

    def _at_once(self) -> int:
        from joblib import cpu_count

        return int(self._settings.get("array_parallelism") or cpu_count())

    def _job_time(self, batches: Sequence[Sequence[Run]]) -> list[str]:
        """The override that lengthens the jobs, if their batches need it and it is allowed."""
        if not self._timeout_min:
            return []
        needed_min = math.ceil(max(map(self._needed_s, batches)) / 60)
        if needed_min <= self._timeout_min:
            return []
        if self._may_lengthen:
            self._say(f"Each job asks for {needed_min:,} minutes, which its runs may need.")
            return [f"hydra.launcher.timeout_min={needed_min}"]
        given = f"hydra.launcher.timeout_min={self._timeout_min}"
        limit_s, limit, _ = max(map(_longest, batches))
        if limit_s and limit_s >= 60 * self._timeout_min - self._notice_s:
            raise InputError(
                f"{limit} does not fit in a job of {given}, so nothing was "
                f"submitted. Lower the first, or raise the second to {needed_min}."
            )
        self._say(
            f"Warning: a job may need {needed_min:,} minutes, but has {given}. If one runs out of "
            "time, the same command does the rest."
        )
        return []

    def _needed_s(self, batch: Sequence[Run]) -> float:
        longest = _longest(batch)
        runs_s = len(batch) * (longest.run_s + _ALLOWANCE_S)
        return (runs_s + longest.batch_s + self._notice_s) / _USABLE_SHARE

    def _failure(self, error: Exception, folder: Path, jobs: int) -> LaunchError:
        reason = " ".join(str(error).strip().splitlines()[:2]).rstrip(".")
        # submitit names each submission's script after the job id that the scheduler gave it.
        if "submitit_folder" not in self._settings or any(folder.rglob("*_submission.sh")):
            return LaunchError(
                f"A job failed: {reason}. Other jobs may go on. Their logs are in {folder}."
            )
        shutil.rmtree(folder, ignore_errors=True)
        asked = counted(jobs, "job")
        return LaunchError(f"Nothing was submitted: {reason}. The sweep has {asked}. {_FEWER_JOBS}")


def _longest(runs: Sequence[Run]) -> Duration:
    durations = [run.kind.duration(run.settings) for run in runs]
    return max(durations)._replace(batch_s=max(one.batch_s for one in durations))


def _write_batches(folder: Path, batches: Sequence[Sequence[Run]]) -> None:
    folder.mkdir(parents=True)
    for number, batch in enumerate(batches):
        (folder / f"{number}.pickle").write_bytes(pickle.dumps(batch))


def _while_wanted(batch: Path) -> Iterator[Run]:
    """The runs in a batch's file, for as long as the file is there."""
    with suppress(FileNotFoundError):
        for run in pickle.loads(batch.read_bytes()):
            if not batch.exists():
                return
            yield run


@contextmanager
def _on_sigterm(handler: Callable[..., None]) -> Iterator[None]:
    """Tell ``handler`` of SIGTERM, if the launcher has chosen to outlive that, as submitit does."""
    earlier = signal.getsignal(signal.SIGTERM)
    if not callable(earlier) or threading.current_thread() is not threading.main_thread():
        yield
        return

    def both(number: int, frame: object) -> None:
        handler()
        earlier(number, None)

    signal.signal(signal.SIGTERM, both)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, earlier)
