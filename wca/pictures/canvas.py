"""A drawing on matplotlib's axes."""

from __future__ import annotations

import textwrap
from typing import Any

import numpy as np

from wca.pictures.drawing import Drawing, Role
from wca.pictures.figures import axes_or_new
from wca.pictures.geometry import Points, Reals

_POINTS_AN_INCH = 72
_TITLE_INCHES = 0.8
_MOST_ARROWS = 1500
_ARROW_HEAD = np.array([0, -1 + 0.35j, -1 - 0.35j])


def figure_size(drawing: Drawing) -> tuple[float, float]:
    """In inches."""
    low, high = drawing.box()
    size = (high - low) * float(np.clip(1.1 * np.sqrt(len(drawing.dots)), 5, 11))
    return max(size.real, 5), max(size.imag, 1) + _TITLE_INCHES


def draw_on(axes: Any, drawing: Drawing) -> Any:
    """Vertices are drawn in the units of the data, so they stay clear of edges at any size."""
    axes = axes_or_new(axes, figure_size(drawing))
    low, high = drawing.box()
    axes.set(xlim=(low.real, high.real), ylim=(low.imag, high.imag), aspect="equal")
    axes.axis("off")
    width, height = axes.get_position(original=True).size * axes.figure.get_size_inches()
    scale = _POINTS_AN_INCH * min(width / (high - low).real, height / (high - low).imag)
    _edges(axes, drawing, drawing.radius * scale)
    _vertices(axes, drawing, drawing.radius * scale)
    lines = (
        textwrap.fill(each, int(14 * width))
        for each in (drawing.scene.headline, drawing.scene.caption())
    )
    axes.set_title("\n".join(lines), fontsize=10, parse_math=False, usetex=False)
    return axes


def _xy(points: Points) -> Reals:
    return np.column_stack([points.real, points.imag])


def _edges(axes: Any, drawing: Drawing, radius: float) -> None:
    from matplotlib.collections import LineCollection, PolyCollection

    thick = float(np.clip(radius / 3.5, 1.0 if len(drawing.dots) > 5000 else 1.8, 3.5))
    for role in Role:
        lines = [line for line in drawing.lines if line.role is role]
        if not lines:
            continue
        colour, alpha = role.colour, drawing.faintness() if role is Role.UNUSED else 1.0
        width = thick if role.is_thick else thick / 2 if role is Role.PAIR else min(0.8, thick / 3)
        style: dict[str, Any] = {"linestyles": "dashed"} if role is Role.PAIR else {}
        ways = [_xy(line.points) for line in lines]
        axes.add_collection(
            LineCollection(ways, colors=colour, linewidths=width, alpha=alpha, **style)
        )
        if drawing.scene.graph.directed and len(lines) <= _MOST_ARROWS:
            ends = (line.up_to_head(drawing.radius)[-2:] for line in lines)
            size = drawing.radius * (1.3 if role.is_thick else 0.9)
            heads = [_xy(b + size * _ARROW_HEAD * np.exp(1j * np.angle(b - a))) for a, b in ends]
            axes.add_collection(PolyCollection(heads, color=colour, alpha=alpha, zorder=2))


def _vertices(axes: Any, drawing: Drawing, radius: float) -> None:
    from matplotlib.collections import PolyCollection

    # Among thousands, plain vertices would only hide the cycle that goes through them all.
    if drawing.scene.walk and not drawing.is_labelled:
        dots = [dot for dot in drawing.dots if dot.shape != "circle"]
        outlines = [_xy(dot.outline(max(drawing.radius, 0.01))) for dot in dots]
    else:
        dots = drawing.dots
        outlines = [_xy(dot.outline(drawing.radius)) for dot in dots]
    rim: dict[str, Any] = {"edgecolors": "black", "linewidths": min(radius / 10, 0.8), "zorder": 3}
    axes.add_collection(PolyCollection(outlines, facecolors=[dot.colour for dot in dots], **rim))
    style = {"ha": "center", "va": "center_baseline", "parse_math": False, "usetex": False}
    for dot in dots if drawing.is_labelled else ():
        size = min(radius * (0.9 if len(dot.label) == 3 else 1.1), 11)
        at = dot.point if dot.holds_label() else dot.point - 1.8j * drawing.radius
        text = axes.text(at.real, at.imag, dot.label, color=dot.ink(), size=size, zorder=4, **style)
        if not dot.holds_label():
            text.set_bbox({"facecolor": "white", "alpha": 0.8, "edgecolor": "none", "pad": 0.3})
