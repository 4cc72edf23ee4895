"""Adding a metric's columns to the row of a search."""

from collections.abc import Callable
from dataclasses import replace

from pcycle_lab.files.design_file import design_of_json
from pcycle_lab.harness.designs.timing import RunClock
from pcycle_lab.harness.store.run import Finished, Run
from pcycle_lab.metrics.metric import Measured, Metric, TakenColumnError, failure, measured
from pcycle_lab.schemes.verification import verify
from pcycle_lab.solving.pipeline.clock import Stage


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
