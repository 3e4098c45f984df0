"""``python -m teamgroup_verify`` is the ``teamgroup`` command."""

from teamgroup_verify.cli import main

if __name__ == "__main__":
    main()
