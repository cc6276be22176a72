"""The cycles of a factor as sequences that can be cut, joined and reversed in logarithmic time.

Each is a treap (Seidel and Aragon): a binary tree in the order of the cycle, kept balanced by a
pseudo-random priority for each vertex. A subtree is reversed by marking its root.
"""

from __future__ import annotations

from certify.structure.factors import beyond
from wca.jit.arrays import Ints, IntTable
from wca.jit.kernel import routine
from wca.jit.rng import advance

# The columns of a vertex's row. The last row stands for the empty tree.
_LEFT, _RIGHT, _PARENT, SIZE, _IS_REVERSED, _IS_CLOSED = range(6)
COLUMNS = 6


@routine
def _empty(tours: IntTable) -> int:
    return len(tours) - 1


@routine
def _priority(v: int) -> int:
    mixed = advance(v)
    return advance(mixed ^ (mixed >> 29))


@routine
def build(tours: IntTable, factor: IntTable, first: int, stack: Ints) -> int:
    """Make the tree of the cycle through a vertex, in linear time, and return its root.

    `stack` holds the tree's right edge. While a vertex is on it, its size is its subtree's start.
    """
    empty, top, count = _empty(tours), 0, 0
    before, v = int(factor[first, 1]), first
    while True:
        is_end, below, start = count > 0 and v == first, empty, count
        while top and (is_end or _priority(int(stack[top - 1])) < _priority(v)):
            top -= 1
            below, start = int(stack[top]), int(tours[stack[top], SIZE])
            tours[below, SIZE] = count - start
        if is_end:
            tours[below, _IS_CLOSED] = 1
            return below
        parent = int(stack[top - 1]) if top else empty
        tours[v, _LEFT], tours[v, _RIGHT], tours[v, _PARENT] = below, empty, parent
        tours[v, SIZE], tours[v, _IS_REVERSED] = start, 0
        tours[below, _PARENT], tours[parent, _RIGHT] = v, v
        stack[top], top, count = v, top + 1, count + 1
        before, v = v, beyond(factor, before, v)


@routine
def locate(tours: IntTable, v: int) -> tuple[int, int]:
    """The root of a vertex's tree, and its place in that sequence."""
    place = int(tours[tours[v, _LEFT], SIZE])
    while True:
        if tours[v, _IS_REVERSED]:
            place = tours[v, SIZE] - 1 - place
        parent = int(tours[v, _PARENT])
        if parent == _empty(tours):
            return v, place
        if tours[parent, _RIGHT] == v:
            place += tours[parent, SIZE] - tours[v, SIZE]
        v = parent


@routine
def _push_down(tours: IntTable, v: int) -> None:
    """Carry out the reversal that is marked at a vertex, by marking its children."""
    if tours[v, _IS_REVERSED]:
        left, right = tours[v, _LEFT], tours[v, _RIGHT]
        tours[v, _LEFT], tours[v, _RIGHT], tours[v, _IS_REVERSED] = right, left, 0
        tours[left, _IS_REVERSED] ^= 1
        tours[right, _IS_REVERSED] ^= 1


@routine
def vertex_at(tours: IntTable, v: int, place: int) -> int:
    """The vertex at a place in the tree whose root is v."""
    while True:
        _push_down(tours, v)
        on_left = tours[tours[v, _LEFT], SIZE]
        if place == on_left:
            return v
        if place < on_left:
            v = int(tours[v, _LEFT])
        else:
            v, place = int(tours[v, _RIGHT]), place - on_left - 1


@routine
def _hang(tours: IntTable, parent: int, side: int, child: int) -> None:
    tours[parent, side], tours[child, _PARENT] = child, parent


@routine
def _split(tours: IntTable, v: int, count: int) -> tuple[int, int]:
    """Split a tree after so many vertices. Return the roots of the two, neither of them empty."""
    empty = _empty(tours)
    low = high = low_root = high_root = empty
    while v != empty:
        _push_down(tours, v)
        on_left = tours[tours[v, _LEFT], SIZE]
        if on_left < count:
            _hang(tours, low, _RIGHT, v)
            low_root = v if low == empty else low_root
            tours[v, SIZE], count = count, count - on_left - 1
            low, v = v, int(tours[v, _RIGHT])
        else:
            _hang(tours, high, _LEFT, v)
            high_root = v if high == empty else high_root
            tours[v, SIZE] -= count
            high, v = v, int(tours[v, _LEFT])
    tours[low, _RIGHT] = tours[high, _LEFT] = empty
    tours[low_root, _IS_CLOSED] = tours[high_root, _IS_CLOSED] = 0
    return low_root, high_root


@routine
def _concatenate(tours: IntTable, a: int, b: int) -> None:
    empty = _empty(tours)
    root, parent, side = a if _priority(a) > _priority(b) else b, empty, _LEFT
    while a != empty and b != empty:
        total = tours[a, SIZE] + tours[b, SIZE]
        upper = a if _priority(a) > _priority(b) else b
        _push_down(tours, upper)
        _hang(tours, parent, side, upper)
        parent, tours[upper, SIZE] = upper, total
        if upper == a:
            side, a = _RIGHT, int(tours[a, _RIGHT])
        else:
            side, b = _LEFT, int(tours[b, _LEFT])
    _hang(tours, parent, side, b if a == empty else a)
    tours[root, _IS_CLOSED] = 0


@routine
def cut(tours: IntTable, u: int, v: int) -> None:
    """Remove an edge. A cycle becomes a path from one of these to the other, and a path two."""
    (root, i), (_, j) = locate(tours, u), locate(tours, v)
    was_closed, tours[root, _IS_CLOSED] = tours[root, _IS_CLOSED], 0
    if abs(i - j) == 1:
        low, high = _split(tours, root, max(i, j))
        if was_closed:
            _concatenate(tours, high, low)


@routine
def link(tours: IntTable, u: int, v: int) -> bool:
    """Add an edge between two ends of paths. Return whether that closes a cycle."""
    (a, i), (b, j) = locate(tours, u), locate(tours, v)
    if a == b:
        tours[a, _IS_CLOSED] = 1
        return True
    if i == 0:
        tours[a, _IS_REVERSED] ^= 1
    if j != 0:
        tours[b, _IS_REVERSED] ^= 1
    _concatenate(tours, a, b)
    return False
