"""The loop of lazy cuts, for any encoding whose models are covers by cycles.

Ask for a cover. If its cycles can be merged into one, that is a Hamilton cycle. Otherwise demand
that an edge leaves each of them, and ask again (Ohashi, Soh et al., SAT 2025).
"""

from __future__ import annotations

from collections.abc import Callable
from enum import Enum, auto

from certify.runtime.adjacency import Ints, adjacency, work
from certify.runtime.steps import Steps
from certify.solvers.backend import follow
from certify.solvers.merge import merge_cycles
from wca.graphs.graph import Graph


class Cut(Enum):
    """Which cycles are cut."""

    GIVEN = auto()  # The model's own. None are merged, so the answer is a model.
    MERGED = auto()  # Those that are left after merging. They make the shorter refutation.
    BOTH = auto()  # That finds a cycle sooner.


def find_by_lazy_cuts(
    graph: Graph,
    next_cover: Callable[[], Steps[Ints | None]],
    add_cuts: Callable[[Ints], Steps[None]],
    cut: Cut,
) -> Steps[list[int] | None]:
    """A Hamilton cycle, or None once no cover is left.

    A cover is each vertex's successor. `add_cuts` gets a name for each vertex's cycle.
    """
    links, spare = adjacency(graph), work(3, graph.order)
    while (after := (yield from next_cover())) is not None:
        given = count = merge_cycles(*links, after, spare, 0)
        if count > 1 and cut is not Cut.MERGED:
            yield from add_cuts(spare[0])
        if count > 1 and cut is not Cut.GIVEN:
            count = merge_cycles(*links, after, spare, 1 if graph.directed else 2)
            if count > 1 and (cut is Cut.MERGED or count < given):
                yield from add_cuts(spare[0])
        if count == 1:
            return follow(after.tolist())
    return None
