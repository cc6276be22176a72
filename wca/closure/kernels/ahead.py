"""Look ahead: how much of a cover is left once a pair is assumed, and the cells that it forces."""

from __future__ import annotations

from wca.closure.kernels.matrix import overlay
from wca.closure.kernels.probe import narrow
from wca.closure.kernels.propagate import matrix_at, only_the_blocks
from wca.jit.arrays import ByteTable, Longs, LongTable, Matrices, RowsByWidth
from wca.jit.bits import Pointer, bit, like, octets, size
from wca.jit.kernel import long_kernel, routine
from wca.jit.meter import Meter, spend


@long_kernel
def look_ahead(
    meter: Meter,
    bits: RowsByWidth,
    n: int,
    matrices: Matrices,
    pairs: LongTable,
    wanted: LongTable,
    sizes: Longs,
    forces: ByteTable,
) -> None:
    """Assume each pair within the first of two matrices, and overlay the blocks of forced cells.

    A pair is a row (u, i, v, j). `sizes` gets the number of cells that are left, or 0 if the pair
    fails. `forces[k, t]` says whether pair k forces both cells of `wanted[t]`. The second matrix is
    left with the cells of the last pair.
    """
    live = like(bits, matrices)
    left = matrix_at(live, n, 1)
    state = only_the_blocks(meter, bits, n, octets(live))  # `narrow` marks nothing as stale.
    for k in range(len(pairs)):
        spend(meter, n)
        u, i, v, j = pairs[k, 0], pairs[k, 1], pairs[k, 2], pairs[k, 3]
        overlay(left, live, matrix_at(bits, n, u * n + i), n)
        if narrow(state, left, left, matrix_at(bits, n, v * n + j), bit(left, u) | bit(left, v)):
            for row in range(n):
                sizes[k] += size(left[row])
            for t in range(len(wanted)):
                has_first = _is_alone(left, wanted[t, 0], wanted[t, 1])
                forces[k, t] = has_first and _is_alone(left, wanted[t, 2], wanted[t, 3])


@routine
def _is_alone(matrix: Pointer, u: int, i: int) -> bool:
    return not matrix[u] ^ bit(matrix, i)
