"""``python -m teamgroup_ref.warm_up`` compiles every kernel ahead of its first use."""

import sys
from typing import get_args

from teamgroup_ref.engine.compilation.cache import Part, cache_folder, is_compiled
from teamgroup_ref.engine.compilation.compiling import compile_everything
from teamgroup_ref.model import Kind

if __name__ == "__main__":
    compile_everything()
    if not all(is_compiled(kind, *get_args(Part)) for kind in get_args(Kind)):
        sys.exit(f"error: {cache_folder()}: some kernels could not be compiled")
