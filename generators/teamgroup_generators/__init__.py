"""Instance generators for testing and benchmarking. The same seed always gives the same instance.

``generate`` makes an instance of a named family, ``sample`` makes the small instances that
``verify`` tests, ``instances`` is a Hypothesis strategy, and ``standard_instances`` returns the
benchmark sets. The public names are listed in ``__init__.pyi``, and each is imported when it is
first used.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
