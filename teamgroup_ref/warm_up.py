"""``python -m teamgroup_ref.warm_up`` compiles every kernel ahead of its first use."""

import sys

from teamgroup_ref.engine.compiling import main

if __name__ == "__main__":
    main(sys.argv[1:])
