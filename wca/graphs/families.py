"""Families of graphs."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import combinations, product

import numpy as np

from wca.base.errors import InputError
from wca.graphs.graph import Graph

Edges = Iterable[tuple[int, int]]


def flower(k: int) -> Graph:
    """Isaacs' J(k), on 4k vertices: a snark for odd k from 5."""
    _need(k >= 3 and k % 2 == 1, "a flower snark needs an odd k of at least 3")
    edges = _ring(k, 4, [(0, 1), (0, 2), (0, 3)], [(1, 1), (2, 2), (3, 3)])
    edges[-2:] = [(4 * k - 2, 3), (4 * k - 1, 2)]
    return _graph(4 * k, edges)


def goldberg(k: int) -> Graph:
    """Goldberg's graph on 8k vertices: a snark for odd k from 5."""
    _need(k >= 3 and k % 2 == 1, "a Goldberg snark needs an odd k of at least 3")
    inside = [(0, 1), (0, 6), (1, 7), (2, 3), (2, 7), (3, 6), (4, 5), (5, 6), (5, 7)]
    return _graph(8 * k, _ring(k, 8, inside, [(1, 0), (3, 2), (4, 4)]))


def petersen(n: int, k: int) -> Graph:
    """GP(n, k). GP(n, 2) has no Hamilton cycle if n is 5 modulo 6."""
    _need(0 < 2 * k < n, "GP(n, k) needs 0 < k < n / 2")
    rims = [edge for i in range(n) for edge in ((i, (i + 1) % n), (n + i, n + (i + k) % n))]
    return _graph(2 * n, [*rims, *((i, n + i) for i in range(n))])


def chvatal(m: int, n: int) -> Graph:
    """C(m, n): a clique on n - m vertices, and m more that are joined to the same m of them."""
    _need(0 < 2 * m < n, "C(m, n) needs 0 < m < n / 2")
    return _graph(n, [*combinations(range(n - m), 2), *product(range(m), range(n - m, n))])


def regular(degree: int, order: int, seed: int) -> Graph:
    """A random regular graph."""
    import networkx as nx

    _need(0 <= degree < order, "a regular graph needs a degree below its order")
    _need(degree * order % 2 == 0, "the degree or the order must be even")
    return _graph(order, nx.random_regular_graph(degree, order, seed).edges)


def regular_with_two_hubs(degree: int, order: int, seed: int) -> Graph | None:
    """A regular graph with no Hamilton cycle, or None if this order has none of the kind.

    It has `degree` random regular parts. Each loses an edge, whose ends are joined to two hubs.
    """
    rng, step = np.random.default_rng(seed), 1 + degree % 2
    spare = order - 2 - degree * (degree + 1)
    if degree < 3 or spare < 0 or spare % step:
        return None
    edges: list[tuple[int, int]] = []
    start = 2
    for extra in rng.multinomial(spare // step, [1 / degree] * degree).tolist():
        part = regular(degree, degree + 1 + step * extra, int(rng.integers(1 << 31)))
        (u, v), *others = (part.edges + start).tolist()
        edges += [(0, u), (1, v), *others]
        start += part.order
    return shuffled(_graph(order, edges), seed)


def shuffled(graph: Graph, seed: int) -> Graph:
    """The same graph with its vertices numbered at random."""
    names = np.random.default_rng(seed).permutation(graph.order)
    return Graph(range(graph.order), names[graph.edges], graph.directed)


def _ring(k: int, size: int, inside: Edges, onward: Edges) -> list[tuple[int, int]]:
    """k blocks in a ring, with these edges inside each, and these from each to the next."""
    links = [*inside, *((u, v + size) for u, v in onward)]
    return [(i * size + u, (i * size + v) % (k * size)) for i in range(k) for u, v in links]


def _graph(order: int, edges: Edges) -> Graph:
    return Graph(range(order), np.array(list(edges), np.int32))


def _need(condition: bool, cause: str) -> None:
    if not condition:
        raise InputError(cause)
