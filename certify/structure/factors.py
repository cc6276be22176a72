"""Factors, and the simplest way to merge their cycles.

A *factor* (in full, a 2-factor) is a set of disjoint cycles through all the vertices. It has a row
for each vertex, with its two neighbours on its cycle: in a digraph, its successor and then its
predecessor.
"""

from __future__ import annotations

import numpy as np

from certify.structure.adjacency import find_arc, lists_of
from certify.structure.connectivity import NONE, find_leader
from wca.jit.arrays import Ints, IntTable
from wca.jit.kernel import kernel, routine

_NEXT, _PREVIOUS = 0, 1


def factor_of(edges: IntTable, *, directed: bool) -> Ints:
    """The factor that these edges or arcs make. There are as many as there are vertices."""
    if not directed:
        return lists_of(len(edges), edges, both_ways=True)[1].reshape(-1, 2)
    factor = np.empty((len(edges), 2), np.int32)
    factor[edges[:, 0], _NEXT], factor[edges[:, 1], _PREVIOUS] = edges[:, 1], edges[:, 0]
    return factor


def cycle_of(factor: IntTable) -> Ints:
    """The vertices in order from vertex 0, if the factor is one cycle."""
    walk = np.zeros(len(factor), np.int32)
    _follow(factor, walk)
    return walk


def edges_to_cycle(edges: IntTable, *, directed: bool = False) -> list[int]:
    return list(cycle_of(factor_of(edges, directed=directed)).tolist())


@routine
def beyond(factor: IntTable, before: int, v: int) -> int:
    """The neighbour of v on its cycle, other than `before`."""
    return int(factor[v, 1] if factor[v, 0] == before else factor[v, 0])


@routine
def swap_neighbour(factor: IntTable, v: int, old: int, new: int) -> None:
    factor[v, 0 if factor[v, 0] == old else 1] = new


@kernel
def _follow(factor: IntTable, walk: Ints) -> None:
    walk[1] = factor[0, _NEXT]
    for k in range(2, len(walk)):
        walk[k] = beyond(factor, int(walk[k - 2]), int(walk[k - 1]))


@kernel
def name_cycles(factor: IntTable, leader: Ints) -> int:
    """Give each vertex the least vertex of its cycle as its leader, and count the cycles."""
    count = 0
    for v in range(len(factor)):
        leader[v] = NONE
    for first in range(len(factor)):
        if leader[first] == NONE:
            count, before, v = count + 1, int(factor[first, _PREVIOUS]), first
            while leader[v] == NONE:
                leader[v] = first
                before, v = v, beyond(factor, before, v)
    return count


@kernel
def merge_squares(starts: Ints, heads: Ints, directed: bool, factor: IntTable, leader: Ints) -> int:
    """Merge cycles by exchanging two edges at a time, while that is possible. Count the merges.

    `leader` comes from `name_cycles`, and is kept up to date. An exchange between two different
    cycles always makes one of them, so a union-find is all that is needed (Karp's patching).
    """
    merges, before = 0, NONE
    while merges != before:
        before = merges
        for a in range(len(factor)):
            for k in range(starts[a], starts[a + 1]):
                ours, theirs = find_leader(leader, a), find_leader(leader, int(heads[k]))
                if ours != theirs and _exchange(starts, heads, directed, factor, a, int(heads[k])):
                    leader[max(ours, theirs)] = min(ours, theirs)
                    merges += 1
    for v in range(len(factor)):
        leader[v] = leader[leader[v]]
    return merges


@routine
def _exchange(starts: Ints, heads: Ints, directed: bool, factor: IntTable, a: int, c: int) -> bool:
    """Trade the factor's edges ab and dc for ac and db, if there is an edge db."""
    for b_side in range(1 if directed else 2):
        for d_side in range(_PREVIOUS if directed else 0, 2):
            b, d = factor[a, b_side], factor[c, d_side]
            if find_arc(starts, heads, int(d), int(b)) != NONE:
                factor[a, b_side], factor[c, d_side] = c, a
                if directed:
                    factor[d, _NEXT], factor[b, _PREVIOUS] = b, d
                else:
                    swap_neighbour(factor, int(d), c, int(b))
                    swap_neighbour(factor, int(b), a, int(d))
                return True
    return False
