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
    distances = dict(nx.shortest_path_length(g))
    same = np.eye(n, dtype=bool)
    q = same[:, None, :, None] == same[None, :, None, :]

    def gaps(u, v):
        arc = g.has_edge(u, v)
        without_it = nx.restricted_view(g, [], [(u, v)])
        lengths = nx.shortest_path_length(without_it, u) if arc else distances[u]
        return range(arc + 1, lengths.get(v, n + 1))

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
    """The cells that lie in some perfect matching of the n rows to the n columns."""
    columns = [[i for u, i in cells if u == row] for row in range(n)]
    # For each row, the sets of columns (as bits) that the rows before it can fill.
    filled = [{0}]
    for row in range(n):
        filled.append({s | 1 << i for s in filled[row] for i in columns[row] if not s >> i & 1})
    used, completable = set(), filled[n]
    for row in reversed(range(n)):
        steps = [(s, i) for s in filled[row] for i in columns[row] if s | 1 << i in completable]
        used |= {(row, i) for _, i in steps}
        completable = {s for s, _ in steps}
    return frozenset(used)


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


def close_triples(cover, n, depth):
    """Order 3: the cover under each cell, once all are closed and agree on pairs and triples."""
    tables = {a: with_one(cover, a, a) for a in cover}
    while True:
        closed = {a: close(table, n, depth) for a, table in tables.items()}

        def lives(*cells, closed=closed):
            orders = itertools.permutations(cells)
            return all(c in closed.get(a, {}).get(b, ()) for a, b, c in orders)

        agreed = {
            a: {
                b: frozenset(c for c in table[b] if lives(a, b, c)) for b in table if lives(a, b, b)
            }
            for a, table in closed.items()
            if table
        }
        if agreed == tables:
            return tables
        tables = agreed


def large_depth_0(q):
    """Depth 0 on n⁴ flags, with SciPy's matchings."""

    n = len(q)

    def keep(matrices):
        """The entries of each matrix that lie in a perfect matching. They form one graph."""
        k, u, i = matrices.nonzero()
        rows, columns, shape = k * n + u, k * n + i, (len(matrices) * n,) * 2
        graph = csr_array((np.ones(len(k)), (rows, columns)), shape)
        mates = maximum_bipartite_matching(graph, perm_type="row")
        is_perfect = (mates >= 0).reshape(-1, n).all(axis=1)[k]
        k, u, i, rows, columns = (each[is_perfect] for each in (k, u, i, rows, columns))
        alternating = csr_array((np.ones(len(k)), (rows, mates[columns])), shape)
        part = connected_components(alternating, connection="strong")[1]
        kept = np.zeros_like(matrices)
        kept[k, u, i] = part[rows] == part[mates[columns]]
        return kept

    while True:
        before = q.sum()
        (live,) = keep(np.einsum("uiui->ui", q)[None])
        q = q & live & live[:, :, None, None]
        q[live] = keep(q[live])
        q = q & q.transpose(2, 3, 0, 1)
        if q.sum() == before:
            return q
