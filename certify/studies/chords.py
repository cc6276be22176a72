"""The kernel of maximal.py: which chords of a path make a Hamilton cycle?

A set of vertices is the bits of an integer, and `rows[v]` is the set of v's neighbours.
"""

from __future__ import annotations

from wca.jit.arrays import Bytes, Ints, Longs, LongTable
from wca.jit.bits import bit_length
from wca.jit.kernel import kernel, routine


@kernel
def shrink_or_grow(chords: LongTable, chosen: Bytes, rows: Longs, tried: Ints, path: Longs) -> bool:
    """Return whether the chosen chords make a cycle. The other arrays are scratch.

    If they do, drop each one that a cycle can do without. If not, add each one that makes none.
    """
    n = len(rows)
    for v in range(n):  # Its neighbours on the path.
        rows[v] = (2 << v | 1 << v >> 1) & ((1 << n) - 1)
    for k in range(len(chords)):
        if chosen[k]:
            _toggle(rows, chords, k)
    has_cycle = _has_cycle(rows, tried, path)
    for k in range(len(chords) - 1, -1, -1):
        if bool(chosen[k]) == has_cycle:
            _toggle(rows, chords, k)
            if _has_cycle(rows, tried, path) == has_cycle:
                chosen[k] = not has_cycle
            else:
                _toggle(rows, chords, k)
    return has_cycle


@routine
def _toggle(rows: Longs, chords: LongTable, k: int) -> None:
    u, v = chords[k, 0], chords[k, 1]
    rows[u] ^= 1 << v
    rows[v] ^= 1 << u


@routine
def _has_cycle(rows: Longs, tried: Ints, path: Longs) -> bool:
    """Search depth first from the last vertex.

    What can follow a path depends only on its other vertices and its end, as in Held and Karp's
    programme. So `tried[s]` has the ends with which the set s has been met, and none is met twice.
    """
    start = len(rows) - 1
    everything = (1 << start) - 1
    for visited in range(everything + 1):
        tried[visited] = 0
    path[0], length, visited = start, 0, 0
    while True:
        end = path[length]
        if visited == everything and rows[end] >> start:
            return True
        v = _next_vertex(rows[end] & everything & ~visited, visited, tried)
        if v >= 0:
            length, visited = length + 1, visited | 1 << v
            path[length] = v
            tried[visited] |= 1 << v
        elif length == 0:
            return False
        else:
            length, visited = length - 1, visited ^ 1 << end


@routine
def _next_vertex(choices: int, visited: int, tried: Ints) -> int:
    """One of the choices with which the path would be new, or -1."""
    while choices:
        v = bit_length(choices) - 1
        if not tried[visited | 1 << v] >> v & 1:
            return v
        choices ^= 1 << v
    return -1
