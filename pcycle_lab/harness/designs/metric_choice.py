"""Planning the metric of a run, and what it adds to the run's identity."""

from dataclasses import replace

from pcycle_lab.errors import InputError, require_choice
from pcycle_lab.harness.planning.expansion import Point
from pcycle_lab.harness.planning.identity import Identity
from pcycle_lab.harness.planning.inputs import Inputs
from pcycle_lab.metrics.metric import Metric
from pcycle_lab.metrics.own import OwnMetric
from pcycle_lab.model.column import Column
from pcycle_lab.model.parts.metrics import BETTER, NO_METRIC
from pcycle_lab.resolving.context import Context
from pcycle_lab.resolving.resolver import resolve_metric


def without_metric() -> Identity:
    """What the key ``metric`` adds to a search."""
    identity = Identity()
    identity.record("metric", NO_METRIC.name)
    return identity


def chosen_metric(point: Point, inputs: Inputs, context: Context) -> tuple[Metric, Identity]:
    """The metric that ``point`` chose. The directions that it states change no row."""
    stated = {key: value for key, value in point.values.items() if key.startswith(f"{BETTER}.")}
    if point.values.get(BETTER) is not None:
        raise InputError(f"{BETTER} names each column, as in `better: {{delay_ms: lower}}`.")
    if stated or BETTER in point.values:
        keys = {k: value for k, value in point.values.items() if k != BETTER and k not in stated}
        point = replace(point, values=keys)
    metric, identity = inputs.part(point, "metric", resolve_metric, context)
    columns = {}
    for key, way in stated.items():
        require_choice(key, way, "lower", "higher")
        name = key.removeprefix(f"{BETTER}.")
        columns[name] = Column(name, better=way)
    if isinstance(metric, OwnMetric):
        metric.require_free(columns)
    return metric, replace(identity, columns=columns)
