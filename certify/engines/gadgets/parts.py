"""Find the small sets of vertices that a Hamilton cycle must cross in one go, and the ways."""

from __future__ import annotations

from collections.abc import Container

import numpy as np

from certify.engines.gadgets.choose import MOST_PARTS, MOST_WAYS
from certify.runtime.steps import Steps
from certify.structure.adjacency import work
from wca.graphs.graph import Graph
from wca.jit.arrays import (
    Ints,
    IntTable,
    LongTable,
)
from wca.jit.bits import lowest
from wca.jit.kernel import kernel

Way = tuple[int, ...]  # A path through all of a part.
_LARGEST, _SAMPLE, _MOST_STEPS = 16, 20, 50_000


@kernel
def _cross(rows: Ints, entries: int, exits: int, spare: LongTable, found: IntTable) -> int:
    """Cover a set by paths from its entries to its exits. `rows` has each member's arcs, as bits.

    Fill `found` with a path for each two ends, and count them. Return 0 if several paths can cover
    the set, or if the ways are too many to list.
    """
    n, count, depth, used = len(rows), 0, 0, 0
    # A choice is a vertex to go on to or, _LARGEST bits higher, one at which a later path starts.
    path, choices, latest = spare[0], spare[1], spare[2]
    choices[0] = entries << _LARGEST
    for _ in range(_MOST_STEPS):
        if not choices[depth]:
            if depth == 0:
                return count
            depth -= 1
            used ^= 1 << path[depth]
            continue
        choice = lowest(choices[depth])
        choices[depth] &= choices[depth] - 1
        v = path[depth] = choice % _LARGEST
        latest[depth] = v if choice >= _LARGEST else latest[depth - 1]
        used |= 1 << v
        leaves = exits >> v & 1
        later = entries & ~used & -2 << latest[depth] if leaves else 0
        depth += 1
        choices[depth] = rows[v] & ~used | later << _LARGEST
        if depth == n and leaves:
            k = 0
            while k < count and (found[k, 0] != path[0] or found[k, n - 1] != v):
                k += 1
            if latest[n - 1] != path[0] or k == len(found):
                return 0
            for at in range(n):
                found[k, at] = path[at]
            count = max(count, k + 1)
    return 0


def find_parts(graph: Graph) -> Steps[list[list[Way]] | None]:
    """The ways through each part, one for each two ends. A vertex in no larger part is its own.

    None if there would be too many parts to search.
    """
    growth, left = _Growth(graph), dict.fromkeys(range(graph.order))
    parts: list[list[Way]] = []
    sample = range(0, graph.order, graph.order // _SAMPLE + 1)
    sizes = [len(growth.best_part(seed, left)[0]) for seed in sample]
    wanted = max(sizes) if graph.order * len(sizes) <= MOST_PARTS * sum(sizes) else 1
    # The largest go first, since a small one may lie within them.
    while wanted > 1 and len(parts) + len(left) / wanted <= MOST_PARTS:
        before, largest = len(left), 1
        for seed in (seed for seed in list(left) if seed in left):
            yield None
            ways = growth.best_part(seed, left)
            largest = max(largest, len(ways[0]))
            if len(ways[0]) >= wanted:
                parts.append(ways)
                for v in ways[0]:
                    del left[v]
        wanted = wanted if len(left) < before else largest
    return parts + [[(v,)] for v in left] if len(parts) + len(left) <= MOST_PARTS else None


class _Growth:
    def __init__(self, graph: Graph) -> None:
        self._out: list[set[int]] = [set() for _ in range(graph.order)]
        self._in: list[set[int]] = [set() for _ in range(graph.order)]
        for u, v in graph.arcs.tolist():
            self._out[u].add(v)
            self._in[v].add(u)
        self._around = [[*a, *b] for a, b in zip(self._out, self._in, strict=True)]
        self._spare, self._found = np.zeros((3, _LARGEST + 1), np.int64), work(MOST_WAYS, _LARGEST)

    def best_part(self, seed: int, free: Container[int]) -> list[Way]:
        """Grow a set by the vertex that is most tied to it. Return the largest part on the way."""
        members, ties = [seed], dict[int, float]()
        best: list[Way] = [(seed,)]
        while len(members) < min(_LARGEST, len(self._out) // 3):
            for v in self._around[members[-1]]:
                if v in free and v not in members:
                    ties[v] = ties.get(v, 0) + 1 / len(self._around[v])
            if not ties:
                break
            members.append(max(ties, key=ties.__getitem__))
            del ties[members[-1]]
            best = self._ways(members) or best
        return best

    def _ways(self, members: list[int]) -> list[Way]:
        bits = {v: 1 << k for k, v in enumerate(members)}
        rows = np.array([sum(bits.get(v, 0) for v in self._out[u]) for u in members], np.int32)
        entries, exits = (
            sum(bit for v, bit in bits.items() if not bits.keys() >= around[v])
            for around in (self._in, self._out)
        )
        count = _cross(rows, entries, exits, self._spare, self._found)
        return [tuple(members[k] for k in row) for row in self._found[:count, : len(rows)].tolist()]
