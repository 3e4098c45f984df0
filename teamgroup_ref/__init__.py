"""Profit-driven team grouping: the data model, its file formats, and the algorithms that solve it.

Start with ``Instance`` and ``solve``. The paper's algorithms are in the package ``paper``. The
public names are listed in ``__init__.pyi``, and each is imported when it is first used.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
