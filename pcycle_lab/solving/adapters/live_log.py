"""Reading a solver's log while the solver is still writing it."""

import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path
from typing import IO

_LAST_LINE = "-- the solver has ended --"


@dataclass
class Log:
    """A solver writes to ``path``. Once the ``live_log`` block has ended, ``text`` is whole."""

    path: str
    lines: list[str] = field(default_factory=list)

    @property
    def text(self) -> str:
        """All that has been read, with plain line ends."""
        return "\n".join(self.lines)

    def open(self) -> IO[str]:
        """A stream to give the solver as its standard output."""
        # Without O_NOCTTY this process could adopt the terminal, and be hung up when it closes.
        return os.fdopen(os.open(self.path, os.O_WRONLY | getattr(os, "O_NOCTTY", 0)), "w")


@contextmanager
def live_log(on_line: Callable[[str], None]) -> Iterator[Log]:
    """A log that hands each line to ``on_line`` as it comes, where the system allows that.

    A C program holds back what it writes to a file or a pipe, but not what it writes to a
    terminal. So the log is a pseudo-terminal, and a plain file only where there is none.
    """
    ends = None
    if sys.platform != "win32":
        with suppress(OSError):
            ends = os.openpty()
    yield from _in_a_terminal(*ends, on_line) if ends else _in_a_file()


def _in_a_terminal(reading: int, writing: int, on_line: Callable[[str], None]) -> Iterator[Log]:
    log = Log(os.ttyname(writing))

    def read() -> None:
        with open(reading, errors="replace", closefd=False) as stream:
            for line in stream:
                if _LAST_LINE in line:
                    return
                log.lines.append(line.rstrip())
                with suppress(ValueError, ArithmeticError):  # A line that only looks like progress.
                    on_line(line)

    reader = threading.Thread(target=read, daemon=True)
    reader.start()
    try:
        yield log
    finally:
        os.write(writing, f"\n{_LAST_LINE}\n".encode())
        reader.join()
        os.close(writing)
        os.close(reading)


def _in_a_file() -> Iterator[Log]:
    path = Path("solver.log")
    path.write_text("")
    log = Log(str(path))
    try:
        yield log
    finally:
        log.lines += path.read_text(errors="replace").splitlines()


def at_least(printed: str) -> float:
    """The least number that a log may have rounded to ``printed``."""
    number = Decimal(printed)
    return float(number - Decimal("0.5").scaleb(int(number.as_tuple().exponent)))
