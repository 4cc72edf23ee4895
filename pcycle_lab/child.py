"""A child process that answers pickled requests, and ends as soon as its parent does."""

from __future__ import annotations

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def start_child(module: str, *arguments: str, quiet: bool = False) -> subprocess.Popen[bytes]:
    search_path = os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path)
    return subprocess.Popen(
        [sys.executable, "-P", "-m", module, *arguments],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL if quiet else None,
        env={**os.environ, "PYTHONPATH": search_path, **_ONE_THREAD},
        start_new_session=True,  # It outlives a killed process group just to clean up.
    )


class Parent:
    """The child's end of the pipes. ``clean_up`` runs if the parent goes, even by kill -9."""

    def __init__(self, clean_up: Callable[[], None] = lambda: None) -> None:
        # Replies get their own descriptor, since solvers and users' methods may print.
        self._replies = os.fdopen(os.dup(1), "wb")
        os.dup2(2, 1)
        signal.signal(signal.SIGINT, lambda *_: None)  # Unlike SIG_IGN, CBC does not inherit this.
        self._requests: queue.SimpleQueue[Any] = queue.SimpleQueue()
        threading.Thread(target=self._listen, args=(clean_up,), daemon=True).start()

    def request(self) -> Any:
        return self._requests.get()

    def reply(self, content: Any) -> None:
        with suppress(OSError):  # The listener notices a lost parent.
            self._replies.write(pickle.dumps(content))
            self._replies.flush()

    def _listen(self, clean_up: Callable[[], None]) -> None:
        # Not sys.stdin, whose lock would abort the interpreter as it exits.
        pipe = os.fdopen(os.dup(0), "rb")
        try:
            while True:
                self._requests.put(pickle.load(pipe))
        except (EOFError, pickle.UnpicklingError):
            pass
        except Exception:
            traceback.print_exc()
        finally:
            clean_up()
            os._exit(0)
