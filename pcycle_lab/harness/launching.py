"""Sharing runs out among jobs, and starting those through a Hydra launcher."""

from __future__ import annotations

import math
import os
import shutil
import sys
import uuid
from collections.abc import Sequence
from pathlib import Path

import psutil
from hydra._internal.callbacks import Callbacks
from hydra.core.hydra_config import HydraConfig
from hydra.core.override_parser.types import Quote, QuotedString
from hydra.core.plugins import Plugins
from hydra.core.utils import JobStatus
from hydra.types import HydraContext

from pcycle_lab.errors import InputError, LaunchError
from pcycle_lab.harness.configs import Configs
from pcycle_lab.harness.jobs import Job, write_batches
from pcycle_lab.harness.provenance import machine_digest
from pcycle_lab.harness.run import Run
from pcycle_lab.harness.store import Store

MAX_ARRAY_JOBS = 1000  # Slurm's default MaxArraySize is 1001.
_MOST_IN_BATCH = 50
_BATCHES_PER_WORKER = 8
_ALLOWANCE_S = 10.0  # For a run's stages outside its time limit.


class Launcher:
    """Checks the launcher's settings when made, which is before any run."""

    def __init__(self, configs: Configs, overrides: Sequence[str]) -> None:
        self._configs, self._overrides = configs, overrides
        chosen = [item.partition("=")[2] for item in overrides if "hydra/launcher=" in item]
        if any(name.startswith(("slurm", "submitit")) for name in chosen) and (
            "submitit_slurm" not in configs.choices("hydra/launcher")
        ):
            raise InputError('This launcher needs an extra. In a clone: pip install ".[slurm]"')
        for name in chosen:
            configs.require_choice("hydra/launcher", name)
        self._settings = configs.compose(overrides).hydra.launcher
        self._kind = self._settings._target_.rpartition(".")[2]
        self.is_local = self._kind in ("JoblibLauncher", "BasicLauncher")
        if self._settings.get("n_jobs") == 0:
            raise InputError("hydra.launcher.n_jobs must not be 0. Use 1 for a serial sweep.")

    def batches(self, runs: Sequence[Run]) -> list[list[Run]]:
        """Runs that share cycles and traffic lie side by side, so a worker makes those once."""
        ordered = sorted(runs, key=lambda run: (run.cycles_key, run.load_key))
        if not self.is_local:
            jobs = self._cluster_jobs(runs)
            ends = [len(runs) * job // jobs for job in range(jobs + 1)]
            return [ordered[ends[job] : ends[job + 1]] for job in range(jobs)]
        batches, start, share = [], 0, _BATCHES_PER_WORKER * self._parallel()
        while start < len(ordered):
            # Ever smaller batches let the workers finish together.
            size = max(1, min(_MOST_IN_BATCH, (len(ordered) - start) // share))
            batches.append(ordered[start : start + size])
            start += size
        return batches

    def launch(self, batches: Sequence[Sequence[Run]], store: Store) -> None:
        """Return once every job has ended."""
        _remove_abandoned(store.folder / "jobs")
        owner = f"{machine_digest()}-{os.getpid()}" if self.is_local else "cluster"
        folder = (store.folder / "jobs" / f"{owner}-{uuid.uuid4().hex[:8]}").absolute()
        workers = min(self._parallel(), len(batches))
        job = Job(
            store.out.absolute(),
            folder / "batches",
            len(batches),
            workers,
            os.getpid() if self.is_local else None,
            tuple(str(Path(entry).absolute()) for entry in sys.path),
        )
        keep_logs = False
        try:
            write_batches(job.folder, batches)
            self._start(job, folder, workers if self.is_local else len(batches))
        except KeyboardInterrupt:
            if not self.is_local:  # Jobs stop as they find their batch gone, and need their logs.
                keep_logs = True
                shutil.rmtree(job.folder, ignore_errors=True)
            raise
        except OSError:
            raise
        except Exception as error:
            keep_logs = not self.is_local
            reason = " ".join(str(error).strip().splitlines()[:2])
            logs = f" Other jobs may go on. Their logs are in {folder}." if keep_logs else ""
            raise LaunchError(f"A job failed: {reason}{logs}") from error
        finally:
            if not keep_logs:
                shutil.rmtree(folder, ignore_errors=True)

    def _start(self, job: Job, folder: Path, jobs: int) -> None:
        quoted = QuotedString(str(folder).replace("${", r"\${"), Quote.double).with_quotes()
        overrides = [*self._overrides, f"hydra.sweep.dir={quoted}"]
        if self._kind == "JoblibLauncher":
            overrides.append(f"hydra.launcher.n_jobs={jobs}")
        config = self._configs.compose(overrides)
        HydraConfig.instance().set_config(config)
        context = HydraContext(self._configs.loader, Callbacks(config))
        launcher = Plugins.instance().instantiate_launcher(context, job, config)
        for ended in launcher.launch([[f"+job={number}"] for number in range(jobs)], 0):
            if ended.status == JobStatus.FAILED:
                raise ended._return_value  # The public property prints a line of its own first.

    def _parallel(self) -> int:
        from joblib import effective_n_jobs

        if self._kind == "BasicLauncher":
            return 1
        settings = self._settings
        return int(
            settings.get("array_parallelism") or effective_n_jobs(settings.get("n_jobs", -1))
        )

    def _cluster_jobs(self, runs: Sequence[Run]) -> int:
        """Enough jobs to fill the array, and for each to end in time if every solve times out."""
        if self._kind == "LocalLauncher":  # It starts all of its jobs at once.
            return min(len(runs), self._parallel())
        slowest_s = max(run.settings.get("time_limit_s", 0.0) for run in runs) + _ALLOWANCE_S
        fit = max(1, int(0.9 * 60 * self._settings.get("timeout_min", 60) / slowest_s))
        return min(len(runs), MAX_ARRAY_JOBS, max(self._parallel(), math.ceil(len(runs) / fit)))


def _remove_abandoned(jobs: Path) -> None:
    for folder in jobs.glob(f"{machine_digest()}-*-*"):
        if not psutil.pid_exists(int(folder.name.split("-")[1])):
            shutil.rmtree(folder, ignore_errors=True)
