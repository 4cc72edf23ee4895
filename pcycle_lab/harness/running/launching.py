"""Choosing where a sweep runs, from the arguments for Hydra's launcher."""

from collections.abc import Callable, Sequence

from pcycle_lab.errors import InputError, LaunchError
from pcycle_lab.harness.config.configs import Configs
from pcycle_lab.harness.running.cluster import MAX_ARRAY_JOBS, ClusterLauncher
from pcycle_lab.harness.running.local import LocalLauncher
from pcycle_lab.harness.running.progress import sweep_progress
from pcycle_lab.harness.store.records import Store
from pcycle_lab.harness.store.run import Run

_LOCAL_CLASSES = ("JoblibLauncher", "BasicLauncher")
_OF_THE_EXTRA = ("slurm", "submitit_slurm", "submitit_local")
_MAX_JOBS = "hydra.launcher.max_jobs"  # Ours, so Hydra's launcher never sees it.


class Launcher:
    """Checks the launcher's settings when made, which is before any run.

    A sweep of one run is made in this process, unless it must be ``isolated``.
    """

    def __init__(
        self, configs: Configs, overrides: Sequence[str], *, isolated: bool = False
    ) -> None:
        self._configs = configs
        self._typed = {_key(item): item.partition("=")[2] for item in overrides}
        self.overrides = [item for item in overrides if _key(item) != _MAX_JOBS]
        """The arguments that are for Hydra itself."""
        if "hydra/launcher" in self._typed:
            _require_launcher(configs, self._typed["hydra/launcher"])
        hydra = configs.compose(self.overrides).hydra
        self.is_local = hydra.launcher._target_.rpartition(".")[2] in _LOCAL_CLASSES
        self.may_use_this_process = self.is_local and not isolated
        self._local = LocalLauncher(hydra) if self.is_local else None
        self._max_jobs = self._checked_max_jobs()

    def compute(
        self,
        runs: Sequence[Run],
        store: Store,
        say: Callable[[str], None],
        refresh: Callable[[], object],
    ) -> None:
        """Compute and store the runs, with a progress bar. ``refresh`` is called now and then."""
        launcher = self._local or ClusterLauncher(
            self._configs,
            self.overrides,
            say,
            max_jobs=self._max_jobs,
            may_lengthen=not self._job_time_is_users(),
        )
        # Runs that share work lie side by side, so a worker does it once.
        batches = launcher.batches(sorted(runs, key=lambda run: run.order))
        with sweep_progress(batches, store, refresh) as activities:
            launcher.launch(batches, store, activities)
        if lost := sum(not store.has_done(run) for run in runs):
            raise LaunchError(f"{lost:,} of {len(runs):,} runs were not stored.")

    def _checked_max_jobs(self) -> int:
        if _MAX_JOBS not in self._typed:
            return MAX_ARRAY_JOBS
        if self.is_local:
            raise InputError(f"{_MAX_JOBS} is for a cluster. Here, set hydra.launcher.n_jobs.")
        text = self._typed[_MAX_JOBS]
        if not text.isdecimal() or int(text) < 1:
            raise InputError(f"{_MAX_JOBS} must be a whole number of at least 1, not {text!r}.")
        return int(text)

    def _job_time_is_users(self) -> bool:
        name = self._typed.get("hydra/launcher", "")
        folder = self._configs.folder
        own_file = folder is not None and (folder / f"hydra/launcher/{name}.yaml").exists()
        return "hydra.launcher.timeout_min" in self._typed or own_file or name not in _OF_THE_EXTRA


def _key(argument: str) -> str:
    return argument.partition("=")[0].lstrip("+")


def _require_launcher(configs: Configs, name: str) -> None:
    if name in _OF_THE_EXTRA and "submitit_slurm" not in configs.choices("hydra/launcher"):
        raise InputError('This launcher needs an extra. In a clone: pip install ".[slurm]"')
    configs.require_choice("hydra/launcher", name)
