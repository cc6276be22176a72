"""The two checks that `check` runs as they stand, and `filter` runs compiled.

So they call nothing else, allocate nothing, and work on flat arrays that the caller provides.
A *row* is a set of vertices as the bits of an integer, and `bit[v]` is the row of v alone.
"""

from __future__ import annotations

from typing import Any, TypeAlias

Array: TypeAlias = Any
Row: TypeAlias = Any
INVALID = -1


def walk_fault(
    after: Array, n: int, gone: int, walk: Array, closed: bool, shift: int, seen: Array
) -> int:
    """0 if the walk visits each vertex below n but `gone` once, along arcs; `gone` may be -1.

    Else INVALID, or k if the k-th step is no arc. `after[u]` holds `shift` plus each successor.
    """
    length = n - (gone >= 0)
    for v in range(n):
        seen[v] = v == gone
    for k in range(length):
        if not 0 <= walk[k] < n or seen[walk[k]]:
            return INVALID
        seen[walk[k]] = True
    for k in range(1, length + closed):
        if shift + walk[k if k < length else 0] not in after[walk[k - 1]]:
            return k
    return 0


def replay(
    rows: Array,
    n: int,
    links: int,
    present: Row,
    tree: Array,
    size: int,
    bit: Array,
    live: Array,
    far: Array,
) -> int:
    """The number of Hamilton cycles on the `present` vertices, or INVALID if the tree is wrong.

    `tree` has the ends of `size` edges. If `links` is not 0, each v starts with a chosen edge to
    v + links. `live` and `far` have n + 2 levels of n + 2 entries. From `at`, a level of `live` has
    each vertex's undecided edges, the vertices that lack an edge, and those to look at again.
    `far` has the other end of each path of chosen edges, or the vertex itself.
    """
    for v in range(n):
        live[v], far[v] = rows[v] & present, (v + links) % n
    live[n] = pending = present
    at = used = cycles = 0
    while True:
        pending &= live[at + n]
        if pending:
            u = pending.bit_length() - 1
            pending ^= bit[u]
            spare = live[at + u].bit_count() - (2 if far[at + u] == u else 1)
            if spare == 0:  # It needs all the edges that it has.
                pending |= _choose(live, far, at, n, bit, u, live[at + u].bit_length() - 1)
            if spare >= 0:
                continue
        elif live[at + n]:
            if used == size:
                return INVALID
            u, v, used = tree[2 * used] + 0, tree[2 * used + 1] + 0, used + 1
            if not (0 <= u < n and 0 <= v < n and live[at + n] & bit[u] and live[at + u] & bit[v]):
                return INVALID
            # The next level chooses the edge. This one waits, to go on without it.
            for k in range(at, at + n + 1):
                live[k + n + 2], far[k + n + 2] = live[k], far[k]
            live[at + u] ^= bit[v]
            live[at + v] ^= bit[u]
            live[at + n + 1] = bit[u] | bit[v]
            at += n + 2
            pending = _choose(live, far, at, n, bit, u, v)
            continue
        else:
            cycles += 1
        if at == 0:
            return cycles if used == size else INVALID
        at -= n + 2
        pending = live[at + n + 1]


def _choose(live: Array, far: Array, at: int, n: int, bit: Array, u: int, v: int) -> Row:
    """Put an undecided edge on the cycle. Return the vertices that lose an edge by that."""
    a, b = far[at + u] + 0, far[at + v] + 0
    live[at + u] ^= bit[v]
    live[at + v] ^= bit[u]
    touched = bit[a] | bit[b]
    for w, end in ((u, a), (v, b)):
        if w != end:  # It now has two chosen edges, and loses the rest.
            others = live[at + w]
            touched |= others
            live[at + n] ^= bit[w]
            while others:
                other = others.bit_length() - 1
                others ^= bit[other]
                live[at + other] &= ~bit[w]
    far[at + a], far[at + b] = b, a
    if live[at + n].bit_count() > 2:  # An edge between the ends would close a short cycle.
        live[at + a] &= ~bit[b]
        live[at + b] &= ~bit[a]
    return touched
