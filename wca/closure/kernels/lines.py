"""A cell needs a partner in every line, that is, in every row and every column.

Testing that cell by cell reads every block. Uniting the blocks of one line tests all cells at
once, and only short lines are likely to leave a cell without a partner.
"""

from __future__ import annotations

from wca.closure.kernels.matching import MATCHING_BYTES
from wca.closure.kernels.matrix import overlay_ticks, rows_meeting, span
from wca.closure.kernels.propagate import State
from wca.jit.bits import Pointer, Row, at, bit, integers, lowest, nothing, rest, size, vectors
from wca.jit.kernel import routine
from wca.jit.meter import count

# Offsets into the scratch bytes: each line's length when it was last used, and one line's cells.
_LENGTHS = MATCHING_BYTES
_CELLS = _LENGTHS + 256
SCRATCH_BYTES = _CELLS + 8 * 16
# The most cells in a line that is used. The counters in `demand_support` are built for these.
SHORT_LINE, LONG_LINE = 7, 15
_TICKS_A_ROW = 3


@routine
def reset_lines(state: State) -> None:
    for k in range(32):
        integers(at(state.scratch, _LENGTHS))[k] = 0


@routine
def _unite(state: State, probed: Pointer, members: Row, first: int, step: int) -> bool:
    """Keep what the cells `first + step * member` can pair with. Return whether any cell went."""
    length, cells_in_line = span(probed, state.n), 0
    starts = integers(at(state.scratch, _CELLS))
    while members:
        starts[cells_in_line] = (first + step * lowest(members)) * length
        members = rest(members)
        cells_in_line += 1
    count(state.meter, cells_in_line * overlay_ticks(probed, state.n))
    blocks, cells = vectors(state.bits), vectors(probed)
    lost = nothing(cells)
    for k in range(length):
        partners = nothing(cells)
        for member in range(cells_in_line):
            partners |= blocks[starts[member] + k]
        lost |= cells[k] & ~partners
        cells[k] &= partners
    return bool(lost)


@routine
def demand_support(state: State, probed: Pointer, long: bool) -> bool:
    """Use each changed line of up to 7 cells, or if `long` 15. Return whether any cell went."""
    n, changed = state.n, False
    count(state.meter, _TICKS_A_ROW * n)
    lengths = at(state.scratch, _LENGTHS)
    ones = twos = fours = eights = many = nothing(probed)
    for u in range(n):
        carry = row = probed[u]
        ones, carry = ones ^ carry, ones & carry
        twos, carry = twos ^ carry, twos & carry
        fours, carry = fours ^ carry, fours & carry
        eights, many = eights ^ carry, many | eights & carry
        if 1 < size(row) <= (LONG_LINE if long else SHORT_LINE) and size(row) != lengths[u]:
            lengths[u] = size(row)
            changed |= _unite(state, probed, row, u * n, 1)
    if not long:
        many |= eights
    columns = (twos | fours | eights) & ~many
    while columns:
        j = lowest(columns)
        columns = rest(columns)
        rows = rows_meeting(probed, bit(probed, j), n)
        if size(rows) != lengths[128 + j]:
            lengths[128 + j] = size(rows)
            changed |= _unite(state, probed, rows, j, n)
    return changed
