"""Isomorphism as an exclusion set. The cell (u, i) sends vertex u of G to vertex i of H."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from wca.base.rows import Flags, pack
from wca.graphs.graph import Graph
from wca.model.cover import Cover


def mapping_cover(g: Graph, h: Graph, subgraph: bool) -> Cover:
    """The paper's set forbids sending an arc to a non-arc. This one extends that to distances.

    An isomorphism keeps every distance, and an embedding lengthens none. For an embedding, G
    gets isolated vertices until it has H's order.
    """
    n = h.order
    cover = Cover.full(n)
    cover.live[:] = pack(candidates(g, h, subgraph), cover.words)
    if cover.is_empty():
        return cover
    ours, theirs = _distances(g, n), _distances(h, n)
    fits = np.greater_equal if subgraph else np.equal
    for u in range(n):
        onward = fits(ours[u][None, :, None], theirs[:, None, :])
        back = fits(ours.T[u][None, :, None], theirs.T[:, None, :])
        cover.blocks[u] &= pack(onward & back, cover.words)
    return cover


def candidates(g: Graph, h: Graph, subgraph: bool) -> Flags:
    """The cells that the degrees allow; none if the degree sequences rule out every mapping."""
    n = h.order
    fits = np.less_equal if subgraph else np.equal
    live = np.full((n, n), fits(g.order, n))
    for side in (0, 1) if fits(g.order, n) else ():
        ours, theirs = (np.bincount(each.arcs[:, side], minlength=n) for each in (g, h))
        live &= fits(ours[:, None], theirs) & fits(np.sort(ours), np.sort(theirs)).all()
    return live


def _distances(graph: Graph, n: int) -> NDArray[np.int64]:
    """By Floyd and Warshall; n where there is no path."""
    distance = np.full((n, n), n)
    distance[graph.arcs[:, 0], graph.arcs[:, 1]] = 1
    np.fill_diagonal(distance, 0)
    for k in range(n):
        np.minimum(distance, distance[:, k, None] + distance[k], out=distance)
    return distance
