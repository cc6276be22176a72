"""Search for a Hamilton cycle that uses an exclusion."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from certify.check.lrat import check_proof
from certify.solvers.backend import Backend, arc_variables
from certify.solvers.cadical import Cadical
from certify.solvers.cells import Cells
from certify.solvers.proofs import prove
from certify.solvers.registry import open_backend
from wca.base.context import pulse
from wca.model.cover import Cover
from wca.model.exclusion import Anchored

# Listing cycles one by one beats reasoning about positions while there are few.
_MOST_LISTED = {"pysat": 20_000, "cpsat": 0}


@dataclass(frozen=True)
class Breach:
    """A cycle that uses an exclusion, or None. `proved` means by an LRAT proof, checked."""

    cycle: list[int] | None
    proved: bool = False


def search_breach(solver: str, anchored: Anchored, cover: Cover) -> Iterator[Breach]:
    backend = open_backend(solver, anchored.graph)
    cycle = _find(backend, anchored, cover, most_listed(solver, anchored))
    yield Breach(cycle)
    if cycle is None and isinstance(backend, Cadical):
        check_proof(backend.clauses(), prove(backend.clauses()), pulse)
        yield Breach(None, proved=True)


def most_listed(solver: str, anchored: Anchored) -> int:
    """A graph that is not sparse has too many cycles to list."""
    graph = anchored.graph
    return _MOST_LISTED[solver] if graph.size <= 2 * graph.order or graph.order <= 8 else 0


def block(backend: Backend, anchored: Anchored, cycle: list[int]) -> None:
    """Rule out a cycle, each way round."""
    ways = map(anchored.cycle, anchored.permutations(cycle))
    backend.add([-arc for arc in arc_variables(anchored.graph, way)] for way in ways)


def positions(backend: Backend, anchored: Anchored) -> Cells:
    """Cells that follow the arcs. They assume nothing, since E itself may be in doubt."""
    cells = Cells(backend, Cover.full(anchored.n))
    cells.add_permutation()
    cells.add_arcs(anchored)
    backend.add(_neighbours_follow(cells, anchored))
    return cells


def _neighbours_follow(cells: Cells, anchored: Anchored) -> Iterator[list[int]]:
    """Implied, but they let a solver move between positions without first choosing an arc."""
    arcs = anchored.graph.arcs
    arcs = arcs[(arcs != anchored.anchor).all(axis=1)]
    rows = arcs - (arcs > anchored.anchor)
    for side, variable in ((0, cells.variable), (1, cells.variable[:, ::-1])):
        for u in range(anchored.n):
            others = variable[rows[rows[:, side] == u, 1 - side]]
            for i in range(anchored.n - 1):
                yield [-int(variable[u, i]), *others[:, i + 1].tolist()]


def _find(backend: Backend, anchored: Anchored, cover: Cover, most: int) -> list[int] | None:
    for _ in range(most):
        cycle = backend.find_cycle(merge=False)
        if not cycle or any(map(cover.broken_by, anchored.permutations(cycle))):
            return cycle
        block(backend, anchored, cycle)
    cells = positions(backend, anchored)
    backend.add(_some_exclusion_is_used(cells, cover))
    model = backend.solve()
    return None if model is None else anchored.cycle(cells.read(model))


def _some_exclusion_is_used(cells: Cells, cover: Cover) -> Iterator[list[int]]:
    live = cover.cells()
    ways: list[int] = cells.variable[~live].tolist()
    for cell, excluded in cover.excluded_pairs():
        if len(excluded):
            # This way: the cell, with one of its excluded partners in a later row.
            (way,) = cells.backend.fresh(1)
            ways.append(way)
            yield [-way, int(cells.variable[cell])]
            yield [-way, *cells.variable[tuple(excluded.T)].tolist()]
    yield ways
