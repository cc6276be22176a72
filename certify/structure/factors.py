"""Covers by disjoint cycles, and the simplest way to merge their cycles.

A cover has a row for each vertex, with its two neighbours on its cycle. In a digraph, they are its
successor and then its predecessor.
"""

from __future__ import annotations

import numpy as np

from certify.structure.adjacency import Ints, find_arc, lists_of
from certify.structure.connectivity import NONE, find_leader
from wca.base.jit import kernel, routine

_NEXT, _PREVIOUS = 0, 1


def cover_of(edges: Ints, *, directed: bool) -> Ints:
    """The cover that these edges or arcs make. There are as many as there are vertices."""
    if not directed:
        return lists_of(len(edges), edges, both_ways=True)[1].reshape(-1, 2)
    cover = np.empty((len(edges), 2), np.int32)
    cover[edges[:, 0], _NEXT], cover[edges[:, 1], _PREVIOUS] = edges[:, 1], edges[:, 0]
    return cover


def cycle_of(cover: Ints) -> Ints:
    """The vertices in order from vertex 0, if the cover is one cycle."""
    walk = np.zeros(len(cover), np.int32)
    _follow(cover, walk)
    return walk


def edges_to_cycle(edges: Ints, *, directed: bool = False) -> list[int]:
    return list(cycle_of(cover_of(edges, directed=directed)).tolist())


@routine
def beyond(cover: Ints, before: int, v: int) -> int:
    """The neighbour of v on its cycle, other than `before`."""
    return int(cover[v, 1] if cover[v, 0] == before else cover[v, 0])


@routine
def swap_neighbour(cover: Ints, v: int, old: int, new: int) -> None:
    cover[v, 0 if cover[v, 0] == old else 1] = new


@kernel
def _follow(cover: Ints, walk: Ints) -> None:
    walk[1] = cover[0, _NEXT]
    for k in range(2, len(walk)):
        walk[k] = beyond(cover, int(walk[k - 2]), int(walk[k - 1]))


@kernel
def name_cycles(cover: Ints, leader: Ints) -> int:
    """Give each vertex the least vertex of its cycle as its leader, and count the cycles."""
    count = 0
    for v in range(len(cover)):
        leader[v] = NONE
    for first in range(len(cover)):
        if leader[first] == NONE:
            count, before, v = count + 1, int(cover[first, _PREVIOUS]), first
            while leader[v] == NONE:
                leader[v] = first
                before, v = v, beyond(cover, before, v)
    return count


@kernel
def merge_squares(starts: Ints, heads: Ints, directed: bool, cover: Ints, leader: Ints) -> int:
    """Merge cycles by exchanging two edges at a time, while that is possible. Count the merges.

    `leader` comes from `name_cycles`, and is kept up to date. An exchange between two different
    cycles always makes one of them, so a union-find is all that is needed (Karp's patching).
    """
    merges, before = 0, NONE
    while merges != before:
        before = merges
        for a in range(len(cover)):
            for k in range(starts[a], starts[a + 1]):
                ours, theirs = find_leader(leader, a), find_leader(leader, int(heads[k]))
                if ours != theirs and _exchange(starts, heads, directed, cover, a, int(heads[k])):
                    leader[max(ours, theirs)] = min(ours, theirs)
                    merges += 1
    for v in range(len(cover)):
        leader[v] = leader[leader[v]]
    return merges


@routine
def _exchange(starts: Ints, heads: Ints, directed: bool, cover: Ints, a: int, c: int) -> bool:
    """Trade the cover's edges ab and dc for ac and db, if there is an edge db."""
    for b_side in range(1 if directed else 2):
        for d_side in range(_PREVIOUS if directed else 0, 2):
            b, d = cover[a, b_side], cover[c, d_side]
            if find_arc(starts, heads, int(d), int(b)) != NONE:
                cover[a, b_side], cover[c, d_side] = c, a
                if directed:
                    cover[d, _NEXT], cover[b, _PREVIOUS] = b, d
                else:
                    swap_neighbour(cover, int(d), c, int(b))
                    swap_neighbour(cover, int(b), a, int(d))
                return True
    return False
