"""A drawing as text: SVG for a notebook, and TikZ and DOT for an author to restyle."""

from __future__ import annotations

import base64
from html import escape
from itertools import pairwise

from wca.base.words import plain
from wca.pictures import tex
from wca.pictures.drawing import Drawing, Line, Role
from wca.pictures.figures import BLUE, GREY, VERMILION
from wca.pictures.geometry import Points

_PIXELS, _CENTIMETRES, _DOT_POINTS = 380, 12, 600  # The side of the drawing in each.
_POINTS_A_CENTIMETRE = 28.45
_POINTS_AN_INCH = 72
_DOT_ARROW = 10  # Its length, in points.
# Graphviz takes seconds to route a hundred edges round the vertices, and minutes for more.
_MOST_ROUTED_EDGES = 40
_TIKZ_SHAPES = {
    "circle": "circle",
    "square": "regular polygon, regular polygon sides=4",
    "diamond": "diamond",
    "pentagon": "regular polygon, regular polygon sides=5",
    "hexagon": "regular polygon, regular polygon sides=6",
}


def html_image(drawing: Drawing) -> str:
    """An untrusted notebook keeps an image, but strips an SVG element down to its text."""
    data = base64.b64encode(svg(drawing).encode()).decode()
    return f'<img alt="{escape(drawing.scene.caption())}" src="data:image/svg+xml;base64,{data}"/>'


def svg(drawing: Drawing) -> str:
    def listed(points: Points) -> str:
        return " ".join(f"{p.real:.1f},{-p.imag:.1f}" for p in (_PIXELS * points).tolist())

    low, high = (_PIXELS * corner for corner in drawing.box())
    size, radius = high - low, _PIXELS * drawing.radius
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{size.real:.0f}" '
        f'height="{size.imag:.0f}" role="img" '
        f'viewBox="{low.real:.0f} {-high.imag:.0f} {size.real:.0f} {size.imag:.0f}" '
        f'style="background:white" font-family="sans-serif" font-size="{radius:.1f}" '
        f'text-anchor="middle"><title>{escape(drawing.scene.caption())}</title>',
        '<marker id="wca-arrow" viewBox="0 0 10 10" refX="10" refY="5" markerWidth="9" '
        'markerHeight="9" markerUnits="userSpaceOnUse" orient="auto">'
        '<path d="M0 1L10 5L0 9z"/></marker>',
    ]
    arrow = ' marker-end="url(#wca-arrow)"' if drawing.scene.graph.directed else ""
    for line in drawing.lines:
        width = 3 if line.role.is_thick else 1
        dashes = ' stroke-dasharray="5 3"' if line.role is Role.PAIR else ""
        parts.append(
            f'<polyline points="{listed(line.up_to_head(drawing.radius))}" fill="none" '
            f'stroke="{line.role.colour}" stroke-width="{width}"{dashes}{arrow}/>'
        )
    for dot in drawing.dots:
        at = _PIXELS * dot.point - radius * (0.35j if dot.holds_label() else 2j)
        parts.append(
            f'<polygon points="{listed(dot.outline(drawing.radius))}" fill="{dot.colour}" '
            f'stroke="black" stroke-width="0.7"/><text x="{at.real:.1f}" y="{-at.imag:.1f}" '
            f'fill="{dot.ink()}">{escape(dot.label)}</text>'
        )
    return "".join([*parts, "</svg>"])


def tikz(drawing: Drawing) -> str:
    """A document of its own. Its `tikzpicture` can be copied out, and has its styles at the top."""

    def at(point: complex) -> str:
        return f"({_CENTIMETRES * point.real:.3f}, {_CENTIMETRES * point.imag:.3f})"

    scene, radius = drawing.scene, _CENTIMETRES * drawing.radius
    looks = list(dict.fromkeys((dot.colour, dot.shape) for dot in drawing.dots))
    font = min(radius * _POINTS_A_CENTIMETRE, 10)
    arrow = f"-{{Stealth[length={min(radius, 0.35):.3f}cm]}}, " if scene.graph.directed else ""
    labels = [tex.escaped(dot.label) for dot in drawing.dots if drawing.is_labelled]
    lines = [f"% {plain(scene.headline)}", f"% {plain(scene.caption())}"]
    lines += [r"\documentclass[tikz, border=2mm]{standalone}"]
    lines += [r"\usetikzlibrary{arrows.meta, shapes.geometric}"]
    if not all(map(str.isascii, labels)):
        lines += [tex.FONT_ENCODING, tex.GLYPH_MACRO]
    lines += [r"\begin{document}", rf"\definecolor{{answer}}{{HTML}}{{{BLUE[1:]}}}"]
    lines += [rf"\definecolor{{marked}}{{HTML}}{{{VERMILION[1:]}}}"]
    lines += [rf"\definecolor{{fill{k}}}{{HTML}}{{{c[1:]}}}" for k, (c, _) in enumerate(looks)]
    lines += [
        r"\begin{tikzpicture}[",
        rf"  font=\fontsize{{{font:.1f}}}{{{font:.1f}}}\selectfont,",
        f"  vertex/.style={{draw, inner sep=0pt, minimum size={2 * radius:.3f}cm}},",
        *(
            f"  group{k}/.style={{vertex, {_TIKZ_SHAPES[shape]}, fill=fill{k}}},"
            for k, (_, shape) in enumerate(looks)
        ),
        f"  unused/.style={{{arrow}gray, opacity={drawing.faintness():.2f}}},",
        f"  used/.style={{{arrow}answer, very thick}},",
        f"  exception/.style={{{arrow}marked, very thick}},",
        f"  pair/.style={{{arrow}marked, dashed}},",
        "]",
    ]
    for v, dot in enumerate(drawing.dots):
        style = f"group{looks.index((dot.colour, dot.shape))}"
        lines.append(rf"\node[{style}] (v{v}) at {at(dot.point)} {{}};")
    for line in drawing.lines:
        way = " -- ".join([f"(v{line.tail})", *map(at, line.points[2:-2]), f"(v{line.head})"])
        lines.append(rf"\draw[{line.role}] {way};")
    for v, (dot, label) in enumerate(zip(drawing.dots, labels, strict=False)):
        place = f"at (v{v})" if dot.holds_label() else f"[below] at (v{v}.south)"
        ink = "[white] " if dot.ink() == "#FFFFFF" else ""
        lines.append(rf"\node {ink}{place} {{{label}}};")
    return "\n".join([*lines, r"\end{tikzpicture}", r"\end{document}", ""])


def dot_source(drawing: Drawing) -> str:
    """`neato -n` keeps the positions, and `neato -n2` the bends too.

    The answer's edges have the class `used`, and exceptions `exception` or `pair`.
    """

    def quoted(text: object) -> str:
        escaped = plain(text).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
        return f'"{escaped}"'

    scene, inches = drawing.scene, 2 * drawing.radius * _DOT_POINTS / _POINTS_AN_INCH
    kind, link = ("digraph", "->") if scene.graph.directed else ("graph", "--")
    title = quoted(f"{scene.headline}; {scene.caption()}")
    splines = "true" if scene.graph.size <= _MOST_ROUTED_EDGES else "line"
    lines = [
        f"{kind} {{",
        f"  graph [label={title}, splines={splines}, outputorder=edgesfirst];",
        f"  node [style=filled, fixedsize=shape, width={inches:.3f}, height={inches:.3f}, "
        f"fontsize={min(36 * inches, 14):.1f}];",
        f'  edge [color="{GREY}"];',
    ]
    for v, dot in enumerate(drawing.dots):
        label = quoted(scene.graph.labels[v])
        if drawing.is_labelled and not dot.holds_label():
            label = f'"", xlabel={label}'
        lines.append(
            f'  {v} [label={label}, pos="{_dot_point(dot.point)}", shape={dot.shape}, '
            f'fillcolor="{dot.colour}", fontcolor="{dot.ink()}"];'
        )
    for line in drawing.lines:
        marks = []
        if line.role is not Role.UNUSED:
            stroke = "penwidth=3" if line.role.is_thick else "style=dashed"
            marks = [f"class={line.role}", f'color="{line.role.colour}"', stroke]
        if len(line.points) > 2:
            marks.append(f'pos="{_dot_spline(line, drawing)}"')
        listed = f" [{', '.join(marks)}]" if marks else ""
        lines.append(f"  {line.tail} {link} {line.head}{listed};")
    return "\n".join([*lines, "}", ""])


def _dot_point(point: complex) -> str:
    return f"{_DOT_POINTS * point.real:.1f},{_DOT_POINTS * point.imag:.1f}"


def _dot_spline(line: Line, drawing: Drawing) -> str:
    """A bent edge as cubic pieces, each of them straight. An arrow's tip comes first."""
    points, words = line.up_to_head(drawing.radius).tolist(), []
    if drawing.scene.graph.directed:
        words.append(f"e,{_dot_point(points[-1])}")
        points = line.up_to_head(drawing.radius + _DOT_ARROW / _DOT_POINTS).tolist()
    controls = [points[0], *(point for a, b in pairwise(points) for point in (a, b, b))]
    return " ".join([*words, *map(_dot_point, controls)])
