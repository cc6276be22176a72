"""Greedy elimination orders."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from wca.jit.arrays import Ints, IntTable, Longs
from wca.jit.bits import wrapping_multiply
from wca.jit.kernel import long_kernel, routine
from wca.jit.meter import Meter, spend
from wca.jit.rng import scattered

SLOTS = 16  # A vertex and its later neighbours must fit in this many.
# Least fill; least fill near the latest step; least degree near any step, which grows one front.
MIN_FILL, LOCAL_FILL, FRONT = 0, 1, 2
_SCATTER_AGAIN = 0x3F58476D1CE4E5B9
_VERTEX_TICKS, _TICKS_A_TRIPLE = 1000, 20
_NEVER = 1 << 62
_VERTEX = (1 << 24) - 1


class Filled(NamedTuple):
    """A graph that gains edges and loses vertices. `first` heads each vertex's list of links."""

    edges: Longs  # A hash set, whose length is a power of two.
    links: IntTable  # Rows (neighbour, next link). Row 0 ends a list, and counts those in use.
    first: Ints
    degree: Ints  # -1 once eliminated.
    tree: Longs  # A tournament of the vertices' keys.
    near: IntTable  # Scratch, three rows.


def new_filled(order: int, size: int) -> Filled:
    room = size + 16 * order + SLOTS**2
    return Filled(
        np.zeros(1 << (2 * room).bit_length(), np.int64),
        np.zeros((2 * room, 2), np.int32),
        np.zeros(order, np.int32),
        np.zeros(order, np.int32),
        np.full(2 * order + 1, _NEVER),
        np.zeros((3, SLOTS), np.int32),
    )


@routine
def _place(edges: Longs, u: int, v: int) -> tuple[int, int]:
    key = (min(u, v) + 1) << 32 | max(u, v)
    at = (scattered(key) >> 32) & (len(edges) - 1)
    while edges[at] != 0 and edges[at] != key:
        at = (at + 1) & (len(edges) - 1)
    return at, key


@routine
def _connect(g: Filled, u: int, v: int) -> bool:
    """Add an edge, and say whether it is new."""
    at, key = _place(g.edges, u, v)
    if g.edges[at]:
        return False
    g.edges[at] = key
    for a, b in ((u, v), (v, u)):
        g.links[0, 0] += 1
        link = g.links[0, 0]
        g.links[link, 0], g.links[link, 1], g.first[a] = b, g.first[a], link
        g.degree[a] += 1
    return True


@routine
def _neighbours(g: Filled, v: int, row: int) -> int:
    """Copy the few neighbours that are left into a scratch row, and unlink the others."""
    count, link, kept = 0, int(g.first[v]), 0
    while link:
        following = int(g.links[link, 1])
        if g.degree[g.links[link, 0]] >= 0:
            g.near[row, count] = g.links[link, 0]
            count += 1
            g.links[link, 1], kept = kept, link
        link = following
    g.first[v] = kept
    return count


@routine
def _set_key(tree: Longs, v: int, key: int) -> None:
    at = len(tree) // 2 + v
    tree[at] = key
    while at > 1:
        at >>= 1
        tree[at] = min(tree[2 * at], tree[2 * at + 1])


@routine
def _score(g: Filled, v: int, rule: int, seed: int, step: int) -> None:
    """Key a vertex that was last touched at this step, or at 0 if never."""
    if g.degree[v] >= SLOTS:
        _set_key(g.tree, v, _NEVER)
        return
    count, fill = _neighbours(g, v, 1), 0
    for a in range(count):
        for b in range(a):
            fill += g.edges[_place(g.edges, int(g.near[1, a]), int(g.near[1, b]))[0]] == 0
    tie = wrapping_multiply(scattered(v + seed * 7919 + 1) ^ seed, _SCATTER_AGAIN) >> 40 & _VERTEX
    if rule == FRONT and fill > 1:
        fill = 2 + count + (0 if step else SLOTS)
    if rule == LOCAL_FILL and step:
        tie = max(_VERTEX // 2 - step, 0)
    elif rule == LOCAL_FILL:
        tie |= _VERTEX // 2 + 1
    _set_key(g.tree, v, (fill << 24 | tie) << 24 | v)


@long_kernel
def greedy_order(
    meter: Meter,
    starts: Ints,
    heads: Ints,
    g: Filled,
    rule: int,
    seed: int,
    order: Ints,
    bags: IntTable,
) -> int:
    """Eliminate vertices while one has under SLOTS neighbours, and count them.

    `bags[v]` receives the number of v's later neighbours, then those neighbours.
    """
    n = len(order)
    for u in range(n):
        for k in range(starts[u], starts[u + 1]):
            _connect(g, u, int(heads[k]))
    for u in range(n):
        _score(g, u, rule, seed, 0)
    for step in range(n):
        full = g.links[0, 0] + SLOTS * SLOTS >= len(g.links)
        if g.tree[1] == _NEVER or full:
            return step
        v = g.tree[1] & _VERTEX
        order[step] = v
        bags[v, 0] = count = _neighbours(g, v, 0)
        spend(meter, _VERTEX_TICKS + _TICKS_A_TRIPLE * count * count * count)
        g.degree[v] = -1
        _set_key(g.tree, v, _NEVER)
        for a in range(count):
            bags[v, a + 1] = g.near[0, a]
            g.degree[g.near[0, a]] -= 1
        for a in range(count):
            for b in range(a):
                x, y = int(g.near[0, a]), int(g.near[0, b])
                x, y = (x, y) if g.degree[x] < g.degree[y] else (y, x)
                if _connect(g, x, y) and rule != FRONT and g.degree[x] < SLOTS:
                    # The new edge lowers the fill of every common neighbour.
                    for c in range(_neighbours(g, x, 2)):
                        z = int(g.near[2, c])
                        if g.edges[_place(g.edges, y, z)[0]]:
                            _score(g, z, rule, seed, step + 1)
        for a in range(count):
            _score(g, int(g.near[0, a]), rule, seed, step + 1)
    return n
