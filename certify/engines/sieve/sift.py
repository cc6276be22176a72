"""The kernel of `filter`: from a block of records to a checked answer for each.

Each record becomes bit rows, and every question is then asked as one or more searches for a
Hamilton cycle. Each cycle and each search tree goes through the trusted checker's own code before
it counts.
"""

from __future__ import annotations

from certify.check.flat import is_cycle
from certify.engines.sieve.branch import NO, OPEN, YES
from certify.engines.sieve.families import is_in_range
from certify.engines.sieve.job import (
    DOES_NOT_MATTER,
    HAS_A_CYCLE,
    HAS_SO_MANY,
    ONE_SUFFICES,
    WIDE,
    Job,
)
from certify.engines.sieve.lines import (
    LINES,
    MULTI_CODE,
    SHORT,
    is_directed,
    is_graph6,
    read_code,
    read_edges,
    read_order,
    read_short,
)
from certify.engines.sieve.memory import MAX_ROWS, RECENT, Memory, walk_in
from certify.engines.sieve.posing import Sizes, begin, count_cycles, has_cycle, own_vertices
from wca.jit.arrays import Bytes, Longs
from wca.jit.bits import (
    Pointer,
    Row,
    bit,
    first_bits,
    like,
    octets,
    rows64,
    rows128,
    rows_per_vector,
    vectors,
)
from wca.jit.kernel import kernel, routine

_VECTOR_BITS, _NARROW_BITS = 512, 64
_CARRIAGE_RETURN = 13


@routine
def _itself(graph: Pointer, sizes: Sizes, own: Memory, job: Job) -> tuple[Pointer, Row]:
    """The rows in which a cycle answers the question about the graph itself, and its vertices."""
    if not job.path:
        return graph, own_vertices(graph, sizes)
    asked = like(graph, own.asked)
    return asked, begin(graph, asked, sizes, True)


@routine
def _count(graph: Pointer, sizes: Sizes, own: Memory, job: Job) -> tuple[int, int]:
    """The verdict on the number of cycles, and that number as far as it was needed."""
    rows, present = _itself(graph, sizes, own, job)
    verdict, cycles = count_cycles(rows, sizes, present, job.enough, own, job.check)
    if verdict == YES and not job.least <= cycles <= job.most:
        return NO, cycles
    return verdict, cycles


@routine
def _conclude(graph: Pointer, sizes: Sizes, own: Memory, job: Job, whole: int) -> int:
    """From the verdict on the graph itself to the job's. It is OPEN or WRONG if any search is."""
    if job.itself == HAS_A_CYCLE or whole >= OPEN:
        return whole
    if whole == NO:
        return is_in_range(graph, sizes, own, job)
    return YES if job.itself == ONE_SUFFICES and job.least == 0 else NO


@routine
def _has_recent_cycle(graph: Pointer, order: int, own: Memory, latest: int) -> bool:
    """A generator's graphs come in families, so a recent cycle often fits again."""
    present, bits = first_bits(graph, order), like(graph, own.bit)
    for age in range(RECENT):
        if is_cycle(graph, order, present, walk_in(own, (latest - age) % RECENT), order, 0, bits):
            return True
    return False


@routine
def _sift(
    graph: Pointer, block: Bytes, ends: Longs, own: Memory, job: Job, verdicts: Bytes, counts: Longs
) -> None:
    text, width = octets(block), _VECTOR_BITS // rows_per_vector(graph)
    following = latest = 0  # Where the next record starts, and the slot of the latest cycle.
    for v in range(width):
        like(graph, own.bit)[v] = bit(graph, v)
    for record in range(len(ends)):
        start, end, following = following, ends[record], ends[record] + 1
        if verdicts[record] != WIDE:
            continue
        order, body, links = text[start] + 0, start, 0  # The sum widens a byte to a word.
        if job.kind == LINES:
            if end > start and text[end - 1] == _CARRIAGE_RETURN:
                end -= 1
            order, body = read_order(text, start, end)
            links = order + job.extra if is_directed(text, start) else 0
        rows = order + job.extra + links
        if order < job.fewest or rows > width:
            verdicts[record] = WIDE if width < rows <= MAX_ROWS else OPEN
            continue
        is_short = job.kind == LINES and order <= SHORT and is_graph6(text, start)
        if is_short and width == _NARROW_BITS:
            is_sound = read_short(text, body, end, order, graph, vectors(job.table))
        elif job.kind == LINES:
            is_sound = read_edges(text, start, body, end, order, links, graph)
        else:
            is_sound = read_code(text, start, end, job.kind == MULTI_CODE, graph)
        sizes = Sizes(order, links, rows)
        if not is_sound:
            verdicts[record] = OPEN  # The general reader names the fault.
            continue
        if job.itself == HAS_SO_MANY:
            verdicts[record], counts[record] = _count(graph, sizes, own, job)
            continue
        if job.itself == DOES_NOT_MATTER:
            whole = NO  # So that every member is asked.
        elif is_short and not job.path and _has_recent_cycle(graph, order, own, latest):
            whole = YES
        else:
            slot = (latest + 1) % RECENT
            asked, present = _itself(graph, sizes, own, job)
            whole, _ = has_cycle(asked, sizes, present, 0, own, job.check, walk_in(own, slot))
            if whole == YES:
                latest = slot
        verdicts[record] = _conclude(graph, sizes, own, job, whole)


@kernel
def sift(block: Bytes, ends: Longs, own: Memory, job: Job, verdicts: Bytes, counts: Longs) -> None:
    """Answer the records that are marked WIDE and fit 64 bits; unusual or hard ones stay OPEN.

    `ends` has the place of each one's last byte. A job that counts cycles fills `counts`.
    """
    _sift(rows64(own.graph), block, ends, own, job, verdicts, counts)


@kernel
def sift_wide(
    block: Bytes, ends: Longs, own: Memory, job: Job, verdicts: Bytes, counts: Longs
) -> None:
    """The same with 128 bits. It is compiled only when a stream needs it."""
    _sift(rows128(own.graph), block, ends, own, job, verdicts, counts)


@kernel
def gather(block: Bytes, ends: Longs, verdicts: Bytes, wanted: int, out: Bytes) -> int:
    """Copy the records that have this verdict, and count the bytes."""
    count = 0
    for line in range(len(ends)):
        if verdicts[line] == wanted:
            for k in range(ends[line - 1] + 1 if line else 0, ends[line] + 1):
                out[count] = block[k]
                count += 1
    return count
