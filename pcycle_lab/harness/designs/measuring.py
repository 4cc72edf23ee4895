"""A run with a metric: planning it, and adding the metric's columns to the row of its search."""

from collections.abc import Callable
from dataclasses import replace

from pcycle_lab.errors import InputError, require_choice
from pcycle_lab.files.design_file import design_of_json
from pcycle_lab.harness.designs.timing import RunClock
from pcycle_lab.harness.planning.expansion import Point
from pcycle_lab.harness.planning.identity import Identity
from pcycle_lab.harness.planning.inputs import Inputs
from pcycle_lab.harness.store.run import Finished, Run
from pcycle_lab.metrics.metric import Measured, Metric, TakenColumnError, failure, measured
from pcycle_lab.metrics.own import OwnMetric
from pcycle_lab.model.column import Column
from pcycle_lab.model.parts.metrics import BETTER, NO_METRIC
from pcycle_lab.resolving.context import Context
from pcycle_lab.resolving.resolver import resolve_metric
from pcycle_lab.schemes.verification import verify
from pcycle_lab.solving.pipeline.clock import Stage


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


def measure(
    run: Run, metric: Metric, keep: Callable[[Finished], None], clock: RunClock
) -> Finished:
    """The row of the run's search, with the metric's columns. The design stays whatever happens."""
    assert run.searched
    row = run.searched.row | {"run_id": run.run_id, **run.settings, **run.provenance}
    saved = run.searched.saved
    if saved is None or row.get("interrupted"):
        return Finished(row, saved, run.searched.refused)

    def finished(worth: Measured) -> Finished:
        message = f"{row.get('message') or ''} {worth.note}".strip() or None
        columns = {**row, **worth.values, "message": message}
        return clock.stamped(Finished(columns, saved, note=worth.note, incomplete=worth.failed))

    clock.enter(Stage.MEASURING)
    keep(finished(failure("It did not end")))
    try:
        return finished(measured(metric, verify(design_of_json(saved))))
    except TakenColumnError as error:
        return replace(finished(failure(str(error))), refused=True)
