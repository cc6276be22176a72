"""The one random generator for kernels: Knuth's linear congruential generator from MMIX.

Its state is an integer that the caller keeps. The same seed gives the same numbers everywhere.
"""

from __future__ import annotations

from wca.jit.bits import wrapping_add, wrapping_multiply
from wca.jit.kernel import routine

_MULTIPLIER, _INCREMENT = 6364136223846793005, 1442695040888963407
_GOLDEN = 0x1E3779B97F4A7C15
_HIGH_BITS = 31  # The low bits of such a generator are poor, so only these are used.


@routine
def advance(rng: int) -> int:
    """The next state."""
    return wrapping_add(wrapping_multiply(rng, _MULTIPLIER), _INCREMENT)


@routine
def draw(rng: int, bound: int) -> tuple[int, int]:
    """A number from 0 to `bound` - 1, and the next state. The bound must be below 2 ** 31."""
    rng = advance(rng)
    high = (rng >> (64 - _HIGH_BITS)) & ((1 << _HIGH_BITS) - 1)
    return (high * bound) >> _HIGH_BITS, rng


@routine
def scattered(key: int) -> int:
    """A word whose high bits depend on all those of the key: Knuth's multiplicative hashing."""
    return wrapping_multiply(key, _GOLDEN)
