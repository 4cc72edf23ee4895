"""The errors that users are meant to read."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches

# Matches "/data/nets/"
_FOLDERS = re.compile(r"(?<![\w.])(?:[A-Za-z]:)?(?:[/\\][^/\\\s'\"]+)+[/\\]")
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f]+")  # Matches "\x1b"
_LONGEST_MESSAGE = 2000


class InputError(ValueError):
    """Bad input. The message names the cause and the remedy, and is shown without a traceback."""


class ClashError(InputError):
    """Values that are each right but do not go together. A sweep leaves such runs out.

    ``doubted`` is a config group whose keys are wrong by themselves, if no run at all takes them.
    """

    def __init__(self, message: str, doubted: str | None = None) -> None:
        super().__init__(message)
        self.doubted = doubted


class NoLengthsError(ClashError):
    """A setting needs span lengths that the network lacks."""


class TooManyCyclesError(InputError):
    """Listing the candidate cycles would pass a cap on their number, size or time."""


class SolverError(RuntimeError):
    """A solver could not run, or a method returned a design that fails verification."""


class LaunchError(RuntimeError):
    """A job of a sweep failed as a whole. The runs that it finished are stored."""


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the choices nearest to ``word``, or nothing if none is near."""
    by_folded = {choice.casefold(): choice for choice in sorted(choices)}
    near = get_close_matches(word.casefold(), by_folded, n=3)
    return f" Did you mean {' or '.join(by_folded[match] for match in near)}?" if near else ""


def require_choice(key: str, value: object, *choices: str) -> None:
    """Refuse a value that is none of ``choices``, naming them."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{key} must be {' or '.join(choices)}, not {value!r}.")


def counted(count: int, noun: str) -> str:
    """A count with its noun, such as "1 span" or "1,200 spans"."""
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def some(names: Iterable[str], most: int = 8) -> str:
    """The first few names, and how many follow."""
    listed = list(names)
    rest = f" and {len(listed) - most:,} more" if len(listed) > most else ""
    return ", ".join(listed[:most]) + rest


def without_folders(message: str) -> str:
    """``message`` with each path cut down to its file name, since rows get published."""
    return _FOLDERS.sub("", message)


def cause_of(error: BaseException) -> str:
    """An error that was not meant for users, as its type and its text."""
    try:
        text = str(error)
    except Exception:
        text = ""
    return without_folders(tidy_message(f"{type(error).__name__}: {text}".removesuffix(": ")))


def tidy_message(text: str) -> str:
    """Whatever a user's code gave as a message, as text that fits a row and a terminal."""
    if len(text) > _LONGEST_MESSAGE:
        text = f"{text[:_LONGEST_MESSAGE]}… ({len(text):,} characters in all)"
    return readable(_CONTROLS.sub(" ", text.replace("\r\n", "\n")))


def readable(text: str) -> str:
    """``text``, with an escape for each byte of a file's name that is not UTF-8."""
    try:
        return text.encode(errors="surrogateescape").decode(errors="backslashreplace")
    except UnicodeEncodeError:
        return text.encode(errors="backslashreplace").decode()


@contextmanager
def plain_interrupts() -> Iterator[None]:
    """Let Ctrl-C leave the block as KeyboardInterrupt, even if it came during a numba kernel.

    Python notices it while numba converts the kernel's result, and wraps it in SystemErrors.
    """
    try:
        yield
    except SystemError as error:
        cause: BaseException | None = error
        while isinstance(cause, SystemError):
            cause = cause.__cause__
        if isinstance(cause, KeyboardInterrupt):
            raise cause from None
        raise
