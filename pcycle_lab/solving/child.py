"""The child's end of a supervised process. It answers requests, and ends when its parent does."""

import os
import pickle
import queue
import signal
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import psutil

_EXIT_WITHIN_S = 1.0


class Parent:
    """The process that started this one, as a source of requests and a place for replies.

    When the parent goes, even by kill -9, an idle child is asked for ``None`` so that it can
    end in good order. A busy child is ended at once, with the commands that it runs. ``clean_up``
    runs in both cases.
    """

    def __init__(self, clean_up: Callable[[], None] = lambda: None) -> None:
        # Replies get their own descriptor, since solvers and users' methods may print.
        replies = os.dup(1)
        os.dup2(2, 1)
        # So do requests. A user's input() then finds no input, and does not wait for ever.
        requests = os.dup(0)
        with Path(os.devnull).open("rb") as nothing:
            os.dup2(nothing.fileno(), 0)
        signal.signal(signal.SIGINT, _ignore)  # Unlike SIG_IGN, solvers do not inherit this.
        self._clean_up = clean_up
        self._idle = False
        self._requests: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._replies: queue.Queue[bytes] = queue.Queue()
        threading.Thread(target=self._listen, args=(requests,), daemon=True).start()
        # A thread writes, because Ctrl-C in the main thread could cut a reply in half.
        threading.Thread(target=self._write, args=(replies,), daemon=True).start()

    def request(self) -> Any:
        """Wait for the next request. None means that there will be no more."""
        self._idle = True
        try:
            return self._requests.get()
        finally:
            self._idle = False

    def reply(self, content: Any) -> None:
        """Send anything that pickles. Any thread may, and a request may have many replies."""
        self._replies.put(pickle.dumps(content))

    def flush(self) -> None:
        """Wait until every reply has left this process, so that none is lost with it."""
        self._replies.join()

    @contextmanager
    def interruptible(self) -> Iterator[None]:
        """Within the block, the first interrupt from the parent raises KeyboardInterrupt."""

        def raise_once(*_: Any) -> None:
            signal.signal(signal.SIGINT, _ignore)
            raise KeyboardInterrupt

        signal.signal(signal.SIGINT, raise_once)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, _ignore)

    def _write(self, descriptor: int) -> None:
        with suppress(OSError):  # The listener notices a lost parent.
            while True:
                unsent = memoryview(self._replies.get())
                while unsent:
                    unsent = unsent[os.write(descriptor, unsent) :]
                self._replies.task_done()

    def _listen(self, descriptor: int) -> None:
        pipe = os.fdopen(descriptor, "rb")
        try:
            while True:
                self._requests.put(pickle.load(pipe))
        except (EOFError, pickle.UnpicklingError):
            pass
        except Exception:
            traceback.print_exc()
        finally:
            self._end()

    def _end(self) -> None:
        try:
            for process in _commands_in_progress():
                with suppress(psutil.Error):
                    process.kill()
            self._clean_up()
            if self._idle:  # A good exit flushes the files that a user's method left open.
                self._requests.put(None)
                threading.Event().wait(_EXIT_WITHIN_S)
        finally:
            os._exit(0)


def _ignore(*_: Any) -> None:
    """A signal handler that does nothing."""


def _commands_in_progress() -> Iterator[psutil.Process]:
    """What this process started, but for supervised children: they clean up after themselves."""
    for process in psutil.Process().children(recursive=True):
        with suppress(OSError):
            if not hasattr(os, "getpgid") or os.getpgid(process.pid) == os.getpid():
                yield process
