"""Ask a solver for a cycle in a cover. It gets Ẽ in stages, each only if its answer needs it.

1. It gets the arcs that Ẽ allows at some position. Solvers reason far better about arcs than about
   positions, and if Ẽ is sound then every Hamilton cycle on those arcs lies in the cover.
2. If its cycle uses an exclusion, it gets a variable for each live cell, tied to the arcs.
3. If that is not enough, it gets the shortest supports, and any other when a model breaks it.

Every clause holds for every cycle in the cover, so a "no" at any stage is final. A "yes" is tested
against all of Ẽ. The solver is never told of a cycle, and its models are not patched.
"""

from __future__ import annotations

import numpy as np

from certify.answers.findings import Finding
from certify.runtime.steps import Steps, Task
from certify.solvers.cells import Cells
from certify.solvers.registry import open_backend
from wca.graphs.graph import Graph
from wca.model.cover import Cover
from wca.model.exclusion import Anchored

# Tying arcs to cells takes a clause for each arc and position. It pays on sparse graphs.
_MOST_TIES = 300_000


def search_cover(solver: str, anchored: Anchored, cover: Cover, jobs: int) -> Task:
    """Yield the solver's answer about a cover that lies within E's."""
    columns = yield from _permutation(solver, anchored, cover, jobs)
    yield Finding.of(None if columns is None else anchored.cycle(columns))


def _permutation(
    solver: str, anchored: Anchored, cover: Cover, jobs: int
) -> Steps[list[int] | None]:
    allowed = allowed_arcs(anchored, cover)
    backend = yield from open_backend(solver, allowed, jobs)
    cycle = yield from backend.find_cycle(merge=False)
    if cycle is None:
        return None
    for columns in anchored.permutations(cycle):
        if not cover.broken_by(columns):
            return columns

    is_tied = allowed.size * cover.n <= _MOST_TIES
    if not is_tied:
        backend = yield from open_backend(solver, None, jobs)
    cells = Cells(backend, cover)
    yield from cells.add_permutation()
    if is_tied:
        yield from cells.add_arcs(Anchored(allowed, anchored.anchor))
    else:  # Only the supports tell it of the arcs.
        yield from cells.add_supports()
    return (yield from cells.find())


def allowed_arcs(anchored: Anchored, cover: Cover) -> Graph:
    """The digraph of the steps that the cover allows at some position."""
    vertex = np.array([*map(anchored.vertex, range(cover.n)), anchored.anchor])
    return Graph(range(anchored.graph.order), vertex[np.argwhere(cover.steps())], True)
