"""The loop of lazy cuts, for any encoding whose models are 2-factors.

Ask for a factor. If its cycles can be merged into one, that is a Hamilton cycle. Otherwise demand
that an edge leaves each of them, and ask again (Ohashi, Soh et al., SAT 2025).
"""

from __future__ import annotations

from collections.abc import Callable
from enum import Enum, auto

import numpy as np

from certify.structure.adjacency import adjacency
from certify.structure.factors import cycle_of, factor_of, merge_squares, name_cycles
from wca.base.context import spend
from wca.graphs.graph import Graph
from wca.jit.arrays import Ints

_ROUND_TICKS, _TICKS_AN_EDGE = 200_000, 300  # Python's part: the model, and the cuts.


class Cut(Enum):
    """Which cycles are cut."""

    GIVEN = auto()  # The model's own. None are merged, so the answer is a model.
    MERGED = auto()  # Those that are left after merging. They make the shorter refutation.
    BOTH = auto()  # That finds a cycle sooner.


def find_by_lazy_cuts(
    graph: Graph,
    next_factor: Callable[[], Ints | None],
    add_cuts: Callable[[Ints], None],
    cut: Cut,
) -> list[int] | None:
    """A Hamilton cycle, or None once no factor is left.

    `next_factor` gives the edges of a model. `add_cuts` gets a name for each vertex's cycle.
    """
    links, leader = adjacency(graph), np.zeros(graph.order, np.int32)
    while (edges := (next_factor())) is not None:
        spend(_ROUND_TICKS + _TICKS_AN_EDGE * graph.size)
        factor = factor_of(edges, directed=graph.directed)
        count = name_cycles(factor, leader)
        if count > 1 and cut is not Cut.MERGED:
            add_cuts(leader)
        if count > 1 and cut is not Cut.GIVEN:
            count -= (merges := merge_squares(*links, graph.directed, factor, leader))
            if count > 1 and (merges or cut is Cut.MERGED):
                add_cuts(leader)
        if count == 1:
            return list(cycle_of(factor).tolist())
    return None
