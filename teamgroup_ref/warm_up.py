"""``python -m teamgroup_ref.warm_up`` compiles every kernel ahead of its first use."""

import sys
from typing import get_args

from teamgroup_ref.budget import Budget
from teamgroup_ref.engine.compilation import cache
from teamgroup_ref.engine.compilation.compiling import ensure_compiled
from teamgroup_ref.engine.relaxation.oracle import needs_kernels
from teamgroup_ref.model import Instance, Kind
from teamgroup_ref.problem import Problem


def compile_for(instance: Instance, *, engine: bool) -> list[str]:
    """Compile the kernels that the LP of this instance needs, and with ``engine`` those of
    ``price-and-dive`` too. Call it before starting workers, or each compiles its own copy.

    Returns the names of those parts of the cache; a small instance needs none.
    """
    if not needs_kernels(Problem(instance)):
        return []
    parts = cache.pricing_parts(instance.compatibility.kind) + ["packing", "covers"] * engine
    ensure_compiled(parts, Budget())
    return parts


def compile_everything() -> bool:
    """Compile the kernels for every rule, and return whether all of them are now in the cache."""
    parts = [part for kind in get_args(Kind) for part in cache.pricing_parts(kind)]
    parts = list(dict.fromkeys([*parts, *cache.PACKING_PARTS, "covers"]))
    return ensure_compiled(parts, Budget()) and all(map(cache.is_compiled, parts))


if __name__ == "__main__":
    try:
        if not compile_everything():
            sys.exit(f"error: {cache.cache_folder()}: some kernels could not be compiled or stored")
    except KeyboardInterrupt:
        sys.exit(130)
