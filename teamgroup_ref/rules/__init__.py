"""The parts of the compatibility rule that do not use the network: ``max_size`` and ``apart``."""
