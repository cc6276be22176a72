"""Depth 2 for many pairs at once: assume one cell, and whatever dies cannot be its partner.

Assuming less deduces less, so this only anticipates the tests of the pairs.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from wca.base.rows import Cell, unpack
from wca.closure.closer import Closer, Thoroughness, orbits
from wca.model.cover import Cover

# Depth 1 is run again each time that this part of the doubtful pairs has had its cells tested.
_BATCHES = 12
# The quick pass ends at a batch that settles a smaller share of the doubtful pairs than this.
_LEAST_SETTLED = 0.06
# Rounds of probes in a case end at one that takes a smaller share of its pairs than this.
_LEAST_GAIN = 0.02
# For more doubtful partners than this, stronger probes cost less than a case for each.
_MANY_PARTNERS = 60
_EFFORT = 8


def try_cells(closer: Closer, *, thorough: bool) -> bool:
    """One pass over the run's cover. False if it fails."""
    cover, engine = closer.run.cover, closer.engine
    closer.reach(1)
    tested: set[Cell] = set()
    before = np.inf
    while engine.probe(cover, Thoroughness.CHEAP):
        closer.finds_witness(cover, _EFFORT * cover.n)
        # Safe pairs are not probed, so with few others the strong tiers are cheap.
        few = closer.doubts().sum() < cover.counts().q // 3
        if few and not engine.probe(cover, Thoroughness.MIDDLING):
            return False
        doubts = closer.doubts()
        if not thorough and doubts.sum() > (1 - _LEAST_SETTLED) * before:
            return True
        before = int(doubts.sum())
        credit = before // _BATCHES
        # The cells with the fewest partners leave the least to do.
        sizes = cover.block_sizes()
        for u, i in np.argwhere(doubts)[np.argsort(sizes[doubts > 0])].tolist():
            if (u, i) in tested or not cover.has_cell((u, i)):
                continue
            orbit = [(v, j) for v, j, _, _ in orbits(cover, [((u, i), (u, i))]).tolist()]
            tested.update(orbit)
            if not closer.exclude_partners((u, i), _case_of(closer, (u, i), thorough)):
                return False
            if (credit := credit - len(orbit) * int(doubts[u, i])) < 0:
                break
        else:
            return True
    return False


def _case_of(closer: Closer, cell: Cell, thorough: bool) -> Cover:
    """What is left under a cell. If `thorough`, each doubtful partner is tested in its own case."""
    cover, engine = closer.run.cover, closer.engine
    closer.reach(2)
    case = closer.assuming(cover, cell)

    def doubtful() -> list[Cell]:
        cells = unpack(case.live & ~engine.safe.blocks[cell], cover.n)
        return [(v, j) for v, j in np.argwhere(cells).tolist() if (v, j) != cell]

    alive = _probe_cheaply(closer, case, lambda: (case.live & ~engine.safe.blocks[cell]).any())
    if alive and thorough and len(doubtful()) > _MANY_PARTNERS:
        alive = engine.probe(case, Thoroughness.MIDDLING)
    # With no cycle known, whole cases by `refute` are the quicker way to close.
    for other in doubtful() if alive and thorough and closer.run.permutation else ():
        if not engine.safe.block_has(cell, other):
            both = closer.assuming(case, other)
            if _probe_cheaply(closer, both):
                closer.finds_witness(both, _EFFORT * cover.n)
            else:
                closer.conclude(both, failed=True)
                case.kill(other)
    closer.conclude(case, failed=not alive)
    if not alive:
        case.clear()
    return case


def _probe_cheaply(
    closer: Closer, case: Cover, wanted: Callable[[], object] = lambda: True
) -> bool:
    """Make rounds of the cheapest probes for as long as they gain much, and are wanted."""
    left = case.counts().q
    while (alive := closer.engine.probe(case, Thoroughness.ONE_ROUND)) and wanted():
        before, left = left, case.counts().q
        if left >= (1 - _LEAST_GAIN) * before:
            break
    return alive
