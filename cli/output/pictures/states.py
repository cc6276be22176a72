"""A closure as it goes: P, Q, and the counts."""

from __future__ import annotations

from collections.abc import Hashable
from itertools import groupby
from typing import Any

import numpy as np
from matplotlib.ticker import StrMethodFormatter

from wca import Closure, Graph, State
from wca.base import words
from wca.graphs.report import file_name
from wca.pictures.figures import BLUE, GREY, VERMILION, figure
from wca.pictures.matrices import draw_cells, name_rows

_PANELS = 4


def draw_states(graph: Graph, closure: Closure, states: list[State], path: str) -> None:
    shown = _chosen(states)
    with_q = states[0].q is not None
    names = [label for label in graph.labels if label != closure.anchor]
    heights = [3.2] * (1 + with_q) + [2.6]
    with figure(path, 3.2 * max(len(shown), 3) + 0.8, sum(heights) + 0.4) as drawn:
        bands = drawn.subfigures(len(heights), height_ratios=heights)
        outcome = words.verdict_words(closure.outcome)
        drawn.suptitle(f"{file_name(graph)}: the WCA's outcome is {outcome}", weight="bold")
        if names:
            _draw_p(bands[0], shown, names)
        if names and with_q:
            _draw_q(bands[1], shown, len(names))
        _draw_counts(bands[-1], states)


def _chosen(states: list[State]) -> list[State]:
    """The first and the last, and those between that are evenly spread in size."""
    distinct = [next(same) for _, same in groupby(states, lambda state: state.counts)]
    if len(distinct) <= _PANELS:
        return distinct
    sizes = np.array([state.counts.q for state in distinct[1:-1]], float)
    picked = []
    for wanted in np.linspace(distinct[0].counts.q, distinct[-1].counts.q, _PANELS)[1:-1]:
        picked.append(int(np.abs(sizes - wanted).argmin()))
        sizes[picked[-1]] = np.inf
    return [distinct[0], *(distinct[k + 1] for k in sorted(picked)), states[-1]]


def _draw_p(band: Any, states: list[State], names: list[Hashable]) -> None:
    panels = band.subplots(1, len(states), sharey=True, squeeze=False)[0]
    for axes, state in zip(panels, states, strict=True):
        image = draw_cells(axes, state.p, states[0].p.max(initial=1), state._caption())
    name_rows(panels[0], names)
    band.colorbar(image, ax=panels, label="live pairs (white: dead)", shrink=0.85)


def _draw_q(band: Any, states: list[State], n: int) -> None:
    for axes, state in zip(band.subplots(1, len(states), squeeze=False)[0], states, strict=True):
        axes.imshow(state.q, cmap="Greys", vmin=0, vmax=1, interpolation="nearest")
        axes.set(xticks=[], yticks=[])
        axes.set_title("Q: a block for each cell of P", fontsize=9)
        for line in np.arange(n, n * n, n) - 0.5:
            axes.axhline(line, color=GREY, linewidth=0.4)
            axes.axvline(line, color=GREY, linewidth=0.4)


def _draw_counts(band: Any, states: list[State]) -> None:
    for axes, key, name in zip(band.subplots(1, 2), "pq", ("cells", "pairs"), strict=True):
        own, cases = (
            np.array([(s.seconds, getattr(s.counts, key)) for s in states if s.assumed == assumed])
            for assumed in (False, True)
        )
        axes.step(*own.T, where="post", color=BLUE, linewidth=2, label="the cover")
        if len(cases):
            axes.plot(*cases.T, ".", color=VERMILION, markersize=4, label="under an assumption")
            axes.legend(fontsize=8)
        axes.set(xlabel="seconds", ylabel=f"{name} left", ylim=(0, None))
        axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
