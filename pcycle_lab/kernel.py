"""Compiling inner loops with numba."""

from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from numpy.typing import NDArray

Ints = NDArray[Any]  # Whole numbers of any width.
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

_SCALARS = {"int": "i8", "float": "f8", "bool": "b1"}


def kernel(arguments: str) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Compile a function as its module is imported, so that no timed stage pays for it.

    ``arguments`` lists the types: ``int``, ``float``, ``bool``, or a contiguous array such as
    ``i4[]`` or ``f8[,]``. numba's cache watches one file, so kernels that call each other must
    share a module.
    """
    types = [
        _SCALARS.get(name, name).replace("[]", "[::1]").replace("[,]", "[:,::1]")
        for name in arguments.split()
    ]
    signature = f"({','.join(types)},)"

    def compile_now(function: Callable[..., Any]) -> Callable[..., Any]:
        try:
            return numba.njit(signature, cache=True, nogil=True)(function)
        except (OSError, RuntimeError):  # No folder can hold the cache.
            return numba.njit(signature, nogil=True)(function)

    return compile_now
