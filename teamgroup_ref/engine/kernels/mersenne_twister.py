"""Python's own random numbers: MT19937 (Matsumoto and Nishimura 1998).

The state is that of ``Random.getstate``: 624 words, and the place of the next.
"""

from teamgroup_ref.engine.kernels.jit import Ints, helper

_WORDS, _OFFSET = 624, 397


@helper
def _next_word(state: Ints) -> int:
    if state[_WORDS] == _WORDS:
        state[_WORDS] = 0
        for at in range(_WORDS):
            mixed = state[at] & 0x80000000 | state[(at + 1) % _WORDS] & 0x7FFFFFFF
            state[at] = state[(at + _OFFSET) % _WORDS] ^ mixed >> 1 ^ (mixed & 1) * 0x9908B0DF
    word = state[state[_WORDS]]
    state[_WORDS] += 1
    word ^= word >> 11
    word ^= word << 7 & 0x9D2C5680
    word ^= word << 15 & 0xEFC60000
    return int(word ^ word >> 18)


@helper
def below(state: Ints, limit: int) -> int:
    """What ``Random.randrange(limit)`` would give, for a limit under 2³²."""
    bits, drawn = 0, limit
    while limit >> bits:
        bits += 1
    while drawn >= limit:
        drawn = _next_word(state) >> 32 - bits
    return drawn
