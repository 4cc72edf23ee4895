"""Compiling inner loops with numba."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numba
import numpy as np
from numpy.typing import NDArray

Ints = NDArray[Any]  # Whole numbers of any width.
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

_SCALARS = {"int": "i8", "float": "f8", "bool": "b1"}


def kernel(
    arguments: str, *, allocates: bool = True
) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Compile a function as its module is imported, so that no timed stage pays for it.

    ``arguments`` lists the types: ``int``, ``float``, ``bool``, or a contiguous array such as
    ``i4[]`` or ``f8[,]``. numba's cache watches one file, so kernels that call each other must
    share a module.

    A kernel that makes and returns no array may say ``allocates=False``. numba then counts no
    references in it, which is most of the time of a small kernel that another calls.
    """
    types = [
        _SCALARS.get(name, name).replace("[]", "[::1]").replace("[,]", "[:,::1]")
        for name in arguments.split()
    ]
    signature = f"({','.join(types)},)"
    options = {"nogil": True} if allocates else {"nogil": True, "_nrt": False}

    return lambda function: _compiled(function, signature, options)


def _compiled(function: Callable[..., Any], signature: str, options: Any) -> Callable[..., Any]:
    """The function from numba's cache, or compiled anew if the cache is damaged or unusable.

    A file that a power cut left short fails with almost any exception. A fault of the function
    itself is raised by the last attempt.
    """
    with_cache = numba.njit(signature, cache=True, **options)
    with suppress(Exception):
        return with_cache(function)
    with suppress(Exception):
        numba.njit(cache=True)(function).recompile()  # With no signature, this empties its cache.
        return with_cache(function)
    return numba.njit(signature, **options)(function)
