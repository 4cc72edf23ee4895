"""The solver process: reads programs from standard input, and ends when that closes."""

from __future__ import annotations

import os
import pickle
import queue
import shutil
import signal
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil
import scipy.sparse  # noqa: F401  Loaded now, so that no solve is charged for it.

from pcycle_lab.errors import SolverError
from pcycle_lab.methods.pulp_adapter import solve_with_pulp


def _listen(requests: queue.SimpleQueue[Any], folder: Path) -> None:
    try:
        while True:
            requests.put(pickle.load(sys.stdin.buffer))
    finally:  # The parent is gone, perhaps by kill -9, so nobody else will clean up.
        for child in psutil.Process().children(recursive=True):
            with suppress(psutil.Error):
                child.kill()
        shutil.rmtree(folder, ignore_errors=True)
        os._exit(0)


def main() -> None:
    folder = Path(sys.argv[1])
    os.chdir(folder)
    # Replies get their own descriptor, since solvers may print to standard output.
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    signal.signal(signal.SIGINT, lambda *_: None)  # Unlike SIG_IGN, CBC does not inherit this.

    def reply(kind: str, content: Any = None) -> None:
        with suppress(OSError):  # The listener notices a lost parent.
            pickle.dump((kind, content), replies)
            replies.flush()

    requests: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests, folder), daemon=True).start()
    reply("ready")
    while True:
        try:
            reply("done", solve_with_pulp(*requests.get(), lambda found: reply("better", found)))
        except SolverError as error:
            reply("error", str(error))
        except Exception as error:
            reply("error", f"The solver failed: {type(error).__name__}: {error}")


if __name__ == "__main__":
    main()
