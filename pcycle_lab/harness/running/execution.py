"""Computing one run. Run as a module, this is the process that computes a job's runs."""

import gc
import platform
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from pcycle_lab.errors import InputError, SolverError, cause_of, tidy_message
from pcycle_lab.harness.running.progress import relayed_progress
from pcycle_lab.harness.store.code_digest import code_digest
from pcycle_lab.harness.store.provenance import cpu_name
from pcycle_lab.harness.store.run import Finished, Run, Show
from pcycle_lab.model.bulk import in_bulk
from pcycle_lab.model.parts.part import load
from pcycle_lab.solving.child import Parent
from pcycle_lab.solving.solver_process import solver_session

KindExecutor = Callable[[Run, dict[str, Any], Show | None, Callable[[Finished], None]], Finished]
"""An object of the class that a kind's record names: ``executor(run, row, show, keep)``.

It may fill ``row`` as it goes, so that a run which fails keeps what it had. It may ``show``
its progress, and hand ``keep`` a result that is to stand if it then fails.
"""


class Executor:
    """Computes runs one after another, each with the one executor of its kind."""

    def __init__(self) -> None:
        self._of_kind: dict[str, KindExecutor] = {}

    def execute(
        self, run: Run, show: Show | None = None, keep: Callable[[Finished], None] = lambda _: None
    ) -> Finished:
        """Never raises for a fault of the run: its row says what went wrong."""
        row = run.row(python=platform.python_version(), cpu=cpu_name())
        kept: Finished | None = None

        def keep_provisional(finished: Finished) -> None:
            nonlocal kept
            kept = finished
            keep(replace(finished, provisional=True))

        try:
            if run.depends["code"] != code_digest(run.kind):
                raise SolverError("The package changed after the sweep started. Run it again.")
            if run.search and not run.searched:
                raise SolverError("Another command set aside this run's search. Run it again.")
            if run.command not in self._of_kind:
                self._of_kind[run.command] = load(run.kind.executor)()
            return self._of_kind[run.command](run, row, show, keep_provisional)
        except (Exception, SystemExit) as error:
            return kept or _failed(row, error)


def _failed(row: dict[str, Any], error: BaseException) -> Finished:
    is_for_users = isinstance(error, InputError | SolverError)
    message = tidy_message(str(error)) if is_for_users else cause_of(error)
    refused = isinstance(error, InputError)
    return Finished(row | {"status": "error", "message": message}, refused=refused)


def main() -> None:
    """Compute the runs that the parent sends, until it sends None."""
    with in_bulk():
        executor, parent = Executor(), Parent()
        run = parent.request()  # Unpickling it imports the libraries of its kind.
        gc.freeze()  # Their objects live to the end, so no search for garbage need see them.
    with solver_session(), relayed_progress(parent.reply) as show:

        def keep(provisional: Finished) -> None:
            parent.reply(provisional)
            parent.flush()

        while run:
            with parent.interruptible():
                finished = executor.execute(run, show, keep)
            show("")
            parent.reply(finished)
            run = parent.request()


if __name__ == "__main__":
    main()
