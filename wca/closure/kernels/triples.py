"""Carry the exclusions of triples from one table to another. tables.py says what those are."""

from __future__ import annotations

from wca.closure.kernels.propagate import keep_only, live_cells, matrix_at, only_the_blocks
from wca.jit.arrays import Bytes, Matrices, RowsByWidth
from wca.jit.bits import has, like, octets
from wca.jit.kernel import long_kernel
from wca.jit.meter import Meter, spend


@long_kernel
def keep_blocks(meter: Meter, bits: RowsByWidth, n: int, allowed: Matrices, stale: Bytes) -> None:
    """Leave each live cell only the partners in its matrix of `allowed`. `stale` is scratch."""
    state = only_the_blocks(meter, bits, n, octets(stale))
    for u in range(n):
        spend(meter, n)
        for i in range(n):
            if has(live_cells(state)[u], i):
                keep_only(state, u, i, matrix_at(like(bits, allowed), n, u * n + i), 0)
