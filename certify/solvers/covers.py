"""Ask a solver for a cycle in a cover. It gets Ẽ in stages, each only if its answer needs it.

1. It gets the arcs that Ẽ allows at some position. Solvers reason far better about arcs than about
   positions, and if Ẽ is sound then every Hamilton cycle on those arcs lies in the cover.
2. If its cycle uses an exclusion, it gets a variable for each live cell, tied to the arcs.
3. If that is not enough, it gets the shortest supports, and any other when a model breaks it.

Every clause holds for every cycle in the cover, so a "no" at any stage is final. A "yes" is tested
against all of Ẽ. The solver is never told of a cycle, and its models are not patched.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from certify.answers.findings import Finding
from certify.solvers.backend import Backend
from certify.solvers.cells import Cells
from certify.solvers.registry import open_backend
from certify.structure.shuffling import Shuffled
from wca.graphs.graph import Graph
from wca.model.cover import Cover
from wca.model.exclusion import Anchored

# Tying arcs to cells takes a clause for each arc and position. It pays on sparse graphs.
_MOST_TIES = 300_000


def search_cover(
    solver: str, anchored: Anchored, cover: Cover, *, deduced: bool = False, seed: int = 0
) -> Iterator[Finding]:
    """Yield the solver's answer about a cover that lies within E's.

    If the WCA `deduced` all the exclusions, a cycle that uses one shows a fault. That cycle is then
    the answer, so that the caller's test against Ẽ brings the fault to light.
    """
    allowed = Anchored(allowed_arcs(anchored, cover), anchored.anchor)
    shuffled = Shuffled(allowed.graph, seed)
    backend = open_backend(solver, shuffled.graph)
    cycle = backend.find_cycle(merge=False)
    if cycle is not None:
        ways = anchored.permutations(shuffled.restore(cycle))
        columns = next((way for way in ways if deduced or not cover.broken_by(way)), None)
        if columns is None:
            backend = open_backend(solver, allowed.graph) if seed else backend
            columns = _by_cells(solver, backend, allowed, cover)
        cycle = None if columns is None else anchored.cycle(columns)
    yield Finding.of(cycle)


def _by_cells(solver: str, backend: Backend, allowed: Anchored, cover: Cover) -> list[int] | None:
    """Stages 2 and 3, for a backend that has the allowed arcs."""
    is_tied = allowed.graph.size * cover.n <= _MOST_TIES
    if not is_tied:
        backend = open_backend(solver, None)
    cells = Cells(backend, cover)
    cells.add_permutation()
    if is_tied:
        cells.add_arcs(allowed)
    else:  # Only the supports tell it of the arcs.
        cells.add_supports()
    return cells.find()


def allowed_arcs(anchored: Anchored, cover: Cover) -> Graph:
    """The digraph of the arcs that the cover allows at some position."""
    vertex = np.array([*map(anchored.vertex, range(cover.n)), anchored.anchor])
    return Graph(range(anchored.graph.order), vertex[np.argwhere(cover.arcs())], True)
