"""The two questions for a solver: a cycle in the graph, and a cycle in the cover."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from certify.answers.findings import Finding, Verdict
from certify.engines.cuts.search import find_by_cuts
from certify.runtime.steps import Steps, Task
from certify.solvers.backend import arc_variables
from certify.solvers.cadical import Cadical
from certify.solvers.cells import Cells
from certify.solvers.proofs import certificate_from
from certify.solvers.registry import open_backend
from wca.base.rows import unpack
from wca.graphs.graph import Graph
from wca.model.cover import Cover
from wca.model.exclusion import Anchored

# Tying arcs to cells takes a clause for each arc and position. It pays on sparse graphs.
_MOST_TIES = 300_000
# Where no proof will be needed, a larger graph gets the encoding that loads faster.
_QUICK_EDGES = 1000
_QUICK_CELLS = 1500


def search_graph(
    graph: Graph, solver: str, jobs: int = 1, hint: Sequence[int] | None = None
) -> Task:
    """Ask about the graph alone, and prove PySAT's "no". A known cycle is tried first."""
    if hint and solver == "pysat" and graph.size > _QUICK_EDGES:
        yield Finding.of((yield from find_by_cuts(graph, "minicard", 0, hint)))
        return
    backend = yield from open_backend(solver, graph, jobs)
    cycle = None
    if hint:
        cycle = yield from backend.find_cycle(arc_variables(graph, hint), merge=True)
    cycle = cycle or (yield from backend.find_cycle(merge=True))
    yield Finding.of(cycle)
    if not cycle and isinstance(backend, Cadical):
        yield Finding(Verdict.NON_HAMILTONIAN, (yield from certificate_from(graph, backend)))


def search_cover(
    solver: str, anchored: Anchored, cover: Cover, jobs: int, hint: Sequence[int] | None
) -> Task:
    """Ask about a cover that lies within E's. A cycle that is already known is tried first."""
    columns = yield from _permutation(solver, anchored, cover, jobs, hint)
    yield Finding.of(None if columns is None else anchored.cycle(columns))


def _permutation(
    solver: str, anchored: Anchored, cover: Cover, jobs: int, hint: Sequence[int] | None
) -> Steps[list[int] | None]:
    if hint and cover.cells().sum() > _QUICK_CELLS:
        # The clauses that guide a search would take seconds to load, and none is needed here.
        cells = Cells((yield from open_backend(solver, None, jobs)), cover)
        yield from cells.add_permutation()
        if found := (yield from _along(cells, anchored, hint)):
            return found
    # Solvers reason far better about arcs than about positions, so the arcs that Ẽ leaves go
    # first. They can refute the cover; a "yes" always comes from the whole encoding.
    allowed = Anchored(_allowed_arcs(anchored, cover), anchored.anchor)
    backend = yield from open_backend(solver, allowed.graph, jobs)
    candidate = hint or (yield from backend.find_cycle(merge=True))
    if not candidate:
        return None
    tied = allowed.graph.size * cover.n <= _MOST_TIES
    if not tied:
        backend = yield from open_backend(solver, None, jobs)
    cells = Cells(backend, cover)
    yield from cells.add_permutation()
    yield from cells.add_supports()
    if tied:
        yield from cells.add_arcs(allowed)
    return (yield from _along(cells, anchored, candidate)) or (yield from cells.find())


def _along(cells: Cells, anchored: Anchored, cycle: Sequence[int]) -> Steps[list[int] | None]:
    """The permutation of a cycle, either way round, if the solver finds it in the cover."""
    for columns in anchored.permutations(cycle):
        literals = cells.literals(columns)
        if all(literals) and (found := (yield from cells.find(literals))):
            return found
    return None


def _allowed_arcs(anchored: Anchored, cover: Cover) -> Graph:
    """The digraph of the steps that the cover allows at some position."""
    n, live = cover.n, cover.cells()
    step = np.zeros((n + 1, n + 1), bool)
    for u in range(n):
        partners = unpack(cover.blocks[u] & cover.live, n)[np.arange(n - 1), :, np.arange(1, n)]
        step[u, :n] = partners[live[u, :-1]].any(axis=0)
    if n:
        step[n, :n], step[:n, n] = live[:, 0], live[:, -1]
    vertex = np.array([*map(anchored.vertex, range(n)), anchored.anchor])
    return Graph(range(anchored.graph.order), vertex[np.argwhere(step)], True)
