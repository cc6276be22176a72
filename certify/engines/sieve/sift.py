"""The kernel of `filter`: from a block of records to a checked answer for each.

Each record becomes bit rows. In a digraph, arcs leave row v and enter row `links` + v; in a graph,
`links` is 0. Every question is then asked as one or more searches for a Hamilton cycle. Each cycle
and each search tree goes through the trusted checker's own code before it counts.
"""

from __future__ import annotations

from typing import NamedTuple

from certify.check.flat import NO_VERTEX, replay, walk_fault
from certify.engines.sieve.branch import NO, OPEN, YES, search, trace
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
from certify.engines.sieve.memory import MAX_ROWS, RECENT, STEPS, Memory, levels_of, stack_of
from wca.jit.arrays import Bytes, Longs, Matrices
from wca.jit.bits import (
    Pointer,
    at,
    bit,
    first_bits,
    like,
    nothing,
    octets,
    rows64,
    rows128,
    rows_per_vector,
    vectors,
)
from wca.jit.kernel import kernel, routine

# A record's verdict is NO, YES, or OPEN if it is left to the general pipeline; or one of these.
WRONG = 3  # The checker refused the search's answer.
WIDE = 4  # It is still to do, perhaps with wider rows.
# The families of questions: none; the graph without each vertex; a path between each two.
ALONE, DELETIONS, PAIRS = range(3)
_ANY = -1  # As an end of a path.
_VECTOR_BITS, _NARROW_BITS = 512, 64
_CARRIAGE_RETURN = 13


class Job(NamedTuple):
    """What is asked of each record.

    With `path` the rows have one more vertex, which closes the paths that are asked for. So the
    family DELETIONS asks "hypohamiltonian?" without it, and "hypotraceable?" with it.
    """

    kind: int  # Of the records: LINES, PLANAR_CODE or MULTI_CODE.
    path: bool
    family: int
    check: bool  # Whether a "no" is checked. A cycle always is.
    table: Matrices  # For reading short graph6 lines.


@routine
def _walk_in(own: Memory, slot: int) -> Pointer:
    """One of the RECENT cycles; or at RECENT, scratch."""
    return at(octets(own.walks), slot * MAX_ROWS)


@routine
def _has_cycle(
    graph: Pointer, order: int, links: int, gone: int, own: Memory, check: bool, slot: int
) -> int:
    """Search for a Hamilton cycle without vertex `gone`, and check the answer. A cycle is kept."""
    n, walk, scratch = order + links, _walk_in(own, slot), _walk_in(own, RECENT)
    present, length = first_bits(graph, n), order
    if gone != NO_VERTEX:
        present, length = present & ~(bit(graph, gone) | bit(graph, gone + links)), order - 1
    verdict, size = search(graph, n, links, present, stack_of(graph, own), STEPS)
    if verdict == YES:
        trace(octets(own.taken), length, links, scratch, walk)
        return WRONG if walk_fault(graph, order, gone, walk, True, links, scratch) else YES
    if verdict == NO and check:
        bits, levels = like(graph, own.bit), levels_of(graph, own)
        if replay(graph, n, links, present, octets(own.tree), size, bits, levels) != 0:
            return WRONG
    return verdict


@routine
def _close_paths(graph: Pointer, order: int, links: int, start: int, end: int) -> None:
    """Make the extra vertex lead to `start`, and from `end`. Each may be _ANY."""
    graph[order] = graph[order + links] = nothing(graph)
    for v in range(order):
        graph[v] &= ~bit(graph, order + links)
        graph[v + links] &= ~bit(graph, order)
    for v in range(order):
        for tail, head, wanted in ((v, order + links, end), (order, v + links, start)):
            if wanted == _ANY or wanted == v:
                graph[tail] |= bit(graph, head)
                graph[head] |= bit(graph, tail)


@routine
def _is_connected(graph: Pointer, order: int, links: int, own: Memory, job: Job, slot: int) -> int:
    """Whether there is a Hamilton path from each vertex to each other."""
    for start in range(order):
        # In a graph, a path serves for both directions.
        for end in range(0 if links else start + 1, order):
            if start != end:
                _close_paths(graph, order, links, start, end)
                verdict = _has_cycle(graph, order + 1, links, NO_VERTEX, own, job.check, slot)
                if verdict != YES:
                    return verdict
    return YES


@routine
def _answer(graph: Pointer, order: int, links: int, own: Memory, job: Job, slot: int) -> int:
    """The answer to the job's question. Any search that is OPEN or WRONG makes the answer that."""
    if job.family == PAIRS:
        return _is_connected(graph, order, links, own, job, slot)
    with_extra = order
    if job.path:
        _close_paths(graph, order, links, _ANY, _ANY)
        with_extra = order + 1
    whole = _has_cycle(graph, with_extra, links, NO_VERTEX, own, job.check, slot)
    if job.family == ALONE or whole >= OPEN:
        return whole
    if whole == YES:  # A hypohamiltonian graph has no cycle itself,
        return NO
    for gone in range(order):  # but has one without any one vertex.
        verdict = _has_cycle(graph, with_extra, links, gone, own, job.check, slot)
        if verdict != YES:
            return verdict
    return YES


@routine
def _has_recent_cycle(graph: Pointer, order: int, own: Memory, latest: int) -> bool:
    """A generator's graphs come in families, so a recent cycle often fits again."""
    for age in range(RECENT):
        walk = _walk_in(own, (latest - age) % RECENT)
        if walk_fault(graph, order, NO_VERTEX, walk, True, 0, _walk_in(own, RECENT)) == 0:
            return True
    return False


@routine
def _sift(
    graph: Pointer, block: Bytes, ends: Longs, own: Memory, job: Job, verdicts: Bytes
) -> None:
    text, width = octets(block), _VECTOR_BITS // rows_per_vector(graph)
    extra = 1 if job.path else 0
    fewest = 3 if job.family == ALONE else 4  # Smaller graphs are special cases.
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
            links = order + extra if is_directed(text, start) else 0
        rows = order + extra + links
        if order < fewest or rows > width:
            verdicts[record] = WIDE if width < rows <= MAX_ROWS else OPEN
            continue
        is_short = job.kind == LINES and order <= SHORT and is_graph6(text, start)
        if is_short and width == _NARROW_BITS:
            is_sound = read_short(text, body, end, order, graph, vectors(job.table))
        elif job.kind == LINES:
            is_sound = read_edges(text, start, body, end, order, links, graph)
        else:
            is_sound = read_code(text, start, end, job.kind == MULTI_CODE, graph)
        is_plain = job.family == ALONE and not job.path
        if not is_sound:
            verdicts[record] = OPEN  # The general reader names the fault.
        elif is_short and is_plain and _has_recent_cycle(graph, order, own, latest):
            verdicts[record] = YES
        else:
            slot = (latest + 1) % RECENT
            verdicts[record] = _answer(graph, order, links, own, job, slot)
            if verdicts[record] == YES:
                latest = slot


@kernel
def sift(block: Bytes, ends: Longs, own: Memory, job: Job, verdicts: Bytes) -> None:
    """Answer the records that are marked WIDE and fit 64 bits; unusual or hard ones stay OPEN.

    `ends` has the place of each one's last byte.
    """
    _sift(rows64(own.graph), block, ends, own, job, verdicts)


@kernel
def sift_wide(block: Bytes, ends: Longs, own: Memory, job: Job, verdicts: Bytes) -> None:
    """The same with 128 bits. It is compiled only when a stream needs it."""
    _sift(rows128(own.graph), block, ends, own, job, verdicts)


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
