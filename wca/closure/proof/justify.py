"""Repeat the tests that a run logged, on a copy of its cover, and write their steps.

The copy has every exclusion that was logged before a test, and the rules are monotone. So a test
that failed in the run fails here too, by the rules of its own tier. If it does not, the run was
wrong: the claim is written all the same, for the checker to reject.
"""

from __future__ import annotations

from wca.closure.kernels.focus import is_focused
from wca.closure.kernels.lines import SCRATCH_BYTES, SHORT_LINE, longest_line
from wca.closure.kernels.matrix import exceeds, overlay
from wca.closure.kernels.probe import only_overlays
from wca.closure.kernels.propagate import (
    BLANK,
    OUTER,
    State,
    image,
    keep_only,
    kill,
    live_cells,
    matrix_at,
)
from wca.closure.kernels.record import RECORD_WORDS
from wca.closure.kernels.tiers import (
    FORCE,
    MIRROR_ONE,
    REVISE,
    SETTLE,
    THIRD_BLOCKS,
    WHOLE,
)
from wca.closure.proof.text import (
    ASSUME,
    END,
    ENDED,
    MIRROR,
    NOT,
    REFUTED,
    end_line,
    put_number,
    put_step,
    put_word,
)
from wca.closure.proof.trace import (
    NONE,
    Trace,
    force,
    has_only_lines,
    trim,
    use_matching,
    use_short_lines,
    use_third_blocks,
    write_steps,
)
from wca.jit.arrays import Bytes, ByteTable, Ints, Matrices, RowsByWidth
from wca.jit.bits import (
    Pointer,
    Row,
    at,
    bit,
    has,
    integers,
    like,
    lowest,
    nothing,
    octets,
    rest,
    words32,
)
from wca.jit.kernel import long_kernel, routine
from wca.jit.meter import Meter, spend

# Scratch matrices, a trace's matrices, its numbers and its sets, and scratch bytes.
Workspace = tuple[Matrices, Matrices, Ints, Matrices, Bytes]

# The kernel returns once it has written this much, so that the text can be stored.
FLUSH_BYTES = 1 << 20
_TICKS_A_TEST_AND_ROW = 20


@routine
def _is_live(state: State, cell: int) -> bool:
    return bool(has(live_cells(state)[cell // state.n], cell % state.n))


@routine
def _write_refutation(state: State, trace: Trace, text: Pointer, cell: int, count: int) -> None:
    """The trace starts from the assumption of a cell, and ends in a failure."""
    trim(state, trace, count)
    if has_only_lines(trace, count):
        put_word(text, NOT)
        put_number(text, cell)
        write_steps(text, trace, count, state.n, True)
    else:
        put_step(text, ASSUME, cell)
        write_steps(text, trace, count, state.n, False)
        put_step(text, REFUTED, NONE)


@routine
def _revise(state: State, trace: Trace, text: Pointer, cell: int) -> None:
    """Keep the entries of a block that lie in a perfect matching."""
    n = state.n
    overlay(trace.matrices, matrix_at(state.bits, n, cell), live_cells(state), n)
    count, failed = use_matching(state, trace, 0, at(state.mates, cell * n))
    if failed:
        _write_refutation(state, trace, text, cell, count)
        kill(state, cell // n, cell % n)
    elif count:
        put_step(text, ASSUME, cell)
        write_steps(text, trace, count, n, False)
        put_step(text, ENDED, NONE)
        keep_only(state, cell // n, cell % n, matrix_at(trace.matrices, n, count), 0)


@routine
def _narrow_live(state: State, trace: Trace, text: Pointer, by_force: bool) -> None:
    """Apply a rule to P itself: forced cells, or else matchings. A failure leaves no cell."""
    n, live = state.n, live_cells(state)
    if not exceeds(live, live, matrix_at(state.spare, n, BLANK), n):
        return
    overlay(trace.matrices, live, live, n)
    if by_force:
        count, failed, _ = force(state, trace, 0, nothing(live))
    else:
        count, failed = use_matching(state, trace, 0, at(state.mates, n * n * n))
    write_steps(text, trace, count, n, False)
    left = matrix_at(state.spare, n, BLANK) if failed else matrix_at(trace.matrices, n, count)
    overlay(live, live, left, n)


@routine
def _settle(state: State, trace: Trace, text: Pointer) -> bool:
    """Reach depth 0. Return False if that had to wait for the text to be stored."""
    n, busy = state.n, True
    state.stale[n * n] = 1
    while busy:
        busy, everything = False, state.stale[n * n]
        if everything:
            state.stale[n * n] = 0
            _narrow_live(state, trace, text, False)
        for cell in range(n * n):
            if (everything or state.stale[cell]) and _is_live(state, cell):
                if integers(text)[END] > FLUSH_BYTES:
                    return False
                busy = True
                _revise(state, trace, text, cell)
                state.stale[cell] = 0
    return True


@routine
def _refute(state: State, trace: Trace, done: Row, tier: int) -> int:
    """Apply a tier's rules to the trace's first matrix. Count the steps to a failure, or give 0."""
    n, count = state.n, 0
    mates = at(state.mates, n * n * n)
    while True:
        count, failed, done = force(state, trace, count, done)
        before = count
        if not failed and longest_line(tier):
            count = use_short_lines(state, trace, count, longest_line(tier))
        if not failed and count == before and not only_overlays(tier):
            count, failed = use_matching(state, trace, count, mates)
        if not failed and count == before and tier == THIRD_BLOCKS:
            count = use_third_blocks(state, trace, count, mates)
        if failed:
            return count
        if count == before:
            return 0


@routine
def _probe(state: State, trace: Trace, text: Pointer, record: Pointer) -> None:
    """Assume a cell, refute the partners that the record lists, and exclude all that dies."""
    n, tier, cell, count = state.n, record[0], record[1], record[2]
    partners, outer = at(record, RECORD_WORDS), matrix_at(state.spare, n, OUTER)
    overlay(trace.matrices, matrix_at(state.bits, n, cell), live_cells(state), n)
    steps, failed, done = force(state, trace, 0, bit(outer, cell // n))
    while is_focused(tier) and not failed:
        with_lines = use_short_lines(state, trace, steps, SHORT_LINE)
        if with_lines == steps:
            break
        steps, failed, done = force(state, trace, with_lines, done)
    if failed:
        _write_refutation(state, trace, text, cell, steps)
        kill(state, cell // n, cell % n)
        return
    put_step(text, ASSUME, cell)
    k = 0
    while not failed:
        write_steps(text, trace, steps, n, False)
        overlay(outer, matrix_at(trace.matrices, n, steps), live_cells(state), n)
        if k == count:
            put_step(text, ENDED, NONE)
            keep_only(state, cell // n, cell % n, outer, 0)
            return
        # As in the run, the partners of one row are refuted, and then cells are forced again.
        v = partners[k] // n
        while k < count and partners[k] // n == v:
            if has(outer[v], partners[k] % n):
                overlay(trace.matrices, outer, matrix_at(state.bits, n, partners[k]), n)
                steps = _refute(state, trace, done | bit(outer, v), tier)
                _write_refutation(state, trace, text, partners[k], steps)
                outer[v] ^= bit(outer, partners[k] % n)
            k += 1
        overlay(trace.matrices, outer, outer, n)
        steps, failed, done = force(state, trace, 0, done)
    trim(state, trace, steps)
    write_steps(text, trace, steps, n, False)
    put_step(text, REFUTED, NONE)
    kill(state, cell // n, cell % n)


@routine
def _mirror(state: State, text: Pointer, element: int, number: int, cell: int) -> None:
    """Carry a block over to its cell's image under a symmetry. A dead cell, or n², carries P."""
    n, live = state.n, live_cells(state)
    whole = cell == n * n or not _is_live(state, cell)
    source, moved = (
        live if whole else matrix_at(state.bits, n, cell),
        matrix_at(state.spare, n, OUTER),
    )
    rows = at(state.group, element * (n + 1))
    for u in range(n):
        row = source[u] & live[u]
        moved[rows[u]] = nothing(live) if rows[n] else row
        while rows[n] and row:
            moved[rows[u]] |= bit(live, n - 1 - lowest(row))
            row = rest(row)
    if whole:
        if exceeds(live, live, moved, n):
            put_step(text, MIRROR, number)
            overlay(live, live, moved, n)
        return
    v, j = image(state, element, cell // n, cell % n)
    if has(live[v], j) and keep_only(state, v, j, moved, 0):
        put_word(text, MIRROR)
        put_number(text, number)
        put_number(text, cell)
        end_line(text)


@long_kernel
def justify(
    meter: Meter,
    bits: RowsByWidth,
    n: int,
    records: Ints,
    group: ByteTable,
    numbers: Ints,
    own: Workspace,
    buffer: Bytes,
) -> int:
    """Write the steps for some records, and apply them to a cover. Return the words that are done.

    It stops early at a record of the tier WHOLE, or if there is enough text to store. `group` has
    the elements of the cover's symmetry, and `numbers` what the proof calls each of them.
    """
    text = octets(buffer)
    spare, scratch = like(bits, own[0]), octets(own[4])
    stale = at(scratch, SCRATCH_BYTES)
    mates, zeros = at(stale, n * n + 1), matrix_at(spare, n, BLANK)
    state = State(bits, n, stale, mates, spare, scratch, meter, octets(group), 1, words32(zeros))
    trace = Trace(like(bits, own[1]), words32(own[2]), like(bits, own[3]))
    done = 0
    while done < len(records) and integers(text)[END] <= FLUSH_BYTES:
        record = at(words32(records), done)
        job, cell = record[0], record[1]
        if job == WHOLE or (job == SETTLE and not _settle(state, trace, text)):
            break
        if job == FORCE:
            _narrow_live(state, trace, text, True)
        elif job == REVISE and _is_live(state, cell):
            _revise(state, trace, text, cell)
        elif job == MIRROR_ONE:
            element = record[RECORD_WORDS]
            _mirror(state, text, element, numbers[element], cell)
        elif job < WHOLE or is_focused(job):
            if _is_live(state, cell):
                _probe(state, trace, text, record)
            for element in range(1, len(numbers)):
                _mirror(state, text, element, numbers[element], cell)
        done += RECORD_WORDS + record[2]
        spend(meter, _TICKS_A_TEST_AND_ROW * (1 + record[2]) * n)
    return done
