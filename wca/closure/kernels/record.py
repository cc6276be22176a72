"""The kernels' log: which tests gained something, in an order in which they can be repeated.

A thread writes a record after the reads of its test, and before it clears any bit. So every
exclusion that a test may have seen is in an earlier record, whichever thread made it.
"""

from __future__ import annotations

from wca.jit.bits import Pointer, at, fetch_add, integers, lowest, peek, rest, size
from wca.jit.kernel import routine

# The log is an array of 32-bit words. It starts with two 64-bit numbers: the words that its
# records have taken, and the room for them. With no room, nothing is recorded.
USED, ROOM = 0, 1
HEADER_WORDS = 4
# A record is a job of tiers.py, a cell, a count, and that many partners that were refuted.
RECORD_WORDS = 3


@routine
def is_recording(log: Pointer) -> bool:
    return bool(integers(log)[ROOM] > 0)


@routine
def is_half_full(log: Pointer) -> bool:
    """A sweep begins no cell after this, which leaves room for those that are under way."""
    return bool(2 * peek(at(integers(log), USED)) > integers(log)[ROOM])


@routine
def record(log: Pointer, job: int, cell: int, refuted: Pointer, n: int) -> None:
    """Log the test of a cell. `refuted` is a matrix of the partners that failed their own tests."""
    count = 0
    for v in range(n):
        count += size(refuted[v])
    start = fetch_add(at(integers(log), USED), RECORD_WORDS + count)
    if start + RECORD_WORDS + count > integers(log)[ROOM]:
        return
    words = at(log, HEADER_WORDS + start)
    words[0], words[1], words[2] = job, cell, count
    k = RECORD_WORDS
    for v in range(n):
        row = refuted[v]
        while row:
            words[k] = v * n + lowest(row)
            row = rest(row)
            k += 1
