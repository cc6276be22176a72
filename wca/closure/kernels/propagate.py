"""Depth 0: the Boolean closure of a cover.

Threads share a cover without locks. Bits are only ever cleared, atomically, so whatever a
thread reads is a superset of the truth and what it deduces from that is sound.
"""

from __future__ import annotations

from typing import NamedTuple

from wca.closure.kernels.matching import match, prune
from wca.closure.kernels.matrix import overlay, overlay_ticks, span
from wca.closure.kernels.record import is_recording, record
from wca.closure.kernels.tiers import REVISE
from wca.jit.bits import Pointer, at, bit, clear_bit, lowest, rest, rows_per_vector, size, words32
from wca.jit.kernel import routine
from wca.jit.meter import Meter, count, spend

_REVISION_TICKS_A_ROW, _EXCLUSION_TICKS = 12, 20


class State(NamedTuple):
    """A cover in memory, and what one thread needs to work on it. Matrix n² is P."""

    bits: Pointer
    n: int
    stale: Pointer  # A byte a matrix: it changed since it was last matched.
    mates: Pointer  # For each matrix a matching, from which the next search starts.
    spare: Pointer  # Scratch matrices.
    scratch: Pointer  # Scratch bytes.
    meter: Meter
    group: Pointer  # The elements of the cover's symmetry, n + 1 bytes each.
    group_size: int
    log: Pointer  # See record.py.


# The scratch matrices. Those from STACK on are for the search for witnesses.
BLANK, REVISED, OUTER, PASSED, PROBED, THIRD, REFUTED, STACK = range(8)


@routine
def only_the_blocks(meter: Meter, bits: Pointer, n: int, stale: Pointer) -> State:
    """For routines that need no scratch, symmetry or log. `stale` stands in for all of those."""
    return State(bits, n, stale, stale, bits, stale, meter, stale, 0, words32(stale))


@routine
def matrix_at(base: Pointer, n: int, index: int) -> Pointer:
    return at(base, index * span(base, n) * rows_per_vector(base))


@routine
def live_cells(state: State) -> Pointer:
    """The paper's P, which comes after the n² blocks."""
    return matrix_at(state.bits, state.n, state.n * state.n)


@routine
def exclude(state: State, u: int, i: int, v: int, j: int) -> None:
    """Put the pair of (u, i) and (v, j) in Ẽ."""
    n = state.n
    clear_bit(at(matrix_at(state.bits, n, u * n + i), v), j)
    clear_bit(at(matrix_at(state.bits, n, v * n + j), u), i)
    state.stale[u * n + i] = state.stale[v * n + j] = 1


@routine
def image(state: State, element: int, u: int, i: int) -> tuple[int, int]:
    rows = at(state.group, element * (state.n + 1))
    return rows[u] + 0, state.n - 1 - i if rows[state.n] else i


@routine
def exclude_orbit(state: State, u: int, i: int, v: int, j: int) -> None:
    for element in range(state.group_size):
        a, b = image(state, element, u, i), image(state, element, v, j)
        exclude(state, a[0], a[1], b[0], b[1])


@routine
def kill(state: State, u: int, i: int) -> None:
    n = state.n
    clear_bit(at(live_cells(state), u), i)
    state.stale[n * n] = 1


@routine
def kill_orbit(state: State, u: int, i: int) -> int:
    """Return a guess at the pairs that go with the cell."""
    for element in range(state.group_size):
        a = image(state, element, u, i)
        kill(state, a[0], a[1])
    return state.n * state.n // 4 + 1


@routine
def keep_only(state: State, u: int, i: int, kept: Pointer, orbits: int) -> int:
    """Exclude the partners of (u, i) that are not in `kept`, and count them."""
    n = state.n
    block, live = matrix_at(state.bits, n, u * n + i), live_cells(state)
    pairs = 0
    for v in range(n):
        lost = block[v] & live[v] & ~kept[v]
        pairs += size(lost)
        while lost:
            if orbits:
                exclude_orbit(state, u, i, v, lowest(lost))
            else:
                exclude(state, u, i, v, lowest(lost))
            lost = rest(lost)
    count(state.meter, n + _EXCLUSION_TICKS * pairs * (state.group_size if orbits else 1))
    return pairs


@routine
def revise(state: State, u: int, i: int) -> bool:
    """Keep the entries of a block that lie in a perfect matching. False if the cell dies."""
    n = state.n
    cell = u * n + i
    kept = matrix_at(state.spare, n, REVISED)
    overlay(kept, matrix_at(state.bits, n, cell), live_cells(state), n)
    alive = match(kept, n, at(state.mates, cell * n), state.scratch)
    count(state.meter, _REVISION_TICKS_A_ROW * n)
    if alive and not prune(kept, n, state.scratch):
        return True
    if is_recording(state.log):
        record(state.log, REVISE, cell, matrix_at(state.spare, n, BLANK), n)
    if alive:
        keep_only(state, u, i, kept, 0)
    else:
        kill(state, u, i)
    return alive


@routine
def settle(state: State) -> bool:
    """Reach the fixed point of depth 0, or return False if no permutation is left.

    One thread only.
    """
    n = state.n
    live = live_cells(state)
    busy = True
    while busy:
        busy = False
        everything = state.stale[n * n]
        if everything:
            state.stale[n * n] = 0
            if not match(live, n, at(state.mates, n * n * n), state.scratch):
                return False
            prune(live, n, state.scratch)
        for u in range(n):
            spend(state.meter, n)
            for i in range(n):
                if (everything or state.stale[u * n + i]) and live[u] & bit(live, i):
                    busy = True
                    revise(state, u, i)
                    state.stale[u * n + i] = 0
            if not live[u]:
                return False
    return True


@routine
def restrict(copy: State, state: State, kept: Pointer) -> bool:
    """Copy a cover with only the cells in `kept`, and settle the copy."""
    n = state.n
    live = live_cells(copy)
    overlay(live, kept, live_cells(state), n)
    for u in range(n):
        row = live[u]
        while row:
            cell = u * n + lowest(row)
            row = rest(row)
            overlay(matrix_at(copy.bits, n, cell), matrix_at(state.bits, n, cell), live, n)
            count(state.meter, overlay_ticks(live, n))
    copy.stale[n * n] = 1
    return settle(copy)
