"""Forced edges, to their fixed point.

A vertex with just two edges must use both, and in a digraph one with a single arc in or out must
use that. Their rivals are dropped, and forced paths are contracted. The kernels log each change as
the step that makes the same change in check/contraction.py.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from certify.engines.reduction.parts import Part, Split, members
from certify.structure.adjacency import work
from wca.jit.arrays import Ints, IntTable
from wca.jit.kernel import kernel, routine

_NONE = -1
_GONE = -1  # The degree of a vertex that was contracted into another.
_FREE, _DROPPED, _FORCED = range(3)
_FEWEST = 3  # The checker's steps must leave this many vertices.
# The places in `_Shrinking.counts`.
_STEPS, _PENDING, _ALIVE, _IS_STUCK = range(4)


class _Shrinking(NamedTuple):
    """A graph whose edges can go in constant time. Edge e has the halves 2e and 2e + 1.

    In a digraph on n vertices, arcs leave *node* v and enter node n + v. In a graph, the nodes are
    the vertices.
    """

    node: Ints  # For each half.
    halves: Ints  # Those at node u are `halves[starts[u]:][:degree[u]]`.
    place: Ints  # Of each half in `halves`.
    starts: Ints
    degree: Ints
    fate: Ints  # For each edge.
    # In a graph, a neighbour of degree 2. In a digraph, the other node of the same vertex.
    mate: Ints
    pending: Ints  # A stack of the nodes to look at.
    is_pending: Ints
    steps: IntTable  # Rows of a vertex, and the one that is contracted into it or else _NONE.
    counts: Ints


def force_edges(part: Part) -> Split | None:
    graph, n = part.graph, part.graph.order
    nodes = 2 * n if graph.directed else n
    node = (graph.edges + np.array([0, nodes - n], np.int32)).ravel()
    degree = np.bincount(node, minlength=nodes).astype(np.int32)
    if degree.min() != (1 if graph.directed else 2):
        return None
    halves = np.argsort(node, kind="stable").astype(np.int32)
    place, (mate, pending, is_pending) = np.empty_like(halves), work(3, nodes)
    place[halves] = np.arange(len(halves))
    mate[:] = (np.arange(nodes) + n) % nodes if graph.directed else _NONE
    starts, fate = np.cumsum(degree, dtype=np.int32) - degree, np.zeros(graph.size, np.int32)
    steps, counts = work(n + graph.size, 2), np.array([0, 0, n, 0], np.int32)
    g = _Shrinking(
        node, halves, place, starts, degree, fate, mate, pending, is_pending, steps, counts
    )
    (_force_arcs if graph.directed else _force_edges)(g)
    if not counts[_STEPS]:
        return None
    rows, log = node.reshape(-1, 2)[fate == _FREE], steps[: counts[_STEPS]].copy()
    if graph.directed:  # A vertex goes by the name that its entering node had.
        rows = np.stack([mate[rows[:, 0]], rows[:, 1]], axis=1) - n
    kept = members(degree[nodes - n :] != _GONE)
    smaller = part.child(
        kept, rows, part.origins[fate == _FREE], lambda: (row[row != _NONE] for row in log)
    )
    return Split("forced edges", [smaller], True, part.origins[fate == _FORCED])


@routine
def _half(g: _Shrinking, u: int, k: int) -> int:
    """The k-th half at a node."""
    return int(g.halves[g.starts[u] + k])


@routine
def _across(g: _Shrinking, half: int) -> int:
    """The node at the other end of a half's edge."""
    return int(g.node[half ^ 1])


@routine
def _find(g: _Shrinking, u: int, v: int) -> int:
    """A half of the edge between two nodes, or _NONE."""
    if g.degree[u] > g.degree[v]:
        u, v = v, u
    for k in range(g.degree[u]):
        if _across(g, _half(g, u, k)) == v:
            return _half(g, u, k)
    return _NONE


@routine
def _push(g: _Shrinking, u: int) -> None:
    if not g.is_pending[u]:
        g.is_pending[u], g.pending[g.counts[_PENDING]] = 1, u
        g.counts[_PENDING] += 1


@routine
def _has_work(g: _Shrinking) -> bool:
    """Once a vertex has too few edges, the rest is for the obstruction engine."""
    return bool(g.counts[_PENDING] > 0 and g.counts[_IS_STUCK] == 0 and g.counts[_ALIVE] > _FEWEST)


@routine
def _pop(g: _Shrinking) -> int:
    g.counts[_PENDING] -= 1
    u = int(g.pending[g.counts[_PENDING]])
    g.is_pending[u] = 0
    return u


@routine
def _drop(g: _Shrinking, half: int, needed: int) -> None:
    """Delete an edge. A node needs this many."""
    g.fate[half >> 1] = _DROPPED
    for each in (half, half ^ 1):
        u = int(g.node[each])
        g.degree[u] -= 1
        last = _half(g, u, int(g.degree[u]))
        g.halves[g.place[each]], g.place[last] = last, g.place[each]
        if g.degree[u] < needed:
            g.counts[_IS_STUCK] = 1
        elif g.degree[u] == needed:
            _push(g, u)


@routine
def _log(g: _Shrinking, vertex: int, absorbed: int) -> None:
    g.steps[g.counts[_STEPS], 0], g.steps[g.counts[_STEPS], 1] = vertex, absorbed
    g.counts[_STEPS] += 1
    if absorbed != _NONE:
        g.counts[_ALIVE] -= 1


@kernel
def _force_edges(g: _Shrinking) -> None:
    for v in range(len(g.degree)):
        if g.degree[v] == 2:
            _push(g, v)
    while _has_work(g):
        u = _pop(g)
        if g.degree[u] != 2:
            continue
        _absorb_path(g, u, 0)
        _absorb_path(g, u, 1)
        a, b = _across(g, _half(g, u, 0)), _across(g, _half(g, u, 1))
        chord = _find(g, a, b)
        if chord != _NONE and g.counts[_ALIVE] > _FEWEST:
            _drop(g, chord, 2)  # It would close a triangle.
            _log(g, u, _NONE)
        for v in (a, b):
            if g.degree[v] > 2 and not g.counts[_IS_STUCK]:
                other = int(g.mate[v])
                if other != _NONE and other != u and g.degree[other] == 2:
                    _keep_two(g, v)
                g.mate[v] = u


@routine
def _absorb_path(g: _Shrinking, u: int, side: int) -> None:
    """Contract the vertices of degree 2 on one side of u into it, short of closing a cycle."""
    while g.counts[_ALIVE] > _FEWEST:
        half = _half(g, u, side)
        w = _across(g, half)
        if g.degree[w] != 2:
            return
        onward = _half(g, w, 1) if _half(g, w, 0) == half ^ 1 else _half(g, w, 0)
        if _across(g, onward) == _across(g, _half(g, u, 1 - side)):
            return
        g.fate[half >> 1], g.degree[w] = _FORCED, _GONE
        g.node[onward], g.place[onward], g.halves[g.place[half]] = u, g.place[half], onward
        _log(g, u, w)


@routine
def _keep_two(g: _Shrinking, v: int) -> None:
    """Drop the edges at v, but for those to its two least neighbours of degree 2."""
    least = second = len(g.degree)
    for k in range(g.degree[v]):
        w = _across(g, _half(g, v, k))
        if g.degree[w] == 2 and w < second:
            least, second = min(least, w), max(least, w)
    for k in range(g.degree[v] - 1, -1, -1):
        w = _across(g, _half(g, v, k))
        if w != least and w != second:
            _drop(g, _half(g, v, k), 2)
    _log(g, v, _NONE)


@kernel
def _force_arcs(g: _Shrinking) -> None:
    n = len(g.degree) // 2
    for node in range(2 * n):
        if g.degree[node] == 1:
            _push(g, node)
    while _has_work(g):
        u = _pop(g)
        if g.degree[u] != 1:
            continue
        # The checker's step drops the rivals at both nodes of a vertex, as they stand before it.
        other = int(g.mate[u])
        is_other_forced, half, other_half = g.degree[other] == 1, _half(g, u, 0), _half(g, other, 0)
        dropped = _drop_rivals(g, half)
        if is_other_forced:
            dropped += _drop_rivals(g, other_half)
        if dropped:
            _log(g, max(u, other) - n, _NONE)
        if not g.counts[_IS_STUCK]:
            _contract_arc(g, min(u, _across(g, half)), max(u, _across(g, half)), half >> 1)


@routine
def _drop_rivals(g: _Shrinking, half: int) -> int:
    """Drop the other arcs at the far node of a forced arc, and count them."""
    far, dropped = _across(g, half), 0
    for k in range(g.degree[far] - 1, -1, -1):
        if _half(g, far, k) != half ^ 1:
            _drop(g, _half(g, far, k), 1)
            dropped += 1
    return dropped


@routine
def _contract_arc(g: _Shrinking, tail: int, head: int, arc: int) -> None:
    """Make one vertex of the two at a forced arc, given by its nodes."""
    n, entering, leaving = len(g.degree) // 2, int(g.mate[tail]), int(g.mate[head])
    g.fate[arc], g.degree[tail], g.degree[head] = _FORCED, _GONE, _GONE
    g.mate[entering], g.mate[leaving] = leaving, entering
    _log(g, entering - n, head - n)
    loop = _find(g, entering, leaving)
    if loop != _NONE:
        _drop(g, loop, 1)
