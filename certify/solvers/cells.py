"""Ẽ as clauses: a permutation matrix that uses no excluded cell or pair."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from certify.solvers.backend import Backend, Model
from wca.base.context import spend
from wca.base.rows import Cell, Flags
from wca.model.cover import Cover
from wca.model.exclusion import Anchored

# All the support clauses would be some 10⁸ literals at 100 vertices. The shortest go in
# together, up to this many literals, and the others when a model breaks them.
_EAGER_LITERALS = 200_000
_CELL_TICKS, _TICKS_A_PARTNER = 30_000, 5


def add_permutation(backend: Backend, variable: NDArray[np.int64]) -> None:
    """Exactly one cell in each row, and in each column. Variable 0 stands for a dead cell."""
    for line in _lines(variable):
        backend.exactly_one(line)


def _lines(variable: NDArray[np.int64]) -> list[list[int]]:
    return [line[line > 0].tolist() for line in (*variable, *variable.T)]


class CellVariables:
    """One variable for each live cell of a cover, and the clauses that say what Ẽ excludes.

    A cell's *support* in a row or column is the clause that the cell implies one of its partners
    there. Only a line in which Ẽ takes a partner from the cell needs one.
    """

    def __init__(self, fresh: Callable[[int], range], cover: Cover) -> None:
        self.cover = cover
        self.live = cover.cells()
        self.variable = np.zeros(self.live.shape, np.int64)
        self.variable[self.live] = fresh(int(self.live.sum()))

    def lines(self) -> list[list[int]]:
        """The variables of each row, and then of each column."""
        return _lines(self.variable)

    def support_lengths(self) -> NDArray[np.int64]:
        """For each live cell: the length of its support in each row, then each column, or 0."""
        n = self.cover.n
        cells = self.cover.live_cells()
        lengths = np.zeros((len(cells), 2, n), np.int64)
        for k, (u, i) in enumerate(cells):
            partners = self.cover.partners((u, i))
            excluded = self.live & ~partners
            excluded[u] = excluded[:, i] = False
            for side in (0, 1):
                restricted = excluded.any(axis=1 - side)
                lengths[k, side] = (1 + partners.sum(axis=1 - side)) * restricted
            if k % n == 0:
                spend(n * (_CELL_TICKS + _TICKS_A_PARTNER * n * n))
        return lengths

    def supports(self, places: NDArray[np.intp]) -> Iterator[list[int]]:
        """The supports at these places in the flattened array of `support_lengths`."""
        cells, n = self.cover.live_cells(), self.cover.n
        for k, own in groupby(places.tolist(), lambda place: place // (2 * n)):
            partners = self.cover.partners(cells[k])
            for place in own:
                side, at = divmod(place % (2 * n), n)
                yield self._support(cells[k], side, at, partners)

    def _support(self, cell: Cell, side: int, at: int, partners: Flags) -> list[int]:
        line = np.s_[:, at] if side else np.s_[at]
        return [-int(self.variable[cell]), *self.variable[line][partners[line]].tolist()]


class Cells(CellVariables):
    """The same in a solver, which gets the longer clauses only when it needs them."""

    def __init__(self, backend: Backend, cover: Cover) -> None:
        super().__init__(backend.fresh, cover)
        self.backend = backend
        self._has_short_supports = False

    def add_permutation(self) -> None:
        add_permutation(self.backend, self.variable)

    def add_supports(self, most_literals: float | None = None) -> None:
        """Add the shortest supports, up to a number of literals in all."""
        self._has_short_supports = True
        lengths = self.support_lengths()
        places = np.flatnonzero(lengths)
        places = places[np.argsort(lengths.flat[places], kind="stable")]
        places = places[np.cumsum(lengths.flat[places]) <= (most_literals or _EAGER_LITERALS)]
        self.backend.add(self.supports(places))

    def add_arcs(self, anchored: Anchored) -> None:
        """Tie the cells to the arc variables: an arc leads from a position to the next."""
        self.backend.add(self._steps(anchored))

    def find(self) -> list[int] | None:
        """A permutation (row → column) inside the cover, or None if there is none."""
        while (model := (self.backend.solve())) is not None:
            columns = self.read(model)
            broken = self.cover.broken_by(columns)
            if not broken:
                return columns
            if not self._has_short_supports:
                self.add_supports()
            partners = self.cover.partners
            self.backend.add(self._support(a, 1, b[1], partners(a)) for a, b in broken)
            self.backend.add(self._support(b, 0, a[0], partners(b)) for a, b in broken)
        return None

    def read(self, model: Model) -> list[int]:
        return list(model[self.variable].argmax(axis=1).tolist())

    def _steps(self, anchored: Anchored) -> Iterator[list[int]]:
        rows: list[list[int]] = [row.tolist() for row in self.variable]
        for arc, (u, v) in enumerate(anchored.graph.arcs.tolist(), 1):
            if anchored.anchor in (u, v):
                end = (
                    rows[anchored.row(v)][0] if u == anchored.anchor else rows[anchored.row(u)][-1]
                )
                yield from ([-arc, end], [arc, -end]) if end else ([-arc],)
                continue
            heads = [*rows[anchored.row(v)][1:], 0]
            for tail, head in zip(rows[anchored.row(u)], heads, strict=True):
                if tail:
                    yield [-arc, -tail, head] if head else [-arc, -tail]
