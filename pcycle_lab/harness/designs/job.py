"""A design's task as it travels to a worker."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from pcycle_lab.harness.config.targets import Configured
from pcycle_lab.metrics.metric import Metric
from pcycle_lab.model.network import Network
from pcycle_lab.solving.pipeline.task import Task


@dataclass(frozen=True, eq=False)
class DesignJob:
    """Input files were read when the sweep was planned, so a later edit cannot reach a run.

    Attributes:
        draw: Makes the run's own random network. ``task.network`` is then only of that size.
        stage_keys: For each stage of ``Memory.recall``, a text common to runs that can share it.
    """

    task: Task
    method: Configured
    draw: Callable[[], Network] | None
    stage_keys: Mapping[str, str]


@dataclass(frozen=True, eq=False)
class MetricJob:
    """The task of a run with a metric. Its design comes from the same run without one."""

    metric: Metric
