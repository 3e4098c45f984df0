"""The standard instance sets of ``teamgroup bench``.

Published results depend on these instances, so a released recipe and the numbers in its generator
must never change. Add a new recipe instead.
"""
