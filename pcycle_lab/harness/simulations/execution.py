"""Computing one simulation of a sweep, and its row."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from pcycle_lab.errors import plain_interrupts
from pcycle_lab.files.state_file import state_json
from pcycle_lab.harness.config.targets import Configured
from pcycle_lab.harness.network_columns import network_columns
from pcycle_lab.harness.store.run import Finished, Run, Show
from pcycle_lab.model.network import Network
from pcycle_lab.simulation.policies import OwnPolicy
from pcycle_lab.simulation.run import simulate_task
from pcycle_lab.simulation.task import SimulationTask


@dataclass(frozen=True, eq=False)
class SimulationJob:
    """``draw`` makes the run's own random network. ``task.network`` is then only of that size."""

    task: SimulationTask
    draw: Callable[[], Network] | None


class SimulationExecutor:
    """Runs in a row share their routes and cycles, and each reports what those first cost."""

    def __call__(
        self, run: Run, row: dict[str, Any], show: Show | None, keep: Callable[[Finished], None]
    ) -> Finished:
        """A run that Ctrl-C ends has no result, since where it stopped would be part of that."""
        job = run.task
        assert isinstance(job, SimulationJob)
        task = replace(job.task, network=job.draw()) if job.draw else job.task
        row |= network_columns(task.network, task.traffic)
        if isinstance(task.policy, OwnPolicy) and isinstance(task.policy.function, Configured):
            # One object serves the whole run, so that it may learn from its requests.
            task = replace(task, policy=replace(task.policy, function=task.policy.function.make()))
        try:
            with plain_interrupts():
                result = simulate_task(task, show or (lambda _: None))
        except KeyboardInterrupt:
            return Finished(
                row | {"status": "error", "message": "Interrupted.", "interrupted": True}
            )
        columns = {name: value for name, value in vars(result).items() if name != "state"}
        saved = state_json(result.state) if task.options.save_state else None
        return Finished(row | columns | {"message": result.message or None}, saved)
