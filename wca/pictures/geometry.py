"""Distances in a drawing. Points are complex numbers."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.complex128]
Edges = NDArray[Any]
Reals = NDArray[np.float64]
_TINY = 1e-30


def ring(count: int) -> Points:
    """Clockwise from the top."""
    return np.asarray(1j * np.exp(-2j * np.pi * np.arange(count) / max(count, 1)))


def fitted(points: Points) -> Points:
    """Centred, and scaled so that the longer side of the drawing is 1."""
    if not len(points):
        return points
    low = complex(points.real.min(), points.imag.min())
    size = complex(points.real.max(), points.imag.max()) - low
    return (points - low - size / 2) / (max(size.real, size.imag) or 1)


def offsets(points: Points, tails: Points, heads: Points) -> Points:
    """For each point and segment, the shortest vector from the segment to the point."""
    along, offset = heads - tails, points[:, None] - tails
    share = (offset * along.conj()).real / (np.abs(along) ** 2 + _TINY)
    return np.asarray(offset - share.clip(0, 1) * along)


def gaps(points: Points, edges: Edges) -> tuple[Points, Reals]:
    """Those vectors for straight edges, and their lengths: infinite for an edge's own ends."""
    vectors = offsets(points, points[edges[:, 0]], points[edges[:, 1]])
    lengths = np.abs(vectors)
    lengths[edges.T, np.arange(len(edges))] = np.inf
    return vectors, lengths


def spacing(points: Points) -> float:
    """The least distance between two points."""
    apart = np.abs(points[:, None] - points)
    np.fill_diagonal(apart, np.inf)
    return float(apart.min(initial=np.inf))


def clearance(points: Points, edges: Edges) -> float:
    """The greatest radius at which no vertex touches another, or an edge that is not its own."""
    return min(spacing(points) / 2, float(gaps(points, edges)[1].min(initial=np.inf)))


def has_crossing(points: Points, edges: Edges) -> bool:
    tails, heads = points[edges[:, 0]], points[edges[:, 1]]
    side = ((points[:, None] - tails) * (heads - tails).conj()).imag
    side[edges.T, np.arange(len(edges))] = 0
    straddles = side[edges[:, 0]] * side[edges[:, 1]] < 0
    return bool((straddles & straddles.T).any())
