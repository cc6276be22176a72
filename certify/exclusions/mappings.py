"""Search for a mapping of one graph into another."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from certify.solvers.cells import Cells, add_permutation
from certify.solvers.registry import open_backend
from wca.graphs.graph import Graph
from wca.model.cover import Cover
from wca.model.isomorphism import candidates


def search_mapping(solver: str, cover: Cover) -> Iterator[list[int]]:
    """Yield a permutation in the cover, or an empty list."""
    cells = Cells((open_backend(solver, None)), cover)
    cells.add_permutation()
    cells.add_supports()
    yield (cells.find()) or []


def search_large_mapping(solver: str, g: Graph, h: Graph, subgraph: bool) -> Iterator[list[int]]:
    """The same for graphs that are too large for a cover: arcs must go to arcs."""
    backend = open_backend(solver, None)
    live = candidates(g, h, subgraph)
    variable = np.zeros(live.shape, np.int64)
    variable[live] = backend.fresh(int(live.sum()))
    add_permutation(backend, variable)
    for way in (np.s_[:, :], np.s_[:, ::-1])[: 1 + (g.directed or h.directed)]:
        backend.add(_neighbours_follow(g.arcs[way], h.arcs[way], variable))
    model = backend.solve()
    yield [] if model is None else model[variable].argmax(axis=1).tolist()


def _neighbours_follow(
    ours: NDArray[np.int32], theirs: NDArray[np.int32], variable: NDArray[np.int64]
) -> Iterator[list[int]]:
    rows = variable.tolist()
    for i in range(len(rows)):
        near = theirs[theirs[:, 0] == i, 1].tolist()
        for u, v in ours.tolist():
            if rows[u][i]:
                yield [-rows[u][i], *(rows[v][j] for j in near if rows[v][j])]
