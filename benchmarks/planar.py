"""Cubic planar graphs, as the duals of triangulations of the sphere.

A triangulation is an array with a row of three corners for each face.
"""

from __future__ import annotations

import random
from collections import defaultdict
from itertools import combinations, permutations

import numpy as np
from scipy.spatial import ConvexHull

import wca


def sphere(points: int, seed: int = 1) -> np.ndarray:
    """The Delaunay triangulation of random points."""
    places = np.random.default_rng(seed).normal(size=(points, 3))
    return ConvexHull(places / np.linalg.norm(places, axis=1)[:, None]).simplices


def barycentric(faces: np.ndarray) -> np.ndarray:
    """Each face becomes six. All degrees are even, so the dual is one of Barnette's graphs."""
    names: dict[frozenset[int], int] = {}
    flags = (flag for face in faces.tolist() for flag in permutations(face))
    return np.array(
        [[names.setdefault(frozenset(flag[:k]), len(names)) for k in (1, 2, 3)] for flag in flags]
    )


def stellated(faces: np.ndarray) -> np.ndarray:
    """Each face becomes three, which turns each vertex of the dual into a triangle."""
    centres = faces.max() + 1 + np.arange(len(faces))[:, None]
    sides = combinations(range(3), 2)
    return np.concatenate([np.hstack([faces[:, side], centres]) for side in sides])


def eulerian(order: int, seed: int = 1) -> np.ndarray:
    """A random one with even degrees. Each step puts two new vertices across a path u - v - w."""
    rng = random.Random(seed)
    equator = [0, 1, 2, 3]
    # Each vertex's neighbours, in order round it. This is the octahedron.
    around = {v: [(v + 1) % 4, 4, (v - 1) % 4, 5] for v in equator}
    around |= {4: equator, 5: equator[::-1]}
    while (x := len(around)) < order:
        v, y = rng.randrange(x), x + 1
        turn, gap = rng.randrange(len(around[v])), 2 * rng.randrange(1, len(around[v]) // 2)
        ring = around[v][turn:] + around[v][:turn]
        u, w = ring[0], ring[gap]
        around[v], around[x], around[y] = [*ring[: gap + 1], x], [u, v, w, y], [*ring[gap:], u, x]
        for moved in ring[gap + 1 :]:
            around[moved][around[moved].index(v)] = y
        for end, three in ((u, [v, x, y]), (w, [y, x, v])):
            at = around[end].index(v)
            around[end][at : at + 1] = three
    corners = ((v, a, ring[k - 1]) for v, ring in around.items() for k, a in enumerate(ring))
    return np.array([face for face in corners if face[0] == min(face)])


def dual(faces: np.ndarray) -> wca.Graph:
    beside = defaultdict[tuple[int, int], list[int]](list)
    for number, face in enumerate(np.sort(faces).tolist()):
        for side in combinations(face, 2):
            beside[side].append(number)
    return wca.Graph(range(len(faces)), np.array(list(beside.values())))
