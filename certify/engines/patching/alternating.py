"""Breadth-first search along alternating paths, and the first factor.

A vertex is *loose* if it lacks an edge. It can take an edge to a neighbour, which then gives up one
of its own two, so that the far end of that one is loose instead. The search's tree has these far
ends.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from certify.structure.adjacency import find_arc, work
from certify.structure.connectivity import NONE
from certify.structure.factors import swap_neighbour
from wca.jit.arrays import Ints, IntTable
from wca.jit.kernel import kernel, long_kernel, routine
from wca.jit.meter import Meter, spend
from wca.jit.rng import draw

HUB_DEGREE = 1000
MOST_NEIGHBOURS = 48  # Of one vertex that a search looks at. A hub would swamp it.
# A search with no blossoms can miss a path. After a few random steps it seldom misses again.
_MOST_MISSES, _STEPS_AFTER_A_MISS = 30, 10
_EFFORT = 400  # Nodes for each vertex, in all the searches for one factor.
_TICKS_A_NODE = 30
_FEW_NEIGHBOURS = 8  # With more, an edge is taken to lie in a short cycle, which saves the test.


class Lists(NamedTuple):
    """An undirected graph, with a factor that may be incomplete. A missing neighbour is NONE."""

    starts: Ints
    heads: Ints
    factor: IntTable


class Forest(NamedTuple):
    """The nodes of a search, in the order of their discovery. There may be two trees."""

    loose: Ints  # For each node: its vertex,
    via: Ints  # the neighbour that gave that vertex up,
    parent: Ints  # the node whose vertex took that neighbour, or NONE at a root,
    tree: Ints  # and its tree, 0 or 1.
    node_of: IntTable  # For each vertex and tree: its node, or NONE.


def new_forest(order: int) -> Forest:
    loose, via, parent, tree = work(4, 2 * order + 2)
    return Forest(loose, via, parent, tree, np.full((order, 2), NONE, np.int32))


@routine
def add_node(forest: Forest, size: int, loose: int, via: int, parent: int, tree: int) -> int:
    """Add a node unless its tree has that vertex. Return the new size of the forest."""
    if forest.node_of[loose, tree] != NONE:
        return size
    forest.loose[size], forest.via[size], forest.parent[size] = loose, via, parent
    forest.tree[size], forest.node_of[loose, tree] = tree, size
    return size + 1


@routine
def clear(forest: Forest, size: int) -> None:
    for node in range(size):
        forest.node_of[forest.loose[node], forest.tree[node]] = NONE


@routine
def degree(g: Lists, v: int) -> int:
    return int(g.starts[v + 1] - g.starts[v])


@routine
def is_in_factor(g: Lists, u: int, v: int) -> bool:
    return bool(g.factor[u, 0] == v or g.factor[u, 1] == v)


@routine
def neighbour(g: Lists, v: int, offset: int, k: int) -> int:
    """The k-th neighbour, counted round from an offset below the degree."""
    at = g.starts[v] + offset + k
    return int(g.heads[at if at < g.starts[v + 1] else at - degree(g, v)])


@routine
def grow(g: Lists, forest: Forest, size: int, node: int, w: int) -> int:
    """Add the two ways in which a node's vertex can take its neighbour w."""
    for side in range(2):
        far = int(g.factor[w, side])
        if far != NONE and degree(g, far) > 2:  # A vertex of degree 2 has no other edge to take.
            size = add_node(forest, size, far, w, node, int(forest.tree[node]))
    return size


@routine
def _lacking(g: Lists, v: int) -> int:
    return (1 if g.factor[v, 0] == NONE else 0) + (1 if g.factor[v, 1] == NONE else 0)


@routine
def join(g: Lists, u: int, v: int) -> None:
    swap_neighbour(g.factor, u, NONE, v)
    swap_neighbour(g.factor, v, NONE, u)


@routine
def part(g: Lists, u: int, v: int) -> None:
    swap_neighbour(g.factor, u, v, NONE)
    swap_neighbour(g.factor, v, u, NONE)


@kernel
def start_factor(
    g: Lists, order: Ints, is_choosy: bool, spare: Ints, stack: Ints, rng: int
) -> None:
    """Give the vertices random edges, in this order. `spare` and `stack` are scratch.

    A vertex that has no edge to spare goes first, which leaves few loose (Karp and Sipser).

    If it is choosy, a first pass takes only edges that lie in no triangle or square. The shortest
    exchange runs round a square, so two cycles with only such edges between them are hard to
    merge. In a planar graph a whole border can be like that, and then merging stalls.
    """
    top = 0
    for v in range(len(order)):
        spare[v] = degree(g, v) - 2
        if spare[v] <= 0:
            stack[top], top = v, top + 1
    turn = -len(order) if is_choosy else 0  # The first pass has the negative turns.
    while top or turn < len(order):
        takes_any = top > 0 or turn >= 0
        if top:
            v, top = stack[top - 1] + 0, top - 1
        else:
            v, turn = order[turn % len(order)] + 0, turn + 1
        offset, rng = draw(rng, degree(g, v))
        for k in range(degree(g, v) if _lacking(g, v) else 0):
            w = neighbour(g, v, offset, k)
            is_free = _lacking(g, v) > 0 and _lacking(g, w) > 0 and not is_in_factor(g, v, w)
            if is_free and (takes_any or not _is_in_short_cycle(g, v, w)):
                join(g, v, w)
                top = _close_if_full(g, w, spare, stack, _close_if_full(g, v, spare, stack, top))


@routine
def _is_in_short_cycle(g: Lists, u: int, v: int) -> bool:
    """Whether an edge lies in a triangle or a square."""
    if max(degree(g, u), degree(g, v)) > _FEW_NEIGHBOURS:
        return True
    for i in range(g.starts[u], g.starts[u + 1]):
        for j in range(g.starts[v], g.starts[v + 1]):
            a, b = int(g.heads[i]), int(g.heads[j])
            if a != v and b != u and (a == b or find_arc(g.starts, g.heads, a, b) != NONE):
                return True
    return False


@routine
def _close_if_full(g: Lists, v: int, spare: Ints, stack: Ints, top: int) -> int:
    """A vertex with two edges is lost to its other neighbours. Stack those with none to spare."""
    if not _lacking(g, v):
        for at in range(g.starts[v], g.starts[v + 1]):
            other = int(g.heads[at])
            if not is_in_factor(g, v, other):
                spare[other] -= 1
                if spare[other] == 0:
                    stack[top], top = other, top + 1
    return top


@long_kernel
def complete_factor(meter: Meter, g: Lists, forest: Forest, rng: int) -> bool:
    """Give each loose vertex an edge, along augmenting paths. False if that does not succeed."""
    n, misses, nodes, is_complete = len(g.factor), 0, 0, False
    while not is_complete:
        is_complete = True
        for v in range(n):
            while _lacking(g, v):
                if misses > _MOST_MISSES or nodes > _EFFORT * n:
                    return False
                is_found, size, rng = _augment(g, forest, v, misses > 0, rng)
                spend(meter, _TICKS_A_NODE * size)
                is_complete, nodes = False, nodes + size
                if not is_found:
                    misses += 1 if size > n // 8 else 0
                    nodes += _STEPS_AFTER_A_MISS + n // _MOST_MISSES // 8
                    rng = wander(g, v, _STEPS_AFTER_A_MISS, rng)
                    break
    return True


@routine
def _augment(
    g: Lists, forest: Forest, root: int, is_thorough: bool, rng: int
) -> tuple[bool, int, int]:
    """Search from a loose vertex to another. Return whether that worked, and the nodes used.

    Unless it is thorough, it looks at only some neighbours of a hub, which most searches meet.
    """
    size, node, target = add_node(forest, 0, root, NONE, NONE, 0), -1, NONE
    while target == NONE and node + 1 < size:
        node += 1
        v = int(forest.loose[node])
        offset, rng = draw(rng, degree(g, v))
        is_whole = is_thorough or v == root or degree(g, v) < HUB_DEGREE
        for k in range(degree(g, v) if is_whole else MOST_NEIGHBOURS):
            w = neighbour(g, v, offset, k)
            if not is_in_factor(g, v, w):
                if _lacking(g, w) > (1 if w == root else 0):
                    target = w
                    break
                size = grow(g, forest, size, node, w)
    clear(forest, size)
    if target == NONE:
        return False, size, rng
    # Walk back to the root. A path that meets itself may break off, which only moves a loose end.
    while node != NONE:
        v, via = int(forest.loose[node]), int(forest.via[node])
        if is_in_factor(g, v, target) or not _lacking(g, target):
            return False, 0, rng
        if not (_lacking(g, v) if via == NONE else is_in_factor(g, v, via)):
            return False, 0, rng
        if via != NONE:
            part(g, v, via)
        join(g, v, target)
        target, node = via, int(forest.parent[node])
    return True, size, rng


@routine
def wander(g: Lists, loose: int, steps: int, rng: int) -> int:
    """Move a loose end at random. Return the generator's state."""
    last = NONE
    for _ in range(steps):
        if not _lacking(g, loose):
            break
        offset, rng = draw(rng, degree(g, loose))
        side, rng = draw(rng, 2)
        w = NONE
        for k in range(min(degree(g, loose), MOST_NEIGHBOURS)):
            other = neighbour(g, loose, offset, k)
            # Best is a neighbour that neither undoes the last step nor ends the walk.
            is_poor = w == NONE or w == last or _lacking(g, w)
            if is_poor and not is_in_factor(g, loose, other):
                w = other
        if w == NONE:
            break
        if _lacking(g, w):
            join(g, loose, w)
            break
        far = int(g.factor[w, side if degree(g, int(g.factor[w, side])) > 2 else 1 - side])
        part(g, w, far)
        join(g, loose, w)
        loose, last = far, w
    return rng


@kernel
def shake(g: Lists, v: int, steps: int, rng: int) -> None:
    """Break the factor at a vertex, and send one loose end on a random walk."""
    side, rng = draw(rng, 2)
    loose = int(g.factor[v, side])
    part(g, v, loose)
    wander(g, loose, steps, rng)
