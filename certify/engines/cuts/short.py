"""List short cycles."""

from __future__ import annotations

from wca.jit.arrays import Ints, IntTable
from wca.jit.kernel import kernel, routine

# The steps that each length may take from one vertex, and from all.
_STEPS_A_ROOT, _STEPS = 20_000, 10_000_000


@routine
def _from_root(
    starts: Ints,
    heads: Ints,
    directed: bool,
    found: IntTable,
    spare: IntTable,
    root: int,
    length: int,
    count: int,
) -> tuple[int, int]:
    path, arc, on_path = spare[0], spare[1], spare[2]
    depth, steps = 0, 0
    path[0], arc[0] = root, starts[root]
    while depth >= 0:
        u = path[depth]
        if arc[depth] == starts[u + 1] or steps > _STEPS_A_ROOT:
            on_path[u] = 0
            depth -= 1
            continue
        v = heads[arc[depth]]
        arc[depth] += 1
        steps += 1
        if depth + 1 < length:
            if v > root and not on_path[v]:
                depth += 1
                path[depth], arc[depth], on_path[v] = v, starts[v], 1
        elif v == root and (directed or path[1] < u) and count < len(found):
            found[count, 0] = length
            for k in range(length):
                found[count, k + 1] = path[k]
            count += 1
    return count, steps


@kernel
def short_cycles(
    starts: Ints, heads: Ints, directed: bool, found: IntTable, spare: IntTable
) -> int:
    """Fill rows of `found` with a length and a cycle, the shortest first, and count them."""
    count = steps = 0
    for length in range(2, found.shape[1]):
        for root in range(len(starts) - 1):
            count, more = _from_root(starts, heads, directed, found, spare, root, length, count)
            steps += more
            if count == len(found) or steps > _STEPS:
                return count
    return count
