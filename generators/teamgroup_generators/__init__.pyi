from .registry import families, generate
from .sampling import sample
from .standard.recipes import standard_instances
from .strategies import instances
from .variants import Variants

__all__ = [
    "Variants",
    "families",
    "generate",
    "instances",
    "sample",
    "standard_instances",
]
