"""A cell needs a partner in every line, that is, in every row and every column.

Testing that cell by cell reads every block. Uniting the blocks of one line tests all cells at
once, and only short lines are likely to leave a cell without a partner.
"""

from __future__ import annotations

from wca.closure.kernels.matching import MATCHING_BYTES
from wca.closure.kernels.matrix import overlay_ticks, rows_meeting, span
from wca.closure.kernels.propagate import State
from wca.closure.kernels.tiers import FOCUSED_STRONG, LONG_LINES, SHORT_LINES, THIRD_BLOCKS
from wca.jit.bits import Pointer, Row, at, bit, integers, lowest, nothing, rest, size, vectors
from wca.jit.kernel import routine
from wca.jit.meter import count

# Offsets into the scratch bytes: each line's length when it was last used, the same for a matrix
# that others start from, and one line's cells.
_LINES = 256
_LENGTHS = MATCHING_BYTES
_SAVED_LENGTHS = _LENGTHS + _LINES
_CELLS = _SAVED_LENGTHS + _LINES
SCRATCH_BYTES = _CELLS + 8 * 16
# The most cells in a line that is used. The counters in `demand_support` are built for these.
_TINY_LINE, SHORT_LINE, _LONG_LINE = 3, 7, 15
_TICKS_A_ROW = 3


@routine
def longest_line(job: int) -> int:
    """The most cells in a line that a probe uses; 0 if it uses none."""
    if job == FOCUSED_STRONG:
        return _TINY_LINE
    if job == SHORT_LINES:
        return SHORT_LINE
    if job == LONG_LINES or job == THIRD_BLOCKS:
        return _LONG_LINE
    return 0


@routine
def forget_lines(state: State) -> None:
    """Have the next `demand_support` use every line that is short enough."""
    for k in range(_LINES // 8):
        integers(at(state.scratch, _LENGTHS))[k] = 0


@routine
def save_lines(state: State) -> None:
    """Note which lines have been used, since a part of the matrix need not use them again."""
    _copy_lengths(at(state.scratch, _SAVED_LENGTHS), at(state.scratch, _LENGTHS))


@routine
def restore_lines(state: State) -> None:
    _copy_lengths(at(state.scratch, _LENGTHS), at(state.scratch, _SAVED_LENGTHS))


@routine
def _copy_lengths(to: Pointer, source: Pointer) -> None:
    for k in range(_LINES // 8):
        integers(to)[k] = integers(source)[k]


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
def demand_support(state: State, probed: Pointer, longest: int) -> bool:
    """Use each changed line of up to `longest` cells. Return whether any cell went."""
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
        if 1 < size(row) <= longest and size(row) != lengths[u]:
            lengths[u] = size(row)
            changed |= _unite(state, probed, row, u * n, 1)
    if longest < _LONG_LINE:
        many |= eights
    if longest < SHORT_LINE:
        many |= fours
    columns = (twos | fours | eights) & ~many
    while columns:
        j = lowest(columns)
        columns = rest(columns)
        rows = rows_meeting(probed, bit(probed, j), n)
        if size(rows) != lengths[128 + j]:
            lengths[128 + j] = size(rows)
            changed |= _unite(state, probed, rows, j, n)
    return changed
