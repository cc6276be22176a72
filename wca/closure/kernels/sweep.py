"""The closure's two entry points: settle a cover, and sweep it.

A *sweep* visits cells one after another, and does the same job at each: it probes the cell's pairs
with one tier, or seeks witnesses for them. The visits are numbered. Visit k is to cell k × stride,
modulo n², counted down the columns. The stride has no factor in common with n, so any n² visits in
a row, a *round*, meet each cell once.

Several threads can share one sweep. Each calls `sweep` with the same plan and the same tally, and
takes the number of its next visit from that tally. They need no locks: propagate.py says why.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from wca.base.rows import matrices
from wca.closure.kernels.focus import back_off, due_rows, is_focused
from wca.closure.kernels.lines import SCRATCH_BYTES
from wca.closure.kernels.probe import probe_by_copy, probe_by_overlay
from wca.closure.kernels.propagate import BLANK, STACK, State, live_cells, matrix_at, revise, settle
from wca.closure.kernels.record import is_half_full
from wca.closure.kernels.tiers import FIRST_WITNESS, OVERLAY, WHOLE, WITNESS
from wca.closure.kernels.witness import find_any_witness, find_witnesses
from wca.jit.arrays import Bytes, ByteTable, Ints, Longs, Matrices, RowsByWidth
from wca.jit.bits import (
    Pointer,
    Row,
    at,
    bit,
    fetch_add,
    has,
    integers,
    like,
    lowest,
    octets,
    peek,
    rest,
    size,
    words32,
)
from wca.jit.kernel import long_kernel, routine
from wca.jit.meter import Meter, spend, ticks_on

# The entries of a sweep's tally: the number of the next visit; the pairs that were tried; those
# that were excluded, or that witnesses made safe; the ticks of all threads; and a status.
NEXT_VISIT, TRIED, GAINED, TICKS, STATUS, TALLY_LENGTH = range(6)
# The statuses. A sweep ends early if the cover has FAILED, or if it has FOUND the one witness.
GOING, FAILED, FOUND = range(3)
NO_COLUMN = 255  # At the start of `Workspace.found`: the thread has not yet found a permutation.
_NO_BUDGET = 1 << 62
_VISIT_TICKS = 20
_COPIES = 2  # Of the cover, in a workspace.


class Plan(NamedTuple):
    """What a sweep is to do."""

    job: int  # From tiers.py.
    end: int  # The number of the first visit that is not made.
    stride: int
    is_case: bool  # The cover is under an assumption, so no pair is known to be safe.
    budget: int = _NO_BUDGET  # No visit is begun after so many ticks.
    effort: int = 0  # The steps that a search for a witness may take.
    tolerance: int = 0  # For focus.py's `back_off`.


class Shared(NamedTuple):
    """What all threads work on, beside the cover."""

    stale: Bytes  # As in `State`.
    safe: Matrices  # For each cell, its partners on the witnesses that are known.
    pauses: Bytes  # See focus.py.
    log: Ints  # See record.py.


class Orbits(NamedTuple):
    """A cover's symmetry. A sweep probes only one pair of each orbit."""

    elements: ByteTable
    # For each row, and each half of the positions: the rows whose cells are probed as its partners.
    # The halves differ where a symmetry reverses the positions.
    partner_rows: Matrices
    row_order: Bytes  # In which a column's cells are visited.


class Workspace(NamedTuple):
    """What one thread owns."""

    spare: Matrices  # The scratch matrices of propagate.py.
    first_copy: Matrices  # Two covers, for the tier WHOLE.
    second_copy: Matrices
    scratch: Bytes  # For a matching; then the two copies' stale flags; then `State.mates`.
    found: Bytes  # A permutation that the thread has come upon.


def new_workspace(n: int) -> Workspace:
    a_cover = n * n + 1  # Matrices: a block of partners for each cell, and then the live cells.
    return Workspace(
        spare=matrices(STACK + n + 1, n),
        first_copy=matrices(a_cover, n),
        second_copy=matrices(a_cover, n),
        scratch=np.zeros(_mates_start(n) + a_cover * n, np.uint8),
        found=np.full(n, NO_COLUMN, np.uint8),
    )


@routine
def _stale_start(n: int, copy: int) -> int:
    """Where the stale flags of copy 0 or 1 begin in `Workspace.scratch`."""
    return SCRATCH_BYTES + copy * (n * n + 1)


@routine
def _mates_start(n: int) -> int:
    return _stale_start(n, _COPIES)


@long_kernel
def settle_cover(
    meter: Meter, bits: RowsByWidth, n: int, stale: Bytes, own: Workspace
) -> tuple[int, int]:
    """Take a cover to depth 0. Return GOING, or FAILED if no permutation is left; and the ticks."""
    # A settling is logged as a whole, by the caller.
    is_alive = settle(_bare_state(meter, bits, n, octets(stale), own))
    return GOING if is_alive else FAILED, ticks_on(meter)


@long_kernel
def sweep(
    meter: Meter,
    bits: RowsByWidth,
    n: int,
    plan: Plan,
    tally: Longs,
    shared: Shared,
    orbits: Orbits,
    own: Workspace,
) -> None:
    """Make visits until the plan's end or budget, or until the log needs to be emptied."""
    state = _state(meter, bits, n, shared, orbits, own)
    tally_at = integers(tally)
    while (
        peek(at(tally_at, STATUS)) == GOING
        and peek(at(tally_at, TICKS)) < plan.budget
        and not is_half_full(state.log)
    ):
        visit = fetch_add(at(tally_at, NEXT_VISIT), 1)
        if visit >= plan.end:
            return
        before = ticks_on(meter)
        spend(meter, _VISIT_TICKS)
        i, place = divmod(visit * plan.stride % (n * n), n)
        u = orbits.row_order[place]
        if has(live_cells(state)[u], i):
            rows = _partner_rows(state, orbits, u, i)
            _visit(state, plan, tally_at, shared, own, visit, u, i, rows)
        fetch_add(at(tally_at, TICKS), ticks_on(meter) - before)


@routine
def _visit(
    state: State,
    plan: Plan,
    tally_at: Pointer,
    shared: Shared,
    own: Workspace,
    visit: int,
    u: int,
    i: int,
    rows: Row,
) -> None:
    """Do the plan's job for the live cell (u, i), with its partners in these rows."""
    n, job, pauses, found = state.n, plan.job, octets(shared.pauses), octets(own.found)
    # To *revise* a cell is to settle its own block, which may kill it. The cheap sweeps do so on
    # the way: that is most of the next settling, and it is done on all threads.
    if (job == OVERLAY or is_focused(job)) and not revise(state, u, i):
        fetch_add(at(tally_at, GAINED), n)  # The cell has died, which counts as n pairs.
        return
    safe = like(state.bits, shared.safe)
    safe_partners = (
        matrix_at(state.spare, n, BLANK) if plan.is_case else matrix_at(safe, n, u * n + i)
    )
    if is_focused(job):
        rows = due_rows(state, pauses, u, rows)
    rows, doubtful = _doubtful(state, u * n + i, rows, safe_partners)
    if not rows:
        return
    fetch_add(at(tally_at, TRIED), doubtful)

    if job == FIRST_WITNESS:
        gain = find_any_witness(state, safe, visit, plan.effort, found)
    elif job == WITNESS:
        gain = find_witnesses(state, safe, safe_partners, u, i, rows, plan.effort, found)
    elif job == WHOLE:
        first, second = _copy_state(state, own, 0), _copy_state(state, own, 1)
        gain = probe_by_copy(state, first, second, safe_partners, u, i, rows, found)
    else:
        gain = probe_by_overlay(state, safe_partners, u, i, rows, job, found)
        if is_focused(job):
            back_off(state, pauses, u, i, rows, plan.tolerance)
    if not gain:
        return

    fetch_add(at(tally_at, GAINED), gain)
    if job == FIRST_WITNESS:
        tally_at[STATUS] = FOUND
    elif job != WITNESS:
        revise(state, u, i)
        if not live_cells(state)[u]:  # Row u has lost its last cell.
            tally_at[STATUS] = FAILED


@routine
def _partner_rows(state: State, orbits: Orbits, u: int, i: int) -> Row:
    half = 0 if 2 * i < state.n else 1
    as_rows = like(state.bits, orbits.partner_rows[u, half])
    return as_rows[0]


@routine
def _doubtful(state: State, cell: int, rows: Row, safe: Pointer) -> tuple[Row, int]:
    """Those of the rows in which a cell has partners that are not safe, and their number."""
    n, rows_left, partners = state.n, rows, 0
    block, live = matrix_at(state.bits, n, cell), live_cells(state)
    while rows_left:
        v = lowest(rows_left)
        rows_left = rest(rows_left)
        unsafe = block[v] & live[v] & ~safe[v]
        partners += size(unsafe)
        if not unsafe:
            rows ^= bit(live, v)
    return rows, partners


@routine
def _bare_state(meter: Meter, bits: Pointer, n: int, stale: Pointer, own: Workspace) -> State:
    """For a cover on which neither a symmetry nor a log is used."""
    spare, scratch = like(bits, own.spare), octets(own.scratch)
    mates = at(scratch, _mates_start(n))
    zeros = matrix_at(spare, n, BLANK)
    no_group, no_log = octets(zeros), words32(zeros)  # A log of zeros has no room.
    return State(bits, n, stale, mates, spare, scratch, meter, no_group, 0, no_log)


@routine
def _state(
    meter: Meter, bits: Pointer, n: int, shared: Shared, orbits: Orbits, own: Workspace
) -> State:
    """For the cover that is swept."""
    bare = _bare_state(meter, bits, n, octets(shared.stale), own)
    group, log = octets(orbits.elements), words32(shared.log)
    return State(
        bits,
        n,
        bare.stale,
        bare.mates,
        bare.spare,
        bare.scratch,
        meter,
        group,
        len(orbits.elements),
        log,
    )


@routine
def _copy_state(state: State, own: Workspace, which: int) -> State:
    """For the thread's first copy of the cover, or if `which` is 1 its second."""
    bits = like(state.bits, own.second_copy if which else own.first_copy)
    stale = at(state.scratch, _stale_start(state.n, which))
    return _bare_state(state.meter, bits, state.n, stale, own)
