"""Cuts of two vertices, and of three edges, in an undirected graph without a cut vertex."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from certify.runtime.adjacency import Ints, adjacency, work
from certify.runtime.steps import Steps
from wca.base.jit import kernel, routine
from wca.graphs.graph import Graph

Longs = NDArray[np.int64]
# The rows of a depth-first search. Times count from 1, and a subtree's run from TIME to before END.
_TIME, _END, _LOW, _PARENT, _TRIED, _AT_TIME, _SIDE = range(7)
_SEPARATES = -1
_STEPS_A_CALL = 3_000_000


@routine
def _search(starts: Ints, heads: Ints, tree: Ints, root: int, gone: int) -> None:
    time, low, parent, tried = tree[_TIME], tree[_LOW], tree[_PARENT], tree[_TRIED]
    for v in range(len(time)):
        time[v], tried[v] = 0, starts[v]
    u, clock = root, 1
    time[root], low[root], parent[root], tree[_AT_TIME, 0] = 1, 1, -1, root
    while u >= 0:
        if tried[u] < starts[u + 1]:
            v = int(heads[tried[u]])
            tried[u] += 1
            if time[v]:
                low[u] = min(low[u], time[v])
            elif v != gone:
                tree[_AT_TIME, clock], parent[v] = v, u
                clock += 1
                time[v] = low[v] = clock
                u = v
        else:
            tree[_END, u], below, u = clock + 1, low[u], int(parent[u])
            if u >= 0:
                low[u] = min(low[u], below)


@kernel
def _sweep(starts: Ints, heads: Ints, tree: Ints, vertices: Ints, root: int) -> None:
    """Without each vertex in turn, name in _SIDE the subtrees that hang from one other vertex.

    A side is taken only if it keeps clear of earlier ones. With `gone` -1, it only searches.
    """
    n, side, at_time = tree.shape[1], tree[_SIDE], tree[_AT_TIME]
    for gone in vertices:
        if gone >= 0 and side[gone] > 0:
            continue
        _search(starts, heads, tree, root if gone != root else (root + 1) % n, gone)
        for k in range(1, n - 1 if gone >= 0 else 0):
            v = int(at_time[k])
            above, size = int(tree[_PARENT, v]), tree[_END, v] - tree[_TIME, v]
            if tree[_LOW, v] >= tree[_TIME, above] and 1 < size < n - 3 and side[above] <= 0:
                end = k
                while end < k + size and side[at_time[end]] == 0:
                    end += 1
                if end == k + size:
                    side[gone] = side[above] = _SEPARATES
                    for member in range(k, end):
                        side[at_time[member]] = v + 1


def lumps(graph: Graph) -> Steps[list[Ints]]:
    """Disjoint sets, each with just two neighbours, and two vertices or more on either side."""
    links, tree, dice = adjacency(graph), work(7, graph.order), np.random.default_rng(0)
    order = dice.permutation(graph.order).astype(np.int32)
    for some in np.array_split(order, 1 + 2 * graph.order * graph.size // _STEPS_A_CALL):
        _sweep(*links, tree, some, int(order[-1]))
        yield None
    by_side = np.argsort(tree[_SIDE], kind="stable").astype(np.int32)
    groups = np.split(by_side, np.flatnonzero(np.diff(tree[_SIDE][by_side])) + 1)
    return [group for group in groups if tree[_SIDE, group[0]] > 0]


@kernel
def _triples(words: Longs, first: int, last: int, marks: NDArray[np.uint8], found: Ints) -> int:
    """The pairs i < j, for i from `first` to before `last`, whose XOR may be a third word."""
    count = 0
    for i in range(first, last):
        for j in range(i + 1, len(words)):
            mixed = words[i] ^ words[j]
            if marks[mixed >> 3 & len(marks) - 1] >> (mixed & 7) & marks[
                mixed >> 33 & len(marks) - 1
            ] >> (mixed >> 30 & 7) & 1 and count < len(found):
                found[count, 0], found[count, 1] = i, j
                count += 1
    return count


def three_edge_sides(graph: Graph) -> Steps[list[Ints]]:
    """The sides without vertex 0 of the cuts of three edges, the smallest first.

    Each edge outside a tree gets a random word, and a tree edge the XOR of those that span it.
    The words of a cut then XOR to 0 (Pritchard and Thurimella). A side with just one vertex of
    degree above 2 is left out.
    """
    n, links, tree = graph.order, adjacency(graph), work(7, graph.order)
    _sweep(*links, tree, np.full(1, -1, np.int32), 0)
    u, v = graph.edges.T
    child = np.where(tree[_PARENT, v] == u, v, np.where(tree[_PARENT, u] == v, u, -1))
    words = np.random.default_rng(0).integers(1 << 62, size=graph.size) * (child < 0)
    sums = np.zeros(n + 1, np.int64)
    for ends in (u, v):
        np.bitwise_xor.at(sums, tree[_TIME, ends], words)
    sums = np.bitwise_xor.accumulate(sums)
    spans = (tree[[_TIME, _END]][:, child].T - 1) * (child >= 0)[:, None]
    words ^= sums[spans[:, 0]] ^ sums[spans[:, 1]]
    # Edges in a row have one word. Every cut has an edge of the tree, so those come first.
    by_kind = np.argsort(child < 0, kind="stable")
    distinct, firsts = np.unique(words[by_kind], return_index=True)
    edges = by_kind[np.sort(firsts)]
    words, spans, place = words[edges], spans[edges], np.argsort(np.argsort(firsts))
    marks = np.zeros(1 << (8 * len(words)).bit_length(), np.uint8)
    for shift in (0, 30):
        np.bitwise_or.at(
            marks, words >> shift + 3 & len(marks) - 1, (1 << (words >> shift & 7)).astype(np.uint8)
        )
    cuts, found, step = [work(0, 3)], work(_STEPS_A_CALL // 100, 2), 1 + _STEPS_A_CALL // len(words)
    for first in range(0, in_tree := int((child[edges] >= 0).sum()), step):
        i, j = found[: _triples(words, first, min(first + step, in_tree), marks, found)].T
        k = place[np.searchsorted(distinct, words[i] ^ words[j]) % len(words)]
        cuts.append(np.stack([i, j, k], axis=1)[(words[i] ^ words[j] == words[k]) & (j < k)])
        yield None
    # A side is the XOR of its tree edges' subtrees: every other gap between their bounds.
    bounds = np.sort(spans[np.concatenate(cuts)].reshape(-1, 6)).reshape(-1, 3, 2)
    branching = np.cumsum([0, *(np.diff(links[0])[tree[_AT_TIME]] > 2)])
    sizes = np.diff(branching[bounds]).sum(axis=(1, 2))
    wanted = bounds[(sizes > 1) & (sizes < branching[-1] - 1)].tolist()
    return sorted(
        (np.concatenate([tree[_AT_TIME, a:b] for a, b in side]) for side in wanted), key=len
    )
