"""Depth 1: assume that a pair is 1, and exclude it if depth 0 then fails.

Each tier refutes a subset of the pairs that the next one does, and the last is depth 0 itself,
so the fixed point does not depend on the order in which they run.
"""

from __future__ import annotations

from wca.closure.kernels.focus import frontier, is_focused
from wca.closure.kernels.lines import (
    SHORT_LINE,
    demand_support,
    forget_lines,
    longest_line,
    restore_lines,
    save_lines,
)
from wca.closure.kernels.matching import MATCHING_TICKS_A_ROW, match, prune
from wca.closure.kernels.matrix import exceeds, overlay, overlay_ticks, rows_meeting, survey
from wca.closure.kernels.propagate import (
    BLANK,
    OUTER,
    PASSED,
    PROBED,
    REFUTED,
    THIRD,
    State,
    keep_only,
    kill_orbit,
    live_cells,
    matrix_at,
    restrict,
)
from wca.closure.kernels.record import is_recording, record
from wca.closure.kernels.tiers import FOCUSED, OVERLAY, THIRD_BLOCKS, WHOLE
from wca.jit.bits import Pointer, Row, at, bit, first_bits, lowest, nothing, rest, size
from wca.jit.kernel import routine
from wca.jit.meter import count, spend

_OVERLAYS_A_SURVEY = 2  # In cost.
_PROBE_TICKS = 5  # Beyond those of its rules.


@routine
def narrow(state: State, out: Pointer, left: Pointer, right: Pointer, done: Row) -> Row:
    """Overlay two matrices, then the block of each cell that this forces, and so on.

    `done` holds the rows whose forced cell is already overlaid, and is not empty. Return it
    grown, or nothing if a row or column has no cell left.
    """
    n = state.n
    full = first_bits(out, n)
    while True:
        crowded, columns, shared = survey(out, left, right, n)
        count(state.meter, _OVERLAYS_A_SURVEY * overlay_ticks(out, n))
        if columns ^ full:
            return nothing(out)
        lonely = columns ^ shared
        forced = full & ~crowded & ~done
        if size(lonely) > size(done):  # Each done row accounts for one lonely column.
            forced |= rows_meeting(out, lonely, n) & ~done
        if not forced:
            return done
        done |= forced
        count(state.meter, (size(forced) - 1) * overlay_ticks(out, n))
        left = out
        while forced:
            u = lowest(forced)
            forced = rest(forced)
            if not out[u]:
                return nothing(out)
            choice = out[u] & lonely
            if not choice:
                choice = out[u]
            right = matrix_at(state.bits, n, u * n + lowest(choice))
            if forced:  # The last block is left to the survey.
                overlay(out, out, right, n)


@routine
def forced_rows(state: State) -> Row:
    live = live_cells(state)
    rows = nothing(live)
    for u in range(state.n):
        if not rest(live[u]):
            rows |= bit(live, u)
    return rows


@routine
def _drop_by_third_blocks(state: State, probed: Pointer, done: Row) -> bool:
    """Drop the cells whose own block has no matching in `probed`. Return whether any went."""
    n = state.n
    third = matrix_at(state.spare, n, THIRD)
    dropped = False
    for w in range(n):
        row = probed[w] if not done & bit(probed, w) else nothing(probed)
        while row:
            k = lowest(row)
            row = rest(row)
            overlay(third, probed, matrix_at(state.bits, n, w * n + k), n)
            count(state.meter, overlay_ticks(third, n) + MATCHING_TICKS_A_ROW * n)
            if not match(third, n, at(state.mates, n * n * n), state.scratch):
                probed[w] ^= bit(probed, k)
                dropped = True
        if not probed[w]:
            break
    return dropped


@routine
def only_overlays(job: int) -> bool:
    """Whether a probe of this kind ends once no more cells are forced."""
    return job == OVERLAY or job == FOCUSED


@routine
def _survivors(state: State, outer: Pointer, cell: int, done: Row, tier: int) -> Row:
    """Put `cell` at 1 within `outer`. Return the rows that this forces, or none if it fails."""
    n = state.n
    probed = matrix_at(state.spare, n, PROBED)
    done = narrow(state, probed, outer, matrix_at(state.bits, n, cell), done)
    if only_overlays(tier):
        return done
    longest = longest_line(tier)
    restore_lines(state)
    while done:
        changed = longest > 0 and demand_support(state, probed, longest)
        if not changed:
            count(state.meter, 2 * MATCHING_TICKS_A_ROW * n)
            if not match(probed, n, at(state.mates, n * n * n), state.scratch):
                return nothing(probed)
            changed = prune(probed, n, state.scratch)
        if not changed and tier == THIRD_BLOCKS:
            changed = _drop_by_third_blocks(state, probed, done)
        if not changed:
            break
        done = narrow(state, probed, probed, probed, done)
    return done


@routine
def _tick_off(passed: Pointer, probed: Pointer, forced: Row) -> None:
    """A cell that a surviving probe forces would survive its own, which assumes less."""
    while forced:
        passed[lowest(forced)] |= probed[lowest(forced)]
        forced = rest(forced)


@routine
def write_columns(permutation: Pointer, n: int, found: Pointer) -> None:
    """Write down the column of each row, from a matrix that has one cell in each."""
    for u in range(n):
        found[u] = lowest(permutation[u])


@routine
def _conclude(state: State, u: int, i: int, tier: int, kept: Pointer, alive: bool) -> int:
    """Leave (u, i) only the partners in `kept`, or kill it. Count the pairs that go."""
    n = state.n
    if is_recording(state.log):
        block, live = matrix_at(state.bits, n, u * n + i), live_cells(state)
        if not alive or exceeds(block, live, kept, n):
            record(state.log, tier, u * n + i, matrix_at(state.spare, n, REFUTED), n)
    return keep_only(state, u, i, kept, 1) if alive else kill_orbit(state, u, i)


@routine
def _no_refuted_partners(state: State) -> Pointer:
    """The matrix in which a probe marks them, cleared."""
    refuted, blank = (
        matrix_at(state.spare, state.n, REFUTED),
        matrix_at(state.spare, state.n, BLANK),
    )
    overlay(refuted, blank, blank, state.n)
    return refuted


@routine
def _candidates(partners: Row, passed: Row, job: int) -> Row:
    """Those of the partners in one row that may be probed next."""
    if is_focused(job):
        return frontier(partners) & ~passed
    return partners & ~passed


@routine
def probe_by_overlay(
    state: State, safe: Pointer, u: int, i: int, rows: Row, tier: int, found: Pointer
) -> int:
    """Probe the pairs of (u, i) with these rows, bar the safe ones. Count those excluded.

    If a probe forces every row, `found` receives that permutation.
    """
    n, refuted = state.n, _no_refuted_partners(state)
    outer, passed = matrix_at(state.spare, n, OUTER), matrix_at(state.spare, n, PASSED)
    overlay(outer, matrix_at(state.bits, n, u * n + i), live_cells(state), n)
    done = narrow(state, outer, outer, outer, forced_rows(state) | bit(outer, u))
    forget_lines(state)
    while is_focused(tier) and bool(done) and demand_support(state, outer, SHORT_LINE):
        done = narrow(state, outer, outer, outer, done)
    save_lines(state)
    overlay(passed, safe, safe, n)
    while rows and done:
        v = lowest(rows)
        rows = rest(rows)
        due = _candidates(outer[v], passed[v], tier)
        while due:
            spend(state.meter, _PROBE_TICKS)
            j = lowest(due)
            passed[v] |= bit(outer, j)
            forced = _survivors(state, outer, v * n + j, done | bit(outer, v), tier)
            if not forced:
                outer[v] ^= bit(outer, j)
                refuted[v] |= bit(outer, j)
            elif not forced ^ first_bits(outer, n):
                write_columns(matrix_at(state.spare, n, PROBED), n, found)
            _tick_off(passed, matrix_at(state.spare, n, PROBED), forced & rows & ~done)
            due = _candidates(outer[v], passed[v], tier)
        if refuted[v]:
            done = narrow(state, outer, outer, outer, done)
    return _conclude(state, u, i, tier, outer, bool(done))


@routine
def probe_by_copy(
    state: State,
    first: State,
    second: State,
    safe: Pointer,
    u: int,
    i: int,
    rows: Row,
    found: Pointer,
) -> int:
    """The same by a whole closure: `first` assumes (u, i), and `second` a partner as well."""
    n, refuted = state.n, _no_refuted_partners(state)
    outer = live_cells(first)
    alive = restrict(first, state, matrix_at(state.bits, n, u * n + i))
    while alive and bool(rows):
        v = lowest(rows)
        rows = rest(rows)
        row = outer[v] & ~safe[v]
        while row:
            spend(state.meter, _PROBE_TICKS)
            j = lowest(row)
            row = rest(row)
            if not restrict(second, first, matrix_at(first.bits, n, v * n + j)):
                outer[v] &= ~bit(outer, j)
                refuted[v] |= bit(outer, j)
            elif not forced_rows(second) ^ first_bits(outer, n):
                write_columns(live_cells(second), n, found)
        alive = bool(outer[v])
    return _conclude(state, u, i, WHOLE, outer, alive)
