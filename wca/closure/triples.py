"""The WCA of order 3, which the paper proposes: it keeps triples of cells as well as pairs.

Each live cell has a *table*: a cover under the assumption of that cell (tables.py). A pair in the
table of a cell stands for a triple, so each triple appears in the tables of its three cells.

The fixed point of a depth is the largest choice of tables in which each is closed at that depth, as
any cover is; a triple lives in all three of its tables or in none; and a pair lives only if each of
its cells is live in the other's table. A cycle's own cells satisfy all of that, so it is never
excluded. The rules are monotone, so there is one such fixed point.

A *pass* first updates all the tables, and then closes those that have changed. Done in that order,
both steps keep the cover's symmetry, on which the probes in a table rely.
"""

from __future__ import annotations

import logging
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from wca.base.rows import Cell, pack, unpack
from wca.closure.algorithm import Algorithm
from wca.closure.boolean import BooleanEngine
from wca.closure.closer import Closer
from wca.closure.run import Run
from wca.closure.tables import Tables
from wca.model.cover import Counts, Cover, counts_words

_log = logging.getLogger(__name__)


def close_triples(closer: Closer) -> bool:
    """Go on from the fixed point of order 2 to that of order 3. Return False if the cover fails.

    A result has only cells and pairs. So this ends once each pair lies on a known permutation.
    """
    tables = Tables(closer.run.cover)
    return all(_close_at(closer, tables, depth) for depth in range(closer.run.method.depth + 1))


def _close_at(closer: Closer, tables: Tables, depth: int) -> bool:
    run, cover = closer.run, closer.run.cover
    closed: dict[Cell, Counts] = {}  # A table only shrinks, so its counts tell if it has changed.
    while closer.doubts().any():
        run.uses_triples = True
        cells = cover.live_cells()
        changed = [cell for cell in cells if tables.updated(cell).counts() != closed.get(cell)]
        if not changed:
            break
        for cell in changed:
            if not cover.has_cell(cell) or tables[cell].counts() == closed.get(cell):
                continue
            if not _close_table(closer, cell, tables[cell], depth):
                return False
            closed[cell] = tables[cell].counts()
            # Symmetric cells have symmetric tables. But a proof needs the steps in each of them,
            # and at depth 0 a table is closed sooner than it is copied.
            if depth > 0 and not run.log:
                closed |= _copy_to_images(cover, tables, cell)
        _log.info("the WCA: triples at depth %d leave %s", depth, counts_words(cover.counts()))
    return True


def _close_table(closer: Closer, cell: Cell, table: Cover, depth: int) -> bool:
    """Close a cell's table in a run of its own, and exclude the partners that die in it."""
    run, cover = closer.run, closer.run.cover
    table.symmetry = cover.symmetry and cover.symmetry.assuming(cell)
    method = replace(run.method, depth=depth, record=False, pool=None)
    inner = Run(table, replace(method, at_rest=[lambda _: run.checkpoint()]), threads=run.threads)
    if run.log:
        run.log.opened(table, cover, (cell,), has_table=True)
        inner.log = run.log
    try:
        with closer.inside(table), BooleanEngine(inner) as engine:
            if not Algorithm(inner, engine).close(table, depth):
                table.clear()
            closer.engine.safe.bits |= engine.safe.bits
    finally:
        closer.reach(inner.depth)
        if inner.permutation:
            run.found(inner.permutation, deduced=inner.is_deduced)
    closer.conclude(table, failed=table.is_empty())
    return closer.exclude_partners(cell, table)


def _copy_to_images(cover: Cover, tables: Tables, first: Cell) -> dict[Cell, Counts]:
    """Give each cell of an orbit the image of the first one's table. Return their counts."""
    n, orbit, counts = cover.n, [first], tables[first].counts()
    for u, i in orbit:
        for element in cover.symmetry.generators if cover.symmetry else ():
            rows, is_reversed = element[:n], bool(element[n])
            image = int(rows[u]), n - 1 - i if is_reversed else i
            if image not in orbit:
                orbit.append(image)
                _move(tables[u, i], tables[image], np.argsort(rows), is_reversed)
    return dict.fromkeys(orbit, counts)


def _move(source: Cover, target: Cover, old_rows: NDArray[np.intp], is_reversed: bool) -> None:
    """Make the target the image of the source. Its row u comes from `old_rows[u]`."""
    n, way = source.n, np.s_[:: -1 if is_reversed else 1]
    # The axes are a cell's row and column, a partner's row, and once unpacked its column.
    blocks = source.blocks[old_rows][:, way][:, :, old_rows]
    target.blocks[:] = pack(unpack(blocks, n)[..., way], source.words)
    target.live[:] = pack(source.cells()[old_rows, way], source.words)
