"""List the maximal non-Hamiltonian graphs of an order, without going through all graphs.

In such a graph a new edge makes a Hamilton cycle, so the graph has a Hamilton path. Number the
vertices along it. The graph is then a maximal set of *chords* of that path that makes no cycle.

Those sets are listed as MARCO lists maximal satisfiable subsets (Liffiton et al., 2016). A SAT
solver proposes a set of chords. If it makes a cycle, a least part that does is forbidden. If not,
it grows to a maximal set, and all parts of that are forbidden. When the solver has nothing left to
propose, each set either makes a cycle or is part of one that was listed.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, pairwise

import networkx as nx
import numpy as np
from pysat.solvers import Solver

from certify.studies.chords import shrink_or_grow
from wca.base.context import pulse
from wca.graphs.convert import as_graph
from wca.graphs.graph import Graph

MOST_ORDER = 16  # Each order takes about ten times as long as the last.


def maximal_non_hamiltonian(order: int) -> list[Graph]:
    """One of each isomorphism class, on 3 vertices or more. The sparsest come first."""
    classes: dict[object, list[nx.Graph[int]]] = {}
    for chords in _maximal_sets(order):
        g = nx.Graph([*pairwise(range(order)), *chords])
        alike = classes.setdefault(_invariant(g), [])
        if not any(nx.vf2pp_is_isomorphic(g, other) for other in alike):
            alike.append(g)
    graphs = (as_graph(g) for alike in classes.values() for g in alike)
    return sorted(graphs, key=lambda graph: graph.size)


def _invariant(g: nx.Graph[int]) -> object:
    degrees = dict(g.degree)
    return tuple(sorted(tuple(sorted(degrees[v] for v in g[u])) for u in g))


def _maximal_sets(order: int) -> Iterator[list[tuple[int, int]]]:
    chords = np.array([(u, v) for u, v in combinations(range(order), 2) if v > u + 1], np.int64)
    variables = np.arange(1, len(chords) + 1)
    work = np.zeros(order, np.int64), np.zeros(1 << order, np.int32), np.zeros(order, np.int64)
    with Solver(name="cadical195") as solver:
        while solver.solve():
            pulse()
            chosen = np.zeros(len(chords), np.uint8)
            chosen[[literal - 1 for literal in solver.get_model() if literal > 0]] = 1
            if shrink_or_grow(chords, chosen, *work):
                solver.add_clause((-variables[chosen == 1]).tolist())
            else:
                solver.add_clause(variables[chosen == 0].tolist())
                yield [(u, v) for u, v in chords[chosen == 1].tolist()]
