"""Join the cycles of a cycle cover by exchanging two arcs at a time."""

from __future__ import annotations

from certify.runtime.adjacency import Ints, find_arc
from wca.base.jit import kernel, routine


@routine
def _relabel(after: Ints, part: Ints, start: int, name: int) -> int:
    v, length = start, 0
    while part[v] != name:
        part[v] = name
        v = after[v]
        length += 1
    return length


@routine
def _reverse(after: Ints, before: Ints, start: int) -> None:
    v = start
    while True:
        after[v], before[v] = before[v], after[v]
        v = before[v]
        if v == start:
            return


@kernel
def merge_cycles(starts: Ints, heads: Ints, after: Ints, spare: Ints, mode: int) -> int:
    """Merge what can be merged in `after` (vertex → successor), and count the cycles left.

    Mode 0 only counts, 1 keeps each cycle's direction, and 2 may reverse one. On return
    `spare[0]` names each vertex's cycle. `spare` has three rows.
    """
    n = len(after)
    part, before, length = spare[0], spare[1], spare[2]
    for v in range(n):
        part[v] = -1
        before[after[v]] = v
    count = 0
    for v in range(n):
        if part[v] < 0:
            length[v] = _relabel(after, part, v, v)
            count += 1
    merged = mode > 0
    while merged and count > 1:
        merged = False
        for a in range(n):
            for k in range(starts[a], starts[a + 1]):
                b = int(heads[k])
                if part[a] == part[b]:
                    continue
                if find_arc(starts, heads, before[b], after[a]) < 0:
                    if mode < 2 or find_arc(starts, heads, after[b], after[a]) < 0:
                        continue
                    _reverse(after, before, b)
                small, large = (a, b) if length[part[a]] < length[part[b]] else (b, a)
                length[part[large]] += _relabel(after, part, small, part[large])
                after[before[b]], before[after[a]] = after[a], before[b]
                after[a], before[b] = b, a
                count -= 1
                merged = True
    return count


@kernel
def orient_cycles(edges: Ints, after: Ints, spare: Ints) -> None:
    """Give a direction to each cycle of a 2-factor. `after` starts as -1, `spare` as zeros."""
    some, total = spare[0], spare[1]
    for k in range(len(edges)):
        u, v = edges[k, 0], edges[k, 1]
        some[u], some[v] = v, u
        total[u] += v
        total[v] += u
    for start in range(len(after)):
        u, v = start, int(some[start])
        while after[u] < 0:
            after[u] = v
            u, v = v, total[v] - u
