"""The closure's one entry point: a sweep over the cells, shared out among threads."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from wca.kernels.bits import (
    Pointer,
    at,
    bit,
    fetch_add,
    integers,
    like,
    octets,
    peek,
    rows32,
    rows64,
    rows128,
)
from wca.kernels.jit import kernel, routine
from wca.kernels.matching import MATCHING_BYTES
from wca.kernels.probe import probe_by_copy, probe_by_overlay
from wca.kernels.propagate import BLANK, State, matrix_at, revise, settle
from wca.kernels.tiers import (
    CURSOR,
    EFFORT,
    END,
    EXCLUDED,
    FIRST_WITNESS,
    FOUND,
    NESTED,
    SETTLE,
    WHOLE,
    WITNESS,
)
from wca.kernels.witness import find_witnesses

Words = NDArray[np.uint32]
Bytes = NDArray[np.uint8]
Slots = NDArray[np.int64]
# What one thread owns: scratch matrices, two scratch covers, scratch bytes, a permutation.
Workspace = tuple[Words, Words, Words, Bytes, Bytes]


def scratch_bytes(n: int) -> int:
    """Room for a matching's scratch, two sets of stale flags, and the warm starts."""
    return MATCHING_BYTES + (n * n + 1) * (2 + n)


@routine
def _sweep(
    bits: Pointer,
    n: int,
    job: int,
    stale: Bytes,
    safe: Words,
    own: Workspace,
    control: Pointer,
    stop: Pointer,
) -> bool:
    spare, scratch = like(bits, own[0]), octets(own[3])
    flags = at(scratch, MATCHING_BYTES)
    mates = at(flags, 2 * (n * n + 1))
    state = State(bits, n, octets(stale), mates, spare, scratch, stop)
    if job == SETTLE:
        return settle(state)
    first = State(like(bits, own[1]), n, flags, mates, spare, scratch, stop)
    second = State(like(bits, own[2]), n, at(flags, n * n + 1), mates, spare, scratch, stop)
    live = matrix_at(bits, n, n * n)
    while not peek(stop) and not (job == FIRST_WITNESS and peek(at(control, FOUND))):
        turn = fetch_add(at(control, CURSOR), 1)
        if turn >= control[END]:
            break
        u, i = divmod(turn % (n * n), n)
        if not live[u] & bit(live, i):
            continue
        marks = like(bits, safe)
        known = matrix_at(spare, n, BLANK) if control[NESTED] else matrix_at(marks, n, u * n + i)
        if job >= WITNESS:
            count = find_witnesses(state, marks, known, u, i, control[EFFORT], octets(own[4]))
            fetch_add(at(control, FOUND), count)
            continue
        if not revise(state, u, i):
            count = 1
        elif job == WHOLE:
            count = probe_by_copy(state, first, second, known, u, i)
        else:
            count = probe_by_overlay(state, known, u, i, job)
        if count:
            fetch_add(at(control, EXCLUDED), count)
            revise(state, u, i)
            if not live[u]:
                control[END] = 0
    return True


@kernel
def sweep(
    bits: Words,
    n: int,
    job: int,
    stale: Bytes,
    safe: Words,
    own: Workspace,
    control: Slots,
    stop: Slots,
) -> bool:
    """Do a job for the cells from CURSOR to END. False if settling leaves no permutation."""
    if n <= 32:
        return _sweep(rows32(bits), n, job, stale, safe, own, integers(control), integers(stop))
    if n <= 64:
        return _sweep(rows64(bits), n, job, stale, safe, own, integers(control), integers(stop))
    return _sweep(rows128(bits), n, job, stale, safe, own, integers(control), integers(stop))
