"""The closure's one entry point: a sweep over the cells, shared out among threads."""

from __future__ import annotations

from wca.closure.kernels.focus import back_off, due_rows
from wca.closure.kernels.lines import SCRATCH_BYTES
from wca.closure.kernels.probe import probe_by_copy, probe_by_overlay
from wca.closure.kernels.propagate import BLANK, State, matrix_at, revise, settle
from wca.closure.kernels.record import is_half_full
from wca.closure.kernels.tiers import (
    BUDGET,
    CURSOR,
    EFFORT,
    END,
    FIRST_WITNESS,
    FOCUSED,
    GAINED,
    NESTED,
    OVERLAY,
    SETTLE,
    STRIDE,
    TOLERANCE,
    TRIED,
    WHOLE,
    WITNESS,
)
from wca.closure.kernels.witness import find_any_witness, find_witnesses
from wca.jit.arrays import (
    Bytes,
    ByteTable,
    Ints,
    Longs,
    Matrices,
    RowsByWidth,
)
from wca.jit.bits import (
    Pointer,
    Row,
    at,
    bit,
    fetch_add,
    integers,
    like,
    lowest,
    octets,
    peek,
    rest,
    size,
    words32,
)
from wca.jit.kernel import kernel, routine

# What one thread owns: scratch matrices, two scratch covers, scratch bytes, a permutation.
Workspace = tuple[Matrices, Matrices, Matrices, Bytes, Bytes]
# What all threads share: the stale flags, the safe pairs, and the pauses of focus.py.
Shared = tuple[Bytes, Matrices, Bytes]
# A symmetry's elements, the rows to probe for each half of each row, and the order of the rows.
Orbits = tuple[ByteTable, Matrices, Bytes]


def scratch_bytes(n: int) -> int:
    """Room for a matching's scratch, two sets of stale flags, and the warm starts."""
    return SCRATCH_BYTES + (n * n + 1) * (2 + n)


@routine
def _doubtful(state: State, cell: int, rows: Row, known: Pointer) -> tuple[Row, int]:
    """Those of the rows in which a cell has partners that are not known, and their number."""
    n, waiting, count = state.n, rows, 0
    block, live = matrix_at(state.bits, n, cell), matrix_at(state.bits, n, n * n)
    while waiting:
        v = lowest(waiting)
        waiting = rest(waiting)
        count += size(block[v] & live[v] & ~known[v])
        if not block[v] & live[v] & ~known[v]:
            rows ^= bit(live, v)
    return rows, count


@routine
def _sweep(
    bits: Pointer,
    n: int,
    job: int,
    shared: Shared,
    orbits: Orbits,
    own: Workspace,
    control: Pointer,
    stop: Pointer,
    log: Pointer,
) -> bool:
    stale, safe, pauses = shared[0], shared[1], octets(shared[2])
    spare, scratch = like(bits, own[0]), octets(own[3])
    flags = at(scratch, SCRATCH_BYTES)
    mates = at(flags, 2 * (n * n + 1))
    group = octets(orbits[0])
    # A settling is logged as a whole, and the scratch covers not at all.
    no_log = words32(matrix_at(spare, n, BLANK))
    own_log, size_of_group = no_log if job == SETTLE else log, len(orbits[0])
    state = State(
        bits, n, octets(stale), mates, spare, scratch, stop, group, size_of_group, own_log
    )
    if job == SETTLE:
        return settle(state)
    first = State(like(bits, own[1]), n, flags, mates, spare, scratch, stop, group, 1, no_log)
    more_flags = at(flags, n * n + 1)
    second = State(like(bits, own[2]), n, more_flags, mates, spare, scratch, stop, group, 1, no_log)

    live = matrix_at(bits, n, n * n)
    marks, found = like(bits, safe), octets(own[4])
    while not peek(stop) and peek(at(control, TRIED)) < peek(at(control, BUDGET)):
        if is_half_full(log):
            break
        turn = fetch_add(at(control, CURSOR), 1)
        if turn >= control[END]:
            break
        i, place = divmod(turn * control[STRIDE] % (n * n), n)
        u = octets(orbits[2])[place]
        # Cells with nothing to probe are revised too: that is most of a settling, on all threads.
        if not live[u] & bit(live, i):
            continue
        if (job == OVERLAY or control[FOCUSED]) and not revise(state, u, i):
            fetch_add(at(control, GAINED), n)
            continue
        known = matrix_at(spare, n, BLANK) if control[NESTED] else matrix_at(marks, n, u * n + i)
        rows = like(bits, orbits[1][u, int(2 * i >= n)])[0]
        if control[FOCUSED]:
            rows = due_rows(state, pauses, u, rows)
        rows, doubtful = _doubtful(state, u * n + i, rows, known)
        if not rows:
            continue
        fetch_add(at(control, TRIED), doubtful)
        if job == FIRST_WITNESS:
            count = find_any_witness(state, marks, turn, control[EFFORT], found)
        elif job == WITNESS:
            count = find_witnesses(state, marks, known, u, i, rows, control[EFFORT], found)
        elif job == WHOLE:
            count = probe_by_copy(state, first, second, known, u, i, rows, found)
        else:
            count = probe_by_overlay(state, known, u, i, rows, job, found)
            if control[FOCUSED]:
                back_off(state, pauses, u, i, rows, control[TOLERANCE])
        if count:
            fetch_add(at(control, GAINED), count)
            if job < WITNESS:
                revise(state, u, i)
            if job == FIRST_WITNESS or not live[u]:
                control[BUDGET] = 0
    return True


@kernel
def sweep(
    bits: RowsByWidth,
    n: int,
    job: int,
    shared: Shared,
    orbits: Orbits,
    own: Workspace,
    control: Longs,
    stop: Longs,
    records: Ints,
) -> bool:
    """Do a job for the cells from CURSOR to END. False if settling leaves no permutation."""
    slots, flag, log = integers(control), integers(stop), words32(records)
    return _sweep(bits, n, job, shared, orbits, own, slots, flag, log)
