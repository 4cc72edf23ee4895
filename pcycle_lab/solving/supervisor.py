"""The parent's end of a child process: start it, talk to it, measure it and end it.

Runs and solvers both live in children, so that a crash or an overrun costs one run only.
``child.py`` is the other end.
"""

import math
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, cast

import psutil

_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_NO_MORE_REPLIES = object()
_LONGEST_WAIT_S = 0.25  # Windows notices Ctrl-C only between waits.


class ChildEnded(Exception):
    """The child ended while a reply was due. A negative ``status`` is the signal that ended it."""

    def __init__(self, status: int) -> None:
        super().__init__(f"The child process ended with status {status}.")
        self.status = status


class ChildProcess:
    """``python -m module arguments``, which takes pickled requests and sends pickled replies.

    The child and all that it starts are its *family*. Its *commands* are those of them in its
    process group, which leaves out any supervised child of its own. ``quiet`` discards what
    they print.
    """

    def __init__(self, module: str, *arguments: str, quiet: bool = False) -> None:
        search_path = os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path)
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", module, *arguments],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL if quiet else None,
            env={**os.environ, "PYTHONPATH": search_path, **_ONE_THREAD},
            start_new_session=True,  # It outlives a killed process group just to clean up.
        )
        self._requests = cast(IO[bytes], self._process.stdin)
        self._replies: queue.SimpleQueue[Any] = queue.SimpleQueue()
        threading.Thread(target=self._read_replies, daemon=True).start()

    def send(self, request: Any) -> None:
        """Hand the child a request. If the child has ended, the next ``receive`` says so."""
        message = pickle.dumps(request)
        with suppress(OSError):
            self._requests.write(message)
            self._requests.flush()

    def receive(self, deadline: float = math.inf) -> Any:
        """The child's next reply. Raises ChildEnded, or TimeoutError at ``deadline``."""
        while True:
            left_s = max(0.0, deadline - time.perf_counter())
            try:
                reply = self._replies.get(timeout=min(left_s, _LONGEST_WAIT_S))
            except queue.Empty:
                if left_s == 0:
                    raise TimeoutError from None
                continue
            if reply is _NO_MORE_REPLIES:
                raise ChildEnded(self.stop(patience_s=1.0))
            return reply

    def interrupt(self) -> None:
        """Give Ctrl-C to the child and its commands.

        Windows cannot signal one process. There they hear only the user's own Ctrl-C.
        """
        if sys.platform != "win32" and self._process.returncode is None:
            with suppress(OSError):
                os.killpg(self._process.pid, signal.SIGINT)

    def stop(self, patience_s: float = 0.0) -> int:
        """End the child and its commands, and return the child's exit status.

        The child first gets ``patience_s`` to clean up and end by itself.
        """
        if self._process.returncode is not None:
            return self._process.returncode
        if patience_s:
            self._close_requests()
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(patience_s)
        self.kill()
        self._close_requests()
        return self._process.wait()

    def kill(self) -> None:
        """End the child and its commands at once, without waiting. Any thread may call this.

        A supervised child of the child notices its loss, cleans up and ends.
        """
        if sys.platform == "win32":
            for process in self._family():
                with suppress(psutil.Error):
                    process.kill()
        else:
            with suppress(OSError):  # The group outlives the child if a solver is still in it.
                os.killpg(self._process.pid, signal.SIGKILL)

    def cpu_s(self) -> float:
        """The processor time of the living members of the family."""
        total_s = 0.0
        for process in self._family():
            with suppress(psutil.Error):
                times = process.cpu_times()
                total_s += times.user + times.system
        return total_s

    def memory_mb(self) -> float:
        """The resident memory of the whole family."""
        total = 0
        for process in self._family():
            with suppress(psutil.Error):
                total += process.memory_info().rss
        return total / 1e6

    def _family(self) -> list[psutil.Process]:
        if self._process.returncode is None:
            with suppress(psutil.Error):
                child = psutil.Process(self._process.pid)
                return [child, *child.children(recursive=True)]
        return []

    def _close_requests(self) -> None:
        with suppress(OSError):
            self._requests.close()

    def _read_replies(self) -> None:
        pipe = cast(IO[bytes], self._process.stdout)
        try:
            with pipe, suppress(EOFError, OSError, pickle.UnpicklingError):
                while True:
                    self._replies.put(pickle.load(pipe))
        finally:
            self._replies.put(_NO_MORE_REPLIES)
