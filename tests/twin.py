"""The WCA as plainly as it can be written, to judge the kernels by.

A cover is a dict from each live cell to the frozenset of its partners, itself included.
"""

import functools
import itertools

import networkx as nx
import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, maximum_bipartite_matching


def algorithm_1(g, anchor):
    """Q as n⁴ flags, by the paper's pseudocode."""
    g = nx.DiGraph(g)
    rows = [v for v in g if v != anchor]
    n = len(rows)
    same = np.eye(n, dtype=bool)
    q = same[:, None, :, None] == same[None, :, None, :]

    def gaps(u, v):
        arc = g.has_edge(u, v)
        rest = nx.restricted_view(g, [], [(u, v)])
        m = nx.shortest_path_length(rest, u, v) if nx.has_path(rest, u, v) else n + 1
        return range(arc + 1, m)

    for a, u in enumerate(rows):
        for i in [n - k for k in gaps(u, anchor)] + [k - 1 for k in gaps(anchor, u)]:
            q[a, i] = q[:, :, a, i] = False
        for b, v in enumerate(rows):
            for k in gaps(u, v) if u != v else ():
                at = np.arange(n - k)
                q[a, at, b, at + k] = q[b, at + k, a, at] = False
    return q


def from_flags(q):
    cells = [(u, i) for u, i in np.ndindex(q.shape[:2]) if q[u, i, u, i]]
    return {a: frozenset(b for b in cells if q[a + b]) for a in cells}


@functools.lru_cache(1 << 17)
def in_a_matching(cells, n):
    @functools.cache
    def completions(row, taken):
        if row == n:
            return frozenset()
        options = [
            (i, completions(row + 1, taken | {i})) for u, i in cells if u == row and i not in taken
        ]
        options = [rest | {(row, i)} for i, rest in options if rest is not None]
        return frozenset().union(*options) if options else None

    return completions(0, frozenset()) or frozenset()


def depth_0(cover, n):
    while True:
        live = in_a_matching(frozenset(cover), n)
        blocks = {a: in_a_matching(cover[a] & live, n) for a in live}
        new = {
            a: frozenset(b for b in block if a in blocks[b]) for a, block in blocks.items() if block
        }
        if new == cover:
            return cover
        cover = new


def with_one(cover, a, b):
    return {c: cover[c] for c in cover[a] & cover[b] if c in cover}


def with_zero(cover, a, b):
    return {**cover, a: cover[a] - {b}, b: cover[b] - {a}}


def close(cover, n, depth):
    """Every pair is tested at 1 and at 0, until nothing changes."""
    cover = depth_0(cover, n)
    before = None
    while depth and cover != before and len(cover) > n:
        before = cover
        for a, b in itertools.combinations(sorted(before), 2):
            if b not in cover.get(a, ()):
                continue
            if not close(with_one(cover, a, b), n, depth - 1):
                cover = depth_0(with_zero(cover, a, b), n)
            elif not close(with_zero(cover, a, b), n, depth - 1):
                cover = depth_0(with_one(cover, a, b), n)
    return cover


def large_depth_0(q):
    """Depth 0 on n⁴ flags, with SciPy's matchings."""

    def keep(matrix):
        mates = maximum_bipartite_matching(csr_array(matrix), perm_type="column")
        if (mates < 0).any():
            return np.zeros_like(matrix)
        part = connected_components(csr_array(matrix[:, mates]), connection="strong")[1]
        return matrix & (part[:, None] == part[np.argsort(mates)])

    while True:
        before = q.sum()
        live = keep(np.einsum("uiui->ui", q).copy())
        q = q & live & live[:, :, None, None]
        for u, i in np.argwhere(live):
            q[u, i] = keep(q[u, i])
        q = q & q.transpose(2, 3, 0, 1)
        if q.sum() == before:
            return q
