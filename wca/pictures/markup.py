"""A drawing as text: SVG for a notebook, and TikZ and DOT for an author to restyle."""

from __future__ import annotations

from html import escape

from wca.base.words import plain
from wca.pictures.drawing import Drawing
from wca.pictures.figures import BLUE, GREY
from wca.pictures.geometry import Points

_PIXELS, _CENTIMETRES, _DOT_POINTS = 380, 12, 600  # The side of the drawing in each.
_POINTS_A_CENTIMETRE = 28.45
_TEX = str.maketrans(
    {c: "\\" + c for c in "#$%&_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "…": r"\dots{}"}
)
_TIKZ_SHAPES = {
    "circle": "circle",
    "square": "regular polygon, regular polygon sides=4",
    "diamond": "diamond",
    "pentagon": "regular polygon, regular polygon sides=5",
    "hexagon": "regular polygon, regular polygon sides=6",
}


def svg(drawing: Drawing) -> str:
    def listed(points: Points) -> str:
        return " ".join(f"{p.real:.1f},{-p.imag:.1f}" for p in (_PIXELS * points).tolist())

    low, high = (_PIXELS * corner for corner in drawing.box())
    size, radius = high - low, _PIXELS * drawing.radius
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{size.real:.0f}" role="img" '
        f'viewBox="{low.real:.0f} {-high.imag:.0f} {size.real:.0f} {size.imag:.0f}" '
        f'style="background:white" font-family="sans-serif" font-size="{radius:.1f}" '
        f'text-anchor="middle"><title>{escape(drawing.scene.caption())}</title>',
        '<marker id="wca-arrow" viewBox="0 0 10 10" refX="10" refY="5" markerWidth="9" '
        'markerHeight="9" markerUnits="userSpaceOnUse" orient="auto">'
        '<path d="M0 1L10 5L0 9z"/></marker>',
    ]
    arrow = ' marker-end="url(#wca-arrow)"' if drawing.scene.graph.directed else ""
    for line in drawing.lines:
        colour, width = (BLUE, 3) if line.is_used else (GREY, 1)
        parts.append(
            f'<polyline points="{listed(line.up_to_head(drawing.radius))}" fill="none" '
            f'stroke="{colour}" stroke-width="{width}"{arrow}/>'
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
    arrow, font = "->, " if scene.graph.directed else "", min(radius * _POINTS_A_CENTIMETRE, 10)
    lines = [f"% {plain(scene.headline)}", f"% {plain(scene.caption())}"]
    lines += [r"\documentclass[tikz, border=2mm]{standalone}", r"\usetikzlibrary{shapes.geometric}"]
    lines += [r"\begin{document}", rf"\definecolor{{answer}}{{HTML}}{{{BLUE[1:]}}}"]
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
        "]",
    ]
    for v, dot in enumerate(drawing.dots):
        style = f"group{looks.index((dot.colour, dot.shape))}"
        lines.append(rf"\node[{style}] (v{v}) at {at(dot.point)} {{}};")
    for line in drawing.lines:
        way = " -- ".join([f"(v{line.tail})", *map(at, line.points[2:-2]), f"(v{line.head})"])
        lines.append(rf"\draw[{'used' if line.is_used else 'unused'}] {way};")
    for v, dot in enumerate(drawing.dots if drawing.is_labelled else ()):
        place = f"at (v{v})" if dot.holds_label() else f"[below] at (v{v}.south)"
        ink = "[white] " if dot.ink() == "#FFFFFF" else ""
        lines.append(rf"\node {ink}{place} {{{dot.label.translate(_TEX)}}};")
    return "\n".join([*lines, r"\end{tikzpicture}", r"\end{document}", ""])


def dot_source(drawing: Drawing) -> str:
    """`neato -n` keeps the positions. The answer's edges have the class `used`."""

    def quoted(text: object) -> str:
        escaped = plain(text).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
        return f'"{escaped}"'

    scene, inches = drawing.scene, 2 * drawing.radius * _DOT_POINTS / 72
    kind, link = ("digraph", "->") if scene.graph.directed else ("graph", "--")
    lines = [
        f"{kind} {{",
        f"  graph [label={quoted(f'{scene.headline}; {scene.caption()}')}, splines=true];",
        f"  node [style=filled, fixedsize=true, width={inches:.3f}, height={inches:.3f}, "
        f"fontsize={min(36 * inches, 14):.1f}];",
        f'  edge [color="{GREY}"];',
    ]
    for v, dot in enumerate(drawing.dots):
        at, label = _DOT_POINTS * dot.point, quoted(scene.graph.labels[v])
        lines.append(
            f'  {v} [label={label}, pos="{at.real:.1f},{at.imag:.1f}", shape={dot.shape}, '
            f'fillcolor="{dot.colour}", fontcolor="{dot.ink()}"];'
        )
    for line in drawing.lines:
        marks = f' [class=used, color="{BLUE}", penwidth=3]' if line.is_used else ""
        lines.append(f"  {line.tail} {link} {line.head}{marks};")
    return "\n".join([*lines, "}", ""])
