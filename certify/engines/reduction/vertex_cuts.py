"""Sets with few neighbours: the sides of cuts of two vertices, and twins."""

from __future__ import annotations

from collections import defaultdict

import numpy as np

from certify.engines.reduction.parts import Part, Split, flags, members
from certify.structure.adjacency import adjacency, degrees, underlying
from certify.structure.connectivity import Tree, grouped, new_tree, search_without
from wca.base.context import spend
from wca.graphs.graph import Graph
from wca.jit.arrays import Ints
from wca.jit.kernel import kernel, routine

# A vertex is in no side, or in a cut, or else has the positive name of its side.
_FREE, _IN_A_CUT = 0, -1
_ARCS_A_STEP = 3_000_000
_TICKS_AN_ARC, _CONTRACTION_TICKS, _CONTRACTION_TICKS_AN_EDGE = 10, 400_000, 200
_FEWEST_TWINS = 2  # One vertex and its two neighbours are a forced path.


def split_at_two_vertices(part: Part) -> Split | None:
    """A cycle enters such a side from one of its two neighbours, and leaves it for the other."""
    graph, plain = part.graph, underlying(part.graph)
    # A cut of two vertices of degree 3 or less gives a cut of two edges, and those are gone.
    candidates = members(degrees(plain) > (0 if graph.directed else 3))
    if not (sides := (two_cut_sides(plain, candidates))):
        return None
    parts, is_exact = [part.contracted(sides)], True
    for side in sides:
        is_inside = flags(graph.order, side)
        is_near = is_inside.copy()
        is_near[plain.edges[is_inside[plain.edges].any(axis=1)]] = True
        parts.append(part.contracted([members(~is_near)]))
        # If a digraph's side can be crossed both ways, the parts may not agree on one.
        if graph.directed:
            tails, heads = graph.edges.T
            entries = np.unique(tails[is_inside[heads] & ~is_inside[tails]])
            exits = np.unique(heads[is_inside[tails] & ~is_inside[heads]])
            is_exact &= min(len(entries), len(exits)) < 2
        spend(_CONTRACTION_TICKS + _CONTRACTION_TICKS_AN_EDGE * graph.size)
    return Split("cuts of two vertices", parts, is_exact)


def two_cut_sides(graph: Graph, candidates: Ints) -> list[Ints]:
    """Disjoint sets, each with just two neighbours, and two vertices or more on either side.

    They hang from a cut vertex once one of the candidates is removed. Trying each takes time in
    proportion to the candidates times the edges.
    """
    links, tree, side = adjacency(graph), new_tree(graph.order), np.zeros(graph.order, np.int32)
    rng = np.random.default_rng(0)
    root, order = int(rng.integers(graph.order)), rng.permutation(candidates)
    for some in np.array_split(order, 1 + 2 * len(order) * graph.size // _ARCS_A_STEP):
        _name_sides(*links, tree, some, root, side)
        spend(_TICKS_AN_ARC * 2 * len(some) * graph.size)
    return [group for group in grouped(side) if side[group[0]] > _FREE]


@kernel
def _name_sides(
    starts: Ints, heads: Ints, tree: Tree, removed: Ints, root: int, side: Ints
) -> None:
    """Without each of these vertices in turn, name the subtrees that hang from one other."""
    n = len(side)
    for gone in removed:
        if side[gone] > _FREE:
            continue
        search_without(starts, heads, tree, root if gone != root else (root + 1) % n, gone)
        for first in range(1, n - 1):
            v = int(tree.by_time[first])
            above, size = int(tree.parent[v]), tree.end[v] - tree.time[v]
            hangs = tree.low[v] >= tree.time[above] and 1 < size < n - 3
            if hangs and side[above] <= _FREE and _is_free(tree, side, first, size):
                side[gone] = side[above] = _IN_A_CUT
                for place in range(first, first + size):
                    side[tree.by_time[place]] = v + 1


@routine
def _is_free(tree: Tree, side: Ints, first: int, size: int) -> bool:
    """Whether a subtree keeps clear of the earlier sides and their cuts."""
    place = first
    while place < first + size and side[tree.by_time[place]] == _FREE:
        place += 1
    return place == first + size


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
