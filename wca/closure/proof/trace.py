"""The rules of a probe again, one step at a time and with a reason for each.

A trace is a list of steps with the matrix of live cells before each. Once a probe has failed, a
pass backwards drops the steps that the failure does not need.
"""

from __future__ import annotations

from typing import NamedTuple

from wca.closure.kernels.matching import crowded_rows, match, prune, tight_set
from wca.closure.kernels.matrix import exceeds, overlay, rows_meeting, survey, unite
from wca.closure.kernels.propagate import BLANK, PASSED, THIRD, State, matrix_at
from wca.closure.proof.text import (
    ASSUME,
    HALL,
    LINES,
    REFUTED,
    end_line,
    put_number,
    put_set,
    put_step,
    put_word,
)
from wca.jit.bits import Pointer, Row, at, bit, first_bits, has, lowest, rest, size
from wca.jit.kernel import routine

# A step has three numbers. Its line is a row, n plus a column, or NONE for a Hall set. Its cell is
# the only one of its line, or the one in whose block the Hall set lies, or NONE.
_LINE, _CELL, _NEEDED, STEP_NUMBERS = range(4)
NONE = -1


class Trace(NamedTuple):
    """Step k leads from matrix k to matrix k + 1. Each step but a failure kills a cell."""

    matrices: Pointer
    numbers: Pointer
    sets: Pointer  # For each step: some rows and some columns with no live cell in common.


@routine
def _note(trace: Trace, k: int, line: int, cell: int) -> int:
    """Make this step k, and return the number of steps."""
    step = at(trace.numbers, STEP_NUMBERS * k)
    step[_LINE], step[_CELL], step[_NEEDED] = line, cell, 1
    return k + 1


@routine
def _note_hall_set(trace: Trace, k: int, cell: int, rows: Row, columns: Row) -> int:
    trace.sets[2 * k], trace.sets[2 * k + 1] = rows, columns
    return _note(trace, k, NONE, cell)


@routine
def find_empty_line(state: State, trace: Trace, count: int) -> tuple[int, bool]:
    """Like each rule here, return the new number of steps, and whether the last is a failure."""
    n = state.n
    here = matrix_at(trace.matrices, n, count)
    full = first_bits(here, n)
    rows, columns = rows_meeting(here, full, n), survey(here, here, here, n)[1]
    if columns ^ full:
        return _note(trace, count, n + lowest(columns ^ full), NONE), True
    if rows ^ full:
        return _note(trace, count, lowest(rows ^ full), NONE), True
    return count, False


@routine
def force(state: State, trace: Trace, count: int, done: Row) -> tuple[int, bool, Row]:
    """Overlay the block of each cell that is alone in a line, unless its row is among those `done`.

    Also return the rows that are done afterwards.
    """
    n = state.n
    while True:
        here = matrix_at(trace.matrices, n, count)
        crowded, columns, shared = survey(here, here, here, n)
        rows = rows_meeting(here, columns, n)
        if rows & columns ^ first_bits(here, n):
            return find_empty_line(state, trace, count)[0], True, done
        lonely = columns ^ shared
        in_lonely_column = rows_meeting(here, lonely, n) & ~done
        alone_in_row = (rows ^ crowded) & ~done
        if in_lonely_column:
            u = lowest(in_lonely_column)
            j = lowest(here[u] & lonely)
            line = n + j
        elif alone_in_row:
            u = line = lowest(alone_in_row)
            j = lowest(here[u])
        else:
            return count, False, done
        done |= bit(here, u)
        block = matrix_at(state.bits, n, u * n + j)
        if exceeds(here, here, block, n):
            overlay(matrix_at(trace.matrices, n, count + 1), here, block, n)
            count = _note(trace, count, line, u * n + j)


@routine
def use_short_lines(state: State, trace: Trace, count: int, longest: int) -> int:
    """Kill the cells that have no partner in some line of up to `longest` cells."""
    n = state.n
    blank = matrix_at(state.spare, n, BLANK)
    for line in range(2 * n):
        here, after = matrix_at(trace.matrices, n, count), matrix_at(trace.matrices, n, count + 1)
        members = here[line] if line < n else rows_meeting(here, bit(here, line - n), n)
        if not 1 < size(members) <= longest:
            continue
        overlay(after, blank, blank, n)
        while members:
            cell = line * n + lowest(members) if line < n else lowest(members) * n + line - n
            unite(after, matrix_at(state.bits, n, cell), n)
            members = rest(members)
        if exceeds(here, here, after, n):
            overlay(after, after, here, n)
            count = _note(trace, count, line, NONE)
    return count


@routine
def use_matching(state: State, trace: Trace, count: int, mates: Pointer) -> tuple[int, bool]:
    """Kill the cells that lie in no perfect matching. `mates` is a guess at one."""
    n = state.n
    here, pruned = matrix_at(trace.matrices, n, count), matrix_at(state.spare, n, THIRD)
    full = first_bits(here, n)
    if not match(here, n, mates, state.scratch):
        count, failed = find_empty_line(state, trace, count)
        if not failed:
            rows, reached = crowded_rows(here, state.scratch)
            count = _note_hall_set(trace, count, NONE, rows, full ^ reached)
        return count, True
    overlay(pruned, here, here, n)
    if not prune(pruned, n, state.scratch):
        return count, False
    for u in range(n):
        while here[u] ^ pruned[u]:
            rows, reached = tight_set(here, lowest(here[u] ^ pruned[u]), state.scratch)
            after = matrix_at(trace.matrices, n, count + 1)
            overlay(after, here, here, n)
            for v in range(n):
                if not has(rows, v):
                    after[v] &= ~reached
            here, count = after, _note_hall_set(trace, count, NONE, rows, full ^ reached)
    return count, False


@routine
def use_third_blocks(state: State, trace: Trace, count: int, mates: Pointer) -> int:
    """Kill the cells whose own block has no perfect matching among the live cells."""
    n = state.n
    here, third = matrix_at(trace.matrices, n, count), matrix_at(state.spare, n, THIRD)
    for cell in range(n * n):
        if not has(here[cell // n], cell % n):
            continue
        overlay(third, here, matrix_at(state.bits, n, cell), n)
        if not match(third, n, mates, state.scratch):
            rows, reached = crowded_rows(third, state.scratch)
            after = matrix_at(trace.matrices, n, count + 1)
            overlay(after, here, here, n)
            after[cell // n] ^= bit(after, cell % n)
            columns = first_bits(here, n) ^ reached
            here, count = after, _note_hall_set(trace, count, cell, rows, columns)
    return count


@routine
def trim(state: State, trace: Trace, count: int) -> None:
    """Mark the steps that the last one, a failure, does not need.

    Going backwards, `needed` holds the cells that some later step relies on being dead.
    """
    n, first = state.n, trace.matrices
    needed, blank = matrix_at(state.spare, n, PASSED), matrix_at(state.spare, n, BLANK)
    overlay(needed, blank, blank, n)
    for k in range(count - 1, -1, -1):
        step, before = at(trace.numbers, STEP_NUMBERS * k), matrix_at(trace.matrices, n, k)
        if k < count - 1 and not exceeds(needed, before, matrix_at(trace.matrices, n, k + 1), n):
            step[_NEEDED] = 0
            continue
        line, cell, within = step[_LINE], step[_CELL], first
        rows = columns = first_bits(first, n)
        if line == NONE:
            rows, columns = trace.sets[2 * k], trace.sets[2 * k + 1]
            if cell != NONE:
                within = matrix_at(state.bits, n, cell)
        else:
            if cell != NONE:  # What this block kills need not have died before.
                overlay(needed, needed, matrix_at(state.bits, n, cell), n)
            if line < n:
                rows = bit(first, line)
            else:
                columns = bit(first, line - n)
        while rows:
            u = lowest(rows)
            rows = rest(rows)
            needed[u] |= columns & first[u] & within[u] & ~before[u]


@routine
def has_only_lines(trace: Trace, count: int) -> bool:
    for k in range(count):
        step = at(trace.numbers, STEP_NUMBERS * k)
        if step[_NEEDED] and step[_LINE] == NONE:
            return False
    return True


@routine
def write_steps(text: Pointer, trace: Trace, count: int, n: int, begun: bool) -> None:
    """Write the steps that are needed. If `begun`, a line of text is waiting for their lines."""
    for k in range(count):
        step = at(trace.numbers, STEP_NUMBERS * k)
        if not step[_NEEDED]:
            continue
        if step[_LINE] != NONE:
            if not begun:
                put_word(text, LINES)
            put_number(text, step[_LINE])
            begun = True
            continue
        if begun:
            end_line(text)
        begun = False
        if step[_CELL] != NONE:
            put_step(text, ASSUME, step[_CELL])
        put_word(text, HALL)
        put_set(text, trace.sets[2 * k], n)
        put_set(text, trace.sets[2 * k + 1], n)
        end_line(text)
        if step[_CELL] != NONE:
            put_step(text, REFUTED, NONE)
    if begun:
        end_line(text)
