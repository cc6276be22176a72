"""A bounded search for permutations inside the cover.

A pair of such a permutation survives every probe at every depth, so it need not be probed.
The search only ever saves work: when it fails, nothing is excluded.
"""

from __future__ import annotations

from wca.closure.kernels.matrix import overlay, overlay_ticks, rows_meeting, span
from wca.closure.kernels.probe import forced_rows, narrow, write_columns
from wca.closure.kernels.propagate import (
    OUTER,
    PROBED,
    STACK,
    THIRD,
    State,
    image,
    live_cells,
    matrix_at,
)
from wca.jit.bits import Pointer, Row, bit, first_bits, lowest, nothing, rest, size, vectors
from wca.jit.kernel import routine
from wca.jit.meter import count, spend
from wca.jit.rng import advance, draw, scattered

_STEP_TICKS_A_ROW = 2


@routine
def _any_member(row: Row, rng: int) -> int:
    for _ in range(draw(rng, size(row))[0]):
        row = rest(row)
    member: int = lowest(row)
    return member


@routine
def _choose(matrix: Pointer, n: int, rng: int) -> tuple[int, int]:
    """A random cell of a row or column with few cells, but more than one."""
    one = two = three = four = nothing(matrix)
    best, fewest = 0, n + 1
    for u in range(n):
        row = matrix[u]
        four |= three & row
        three |= two & row
        two |= one & row
        one |= row
        if 1 < size(row) < fewest:
            best, fewest = u, size(row)
    columns = two & ~three
    if not columns:
        columns = three & ~four
    if fewest == 2 or not columns:
        return best, _any_member(matrix[best], rng)
    j = _any_member(columns, advance(rng))
    return _any_member(rows_meeting(matrix, bit(matrix, j), n), rng), j


@routine
def _complete(state: State, done: Row, steps: int, rng: int) -> tuple[int, int]:
    """Search below the first stack matrix. Return the level of a permutation or -1, and steps."""
    n = state.n
    done_at = matrix_at(state.spare, n, THIRD)
    level = 0
    for step in range(steps):
        here = matrix_at(state.spare, n, STACK + level)
        spend(state.meter, _STEP_TICKS_A_ROW * n)
        if not done:
            level -= 1
            if level < 0:
                return -1, step + 1
            here = matrix_at(state.spare, n, STACK + level)
            done = narrow(state, here, here, here, done_at[level])
        elif done ^ first_bits(here, n):
            rng = advance(advance(rng))  # `_choose` may use two numbers.
            u, i = _choose(here, n, rng)
            done_at[level] = done
            level += 1
            below = matrix_at(state.spare, n, STACK + level)
            block = matrix_at(state.bits, n, u * n + i)
            done = narrow(state, below, here, block, done | bit(here, u))
            here[u] ^= bit(here, i)
        else:
            return level, step
    return -1, steps


@routine
def _record(state: State, permutation: Pointer, safe: Pointer, found: Pointer) -> int:
    """Mark the pairs of a permutation safe, if the cover holds them all. Count new ones, plus 1."""
    n, gain = state.n, 1
    for u in range(n):
        cell = u * n + lowest(permutation[u])
        block, marks = matrix_at(state.bits, n, cell), matrix_at(safe, n, cell)
        for v in range(u + 1, n):
            if not block[v] & permutation[v]:
                return 0
            gain += not marks[v] & permutation[v]
    write_columns(permutation, n, found)
    count(state.meter, n * n + state.group_size * n * overlay_ticks(safe, n))
    mirror = matrix_at(state.spare, n, PROBED)
    for element in range(state.group_size):
        for u in range(n):
            v, j = image(state, element, u, found[u])
            mirror[v] = bit(mirror, j)
        # A mark that another thread overwrites only costs a probe.
        for u in range(n):
            block = vectors(matrix_at(safe, n, u * n + lowest(mirror[u])))
            for k in range(span(mirror, n)):
                block[k] |= vectors(mirror)[k]
    return gain


@routine
def find_witnesses(
    state: State,
    safe: Pointer,
    known: Pointer,
    u: int,
    i: int,
    rows: Row,
    effort: int,
    found: Pointer,
) -> int:
    """Seek permutations through the pairs of (u, i) that are not in `known`; count the gain.

    It gives up after `effort` steps without one. `found` receives the last.
    """
    n = state.n
    outer, top = matrix_at(state.spare, n, OUTER), matrix_at(state.spare, n, STACK)
    overlay(outer, matrix_at(state.bits, n, u * n + i), live_cells(state), n)
    forced = forced_rows(state) | bit(outer, u)
    credit, gain = effort, 0
    while rows:
        v = lowest(rows)
        rows = rest(rows)
        row = outer[v] & ~known[v]
        while row and credit > 0:
            cell = v * n + lowest(row)
            done = narrow(state, top, outer, matrix_at(state.bits, n, cell), forced | bit(top, v))
            seed = ((u * n + i) * n * n + cell) * 2654435761 + effort
            level, steps = _complete(state, done, min(credit, 2 * n + effort // 8), seed)
            credit -= steps
            if level >= 0:
                credit = effort
                gain += _record(state, matrix_at(state.spare, n, STACK + level), safe, found)
            row = rest(row) & ~known[v]
    return gain


@routine
def find_any_witness(state: State, safe: Pointer, turn: int, effort: int, found: Pointer) -> int:
    """One of a series of restarts, every 2^k-th of which is 2^k times as long."""
    n = state.n
    top = matrix_at(state.spare, n, STACK)
    live = live_cells(state)
    overlay(top, live, live, n)
    u, i = _choose(top, n, scattered(turn))
    done = narrow(state, top, top, matrix_at(state.bits, n, u * n + i), bit(top, u))
    level, _ = _complete(state, done, effort << lowest(turn + 1 | 256), turn)
    return 0 if level < 0 else _record(state, matrix_at(state.spare, n, STACK + level), safe, found)
