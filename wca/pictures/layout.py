"""Where the vertices go."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import networkx as nx
import numpy as np

from wca.base.errors import InputError, excerpt
from wca.graphs.graph import Graph
from wca.graphs.places import as_point, positions_of
from wca.pictures.geometry import Edges, Points, clearance, fitted, gaps, has_crossing, ring
from wca.pictures.stress import stress_layout

LAYOUTS = ("auto", "given", "stress", "planar", "circle")
Layout = str | Mapping[Hashable, Any]
CAREFUL_ORDER = 200  # Up to this order each vertex is labelled, and kept clear of other edges.
_RELAXING_STEPS, _MOST_RELAXED = 300, 130_000  # The second counts vertices times edges.
_LEGIBLE = 0.5  # Of the usual radius.
_FAITHFUL = 0.1  # With more stress than this, the page cannot show the graph's shape.


def usual_radius(order: int) -> float:
    """Of a vertex, in a drawing whose longer side is 1."""
    return float(min(0.04, 0.16 / np.sqrt(order + 1)))


def lay_out(graph: Graph, walk: Sequence[int], layout: Layout = "auto") -> Points:
    """The points of a drawing whose longer side is 1."""
    if isinstance(layout, str) and layout not in LAYOUTS:
        raise InputError(f"unknown layout {excerpt(layout)}; use {', '.join(LAYOUTS)}")
    if not isinstance(layout, str):
        return fitted(_from_mapping(graph, layout))
    if layout in ("auto", "given") and (given := _given(graph)) is not None:
        return fitted(given)
    if layout == "given":
        raise InputError("the graph does not give each vertex a position of its own")
    circle = fitted(ring(graph.order)[np.argsort(walk or range(graph.order))])
    if layout == "circle" or graph.order < 3 or not graph.size:
        return circle
    g: Any = nx.empty_graph(graph.order)
    g.add_edges_from(graph.edges.tolist())
    edges, is_small = np.array(g.edges), graph.order <= CAREFUL_ORDER
    points, stress = stress_layout(g, edges)
    if layout == "planar" or (layout == "auto" and is_small):
        plane = _plane(g, fitted(points), edges)
        if plane is not None and (layout == "planar" or _is_legible(plane, edges)):
            return plane
        if layout == "planar":
            raise InputError("the graph is not planar")
    if layout == "auto" and walk and stress > _FAITHFUL:
        return circle
    points = fitted(points)
    if is_small and graph.order * len(edges) > _MOST_RELAXED:
        return circle if layout == "auto" else points
    return _relaxed(points, edges) if is_small and not _is_legible(points, edges) else points


def _given(graph: Graph) -> Points | None:
    """The graph's own positions, or labels that are pairs of numbers, if no two are the same."""
    positions = graph._positions
    if positions is None:
        positions = positions_of(map(as_point, graph.labels))
    if positions is None or len(np.unique(positions, axis=0)) < graph.order:
        return None
    return np.asarray(positions @ np.array([1, 1j]))


def _from_mapping(graph: Graph, pos: Mapping[Hashable, Any]) -> Points:
    points = []
    for label in graph.labels:
        if (point := as_point(pos.get(label))) is None:
            raise InputError(f"pos gives no (x, y) for the vertex {excerpt(label)}")
        points.append(complex(*point))
    if len(set(points)) < len(points):
        raise InputError("pos puts two vertices in one place")
    return np.array(points, complex)


def _is_legible(points: Points, edges: Edges) -> bool:
    return clearance(points, edges) >= _LEGIBLE * usual_radius(len(points))


def _plane(g: Any, points: Points, edges: Edges) -> Points | None:
    """A drawing without crossings: these points, if they make one. None if there is none."""
    is_planar, embedding = nx.check_planarity(g)
    if not is_planar:
        return None
    if len(g) > CAREFUL_ORDER:
        return _on_a_grid(embedding)
    if not has_crossing(points, edges) and _is_legible(points, edges):
        return points
    if nx.is_connected(g):
        points = _tutte(g, embedding)
    if has_crossing(points, edges) or clearance(points, edges) < 1e-7:
        points = _on_a_grid(embedding)
    return _relaxed(points, edges)


def _on_a_grid(embedding: Any) -> Points:
    places = nx.planar_layout(embedding)
    return fitted(np.array([complex(*places[v]) for v in range(len(places))]))


def _tutte(g: Any, embedding: Any) -> Points:
    """The longest face on a circle, and each other vertex at the centre of its neighbours."""
    face = max((embedding.traverse_face(u, v) for u, v in embedding.edges), key=len)
    outer, links = list(dict.fromkeys(face)), nx.to_numpy_array(g)
    system, known = np.diag(links.sum(axis=1)) - links, np.zeros(len(g), complex)
    system[outer], known[outer] = np.eye(len(g))[outer], ring(len(outer))
    return np.array(np.linalg.solve(system, known), complex)


def _relaxed(points: Points, edges: Edges) -> Points:
    """Spread a drawing by forces. No vertex moves far enough to cross an edge (Bertault)."""
    points = points * len(points) ** 0.5
    for step in range(_RELAXING_STEPS):
        apart = points[:, None] - points
        force = (apart / (np.abs(apart) ** 2 + 1e-9) ** 1.5).sum(axis=1)
        gap, length = gaps(points, edges)
        push = gap * (3 * (1 - length).clip(0) ** 2 / (length**2 + 1e-30))
        force += push.sum(axis=1)
        along, room = points[edges[:, 1]] - points[edges[:, 0]], length.min(axis=1)
        for ends, sign in ((edges[:, 0], 1), (edges[:, 1], -1)):
            np.add.at(force, ends, 0.3 * sign * along - push.sum(axis=0) / 2)
            np.minimum.at(room, ends, length.min(axis=0))
        most = np.minimum(room / 3, 0.3 * (1.02 - step / _RELAXING_STEPS))
        points = points + force * np.minimum(0.2, most / (np.abs(force) + 1e-30))
    return fitted(points)
