"""A scene with everything in its place, for any of the writers.

Up to 200 vertices, no edge touches a vertex that is not its own, and no two vertices touch. An edge
that would is bent round the vertex, and where no bend is enough, all vertices are drawn smaller.
"""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum
from itertools import cycle

import numpy as np

from wca.base.words import short
from wca.pictures.figures import BLUE, COLOURS, GREY, VERMILION
from wca.pictures.geometry import Edges, Points, gaps, has_crossing, offsets, ring, spacing
from wca.pictures.layout import CAREFUL_ORDER, Layout, lay_out, usual_radius
from wca.pictures.scene import Scene

WHITE, BLACK = "#FFFFFF", "#000000"
_MARGIN = 1.3  # Whatever a vertex is clear of stays this many radii from its centre.
_BENDS = [side * share for share in (0.03, 0.06, 0.1, 0.15, 0.22, 0.3, 0.45) for side in (1, -1)]
_ALONG = np.linspace(0, 1, 11)
_CORNERS = {"circle": 24, "hexagon": 6, "diamond": 4, "pentagon": 5, "square": 4}
_LONGEST_INSIDE = 3  # A longer label goes under its vertex.
_WIDEST_LETTER = 0.8  # On average over a label, as a share of the font's size.


@dataclass(frozen=True)
class Dot:
    point: complex
    label: str
    colour: str = WHITE
    shape: str = "circle"

    def outline(self, radius: float) -> Points:
        turn = np.exp(1j * np.pi / 4) if self.shape == "square" else 1
        return np.asarray(self.point + radius * turn * ring(_CORNERS[self.shape]))

    def holds_label(self) -> bool:
        return len(self.label) <= _LONGEST_INSIDE

    def label_ends(self, radius: float) -> list[complex]:
        """How far its label may reach to either side, in a font as high as the radius."""
        if self.holds_label():
            return []
        half = _WIDEST_LETTER * radius * len(self.label) / 2
        return [self.point - half, self.point + half]

    def ink(self) -> str:
        return WHITE if self.colour == BLACK and self.holds_label() else BLACK


class Role(StrEnum):
    """What a line stands for. TikZ and DOT use these names, and later roles lie on top."""

    UNUSED = "unused"
    USED = "used"
    PAIR = "pair"  # An exception that is no edge.
    EXCEPTION = "exception"

    @property
    def colour(self) -> str:
        return {Role.UNUSED: GREY, Role.USED: BLUE}.get(self, VERMILION)

    @property
    def is_thick(self) -> bool:
        return self in (Role.USED, Role.EXCEPTION)


@dataclass(frozen=True)
class Line:
    """An edge, as the points on its way from centre to centre."""

    tail: int
    head: int
    points: Points
    role: Role

    def up_to_head(self, radius: float) -> Points:
        """It stops at the rim of its head, where an arrow would end."""
        tip = self.points[-1]
        outside = self.points[np.abs(self.points - tip) > radius]
        if not len(outside):
            return self.points
        return np.append(outside, tip + radius * np.exp(1j * np.angle(outside[-1] - tip)))


@dataclass(frozen=True)
class Drawing:
    """The vertices span a length of 1. The lines are in the order of their roles."""

    scene: Scene
    dots: list[Dot]
    lines: list[Line]
    radius: float

    @property
    def is_labelled(self) -> bool:
        return len(self.dots) <= CAREFUL_ORDER

    def box(self) -> tuple[complex, complex]:
        """The lower left and the upper right corner, with a margin."""
        bent = (line.points for line in self.lines if len(line.points) > 2)
        labels = (dot.label_ends(self.radius) for dot in self.dots if self.is_labelled)
        points = np.concatenate([[0j], [dot.point for dot in self.dots], *bent, *labels])
        margin = (1 + 1j) * max(2.5 * self.radius, 0.02)
        low = complex(points.real.min(), points.imag.min())
        return low - margin, complex(points.real.max(), points.imag.max()) + margin

    def faintness(self) -> float:
        """The opacity of the unused edges. The more ink they take, the fainter they are."""
        if not self.scene.walk:
            return 1.0
        unused = (line for line in self.lines if line.role is Role.UNUSED)
        ink = sum(abs(line.points[-1] - line.points[0]) for line in unused)
        return float(np.clip(40 / (ink + 1), 0.03, 1 if self.is_labelled else 0.4))


def arrange(scene: Scene, layout: Layout) -> Drawing:
    graph = scene.graph
    points, radius = lay_out(graph, scene.walk, layout), usual_radius(graph.order)
    pairs = np.array(sorted(scene.exceptions.pairs), np.int32).reshape(-1, 2)
    ends = np.concatenate([graph.edges, pairs])
    if graph.order <= CAREFUL_ORDER:
        ways, radius = _routed(points, ends, radius)
    else:
        ways, radius = list(points[ends]), radius / 3
    special = dict.fromkeys(scene.steps(), Role.USED)
    special |= dict.fromkeys(scene.exceptions.edges, Role.EXCEPTION)
    lines = [
        Line(u, v, way, special.get((u, v), Role.UNUSED) if k < graph.size else Role.PAIR)
        for k, ((u, v), way) in enumerate(zip(ends.tolist(), ways, strict=True))
    ]
    layers = [line for role in Role for line in lines if line.role is role]
    return Drawing(scene, _dots(scene, points), layers, radius)


def _routed(points: Points, edges: Edges, radius: float) -> tuple[list[Points], float]:
    """The way of each edge, and a radius at which the vertices are clear of them."""
    room = min(_MARGIN * radius, spacing(points) / 2)
    ways, nearest = list(points[edges]), gaps(points, edges)[1].min(axis=0, initial=np.inf)
    may_be_plane = len(edges) < 6 * len(points)
    if may_be_plane and nearest.min(initial=1) > room / 4 and not has_crossing(points, edges):
        # A bend could make a crossing, where there is none now.
        return ways, min(room, nearest.min(initial=room)) / _MARGIN
    for k in np.flatnonzero(nearest < room).tolist():
        (tail, head), others = ways[k], np.delete(points, edges[k])
        for bend in _BENDS:
            way = tail + (head - tail) * (_ALONG + 4j * bend * _ALONG * (1 - _ALONG))
            gap = np.abs(offsets(others, way[:-1], way[1:])).min()
            if gap > nearest[k]:
                ways[k], nearest[k] = way, gap
            if gap >= room:
                break
    return ways, min(room, nearest.min(initial=room)) / _MARGIN


def _dots(scene: Scene, points: Points) -> list[Dot]:
    """Groups differ in shape as well as in colour."""
    shapes = cycle(("circle", "hexagon", "diamond", "pentagon"))
    groups = zip(scene.groups(), cycle(COLOURS), shapes)
    looks = {v: (colour, shape) for group, colour, shape in groups for v in group}
    looks |= dict.fromkeys(scene.removed or (), (BLACK, "square"))
    looks |= dict.fromkeys(scene.deleted, (GREY, "circle"))
    looks |= dict.fromkeys(scene.exceptions.vertices, (VERMILION, "square"))
    if scene.walk and not scene.is_closed:
        looks |= dict.fromkeys((scene.walk[0], scene.walk[-1]), (COLOURS[1], "diamond"))
    named = enumerate(zip(points.tolist(), scene.graph.labels, strict=True))
    return [Dot(point, short(label), *looks.get(v, ())) for v, (point, label) in named]
