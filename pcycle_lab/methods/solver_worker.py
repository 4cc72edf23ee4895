"""The solver process: solves the programs that its parent sends, in a scratch folder."""

from __future__ import annotations

import os
import shutil
import sys
from contextlib import suppress

import psutil
import scipy.sparse  # noqa: F401  Loaded now, so that no solve is charged for it.

from pcycle_lab.child import Parent
from pcycle_lab.errors import SolverError
from pcycle_lab.methods.pulp_adapter import solve_with_pulp


def main(folder: str) -> None:
    def clean_up() -> None:
        for solver in psutil.Process().children(recursive=True):
            with suppress(psutil.Error):
                solver.kill()
        shutil.rmtree(folder, ignore_errors=True)

    os.chdir(folder)
    parent = Parent(clean_up)
    parent.reply(("ready", None))
    while True:
        program, solver, time_limit_s, gap = parent.request()
        try:
            answer = solve_with_pulp(
                program, solver, time_limit_s, gap, lambda found: parent.reply(("better", found))
            )
            parent.reply(("done", answer))
        except SolverError as error:
            parent.reply(("error", str(error)))
        except Exception as error:
            parent.reply(("error", f"The solver failed: {type(error).__name__}: {error}"))


if __name__ == "__main__":
    main(sys.argv[1])
