"""Find the parts of a digraph, and the crossings of each.

An *entry* of a set of vertices is a member with an arc from outside, and an *exit* is one with an
arc to the outside. A Hamilton cycle splits the set into paths, each from an entry to an exit. So
if the set cannot be split into two or more such paths, every cycle crosses it in one go: it is a
part. Two crossings with the same first and last vertex serve equally well, and only one is kept.
"""

from __future__ import annotations

from collections.abc import Container

import numpy as np

from certify.engines.gadgets.numbering import MOST_CROSSINGS, MOST_PARTS
from certify.structure.adjacency import work
from wca.base.context import spend
from wca.graphs.graph import Graph
from wca.jit.arrays import Ints, IntTable, LongTable
from wca.jit.bits import lowest
from wca.jit.kernel import kernel, routine

Crossing = tuple[int, ...]  # Its vertices in order.
Part = list[Crossing]

FEWEST_PARTS = 3  # With fewer, the search does not apply.
_LARGEST = 16  # The most vertices in a part.
_SAMPLE = 20  # About this many roots show how large the parts are.
_MOST_STEPS = 50_000  # For the test of one set.
_GROWING_TICKS = 400_000


def find_parts(graph: Graph) -> list[Part] | None:
    """Split the vertices into parts. A vertex in no larger part is a part by itself.

    Parts are grown from single vertices, their *roots*. The largest are taken first, since a small
    one may lie within them. Return None if there would be too many parts to search.
    """
    growth, unassigned = _Growth(graph), dict.fromkeys(range(graph.order))
    parts: list[Part] = []
    sample = range(0, graph.order, graph.order // _SAMPLE + 1)
    sizes = [len(_vertices(growth.best_part(root, unassigned))) for root in sample]
    mean_size = sum(sizes) / len(sizes)
    if graph.order / mean_size > MOST_PARTS:
        return None
    least_size = max(sizes)
    while least_size > 1 and len(parts) + len(unassigned) / least_size <= MOST_PARTS:
        before, largest = len(parts), 1
        for root in list(unassigned):
            if root not in unassigned:
                continue
            spend(_GROWING_TICKS)
            part = growth.best_part(root, unassigned)
            largest = max(largest, len(_vertices(part)))
            if len(_vertices(part)) >= least_size:
                parts.append(part)
                for v in _vertices(part):
                    del unassigned[v]
        if len(parts) == before:  # No part of that size is left.
            least_size = largest
    if len(parts) + len(unassigned) > MOST_PARTS:
        return None
    return parts + [[(v,)] for v in unassigned]


def _vertices(part: Part) -> tuple[int, ...]:
    """Any crossing has them all."""
    return part[0]


class _Growth:
    """Grows sets of vertices from roots, and tests whether they are parts."""

    def __init__(self, graph: Graph) -> None:
        self._out: list[set[int]] = [set() for _ in range(graph.order)]
        self._in: list[set[int]] = [set() for _ in range(graph.order)]
        for u, v in graph.arcs.tolist():
            self._out[u].add(v)
            self._in[v].add(u)
        self._around = [[*a, *b] for a, b in zip(self._out, self._in, strict=True)]
        self._most_members = min(_LARGEST, graph.order // FEWEST_PARTS)
        self._scratch = np.zeros((3, _LARGEST + 1), np.int64)
        self._found = work(MOST_CROSSINGS, _LARGEST)

    def best_part(self, root: int, unassigned: Container[int]) -> Part:
        """Grow a set, one unassigned vertex at a time. Return the largest part that it ever was.

        The next vertex is the one with the greatest *tie*: the share of its arcs that meet the set.
        """
        members, ties = [root], dict[int, float]()
        best: Part = [(root,)]
        while len(members) < self._most_members:
            for v in self._around[members[-1]]:
                if v in unassigned and v not in members:
                    ties[v] = ties.get(v, 0) + 1 / len(self._around[v])
            if not ties:
                break
            members.append(max(ties, key=ties.__getitem__))
            del ties[members[-1]]
            best = self._crossings(members) or best
        return best

    def _crossings(self, members: list[int]) -> list[Crossing]:
        """The list is empty unless the members are shown to be a part."""
        bits = {v: 1 << k for k, v in enumerate(members)}
        sets = [sum(bits.get(v, 0) for v in self._out[u]) for u in members]
        successors = np.array(sets, np.int32)
        entries = sum(bit for v, bit in bits.items() if not bits.keys() >= self._in[v])
        exits = sum(bit for v, bit in bits.items() if not bits.keys() >= self._out[v])
        count = _list_crossings(successors, entries, exits, self._scratch, self._found)
        paths = self._found[:count, : len(members)].tolist()
        return [tuple(members[k] for k in path) for path in paths]


@kernel
def _list_crossings(
    successors: Ints, entries: int, exits: int, scratch: LongTable, found: IntTable
) -> int:
    """Try every split of a set into paths from entries to exits, by backtracking.

    The members are 0 to n - 1, sets of them are bits, and `successors[v]` is such a set. Write the
    crossings in the rows of `found`, and count them. Return 0 if the set is no part, or if the
    crossings or the steps are too many.
    """
    n, count, depth, used = len(successors), 0, 0, 0
    # By depth: the vertex placed, the choices not yet tried, and the first vertex of the path.
    # Choice v extends the path to v, and choice _LARGEST + v begins a new path at v.
    placed, choices, path_start = scratch[0], scratch[1], scratch[2]
    choices[0] = entries << _LARGEST
    for _ in range(_MOST_STEPS):
        if not choices[depth]:
            if depth == 0:
                return count
            depth -= 1
            used ^= 1 << placed[depth]
            continue
        choice = lowest(choices[depth])
        choices[depth] &= choices[depth] - 1
        v = placed[depth] = choice % _LARGEST
        path_start[depth] = v if choice >= _LARGEST else path_start[depth - 1]
        used |= 1 << v
        is_exit = exits >> v & 1
        # The paths begin at rising vertices, so that each split is met once.
        above_start = -1 << (path_start[depth] + 1)
        new_starts = entries & ~used & above_start if is_exit else 0
        depth += 1
        choices[depth] = successors[v] & ~used | new_starts << _LARGEST
        if depth == n and is_exit:
            has_several_paths = path_start[n - 1] != placed[0]
            row = _row_with_ends(found, count, n, placed[0], v)
            if has_several_paths or row == len(found):
                return 0
            for k in range(n):
                found[row, k] = placed[k]
            count = max(count, row + 1)
    return 0


@routine
def _row_with_ends(found: IntTable, count: int, n: int, first: int, last: int) -> int:
    """Which of `count` crossings of n vertices has these ends; or `count` if none has."""
    for row in range(count):
        if found[row, 0] == first and found[row, n - 1] == last:
            return row
    return count
