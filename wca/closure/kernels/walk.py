"""Many witnesses from one: a random walk over Hamilton paths, by turning their tails round.

A path whose ends are adjacent is a cycle. Like any witness it counts only if the cover holds it.
"""

from __future__ import annotations

from wca.jit.arrays import ByteTable, Longs, LongTable, Matrices
from wca.jit.kernel import long_kernel, routine
from wca.jit.meter import Meter, spend
from wca.jit.paths import reverse
from wca.jit.rng import draw

_STEPS_AN_END = 8  # On average, before the walk turns to the other end of the path.


@routine
def _missing(bits: Matrices, columns: Longs, n: int) -> int:
    """How many of a permutation's pairs are not among these."""
    count = 0
    for u in range(n):
        block = bits[u * n + columns[u]]
        for v in range(u, n):
            count += 1 - (block[v, columns[v] >> 5] >> (columns[v] & 31) & 1)
    return count


@routine
def _mark(bits: Matrices, safe: Matrices, group: ByteTable, columns: Longs, image: Longs) -> int:
    """Mark a permutation and its images safe, if the cover holds it. Count its new pairs."""
    n = len(columns) - 1
    gain = _missing(safe, columns, n)
    if not gain or _missing(bits, columns, n):
        return 0
    for u in range(n):
        if not bits[n * n, u, columns[u] >> 5] >> (columns[u] & 31) & 1:
            return 0
    for element in group:
        for u in range(n):
            image[element[u]] = n - 1 - columns[u] if element[n] else columns[u]
        for u in range(n):
            block = safe[u * n + image[u]]
            for v in range(n):
                block[v, image[v] >> 5] |= 1 << (image[v] & 31)
    return gain


@long_kernel
def walk(
    meter: Meter,
    bits: Matrices,
    safe: Matrices,
    group: ByteTable,
    starts: Longs,
    heads: Longs,
    own: LongTable,
    steps: int,
    rng: int,
) -> int:
    """Go on from the path `own[0]`, whose inverse is `own[1]`. Count the pairs made safe.

    The vertices are the n rows, then the anchor; `starts` and `heads` list their neighbours.
    """
    path, place, columns, image = own[0], own[1], own[2], own[3]
    n, gain = len(path) - 1, 0
    for _ in range(steps):
        spend(meter, n)
        turn, rng = draw(rng, _STEPS_AN_END)
        if turn == 0:
            reverse(path, place, 0, n)
        first, degree = starts[path[n]], starts[path[n] + 1] - starts[path[n]]
        chosen, rng = draw(rng, degree)
        at = place[heads[first + chosen]]
        if at:
            reverse(path, place, at + 1, n)
            continue
        for u in range(n):
            columns[u] = (place[u] - place[n] + n) % (n + 1)
        spend(meter, n * n)
        gain += _mark(bits, safe, group, columns, image)
        # A cycle can be opened anywhere.
        at, rng = draw(rng, n)
        reverse(path, place, 0, at)
        reverse(path, place, at + 1, n)
    return gain
