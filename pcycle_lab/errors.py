"""The errors that users are meant to read."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Bad input. The message names the cause and the remedy, and is shown without a traceback."""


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


def some(names: Iterable[str], most: int = 8) -> str:
    """The first few names, and how many follow."""
    listed = list(names)
    rest = f" and {len(listed) - most:,} more" if len(listed) > most else ""
    return ", ".join(listed[:most]) + rest
