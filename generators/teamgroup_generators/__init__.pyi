from .registry import families, generate
from .sampling import sample
from .strategies import instances
from .variants import Variants

__all__ = [
    "Variants",
    "families",
    "generate",
    "instances",
    "sample",
]
