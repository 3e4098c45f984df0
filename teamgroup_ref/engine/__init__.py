"""The tuned code: ``price-and-dive``, and the fast twins that it lends to other algorithms."""
