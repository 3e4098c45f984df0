"""*Planted* instances, which can have any size because their optimum is known by construction.

``solved`` pairs an instance with an optimal grouping, and ``steps`` changes such a pair in ways
that keep the optimum known. ``shapes``, ``values``, ``composites``, ``mixtures`` and ``mined``
build the instances, and ``families`` lists the sizes at which ``verify`` tests each of them.

A family's function takes a size ``n``, a kind of compatibility and a random generator. The name of
the function is part of each instance's name and of its seed, so it must never change.
"""
