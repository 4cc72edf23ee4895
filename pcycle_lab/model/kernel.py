"""Compiling inner loops with numba."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any, TypeVar, cast, get_type_hints

import numba
import numpy as np
from numpy.typing import NDArray

Ints = NDArray[Any]  # Whole numbers of any width.
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

widened: Any = np.int64
"""For kernels, where ``int()`` leaves a narrow or unsigned number its type."""

_SCALARS = {"int": "i8", "float": "f8", "bool": "b1"}
_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(
    *arguments: str | type, allocates: bool = True
) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Compile a function as its module is imported, so that no timed stage pays for it.

    ``arguments`` lists the types: ``int``, ``float``, ``bool``, or a contiguous array such as
    ``i4[]`` or ``f8[,]``. A ``NamedTuple`` whose fields are ``Annotated`` with those stands for
    itself. numba's cache watches one file, so kernels that call each other must share a module.

    numba cannot always type a name that ``:=`` assigns, so kernels do without it.

    A kernel that makes and returns no array may say ``allocates=False``. numba then counts no
    references in it, which is most of the time of a small kernel that another calls.
    """
    signature = tuple(kind for argument in arguments for kind in _numba_types(argument))
    options = {"nogil": True} if allocates else {"nogil": True, "_nrt": False}

    return lambda function: _compiled(function, signature, options)


def inlined(function: _Function) -> _Function:
    """Mark a step of a kernel. It makes no array, and only that module's kernels may call it."""
    options: Any = {"forceinline": True, "_nrt": False, "no_cpython_wrapper": True}
    with _jit_enabled():
        return cast(_Function, numba.njit(**options)(function))


def _numba_types(argument: str | type) -> list[Any]:
    if isinstance(argument, str):
        return [_numba_type(name) for name in argument.split()]
    hints = get_type_hints(argument, include_extras=True).values()
    fields = [_numba_type(hint.__metadata__[0]) for hint in hints]
    return [numba.types.BaseTuple.from_types(fields, argument)]


def _numba_type(name: str) -> Any:
    element, is_array, commas = name.partition("[")
    scalar = getattr(numba.types, _SCALARS.get(element, element))
    return numba.types.Array(scalar, len(commas), "C") if is_array else scalar


def _compiled(function: Callable[..., Any], signature: Any, options: Any) -> Callable[..., Any]:
    """The function from numba's cache, or compiled anew if the cache is damaged or unusable.

    numba keeps the cache beside the module, or in the user's cache folder if that is read-only.
    A file that a power cut left short fails with almost any exception. A fault of the function
    itself is raised by the last attempt.
    """
    with _jit_enabled():
        with_cache = numba.njit(signature, cache=True, **options)
        with suppress(Exception):
            return with_cache(function)
        with suppress(Exception):
            numba.njit(cache=True)(function).recompile()  # With no signature, it empties its cache.
            return with_cache(function)
        compiled: Callable[..., Any] = numba.njit(signature, **options)(function)
    _say_uncached()
    return compiled


@contextmanager
def _jit_enabled() -> Iterator[None]:
    """Compile our kernels even under ``NUMBA_DISABLE_JIT=1``, which still holds for users' code.

    numba widens small integers to 64 bits. As plain Python they would overflow without a word.
    """
    config: Any = numba.config
    disabled, config.DISABLE_JIT = config.DISABLE_JIT, 0
    try:
        yield
    finally:
        config.DISABLE_JIT = disabled


@cache
def _say_uncached() -> None:
    logging.getLogger(__name__).warning(
        "Compiled code can be saved neither beside pcycle-lab nor in your cache folder, so every "
        "start compiles it again. Set NUMBA_CACHE_DIR to a folder that you can write to."
    )
