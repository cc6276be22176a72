"""Spend the probes of a case where they are likely to succeed.

A refutation travels through the graph as a front, so at any time the probes that succeed lie in
few pairs of rows. Each pair of rows therefore backs off exponentially: after a poor visit it sits
out twice as many visits as before, and after a good one none.

It also travels along the positions. A cell's partners in one row lie in runs, which are worn away
from their ends. So only the ends of a run are probed, and the next cell only if they fail. Before
that the cell's own short lines are used (lines.py), which breaks up runs at little cost.

All this only chooses among the probes of depth 1, and claims no fixed point.
"""

from __future__ import annotations

from wca.closure.kernels.propagate import PASSED, REFUTED, State, live_cells, matrix_at
from wca.closure.kernels.tiers import FOCUSED, FOCUSED_STRONG
from wca.jit.bits import Pointer, Row, bit, lowered, lowest, rest, shifted, size
from wca.jit.kernel import routine

# Each pair of rows has two bytes: the visits that it must still sit out, and its last such pause.
_WAIT, _PAUSE, BYTES_A_PAIR_OF_ROWS = range(3)
_LONGEST_PAUSE = 31


@routine
def is_focused(job: int) -> bool:
    return job == FOCUSED or job == FOCUSED_STRONG


@routine
def frontier(row: Row) -> Row:
    """The ends of the runs in a row. A run may skip a position, as in a bipartite graph."""
    has_earlier = shifted(row, 1) | shifted(row, 2)
    has_later = lowered(row, 1) | lowered(row, 2)
    return row & ~(has_earlier & has_later)


@routine
def due_rows(state: State, pauses: Pointer, u: int, rows: Row) -> Row:
    """Those of the rows that are due to be probed with row u. The others move one visit nearer."""
    waiting = rows
    while waiting:
        v = lowest(waiting)
        waiting = rest(waiting)
        entry = (u * state.n + v) * BYTES_A_PAIR_OF_ROWS
        wait = pauses[entry + _WAIT]
        if wait:
            pauses[entry + _WAIT] = wait - 1
            rows ^= bit(state.bits, v)
    return rows


@routine
def back_off(state: State, pauses: Pointer, u: int, i: int, rows: Row, tolerance: int) -> None:
    """Set the pauses of the rows with which (u, i) has just been probed.

    A visit is good if at most `tolerance` probes are in vain for each partner that is refuted.
    """
    n = state.n
    block, live = matrix_at(state.bits, n, u * n + i), live_cells(state)
    passed, refuted = matrix_at(state.spare, n, PASSED), matrix_at(state.spare, n, REFUTED)
    while rows:
        v = lowest(rows)
        rows = rest(rows)
        entry = (u * n + v) * BYTES_A_PAIR_OF_ROWS
        pause = 0
        if size(block[v] & live[v] & passed[v]) > tolerance * size(refuted[v]):
            pause = min(2 * pauses[entry + _PAUSE] + 1, _LONGEST_PAUSE)
        pauses[entry + _WAIT] = pauses[entry + _PAUSE] = pause
