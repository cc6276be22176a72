"""Merge the cycles of a factor, always working at the smallest.

Where no exchange merges it, one that keeps the number of cycles is made instead. That moves the
small cycle, or makes it larger, until it meets a place where it can be merged.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from certify.engines.patching.alternating import (
    MOST_NEIGHBOURS,
    Forest,
    Lists,
    add_node,
    clear,
    degree,
    grow,
    is_in_factor,
    join,
    neighbour,
    new_forest,
    part,
)
from certify.engines.patching.exchanges import INVALID, Scratch, judge, new_scratch, whereabouts
from certify.engines.patching.tours import COLUMNS, SIZE, build, cut, link, locate, vertex_at
from certify.structure.adjacency import work
from certify.structure.connectivity import NONE
from certify.structure.factors import beyond
from wca.jit.arrays import Ints, IntTable, Longs
from wca.jit.bits import lowest
from wca.jit.kernel import long_kernel, routine
from wca.jit.meter import Meter, spend
from wca.jit.rng import draw

# The places in `Patching.tally`.
CYCLES, SMALLEST, _VERSION, _QUEUED, _WORK = range(5)
# The effort of a first search. Every 2^k-th failure gets 2^k times as much, so that each scale has
# the same share: a lattice needs many short searches, and an expander a few long ones.
_FIRST_EFFORT = 24
_FAILURES_A_SPLIT = 64  # After so many, even an exchange that makes one more cycle is taken.
_STEPS_TO_A_BORDER = 64
_TICKS_A_STEP = 100


class Patching(NamedTuple):
    tours: IntTable
    forest: Forest
    scratch: Scratch
    exchanges: IntTable  # The one on trial, and the best so far.
    queue: Longs  # A heap of cycles, each as its length and one vertex.
    tally: Longs


def new_patching(order: int) -> Patching:
    longest = 2 * order + 8
    return Patching(
        work(order + 1, COLUMNS),
        new_forest(order),
        new_scratch(order, longest),
        work(2, longest),
        np.zeros(2 * order + 8, np.int64),
        np.zeros(_WORK + 1, np.int64),
    )


@long_kernel
def merge_cycles(
    meter: Meter, g: Lists, own: Patching, leader: Ints, patience: int, rng: int
) -> None:
    """Go on until one cycle is left, or for `patience` work after their number last reached a low.

    `leader` names the cycles, as `name_cycles` does.
    """
    tally, n = own.tally, len(leader)
    tally[CYCLES] = tally[_QUEUED] = tally[_WORK] = 0
    tally[_VERSION] += 1
    for v in range(n):
        if leader[v] == v:
            _enqueue(own, build(own.tours, g.factor, v, own.exchanges[0]))
            tally[CYCLES] += 1
    fewest, failures = tally[CYCLES], 0
    while tally[CYCLES] > 1 and tally[_WORK] < patience and tally[_QUEUED] < n:
        root, work_before = _smallest(own), tally[_WORK]
        a, rng = _border_vertex(g, own, root, rng)
        side, rng = draw(rng, 2)
        b = int(g.factor[a, side if degree(g, int(g.factor[a, side])) > 2 else 1 - side])
        failures += 1
        change, size, rng = _best_exchange(g, own, a, b, _FIRST_EFFORT << lowest(failures), rng)
        if change <= 0 or (change == 1 and failures % _FAILURES_A_SPLIT == 0):
            _exchange(g, own, size)
            tally[CYCLES] += change
        spend(meter, _TICKS_A_STEP * (tally[_WORK] - work_before))
        if tally[CYCLES] < fewest:
            fewest, failures, tally[_WORK] = tally[CYCLES], 0, 0
    tally[SMALLEST] = _smallest(own) if tally[CYCLES] > 1 else 0


@routine
def _border_vertex(g: Lists, own: Patching, root: int, rng: int) -> tuple[int, int]:
    """A random vertex of a cycle, if possible with a neighbour on another."""
    place, rng = draw(rng, int(own.tours[root, SIZE]))
    v = vertex_at(own.tours, root, place)
    before = int(g.factor[v, 0])
    for _ in range(min(_STEPS_TO_A_BORDER, own.tours[root, SIZE])):
        offset, rng = draw(rng, degree(g, v))
        for k in range(min(degree(g, v), MOST_NEIGHBOURS)):
            w = neighbour(g, v, offset, k)
            if not is_in_factor(g, v, w):
                own.tally[_WORK] += 1
                if whereabouts(own.tours, own.scratch, own.tally[_VERSION], w)[0] != root:
                    return v, rng
        before, v = v, beyond(g.factor, before, v)
    return v, rng


@routine
def _best_exchange(
    g: Lists, own: Patching, a: int, b: int, effort: int, rng: int
) -> tuple[int, int, int]:
    """Search from both ends of the factor's edge ab. Where the two trees meet is an exchange.

    The first that merges is the best; or else the one whose least new cycle is the longest.
    Return its change in the number of cycles, and its size.
    """
    forest, trial, best = own.forest, own.exchanges[0], own.exchanges[1]
    nodes = add_node(forest, add_node(forest, 0, a, NONE, NONE, 0), b, NONE, NONE, 1)
    best_change, best_least, best_size, node, spent = INVALID, 0, 0, 0, 0
    while node < nodes and spent < effort and best_change >= 0:
        v = int(forest.loose[node])
        offset, rng = draw(rng, degree(g, v))
        for k in range(min(degree(g, v), MOST_NEIGHBOURS)):
            w = neighbour(g, v, offset, k)
            if is_in_factor(g, v, w) or best_change < 0:
                continue
            other, spent = int(forest.node_of[w, 1 - forest.tree[node]]), spent + 1
            # If we were in the forest when the other had its turn, then this meeting is known.
            if other != NONE and not forest.parent[node] < other < node:
                size = _list_exchange(forest, node, other, trial)
                change, cut_cycles, least = INVALID, 0, 0
                if size:
                    version = own.tally[_VERSION]
                    change, cut_cycles, least = judge(own.tours, own.scratch, version, trial, size)
                spent += size // 4
                is_better = change < best_change or (change == best_change and least > best_least)
                if cut_cycles > 1 and is_better:
                    best_change, best_least, best_size = change, least, size
                    for place in range(size):
                        best[place] = trial[place]
            nodes = grow(g, forest, nodes, node, w)
        node += 1
    clear(forest, nodes)
    own.tally[_WORK] += 1 + spent
    return best_change, best_size, rng


@routine
def _list_exchange(forest: Forest, one: int, other: int, exchange: Ints) -> int:
    """List the way up from one node to its root, and down from the other root. 0 if too long."""
    up, down = _depth(forest, one), _depth(forest, other)
    size = 2 * (up + down + 1)
    if size > len(exchange):
        return 0
    for node, place, step in ((one, 0, 1), (other, size - 1, -1)):
        while forest.parent[node] != NONE:
            exchange[place], exchange[place + step] = forest.loose[node], forest.via[node]
            node, place = int(forest.parent[node]), place + 2 * step
        exchange[place] = forest.loose[node]
    return size


@routine
def _depth(forest: Forest, node: int) -> int:
    depth = 0
    while forest.parent[node] != NONE:
        node, depth = int(forest.parent[node]), depth + 1
    return depth


@routine
def _exchange(g: Lists, own: Patching, size: int) -> None:
    """Make the best exchange, in the factor and in its trees."""
    exchange = own.exchanges[1]
    for k in range(0, size, 2):
        part(g, int(exchange[k]), int(exchange[k + 1]))
        cut(own.tours, int(exchange[k]), int(exchange[k + 1]))
    for k in range(1, size, 2):
        u, v = int(exchange[k]), int(exchange[(k + 1) % size])
        join(g, u, v)
        if link(own.tours, u, v):
            _enqueue(own, locate(own.tours, u)[0])
    own.tally[_VERSION] += 1
    own.tally[_WORK] += size


@routine
def _enqueue(own: Patching, root: int) -> None:
    """A cycle with most of the vertices is never the smallest of several."""
    length, at = own.tours[root, SIZE] + 0, own.tally[_QUEUED]
    if 2 * length < len(own.tours):
        key, own.tally[_QUEUED] = (length << 32) | root, at + 1
        while at and own.queue[(at - 1) // 2] > key:
            own.queue[at], at = own.queue[(at - 1) // 2], (at - 1) // 2
        own.queue[at] = key


@routine
def _smallest(own: Patching) -> int:
    """The root of the smallest cycle. Entries for cycles that have changed are dropped on the
    way."""
    queue = own.queue
    while True:
        root = locate(own.tours, queue[0] & ((1 << 32) - 1))[0]
        if own.tours[root, SIZE] == queue[0] >> 32:
            return root
        own.tally[_QUEUED] -= 1
        count, at, key = own.tally[_QUEUED], 0, queue[own.tally[_QUEUED]]
        while 2 * at + 1 < count:
            child = 2 * at + 1
            if child + 1 < count and queue[child + 1] < queue[child]:
                child += 1
            if queue[child] >= key:
                break
            queue[at], at = queue[child], child
        queue[at] = key
