"""The decorators that compile the kernels, and the types and small functions that all of them use.

Kernels release the GIL, so that threads run them in parallel.
"""

from collections.abc import Callable
from functools import cache
from threading import Lock
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.compiler import Compiler
from numba.cpython.unsafe import numbers
from numpy.typing import NDArray

from teamgroup_ref.engine.compilation.cache import cache_folder, is_compiled

Ints = NDArray[np.int64]
Floats32 = NDArray[np.float32]
Floats = NDArray[np.float64]
_F = TypeVar("_F", bound=Callable[..., Any])

NEVER = 1 << 60
"""The weight of someone who cannot be used. Seven of them still sum without overflow."""

WORK_PER_STEP = 1.2e-8
"""The work of one step on one core. A unit of work takes about a second on two cores."""

int64 = cast(Callable[[float], int], np.int64)
"""Makes a literal an ordinary integer. numba would compile a function anew for each literal."""

BITS, trailing_zeros = 64, cast(Callable[[int], int], numbers.trailing_zeros)
"""For sets that are kept as words of bits."""


# Counting references to arrays that threads share would cost more than the searches themselves.
# So reference counting is off, no kernel allocates, and each is given its scratch space.
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}
_CHANGING_SETTING = Lock()


@cache
def _compiled(function: Callable[..., Any], part: str) -> Callable[..., Any]:
    """Return the function as numba compiles it, cached in the folder of the given part.

    If that folder is missing or damaged, the function is compiled in memory instead.
    """
    # numba reads its setting only while it wraps a function, so the user's own is put back at once.
    with _CHANGING_SETTING:
        own, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(cache_folder() / part)
        try:
            return cast(
                Callable[..., Any], numba.njit(cache=is_compiled(part), **_OPTIONS)(function)
            )
        finally:
            numba.config.CACHE_DIR = own


def kernel(part: str) -> Callable[[_F], _F]:
    """Mark a function that Python calls. It is loaded from the part's folder at its first call."""

    def wrapped(function: _F) -> _F:
        return cast(_F, lambda *arguments: _compiled(function, part)(*arguments))

    return wrapped


class _OptimisedByItsKernel(Compiler):  # type: ignore[misc]
    """Skips the optimising of a helper on its own, since each kernel optimises it again.

    That saves a quarter of all compiling, and numba has no switch for it. If numba renames the
    method, compiling only takes longer.
    """

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.state.library = self.state.targetctx.codegen().create_library("helper")
        self.state.library._optimize_final_module = lambda: None


def helper(function: _F) -> _F:
    """Mark a function that only kernels call. It is compiled into them, and cached with them."""
    compiled = numba.njit(no_cpython_wrapper=True, pipeline_class=_OptimisedByItsKernel, **_OPTIONS)
    return cast(_F, compiled(function))


@helper
def random_uniform(state: Ints) -> float:
    """Return a random number above 0 and below 1, and advance the generator's ``state``."""
    state[0] = state[0] * 6364136223846793005 + 1442695040888963407
    return float((state[0] >> 11 & (1 << 53) - 1) + 0.5) / (1 << 53)


@helper
def lowest(values: Floats32) -> float:
    """Return the least of some numbers, none of which may be negative.

    Such numbers are in the same order as their bits, and integers compare in vector instructions.
    """
    bits, least = values.view(np.int32), np.int32(2**31 - 1)
    for at in range(len(bits)):
        least = min(least, bits[at])
    return float(np.int32(least).view(np.float32))
