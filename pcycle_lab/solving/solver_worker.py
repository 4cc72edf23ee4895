"""The solver process: solves the programs that its parent sends, in a scratch folder."""

import os
import shutil
import sys
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path

import psutil

from pcycle_lab.errors import SolverError
from pcycle_lab.solving.child import Parent
from pcycle_lab.solving.program import Answer
from pcycle_lab.solving.pulp_adapter import solve_with_pulp
from pcycle_lab.solving.solver_process import Reply

_SAMPLE_EVERY_S = 0.05


class CommandClock:
    """The processor time of the commands that this process has run to their end.

    Windows keeps no such account, so there each command must be sampled while it lives.
    """

    def __init__(self) -> None:
        self._sampled_s: dict[psutil.Process, float] = {}

    def cpu_s(self) -> float:
        """The total so far. Ask only while no command is running."""
        times, sampled_s = os.times(), sum(self._sampled_s.copy().values())
        return max(times.children_user + times.children_system, sampled_s)

    def sample(self) -> None:
        """Note the time of each running command."""
        for command in psutil.Process().children():
            with suppress(psutil.Error):
                times = command.cpu_times()
                self._sampled_s[command] = times.user + times.system

    def keep_sampling(self) -> None:
        """Sample for as long as this process lives."""
        while True:
            self.sample()
            time.sleep(_SAMPLE_EVERY_S)


def main(folder: str) -> None:
    """Answer each request with any number of reports, and then one final reply."""

    def clean_up() -> None:
        os.chdir(Path(folder).parent)  # Windows cannot remove a process's current folder.
        shutil.rmtree(folder, ignore_errors=True)

    def report(answer: Answer) -> None:
        parent.reply(Reply(answer, final=False))

    os.chdir(folder)
    tempfile.tempdir = folder  # What a killed solver leaves behind then goes with the folder.
    parent = Parent(clean_up)
    clock = CommandClock()
    if sys.platform == "win32":
        threading.Thread(target=clock.keep_sampling, daemon=True).start()
    parent.reply(Reply())
    while request := parent.request():
        program, solver, time_limit_s, gap = request
        answer, error = Answer(), ""
        try:
            answer = solve_with_pulp(program, solver, time_limit_s, gap, report)
        except SolverError as failure:
            error = str(failure)
        except Exception as failure:
            error = f"The solver failed: {type(failure).__name__}: {failure}"
        parent.reply(Reply(answer, error, commands_cpu_s=clock.cpu_s()))


if __name__ == "__main__":
    main(sys.argv[1])
