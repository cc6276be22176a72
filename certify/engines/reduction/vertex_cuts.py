"""Sets with few neighbours: the sides of cuts of two vertices, and twins."""

from __future__ import annotations

from collections import defaultdict
from functools import partial

import numpy as np

from certify.engines.reduction.parts import NO_EDGE, Part, Split, flags, led_by, members
from certify.structure.adjacency import adjacency, degrees, underlying, work
from certify.structure.connectivity import Tree, grouped, new_tree, search_from
from wca.base import context
from wca.graphs.graph import Graph
from wca.jit.arrays import Ints, IntTable
from wca.jit.kernel import long_kernel, routine
from wca.jit.meter import Meter, spend
from wca.jit.rng import draw

# A vertex is in no side, or in a cut, or else has the positive name of its side.
_FREE, _IN_A_CUT = 0, -1
_SEARCHES, _SEARCHES_AN_EDGE = 48, 4  # Those wanted: at least, and for each edge of any one vertex.
_MOST_ARCS, _FEWEST_SEARCHES = 20_000_000, 12  # A large graph gets fewer, by the arcs in them all.
_TICKS_AN_ARC, _CONTRACTION_TICKS, _CONTRACTION_TICKS_AN_EDGE = 25, 300_000, 200
_FEWEST_TWINS = 2  # One vertex and its two neighbours are a forced path.


def split_at_two_vertices(part: Part) -> Split | None:
    """A cycle enters such a side from one of its two neighbours, and leaves it for the other."""
    graph, plain = part.graph, underlying(part.graph)
    # A cut of two vertices of degree 3 or less gives a cut of two edges, and those are gone.
    if not graph.directed and degrees(plain).max() <= 3:
        return None
    if not (sides := two_cut_sides(plain)):
        return None
    parts, is_exact = [part.contracted(sides)], True
    for side in sides:
        rows = graph.edges[part.edges_at(side)]
        parts.append(_with_the_rest_as_one(part, np.unique(rows)))
        # If a digraph's side can be crossed both ways, the parts may not agree on one.
        if graph.directed:
            entries, exits = (np.setdiff1d(ends, side) for ends in rows.T)
            is_exact &= min(len(entries), len(exits)) < 2
        context.spend(_CONTRACTION_TICKS + _CONTRACTION_TICKS_AN_EDGE * len(rows))
    return Split("cuts of two vertices", parts, is_exact)


def _with_the_rest_as_one(part: Part, near: Ints) -> Part:
    """The part in which all but these vertices are contracted."""
    edges = part.edges_at(near)
    rows = part.graph.edges[edges]
    is_far = ~np.isin(rows, near)
    rows[is_far] = leader = int(rows[is_far][0])
    origins = np.where(is_far.any(axis=1), NO_EDGE, part.origins[edges])
    return part.child(np.unique(rows), rows, origins, partial(_rest, part.graph, near, leader))


def _rest(graph: Graph, near: Ints, leader: int) -> list[Ints]:
    return [led_by(leader, members(~flags(graph.order, near)))]


def two_cut_sides(graph: Graph) -> list[Ints]:
    """Disjoint sets that have exactly two neighbours, and from 2 to (n - 2) / 2 vertices.

    Suppose that a depth-first search from outside such a set meets one of those neighbours, and
    goes from there to the other without entering the set. Then the set is a subtree, with edges to
    its parent and to just one vertex above, which is easy to detect. A random search goes that way
    with a chance of about the share of the first neighbour's edges that avoid the set. So a side
    may be missed, but seldom.
    """
    links, side = adjacency(graph), np.zeros(graph.order, np.int32)
    wanted = max(_SEARCHES, _SEARCHES_AN_EDGE * int(degrees(graph).max()))
    searches = min(wanted, max(_MOST_ARCS // (2 * graph.size), _FEWEST_SEARCHES))
    _name_sides(*links, new_tree(graph.order), work(2, graph.order + 1), searches, side)
    return [group for group in grouped(side) if side[group[0]] > _FREE]


@long_kernel
def _name_sides(
    meter: Meter, starts: Ints, heads: Ints, tree: Tree, spare: IntTable, searches: int, side: Ints
) -> None:
    rng = 0
    for _ in range(searches):
        for v in range(len(side)):  # Shuffle its neighbours.
            for at in range(starts[v] + 1, starts[v + 1]):
                back, rng = draw(rng, at - starts[v] + 1)
                heads[at], heads[at - back] = heads[at - back], heads[at]
        root, rng = draw(rng, len(side))
        search_from(starts, heads, tree, root)
        _find_second_lows(starts, heads, tree, spare[0])
        _name_subtrees(tree, spare[0], spare[1], side)
        spend(meter, _TICKS_AN_ARC * len(heads))


@routine
def _find_second_lows(starts: Ints, heads: Ints, tree: Tree, second: Ints) -> None:
    """For each vertex, the earliest time after its `low` that an edge from its subtree leads to."""
    for place in range(len(tree.time) - 1, -1, -1):
        v = tree.by_time[place]
        second[v] = tree.time[v]
        for at in range(starts[v], starts[v + 1]):
            w = heads[at]
            time = tree.time[w]
            if tree.parent[w] == v:
                time = tree.low[w] if tree.low[w] > tree.low[v] else second[w]
            if time > tree.low[v]:
                second[v] = min(second[v], time)


@routine
def _name_subtrees(tree: Tree, second: Ints, taken_before: Ints, side: Ints) -> None:
    """Name each subtree with two neighbours that keeps clear of earlier sides and their cuts."""
    n = len(side)
    for place in range(n):
        taken_before[place + 1] = taken_before[place] + (side[tree.by_time[place]] != _FREE)
    for first in range(2, n):
        v = tree.by_time[first]
        a, b = tree.by_time[tree.low[v] - 1], tree.parent[v]
        size = tree.end[v] - tree.time[v]
        is_side = second[v] >= tree.time[b] and size > 1 and 2 * size <= n - 2
        is_free = side[v] == _FREE and taken_before[first + size] == taken_before[first]
        if is_side and is_free and side[a] <= _FREE and side[b] <= _FREE:
            side[a] = side[b] = _IN_A_CUT
            for place in range(first, first + size):
                side[tree.by_time[place]] = v + 1


def contract_twins(part: Part) -> Split | None:
    """Contract each set of r - 1 vertices with the same r neighbours, together with those.

    The twins take all but two of the places at their neighbours, so a cycle crosses the set twice.
    """
    n, (starts, heads) = part.graph.order, adjacency(underlying(part.graph))
    by_neighbours = defaultdict[bytes, list[int]](list)
    for v in range(n):
        by_neighbours[heads[starts[v] : starts[v + 1]].tobytes()].append(v)
    is_used, sets, left = np.zeros(n, bool), [], n
    for key, twins in by_neighbours.items():
        neighbours = np.frombuffer(key, np.int32)
        if len(twins) < _FEWEST_TWINS or len(neighbours) != len(twins) + 1:
            continue
        block = np.concatenate([twins, neighbours]).astype(np.int32)
        if len(block) <= left - 2 and not is_used[block].any():
            is_used[block], left = True, left - len(block) + 1
            sets.append(block)
    return Split("twins", [part.contracted(sets)], False) if sets else None
