"""The order in which the closure takes the rows, so that its time does not hang on their labels.

Deductions spread outwards from the anchor. A sweep that follows them, breadth first, can use each
at once, while one in another order may need over twice as long.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from wca.base.rows import unpack
from wca.model.cover import Cover

# Up to this side any order is quick, and a reader of the proof expects that of the labels.
_SMALL_SIDE = 34


def row_order(cover: Cover) -> NDArray[np.uint8]:
    """The rows by their first position, then by the first row that may come just before them.

    Their numbers of pairs break most ties. Labels break the rest, mostly between symmetric rows.
    """
    n = cover.n
    if n <= _SMALL_SIDE:
        return np.arange(n, dtype=np.uint8)
    cells = cover.cells()
    first = cells.argmax(axis=1)
    pairs = (cover.block_sizes() * cells).sum(axis=1)
    order: list[int] = []

    def key(row: int) -> tuple[int, int]:
        before = unpack(cover.blocks[row, first[row]], n)[order, first[row] - 1]
        return min(np.flatnonzero(before).tolist(), default=n), int(pairs[row])

    for position in np.unique(first):
        order += sorted(np.flatnonzero(first == position).tolist(), key=key)
    return np.array(order, np.uint8)
