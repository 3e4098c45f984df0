from .registry import families, generate, parameters
from .sampling import sample
from .standard.recipes import standard_instances
from .strategies import instances
from .variants import Variants

__all__ = [
    "Variants",
    "families",
    "generate",
    "instances",
    "parameters",
    "sample",
    "standard_instances",
]
