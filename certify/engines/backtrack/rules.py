"""Rubin's rules on adjacency lists, with a trail by which they are undone.

Edge e has the *halves* 2e and 2e + 1, one at each end. A vertex's list begins with its *live*
halves, which are those of its undecided edges. A half is removed by swapping it to just behind
them, and so is restored by counting one more. These are Briggs and Torczon's sparse sets, as in
Knuth's dancing cells. A vertex with two chosen edges is removed from its neighbours' lists, and
its own list stays as it was, to say where it must be put back.

In a digraph on n vertices, v is split in two: arcs leave v and enter n + v. The pair starts as a
path.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from certify.structure.adjacency import lists_of
from wca.graphs.graph import Graph
from wca.jit.arrays import Ints, Longs
from wca.jit.kernel import routine

# The places in `Paths.counts`: the entries on the trail, the chosen edges that a cycle still lacks,
# the vertices that are pending, and the halves that have been removed in all.
TRAIL, MISSING, _PENDING, WORK = range(4)


class Paths(NamedTuple):
    """A graph in which some edges are chosen, and form paths, and some others are dead."""

    end: Ints  # For each half: its vertex,
    place: Ints  # and its place in `halves`.
    halves: Ints  # The live ones at v are `halves[starts[v]:][:live[v]]`.
    starts: Ints
    live: Ints
    lacking: Ints  # For each vertex: two less its chosen edges.
    far_end: Ints  # For the end of a path, the other end. A vertex on no path is its own.
    trail: Ints  # In order: e for an edge that was chosen, and ~e for one that was killed.
    pending: Ints  # Vertices that may have no edge to spare.
    counts: Longs


def branch_ends(graph: Graph) -> Ints:
    """The two ends of each edge, as the search and its certificate number them."""
    ends: Ints = graph.edges + np.array([0, graph.order if graph.directed else 0], np.int32)
    return ends


def new_paths(graph: Graph) -> Paths:
    """With no edge decided. Call `propagate` next."""
    links = graph.order if graph.directed else 0
    n, end = graph.order + links, branch_ends(graph).ravel()
    each_half = np.arange(len(end), dtype=np.int32)
    starts, halves = lists_of(n, np.stack([end, each_half], axis=1), both_ways=False)
    place, pending = np.empty_like(halves), np.zeros(n + len(end) + 1, np.int32)
    place[halves], pending[:n] = each_half, np.arange(n)
    return Paths(
        end=end,
        place=place,
        halves=halves,
        starts=starts,
        live=np.diff(starts),
        lacking=np.full(n, 1 if links else 2, np.int32),
        far_end=(np.arange(n, dtype=np.int32) + links) % n,
        trail=np.zeros(graph.size, np.int32),
        pending=pending,
        counts=np.array([0, graph.order, n, 0], np.int64),
    )


@routine
def _is_live(p: Paths, half: int) -> bool:
    v = p.end[half]
    return bool(p.place[half] < p.starts[v] + p.live[v])


@routine
def is_undecided(p: Paths, edge: int) -> bool:
    return _is_live(p, 2 * edge) & _is_live(p, 2 * edge + 1)


@routine
def _remove(p: Paths, half: int) -> None:
    v = p.end[half]
    p.live[v] -= 1
    here, last = p.place[half], p.starts[v] + p.live[v]
    other = p.halves[last]
    p.halves[here], p.place[other] = other, here
    p.halves[last], p.place[half] = half, last


@routine
def _lose(p: Paths, half: int) -> None:
    """Remove the half of a dead edge. An `if` would often be mispredicted, so there is none."""
    _remove(p, half)
    v, top = p.end[half], p.counts[_PENDING]
    p.pending[top] = v
    p.counts[_PENDING] = top + (p.live[v] <= p.lacking[v])


@routine
def _record(p: Paths, entry: int) -> None:
    p.trail[p.counts[TRAIL]] = entry
    p.counts[TRAIL] += 1
    p.counts[WORK] += 2


@routine
def kill(p: Paths, edge: int) -> None:
    _record(p, ~edge)
    _lose(p, 2 * edge)
    _lose(p, 2 * edge + 1)


@routine
def choose(p: Paths, edge: int) -> None:
    """Put an undecided edge on the cycle, and kill the edges that this rules out directly."""
    _record(p, edge)
    p.counts[MISSING] -= 1
    a, b = p.far_end[p.end[2 * edge]], p.far_end[p.end[2 * edge + 1]]
    p.far_end[a], p.far_end[b] = b, a
    for half in range(2 * edge, 2 * edge + 2):
        _remove(p, half)
        v = p.end[half]
        p.lacking[v] -= 1
        if p.lacking[v] == 0:
            p.counts[WORK] += p.live[v]
            for k in range(p.starts[v], p.starts[v] + p.live[v]):
                _lose(p, p.halves[k] ^ 1)
    if p.counts[MISSING] > 1:  # Only the last edge may join the ends of a path.
        _kill_between(p, a, b)


@routine
def _kill_between(p: Paths, a: int, b: int) -> None:
    if p.live[a] > p.live[b]:
        a, b = b, a
    for k in range(p.starts[a], p.starts[a] + p.live[a]):
        if p.end[p.halves[k] ^ 1] == b:
            kill(p, p.halves[k] >> 1)
            return


@routine
def propagate(p: Paths) -> bool:
    """Choose the edges of each vertex that has none to spare. False if one has too few."""
    done, holds = 0, True
    while holds and done < p.counts[_PENDING]:
        v = p.pending[done]
        if p.lacking[v] == 0 or p.live[v] > p.lacking[v]:
            done += 1
        elif p.live[v] == p.lacking[v]:
            choose(p, p.halves[p.starts[v]] >> 1)
        else:
            holds = False
    p.counts[_PENDING] = 0
    return holds


@routine
def undo(p: Paths, length: int) -> None:
    """Go back to when the trail was so long."""
    for at in range(p.counts[TRAIL] - 1, length - 1, -1):
        entry = p.trail[at]
        if entry < 0:
            p.live[p.end[2 * ~entry]] += 1
            p.live[p.end[2 * ~entry + 1]] += 1
        else:
            p.counts[MISSING] += 1
            _give_up_chosen_half(p, 2 * entry + 1)
            _give_up_chosen_half(p, 2 * entry)
    p.counts[TRAIL], p.counts[_PENDING] = length, 0


@routine
def _give_up_chosen_half(p: Paths, half: int) -> None:
    v = far = p.end[half]
    if p.lacking[v] == 0:
        far = p.far_end[v]  # It has kept the one that it had as the end of a path.
        for k in range(p.starts[v], p.starts[v] + p.live[v]):
            p.live[p.end[p.halves[k] ^ 1]] += 1
    p.far_end[far] = v
    p.lacking[v] += 1
    p.live[v] += 1


@routine
def trace(p: Paths, walk: Ints) -> None:
    """List the vertices of the cycle in order, once no edge is missing."""
    order, before, v = len(walk), 0, 0
    is_directed = order < len(p.live)
    around = p.pending  # For each vertex: its successor, or in a graph its neighbours XORed.
    for u in range(order):
        around[u] = 0
    for at in range(p.counts[TRAIL]):
        if p.trail[at] >= 0:
            before, v = p.end[2 * p.trail[at]], p.end[2 * p.trail[at] + 1] % order
            around[before] ^= v
            around[v] ^= 0 if is_directed else before
    for k in range(order):
        walk[k] = before
        before, v = v, around[v] if is_directed else around[v] ^ before
