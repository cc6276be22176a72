"""From a block of records to a checked answer for each."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from certify.engines.backtrack.branch import NO, OPEN, YES, search, trace
from certify.engines.backtrack.compiled import replay, walk_fault
from certify.engines.backtrack.lines import (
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
from certify.engines.backtrack.memory import MAX_ROWS, RECENT, STEPS, Bytes, Memory, stack_of
from wca.base.bits import (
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
from wca.base.jit import kernel, routine
from wca.base.rows import Words

Longs = NDArray[np.int64]
# Beside NO, YES and OPEN: the checker refused the search's answer; the record needs wider rows.
WRONG, WIDE = 3, 4
# The families of questions: none; the graph without each vertex; a path between each two.
ALONE, DELETIONS, PAIRS = range(3)


class Job(NamedTuple):
    """With `path` the rows have one more vertex, which closes the paths that are asked for."""

    kind: int
    path: bool
    family: int
    check: bool
    table: Words


@routine
def _decide(
    graph: Pointer, order: int, links: int, gone: int, own: Memory, check: bool, slot: int
) -> int:
    """Whether there is a Hamilton cycle without vertex `gone`, which may be -1."""
    n, walk, spare = (
        order + links,
        at(octets(own.walks), slot * MAX_ROWS),
        at(octets(own.walks), RECENT * MAX_ROWS),
    )
    present = first_bits(graph, n)
    if gone >= 0:
        present &= ~(bit(graph, gone) | bit(graph, gone + links))
    verdict, size = search(graph, n, links, present, stack_of(graph, own), STEPS)
    if verdict == YES:
        trace(octets(own.taken), order - (gone >= 0), links, spare, walk)
        return WRONG if walk_fault(graph, order, gone, walk, True, links, spare) else YES
    if verdict == NO and check:
        bits, live = like(graph, own.bit), like(graph, own.live)
        if replay(graph, n, links, present, octets(own.tree), size, bits, live, octets(own.far)):
            return WRONG
    return verdict


@routine
def _close_paths(graph: Pointer, order: int, links: int, start: int, end: int) -> None:
    """Make the last vertex lead to `start`, and from `end`. At -1, that is any vertex."""
    graph[order] = graph[order + links] = nothing(graph)
    for v in range(order):
        graph[v] &= ~bit(graph, order + links)
        graph[v + links] &= ~bit(graph, order)
    for v in range(order):
        for tail, head, wanted in ((v, order + links, end), (order, v + links, start)):
            if wanted < 0 or wanted == v:
                graph[tail] |= bit(graph, head)
                graph[head] |= bit(graph, tail)


@routine
def _answer(graph: Pointer, order: int, links: int, own: Memory, job: Job, slot: int) -> int:
    pairs = job.family == PAIRS
    if job.path and not pairs:
        _close_paths(graph, order, links, -1, -1)
    for k in range(order * order if pairs else 1 + order * job.family):
        start, end = divmod(k, order)
        if pairs and (start == end or (start > end and not links)):
            continue
        if pairs:
            _close_paths(graph, order, links, start, end)
        verdict = _decide(
            graph, order + job.path, links, -1 if pairs else k - 1, own, job.check, slot
        )
        if verdict >= OPEN or job.family == ALONE:
            return verdict
        if (verdict == YES) == (k == 0):
            return NO
    return YES


@routine
def _sift(
    graph: Pointer, block: Bytes, ends: Longs, own: Memory, job: Job, verdicts: Bytes
) -> None:
    text, following, width = octets(block), 0, 512 // rows_per_vector(graph)
    walks, latest = octets(own.walks), 0
    for v in range(width):
        like(graph, own.bit)[v] = bit(graph, v)
    for line in range(len(ends)):
        start, end, following = following, ends[line], ends[line] + 1
        if verdicts[line] != WIDE:
            continue
        order, body, links = text[start] + 0, start, 0
        if job.kind == LINES:
            end -= end > start and text[end - 1] == 13
            order, body = read_order(text, start, end)
            links = (order + job.path) * is_directed(text, start)
        rows = order + job.path + links
        if order < 3 + (job.family != ALONE) or rows > width:
            verdicts[line] = WIDE if width < rows <= MAX_ROWS else OPEN
            continue
        short = job.kind == LINES and order <= SHORT and width == 64 and is_graph6(text, start)
        if short:
            sound = read_short(text, body, end, order, graph, vectors(job.table))
        elif job.kind == LINES:
            sound = read_edges(text, start, body, end, order, links, graph)
        else:
            sound = read_code(text, start, end, job.kind == MULTI_CODE, graph)
        verdict = OPEN
        # A generator's graphs come in families, so a recent cycle often fits again.
        for k in range(RECENT if sound and short and not (job.path or job.family) else 0):
            walk = at(walks, (latest - k) % RECENT * MAX_ROWS)
            if not walk_fault(graph, order, -1, walk, True, 0, at(walks, RECENT * MAX_ROWS)):
                verdict = YES
                break
        if sound and verdict == OPEN:
            verdict = _answer(graph, order, links, own, job, (latest + 1) % RECENT)
            latest = (latest + (verdict == YES)) % RECENT
        verdicts[line] = verdict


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
