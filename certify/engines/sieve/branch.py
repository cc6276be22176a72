"""Backtracking over edges on bit rows, for small graphs.

A state is each vertex's free edges, then the row of the vertices that still lack an edge. Beside
it lies each vertex's mate: the far end of its path of taken edges, or itself.
"""

from __future__ import annotations

from typing import NamedTuple

from wca.closure.kernels.matrix import span
from wca.jit.bits import Pointer, Row, at, bit, has, lowest, rest, size, vectors
from wca.jit.kernel import routine

NO, YES, OPEN = 0, 1, 2
MAX_LEVELS = 130
# Rows and bytes in one level. After the mates: the count of taken edges, and the edge on trial.
LEVEL_ROWS, LEVEL_BYTES = 136, 192
_RESTARTS = 6
_TAKEN, _TAIL, _HEAD = 128, 129, 130


class Stack(NamedTuple):
    rows: Pointer
    mates: Pointer
    taken: Pointer  # The ends of the edges that were taken, two bytes each.
    tree: Pointer  # The same for the edges that were branched on.


@routine
def _take(free: Pointer, mate: Pointer, taken: Pointer, n: int, u: int, v: int) -> Row:
    """Take a free edge. Return the vertices that lost an edge by that."""
    count = mate[_TAKEN] + 0
    taken[2 * count], taken[2 * count + 1], mate[_TAKEN] = u, v, count + 1
    a, b = mate[u] + 0, mate[v] + 0
    free[u] ^= bit(free, v)
    free[v] ^= bit(free, u)
    touched = bit(free, a) | bit(free, b)
    for inner, far in ((u, a), (v, b)):
        if inner != far:
            row = free[inner]
            touched |= row
            free[n] ^= bit(free, inner)
            while row:
                free[lowest(row)] &= ~bit(free, inner)
                row = rest(row)
    mate[a], mate[b] = b, a
    if size(free[n]) > 2:  # Only the last edge may close a cycle.
        free[a] &= ~bit(free, b)
        free[b] &= ~bit(free, a)
    return touched


@routine
def _propagate(free: Pointer, mate: Pointer, taken: Pointer, n: int, pending: Row) -> bool:
    """Take the edges of each vertex that has none to spare. False if one has too few."""
    while pending & free[n]:
        u = lowest(pending & free[n])
        pending ^= bit(free, u)
        spare = size(free[u]) - 1 - (mate[u] == u)
        if spare < 0:
            return False
        if spare == 0:
            pending |= _take(free, mate, taken, n, u, lowest(free[u]))
    return True


@routine
def _choose(free: Pointer, mate: Pointer, near: int, n: int) -> tuple[int, int]:
    """An edge from the end of the path that is growing, to the vertex with the fewest edges."""
    u = near
    while not free[n] & bit(free, u):
        u = mate[u] + 0
    best, fewest, row = 0, 1 << 20, free[u]
    while row:
        v = lowest(row)
        row = rest(row)
        if size(free[v]) < fewest:
            best, fewest = v, size(free[v])
    return u, best


@routine
def _search(
    graph: Pointer,
    n: int,
    links: int,
    present: Row,
    root: int,
    stack: Stack,
    steps: int,
    enough: int,
) -> tuple[int, int, int]:
    """Grow a path from the root, for at most so many steps."""
    free, mate, level, branches, cycles = stack.rows, stack.mates, 0, 0, 0
    for v in range(n):
        free[v], mate[v] = graph[v] & present, v + links if v < links else v - links
    free[n], mate[_TAKEN], mate[_TAIL] = present, 0, root if has(present, root) else lowest(present)
    pending = free[n]
    for _ in range(steps):
        is_alive = _propagate(free, mate, stack.taken, n, pending)
        if not (is_alive and free[n]):  # A leaf.
            cycles += is_alive
            if cycles == enough:
                return YES, branches, cycles
            if level == 0:
                return NO, branches, cycles
            level -= 1
            free, mate = at(free, -LEVEL_ROWS), at(mate, -LEVEL_BYTES)
            u, v = mate[_TAIL] + 0, mate[_HEAD] + 0
            free[u] ^= bit(free, v)
            free[v] ^= bit(free, u)
            pending = bit(free, u) | bit(free, v)
        else:
            u, v = _choose(free, mate, mate[_TAIL] + 0, n)
            mate[_TAIL], mate[_HEAD] = u, v
            stack.tree[2 * branches], stack.tree[2 * branches + 1], branches = u, v, branches + 1
            for k in range(span(free, n + 1)):
                vectors(at(free, LEVEL_ROWS))[k] = vectors(free)[k]
            for k in range(LEVEL_BYTES // 64):
                vectors(at(mate, LEVEL_BYTES))[k] = vectors(mate)[k]
            level += 1
            free, mate = at(free, LEVEL_ROWS), at(mate, LEVEL_BYTES)
            pending = _take(free, mate, stack.taken, n, u, v)
    return OPEN, branches, cycles


@routine
def search(
    graph: Pointer,
    n: int,
    links: int,
    present: Row,
    root: int,
    stack: Stack,
    steps: int,
    enough: int,
) -> tuple[int, int, int]:
    """Return a verdict, the size of `stack.tree`, and the number of cycles that were met.

    It is YES at `enough` cycles, with the last one's edges in `stack.taken`; NO if the tree ends
    before; or OPEN. In a digraph, rows v and links + v are mates.
    """
    # A search that starts badly stays long, so short ones from other vertices come first.
    for turn in range(_RESTARTS if n > 40 else 0):
        few, other = min(n << 1 + turn // 2, steps), (root + turn * 37) % n
        found = _search(graph, n, links, present, other, stack, few, enough)
        if found[0] != OPEN:
            return found
    return _search(graph, n, links, present, root, stack, steps, enough)


@routine
def trace(taken: Pointer, length: int, links: int, around: Pointer, walk: Pointer) -> None:
    """The walk along `length` taken edges. `around` is scratch: each vertex's neighbours, XORed."""
    for k in range(2 * length):
        around[taken[k]] = 0
    for k in range(2 * length):
        around[taken[k]] ^= taken[k ^ 1]
    u, v = min(taken[0], taken[1]) + 0, max(taken[0], taken[1]) - links
    for k in range(length):
        walk[k] = u
        u, v = v, around[v] - links if links else around[v] ^ u
