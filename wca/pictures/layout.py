"""Where the vertices go."""

from __future__ import annotations

from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from wca.graphs.graph import Graph

Points = NDArray[np.float64]
# Beyond this order only the layouts that take about linear time are used.
_CAREFUL_ORDER = 250
_RELAXING_STEPS = 400


def lay_out(graph: Graph, walk: list[int] | None) -> Points:
    """Without crossings if the graph is planar; else round its cycle, if it has one."""
    g: Any = nx.empty_graph(graph.order)
    g.add_edges_from(graph.edges.tolist())
    planar, embedding = nx.check_planarity(g)
    if graph.order < 3 or not graph.size or (walk and not planar):
        return _ring(graph.order)[np.argsort(walk or range(graph.order))]
    if graph.order > _CAREFUL_ORDER:
        return _points(nx.planar_layout(embedding) if planar else nx.spectral_layout(g))
    edges = np.array(g.edges)
    points = _points(
        nx.kamada_kawai_layout(g) if nx.is_connected(g) else nx.spring_layout(g, seed=1)
    )
    if not planar or _is_plane(points, edges):
        return points
    points = _tutte(g, embedding) if nx.is_connected(g) else points
    if not _is_plane(points, edges):
        points = _points(nx.planar_layout(embedding))
    return _relaxed(points, edges)


def _points(layout: Any) -> Points:
    return np.array([layout[v] for v in range(len(layout))], float)


def _ring(count: int) -> Points:
    angles = np.linspace(0, 2 * np.pi, count, endpoint=False)
    return np.column_stack([np.sin(angles), np.cos(angles)])


def _tutte(g: Any, embedding: Any) -> Points:
    """The longest face on a circle, and each other vertex at the centre of its neighbours."""
    face = max((embedding.traverse_face(u, v) for u, v in embedding.edges), key=len)
    outer = list(dict.fromkeys(face))
    system, known = nx.laplacian_matrix(g).toarray().astype(float), np.zeros((len(g), 2))
    system[outer], known[outer] = np.eye(len(g))[outer], _ring(len(outer))
    return np.array(np.linalg.solve(system, known), float)


def _gaps(points: Points, edges: NDArray[Any]) -> tuple[Points, Points]:
    """The vector from each edge to each vertex, and its length: infinite for its own ends."""
    tail, along = points[edges[:, 0]], points[edges[:, 1]] - points[edges[:, 0]]
    offset = points[:, None] - tail
    share = ((offset * along).sum(axis=2) / ((along**2).sum(axis=1) + 1e-30)).clip(0, 1)
    gap = offset - share[:, :, None] * along
    length = np.hypot(gap[..., 0], gap[..., 1])
    length[edges.T, np.arange(len(edges))] = np.inf
    return gap, length


def _is_plane(points: Points, edges: NDArray[Any]) -> bool:
    tail, along = points[edges[:, 0]], points[edges[:, 1]] - points[edges[:, 0]]
    offset = points[:, None] - tail
    side = offset[..., 0] * along[:, 1] - offset[..., 1] * along[:, 0]
    side[edges.T, np.arange(len(edges))] = 0
    straddles = side[edges[:, 0]] * side[edges[:, 1]] < 0
    return bool(not (straddles & straddles.T).any() and _gaps(points, edges)[1].min() > 1e-7)


def _relaxed(points: Points, edges: NDArray[Any]) -> Points:
    """Spread a plane drawing by forces. No vertex moves far enough to cross an edge (Bertault)."""
    points = points * len(points) ** 0.5
    for step in range(_RELAXING_STEPS):
        apart = points[:, None] - points
        force = (apart / ((apart**2).sum(axis=2, keepdims=True) + 1e-9) ** 1.5).sum(axis=1)
        gap, length = _gaps(points, edges)
        push = gap * (3 * (1 - length).clip(0) ** 2 / length**2)[:, :, None]
        force += push.sum(axis=1)
        along, room = points[edges[:, 1]] - points[edges[:, 0]], length.min(axis=1)
        for ends, sign in ((edges[:, 0], 1), (edges[:, 1], -1)):
            np.add.at(force, ends, 0.3 * sign * along - push.sum(axis=0) / 2)
            np.minimum.at(room, ends, length.min(axis=0))
        most = np.minimum(room / 3, 0.3 * (1.02 - step / _RELAXING_STEPS))
        points = points + force * np.minimum(0.2, most / (np.hypot(*force.T) + 1e-30))[:, None]
    return np.array(points, float)
