"""Random non-Hamiltonian graphs that no simple test gives away."""

from __future__ import annotations

import random
from bisect import bisect_left
from itertools import combinations, pairwise

import networkx as nx
import numpy as np

from certify.asking.decide import is_hamiltonian
from wca.base.errors import InputError
from wca.graphs.families import shuffled
from wca.graphs.graph import Graph

LEAST_ORDER, MOST_ORDER = 8, 200


def non_hamiltonian(order: int, seed: int) -> Graph:
    """A 2-connected graph that has a 2-factor but, by a checked certificate, no Hamilton cycle.

    Random edges are added to a random 2-factor, up to the last before a Hamilton cycle appears.
    If the graph is not 2-connected by then, it starts again.
    """
    if not LEAST_ORDER <= order <= MOST_ORDER:
        raise InputError(f"the order must be from {LEAST_ORDER} to {MOST_ORDER}")
    rng = random.Random(seed)
    while True:
        if graph := _attempt(order, rng):
            return graph


def bridgeless_cubic(order: int, seed: int) -> Graph:
    """Petersen's graph with random vertices made into triangles, which adds no Hamilton cycle."""
    g, rng = nx.petersen_graph(), random.Random(seed)
    while (new := len(g)) < order:
        _, a, b = g[v := rng.randrange(new)]
        g.remove_edges_from([(v, a), (v, b)])
        g.add_edges_from([(v, new), (v, new + 1), (new, new + 1), (new, a), (new + 1, b)])
    return shuffled(Graph(range(len(g)), np.array(g.edges)), seed)


def _attempt(order: int, rng: random.Random) -> Graph | None:
    factor = _two_factor(order, rng)
    others = sorted(set(combinations(range(order), 2)) - set(factor))
    rng.shuffle(others)
    edges = factor + others

    def first(size: int) -> Graph:
        return Graph(range(order), np.array(edges[:size]))

    def biconnected(size: int) -> bool:
        return bool(nx.is_biconnected(nx.Graph(edges[:size])))

    low = bisect_left(range(len(edges)), True, order, key=biconnected)
    if is_hamiltonian(first(low)):
        return None
    # The cycle is seldom far off, so gallop before bisecting.
    step = 1
    while not is_hamiltonian(first(low + step)):
        low, step = low + step, 2 * step
    sizes = range(low + step)
    return first(bisect_left(sizes, True, low + 1, key=lambda k: is_hamiltonian(first(k))) - 1)


def _two_factor(order: int, rng: random.Random) -> list[tuple[int, int]]:
    """Short cycles, of which it takes many edges to make one."""
    vertices, edges = rng.sample(range(order), order), []
    while vertices:
        length = rng.randint(3, 6)
        length = length if len(vertices) >= length + 3 else len(vertices)
        cycle, vertices = vertices[:length], vertices[length:]
        edges += [(min(edge), max(edge)) for edge in pairwise([*cycle, cycle[0]])]
    return edges
