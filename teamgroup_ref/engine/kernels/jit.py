"""How kernels are compiled: cached on disk, and free of the GIL so that threads run in parallel."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from teamgroup_ref.engine.kernels.cache import cache_folder

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
_F = TypeVar("_F", bound=Callable[..., Any])

NEVER = 1 << 60
"""The weight of someone who cannot be used. Seven of them still sum without overflow."""

whole = cast(Callable[[float], int], np.int64)
"""Given a plain literal, numba would compile the function that it is passed to once more."""


def _compiled(function: _F, **options: bool) -> _F:
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(cache_folder())
    try:
        return cast(
            _F, numba.njit(cache=True, nogil=True, error_model="numpy", **options)(function)
        )
    finally:
        numba.config.CACHE_DIR = usual


def kernel(function: _F) -> _F:
    return _compiled(function, no_cfunc_wrapper=True)


def helper(function: _F) -> _F:
    """Called only by kernels, so no time goes on compiling a wrapper for Python."""
    return _compiled(function, no_cpython_wrapper=True, no_cfunc_wrapper=True)
