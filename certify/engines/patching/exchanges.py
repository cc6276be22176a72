"""What an exchange along an alternating cycle would make of the factor, without making it.

An exchange is a list of 2k vertices. It removes the edges from place 2i to 2i + 1, and adds those
from 2i + 1 to the next. The removed edges cut their cycles into k paths. Following paths and added
edges by turns then traces each new cycle, in time that depends on k alone.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from certify.engines.patching.tours import SIZE, locate
from certify.structure.adjacency import work
from certify.structure.connectivity import NONE
from wca.jit.arrays import Ints, IntTable, Longs
from wca.jit.kernel import routine

INVALID = 1 << 30  # As the change in the number of cycles.
_LOW_HALF = (1 << 32) - 1
_MOST_COMPARED = 64  # A longer exchange that repeats a vertex is passed over.


class Scratch(NamedTuple):
    # For each vertex: its root and place as one number, and the version of the factor that is from.
    located: Longs
    version: Ints
    is_listed: Ints
    # For each removed edge, in order round the cycles: its root and place, and its earlier end.
    keys: Longs
    earlier: Ints
    # For each place in the exchange: the other end of its path, and that path's length.
    across: Ints
    length: Ints


def new_scratch(order: int, longest: int) -> Scratch:
    version, is_listed = work(2, order)
    keys, (earlier, across, length) = np.zeros(longest, np.int64), work(3, longest)
    return Scratch(np.zeros(order, np.int64), version, is_listed, keys, earlier, across, length)


@routine
def whereabouts(tours: IntTable, own: Scratch, version: int, v: int) -> tuple[int, int]:
    """As `locate`, but remembered for as long as the factor stays the same."""
    if own.version[v] != version:
        root, place = locate(tours, v)
        own.located[v], own.version[v] = (root << 32) | place, version
    return own.located[v] >> 32, own.located[v] & _LOW_HALF


@routine
def judge(
    tours: IntTable, own: Scratch, version: int, exchange: Ints, size: int
) -> tuple[int, int, int]:
    """The change in the number of cycles, how many are cut, and the least new cycle's length."""
    if _adds_an_edge_twice(own, exchange, size):
        return INVALID, 0, 0
    edges = size // 2
    for edge in range(edges):
        root, i = whereabouts(tours, own, version, int(exchange[2 * edge]))
        _, j = whereabouts(tours, own, version, int(exchange[2 * edge + 1]))
        # The last vertex of a sequence comes just before its first.
        is_forward = i < j if abs(i - j) == 1 else i > j
        own.keys[edge] = (root << 32) | (i if is_forward else j)
        own.earlier[edge] = 2 * edge if is_forward else 2 * edge + 1
    _sort(own, edges)
    old = first = 0
    for k in range(edges):
        root, following = own.keys[k] >> 32, k + 1
        if following == edges or own.keys[following] >> 32 != root:
            old, following, first = old + 1, first, k + 1
        elif own.keys[following] == own.keys[k]:
            return INVALID, 0, 0  # It removes an edge twice.
        start, end, gap = (
            own.earlier[k] ^ 1,
            own.earlier[following],
            own.keys[following] - own.keys[k],
        )
        own.across[start], own.across[end] = end, start
        own.length[start] = own.length[end] = gap if gap > 0 else gap + tours[root, SIZE]
    new, least = 0, len(tours)
    for first in range(size):
        place, length = first, 0
        while own.across[place] != NONE:
            end, length = int(own.across[place]), length + own.length[place]
            own.across[place] = own.across[end] = NONE
            place = (end + 1 if end % 2 else end - 1 + size) % size  # Along the added edge.
        if length:
            new, least = new + 1, min(least, length)
    return new - old, old, least


@routine
def _adds_an_edge_twice(own: Scratch, exchange: Ints, size: int) -> bool:
    has_repeat = False
    for k in range(size):
        has_repeat |= own.is_listed[exchange[k]] != 0
        own.is_listed[exchange[k]] = 1
    for k in range(size):
        own.is_listed[exchange[k]] = 0
    if not has_repeat or size > _MOST_COMPARED:
        return has_repeat
    for k in range(1, size, 2):
        u, v = exchange[k], exchange[(k + 1) % size]
        for other in range(1, k, 2):
            x, y = exchange[other], exchange[other + 1]
            if (u == x and v == y) or (u == y and v == x):
                return True
    return False


@routine
def _sort(own: Scratch, count: int) -> None:
    """Shell's sort of the removed edges by their keys."""
    gap = count
    while gap > 1:
        gap = (gap * 4 // 9) | 1
        for k in range(gap, count):
            key, earlier, at = own.keys[k], own.earlier[k], k
            while at >= gap and own.keys[at - gap] > key:
                own.keys[at], own.earlier[at] = own.keys[at - gap], own.earlier[at - gap]
                at -= gap
            own.keys[at], own.earlier[at] = key, earlier
