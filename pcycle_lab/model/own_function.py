"""Calling a function that the user wrote, so that whatever goes wrong names it."""

import os
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from pcycle_lab.errors import InputError, cause_of
from pcycle_lab.model.options import whole_number


def name_of(function: Callable[..., Any]) -> str:
    """What the user calls a function, a partial or a callable object."""
    inner = getattr(function, "func", function)
    return str(getattr(inner, "__name__", type(inner).__name__))


@contextmanager
def blaming(role: str, function: Callable[..., Any]) -> Iterator[None]:
    """Turn any fault within the block into an InputError that names the user's function."""
    who = f"The {role} function {name_of(function)}"
    try:
        with same_folder():
            yield
    except InputError as error:
        raise InputError(f"{who}: {error}") from error
    except Exception as error:
        raise InputError(f"{who} failed: {cause_of(error)}") from error


@contextmanager
def same_folder() -> Iterator[None]:
    """Undo any ``os.chdir`` within the block, which would move every relative path of ours."""
    try:
        before = Path.cwd()
    except OSError:  # It has been removed, so no relative path is in use.
        before = None
    try:
        yield
    finally:
        if before is not None:
            with suppress(OSError):
                os.chdir(before)


def counts_by_nodes(counts: Any, expected: str) -> dict[tuple[str, ...], int]:
    """A mapping from tuples of nodes to whole numbers, with each node named as text.

    ``expected`` describes the mapping, for the message if ``counts`` is something else.
    """
    if not hasattr(counts, "items"):
        raise InputError(f"Expected {expected}, but got {type(counts).__name__}.")
    named: dict[tuple[str, ...], int] = {}
    for key, count in counts.items():
        nodes = _names(key, expected)
        whole = whole_number(f"The units of {'→'.join(nodes)}", count, least=0)
        named[nodes] = named.get(nodes, 0) + whole
    return named


def _names(key: Hashable, expected: str) -> tuple[str, ...]:
    # Released programs may write the pair of A and B as "AB".
    if not isinstance(key, tuple | str):
        raise InputError(f"Expected {expected}, but one key is {key!r}.")
    return tuple(map(str, key))
