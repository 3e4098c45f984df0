"""A claim of your own. This one is false.

teamgroup falsify examples/own_claim.py:HALF
"""

from fractions import Fraction

from teamgroup_verify import Claim

HALF = Claim(
    id="greedy-plus-earns-half",
    statement="Greedy+ ≥ 1/2",
    algorithm="greedy-plus",
    bound=lambda facts: Fraction(1, 2),
)
