"""How kernels are compiled: cached on disk, and free of the GIL so that threads run in parallel."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.caching import CompileResultCacheImpl, FunctionCache, UserProvidedCacheLocator
from numba.core.compiler import Compiler
from numba.cpython.unsafe import numbers
from numpy.typing import NDArray

from teamgroup_ref.engine.compilation.cache import Part, cache_folder

Ints = NDArray[np.int64]
Singles = NDArray[np.float32]
Floats = NDArray[np.float64]
_F = TypeVar("_F", bound=Callable[..., Any])

NEVER = 1 << 60
"""The weight of someone who cannot be used. Seven of them still sum without overflow."""

WORK_PER_STEP = 1.2e-8
"""On one core. A unit of work is about a second on two."""

whole = cast(Callable[[float], int], np.int64)
"""Given a plain literal, numba would compile the function that it is passed to once more."""

BITS, trailing_zeros = 64, cast(Callable[[int], int], numbers.trailing_zeros)
"""For sets that are kept as words of bits."""


# Counting references to arrays that threads share would cost more than the searches themselves.
# So no kernel allocates: each is given its scratch space.
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}


def kernel(part: Part) -> Callable[[_F], _F]:
    class Locator(UserProvidedCacheLocator):  # type: ignore[misc]
        """numba's own goes by the source's path and date. The folder's name says all we need."""

        def get_cache_path(self) -> str:
            return str(cache_folder() / part)

        def get_source_stamp(self) -> str:
            return cache_folder().name

        @classmethod
        def from_function(cls, function: _F, file: str) -> "Locator":
            return cls(function, file)

    class Storage(CompileResultCacheImpl):  # type: ignore[misc]
        _locator_classes = (Locator,)

    class Cache(FunctionCache):  # type: ignore[misc]
        _impl_class = Storage

    def compiled(function: _F) -> _F:
        dispatcher = numba.njit(**_OPTIONS)(function)
        dispatcher._cache = Cache(function)
        return cast(_F, dispatcher)

    return compiled


class _OptimisedByItsKernel(Compiler):  # type: ignore[misc]
    """numba would optimise a helper, and again inside each caller: a quarter of all compiling.

    It has no switch for that. If it renames the method, compiling only takes longer.
    """

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.state.library = self.state.targetctx.codegen().create_library("helper")
        self.state.library._optimize_final_module = lambda: None


def helper(function: _F) -> _F:
    """Called only by kernels, and cached inside them."""
    compiled = numba.njit(no_cpython_wrapper=True, pipeline_class=_OptimisedByItsKernel, **_OPTIONS)
    return cast(_F, compiled(function))


def inlined(function: _F) -> _F:
    """Only such a helper may return a slice."""
    return cast(_F, numba.njit(inline="always")(function))


@helper
def random_share(state: Ints) -> float:
    """Above 0 and below 1."""
    state[0] = state[0] * 6364136223846793005 + 1442695040888963407
    return float((state[0] >> 11 & (1 << 53) - 1) + 0.5) / (1 << 53)


@helper
def lowest(values: Singles) -> float:
    """Of numbers from 0 up, which are in the order of their bits; those compare in vectors."""
    bits, least = values.view(np.int32), np.int32(2**31 - 1)
    for at in range(len(bits)):
        least = min(least, bits[at])
    return float(np.int32(least).view(np.float32))
