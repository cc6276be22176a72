"""The checks that `filter` compiles: of a cycle, and of a search tree on a small graph.

These functions are *flat*, as joins.py explains. A *row* is a set of vertices as the bits of an
integer, and `bit[v]` is v alone. `replay` has the rules of branches.py, but on rows, which is
several times faster on a graph whose vertices fit in one.
"""

from __future__ import annotations

from typing import Any, NamedTuple, TypeAlias

Array: TypeAlias = Any
Row: TypeAlias = Any
INVALID = -1


def is_cycle(
    after: Array, n: int, present: Row, walk: Array, length: int, shift: int, bit: Array
) -> bool:
    """Whether a closed walk, on vertices below n, visits each `present` vertex once, along arcs.

    `after[u]` holds `shift` plus each successor of u. `present` holds each v, and `shift` plus v.
    """
    unvisited, u = present, _wide(walk[length - 1])
    for k in range(length):
        v = _wide(walk[k])
        if not (0 <= u < n and 0 <= v < n and shift + v in after[u]):
            return False
        if not unvisited & bit[v]:
            return False
        unvisited &= ~(bit[v] | bit[shift + v])
        u = v
    return not unvisited


class Levels(NamedTuple):
    """The state of a search, with a *level* for each branch on the way down from the root.

    Some edges are *chosen*. They form paths, and the others are undecided or deleted. There are at
    most n + 1 levels. In the first two arrays, the entry of vertex v is at n * level + v.
    """

    undecided: Array  # The row of its neighbours along undecided edges.
    far_end: Array  # The other end of its path; itself if it has no chosen edge.
    lacking: Array  # For each level: the row of the vertices with fewer than two chosen edges.
    to_revisit: Array  # For each level: the ends of the edge that the next level chose.


def replay(
    rows: Array,
    n: int,
    links: int,
    present: Row,
    tree: Array,
    size: int,
    enough: int,
    bit: Array,
    levels: Levels,
) -> int:
    """Count the Hamilton cycles on the `present` vertices, or return INVALID if the tree is wrong.

    The count stops at `enough` cycles, and so does the tree. No two leaves have the same cycle.

    `tree` has the ends of `size` edges, in preorder. At each, the search first chooses the edge and
    then deletes it. Between branches it chooses the edges of each vertex that has none to spare.
    If `links` is not 0, each v starts with a chosen edge to v + links, which makes a digraph.
    """
    undecided, far_end, lacking, to_revisit = levels
    for v in range(n):
        undecided[v], far_end[v] = rows[v] & present, (v + links) % n
    lacking[0] = pending = present  # The vertices that may have no edge to spare.
    level = used = cycles = 0
    while True:
        at = n * level
        pending &= lacking[level]
        if pending:
            u = pending.bit_length() - 1
            pending ^= bit[u]
            needed = 2 if far_end[at + u] == u else 1
            spare = undecided[at + u].bit_count() - needed
            if spare == 0:
                pending |= _choose(levels, level, n, bit, u, undecided[at + u].bit_length() - 1)
            if spare >= 0:
                continue
        elif lacking[level]:
            if used == size:
                return INVALID
            u, v, used = _wide(tree[2 * used]), _wide(tree[2 * used + 1]), used + 1
            if not (0 <= u < n and 0 <= v < n):
                return INVALID
            if not (lacking[level] & bit[u] and undecided[at + u] & bit[v]):
                return INVALID
            _branch(levels, level, n, bit, u, v)
            level += 1
            pending = _choose(levels, level, n, bit, u, v)
            continue
        else:
            cycles += 1
        # This is a leaf: a cycle, or a vertex with too few edges.
        if level == 0 or cycles == enough:
            return cycles if used == size else INVALID
        level -= 1
        pending = to_revisit[level]


def _branch(levels: Levels, level: int, n: int, bit: Array, u: int, v: int) -> None:
    """Copy a level to the next. Then delete the edge here, for when the search comes back."""
    undecided, far_end, lacking, to_revisit = levels
    at = n * level
    for k in range(at, at + n):
        undecided[k + n], far_end[k + n] = undecided[k], far_end[k]
    lacking[level + 1] = lacking[level]
    undecided[at + u] ^= bit[v]
    undecided[at + v] ^= bit[u]
    to_revisit[level] = bit[u] | bit[v]


def _choose(levels: Levels, level: int, n: int, bit: Array, u: int, v: int) -> Row:
    """Put an undecided edge on the cycle. Return the vertices that lose an edge by that."""
    undecided, far_end, lacking, _ = levels
    at = n * level
    a, b = _wide(far_end[at + u]), _wide(far_end[at + v])  # The ends of the joined path.
    undecided[at + u] ^= bit[v]
    undecided[at + v] ^= bit[u]
    touched = bit[a] | bit[b]
    for w, end in ((u, a), (v, b)):
        if w != end:  # It now has two chosen edges, and loses the rest.
            others = undecided[at + w]
            touched |= others
            lacking[level] ^= bit[w]
            while others:
                other = others.bit_length() - 1
                others ^= bit[other]
                undecided[at + other] &= ~bit[w]
    far_end[at + a], far_end[at + b] = b, a
    if lacking[level].bit_count() > 2:  # An edge between the ends would close a short cycle.
        undecided[at + a] &= ~bit[b]
        undecided[at + b] &= ~bit[a]
    return touched


def _wide(vertex: int) -> int:
    """The same number. Compiled, a vertex is stored as a byte, and this makes it a whole word."""
    return vertex + 0
