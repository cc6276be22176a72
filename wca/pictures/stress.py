"""A layout in which distances on the page follow those in the graph.

Scaling from a few pivots (Brandes and Pich) takes about linear time. On all but large graphs its
result is then improved by majorising the stress (Gansner, Koren and North).
"""

from __future__ import annotations

from typing import Any

import networkx as nx
import numpy as np

from wca.pictures.geometry import Edges, Points, Reals

_PIVOTS = 40
_MAJORISED_ORDER, _ROUNDS, _SETTLED = 1200, 150, 1e-4
_JITTER = 0.02  # It parts vertices that have the same distances to all others.
_GRID_LIKE = 0.3  # From this agreement among the edges' directions, they are set on the axes.
_TINY = 1e-9


def stress_layout(g: Any, edges: Edges) -> tuple[Points, float]:
    """The points, and the mean square of their distances' relative errors."""
    pivots, distances = _from_pivots(g)
    centred = distances**2 - (distances**2).mean(axis=0)
    centred -= centred.mean(axis=1, keepdims=True)
    _, values, vectors = np.linalg.svd(centred, full_matrices=False)
    x, y = vectors[:2] * np.sqrt(values[:2, None])
    points = (x + 1j * y) * distances.max() / (2 * np.hypot(x, y).max() + _TINY)
    points += _JITTER * np.exp(2j * np.pi * np.random.default_rng(0).random(len(g)))
    if len(g) <= _MAJORISED_ORDER:
        points = _majorised(points, np.array([_distances(g, v) for v in g]))
    ratios = np.abs(points[pivots, None] - points)[distances > 0] / distances[distances > 0]
    return _aligned(points, edges), float(1 - ratios.mean() ** 2 / (ratios**2).mean())


def _distances(g: Any, source: int) -> Reals:
    """Another component counts as just beyond the farthest vertex of this one."""
    found = nx.single_source_shortest_path_length(g, source)
    distances = np.full(len(g), max(found.values()) + 2.0)
    distances[list(found)] = list(found.values())
    return distances


def _from_pivots(g: Any) -> tuple[list[int], Reals]:
    """Each pivot is the vertex that is farthest from the earlier ones."""
    pivots, rows, nearest = list[int](), [], np.full(len(g), np.inf)
    for _ in range(min(_PIVOTS, len(g))):
        pivots.append(int(nearest.argmax()))
        rows.append(_distances(g, pivots[-1]))
        nearest = np.minimum(nearest, rows[-1])
    return pivots, np.array(rows)


def _majorised(points: Points, distances: Reals) -> Points:
    distances = np.maximum(distances, distances.T)
    np.fill_diagonal(distances, np.inf)
    weights = distances**-2
    # The added 1 fixes the centre, which the stress leaves free.
    inverse = np.linalg.inv(np.diag(weights.sum(axis=1)) - weights + 1)
    for _ in range(_ROUNDS):
        pull = 1 / (distances * (np.abs(points[:, None] - points).clip(_TINY)))
        xy = np.column_stack([points.real, points.imag])
        moved = inverse @ (pull.sum(axis=1)[:, None] * xy - pull @ xy) @ np.array([1, 1j])
        has_settled = np.abs(moved - points).max() < _SETTLED * np.abs(moved).max()
        points = np.asarray(moved)
        if has_settled:
            break
    return points


def _aligned(points: Points, edges: Edges) -> Points:
    """Turned so that the edges follow the axes if they can, and so that it is wider than high."""
    points = points - points.mean()
    agreement = np.exp(4j * np.angle(points[edges[:, 0]] - points[edges[:, 1]])).mean()
    if abs(agreement) > _GRID_LIKE:
        points = points * np.exp(-1j * np.angle(agreement) / 4)
    else:
        points = points * np.exp(-1j * np.angle((points**2).sum()) / 2)
    if np.ptp(points.imag) > np.ptp(points.real):
        points = points * 1j
    return np.asarray(points)
