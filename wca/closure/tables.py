"""The triples of cells that are live: for each cell a *table*, which is a cover under that cell.

A triple has a bit in the table of each of its three cells, and lives only while all three have it.
"""

from __future__ import annotations

import numpy as np

from wca.base.rows import Cell, matrices
from wca.closure.kernels.triples import keep_blocks
from wca.model.cover import Cover


class Tables:
    """The tables of a cover, which they never change. One is made when it is first asked for."""

    def __init__(self, cover: Cover) -> None:
        n = cover.n
        self._cover, self._n = cover, n
        # Memory that stays untouched, as that of dead cells does, costs nothing.
        self._bits = matrices(n * n * len(cover.bits), n).reshape(n * n, *cover.bits.shape)
        self._exists = np.zeros(n * n, bool)

    def __getitem__(self, cell: Cell) -> Cover:
        table, number = Cover(self._n), self._number(cell)
        table.bits = self._bits[number]
        if not self._exists[number]:
            table.bits[:], self._exists[number] = self._cover.bits, True
            table.assume(cell)
        return table

    def updated(self, cell: Cell) -> Cover:
        """A cell's table, less all that the cover and the other tables have lost."""
        table = self[cell]
        table.intersect(self._cover)
        table.live[:] &= self._cover.blocks[cell]
        # In the table of A, B keeps the partner C only if A has that partner in the table of B.
        blocks, live_cells = self._bits[:, self._number(cell)], self._bits[:, -1]
        allowed = matrices(len(self._exists), self._n)
        np.bitwise_and(blocks, live_cells, out=allowed)
        allowed[~self._exists] = ~np.uint32(0)
        keep_blocks(table.bits, self._n, allowed, np.zeros(len(table.bits), np.uint8))
        return table

    def _number(self, cell: Cell) -> int:
        return cell[0] * self._n + cell[1]
