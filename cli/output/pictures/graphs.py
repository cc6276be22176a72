"""A graph with its cycle or path, or with the set that rules one out."""

from __future__ import annotations

import re
import textwrap
from itertools import pairwise
from typing import Any

import networkx as nx
import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.patches import FancyArrowPatch

from certify.answers.certificates import sets_of
from certify.answers.result import Result

from .. import report
from .figures import BLUE, COLOURS, GREY, figure, file_name, short
from .layout import Points, lay_out

_LABELLED_ORDER = 200
_MOST_ARROWS = 1500


def draw_result(result: Result, path: str) -> None:
    graph = result.graph
    walk = list(map(graph.vertex, result.cycle or result.path or ()))
    points = lay_out(graph, walk)
    side = float(np.clip(1.1 * np.sqrt(graph.order), 5.5, 13))
    # A vertex's diameter, in points.
    size = float(np.clip(150 / np.sqrt(graph.order + 1), 1, 24))
    size = size if graph.order <= _LABELLED_ORDER else size / 3
    steps = list(pairwise(walk + walk[:1] * bool(result.cycle)))
    with figure(path, side, side + 0.7) as drawn:
        axes = drawn.add_subplot(aspect="equal")
        axes.axis("off")
        _edges(axes, points, graph.edges.tolist(), graph.directed, size, color=GREY, linewidth=0.8)
        _edges(axes, points, steps, graph.directed, size, color=BLUE, linewidth=max(size / 7, 1))
        removed = set(map(graph.vertex, result.obstruction or ()))
        _vertices(axes, points, result, removed, size)
        for v in range(graph.order if graph.order <= _LABELLED_ORDER else 0):
            text = short(graph.labels[v])
            style = {"fontsize": size / 2.1, "ha": "center", "va": "center", "zorder": 4}
            if len(text) <= 3:
                axes.text(*points[v], text, color="white" if v in removed else "black", **style)
            else:
                box = {"facecolor": "white", "alpha": 0.8, "edgecolor": "none", "pad": 0.5}
                place = {"xytext": (0, -0.85 * size), "textcoords": "offset points"}
                axes.annotate(text, points[v], bbox=box, **place, **style)
        axes.margins(0.07)
        headline = f"{file_name(graph)}: {short(report.answer_words(graph, result), 150)}"
        drawn.suptitle(textwrap.fill(headline, int(10 * side)), fontweight="bold")
        marked = re.compile(r"these \d+ vertices|this vertex")
        reason = marked.sub(r"\g<0> (black squares)", result.reason.partition(": ")[0])
        caption = "the thick edges visit each vertex once" if walk else short(reason, 300)
        caption += " (each set has its colour and shape)" * bool(_sets(result))
        caption += ", from diamond to diamond" * bool(result.path)
        axes.set_title(textwrap.fill(caption, int(12 * side)), fontsize=10)


def _edges(
    axes: Any, points: Points, edges: list[Any], directed: bool, size: float, **style: Any
) -> None:
    if not directed or len(edges) > _MOST_ARROWS:
        axes.add_collection(LineCollection([points[list(edge)] for edge in edges], **style))
        return
    shape: dict[str, Any] = {"shrinkA": size / 2, "shrinkB": size / 2, "arrowstyle": "-|>"}
    for u, v in edges:
        axes.add_patch(
            FancyArrowPatch(points[u], points[v], mutation_scale=size * 0.6, **shape, **style)
        )


def _vertices(axes: Any, points: Points, result: Result, removed: set[int], size: float) -> None:
    """Components and sets differ in shape as well as in colour."""
    style = {"s": size**2, "edgecolors": "black", "linewidths": min(size / 20, 0.8), "zorder": 3}
    if result.obstruction is not None:
        rest: Any = nx.empty_graph(len(points))
        rest.add_edges_from(result.graph.edges.tolist())
        rest.remove_edges_from(result._question.forbid)
        rest.remove_nodes_from(removed)
        sets = list(map(list, nx.connected_components(rest)))
    else:
        axes.scatter(*points.T, c="white", **style)
        sets = _sets(result)
    if result.path:
        ends = [result.graph.vertex(result.path[k]) for k in (0, -1)]
        axes.scatter(*points[ends].T, c=COLOURS[1], marker="D", **style)
    shapes = "ohDp"
    looks: dict[tuple[str, str], list[int]] = {}
    for k, component in enumerate(sets):
        looks.setdefault((COLOURS[k % len(COLOURS)], shapes[k % len(shapes)]), []).extend(component)
    for (colour, shape), members in {**looks, ("black", "s"): list(removed)}.items():
        axes.scatter(*points[members].T, c=colour, marker=shape, **style)


def _sets(result: Result) -> list[list[int]]:
    """Those of the certificate, without added vertices. A vertex goes to its smallest set."""
    sets = sorted(sets_of(result.certificate) if result.certificate else [], key=len, reverse=True)
    owner = {v: k for k, members in enumerate(sets) for v in members if v < result.graph.order}
    return [[v for v in members if owner.get(v) == k] for k, members in enumerate(sets)]
