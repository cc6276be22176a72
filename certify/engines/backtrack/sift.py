"""From a block of lines to a verdict on each."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from certify.engines.backtrack.lines import (
    LINES,
    MAX_ROWS,
    MULTI_CODE,
    is_directed,
    read_code,
    read_edges,
    read_order,
)
from certify.engines.backtrack.search import NO, OPEN, YES, Stack, search, tough_set
from wca.base.bits import Pointer, bit, first_bits, like, nothing, octets, rows64, rows128
from wca.base.jit import kernel, routine

Bytes = NDArray[np.uint8]
Words = NDArray[np.uint32]
# The graph's rows, the stack's rows and mates, the taken edges, and each vertex's two neighbours.
Workspace = tuple[Words, Words, Words, Bytes, Bytes]

WRONG = 3  # The search gave something that is no Hamilton cycle.
_RESTARTS = 6
_SMALL_ORDER = 12


@routine
def _is_cycle(graph: Pointer, n: int, links: int, taken: Pointer, around: Pointer) -> bool:
    """Whether the taken edges are the graph's, and with its links make one cycle through all."""
    once = first_bits(graph, n) if links else nothing(graph)
    twice = nothing(graph)
    for v in range(n):
        around[2 * v] = (v + links) % n
    for k in range(2 * (n - links)):
        u, v = taken[k] + 0, taken[k ^ 1] + 0
        if u >= n or v >= n or not graph[u] & bit(graph, v) or twice & bit(graph, u):
            return False
        around[2 * u + bool(once & bit(graph, u))] = v
        twice |= once & bit(graph, u)
        once |= bit(graph, u)
    before, u, seen = 0, around[0] + 0, bit(graph, 0)
    for _ in range(n - 1):
        seen |= bit(graph, u)
        before, u = u, around[2 * u] + around[2 * u + 1] - before
    return u == 0 and not seen ^ first_bits(graph, n)


@routine
def _decide(
    graph: Pointer, order: int, directed: bool, own: Workspace, hint: Words, steps: int
) -> int:
    n, links = order << directed, order * directed
    stack = Stack(like(graph, own[1]), octets(own[2]), octets(own[3]))
    # A search that starts badly stays long, so short ones from other vertices come first.
    verdict, turn = OPEN, 0
    while verdict == OPEN and turn <= _RESTARTS:
        last = turn == _RESTARTS or n <= 40
        verdict = search(
            graph, n, links, stack, turn * 37 % n, steps if last else n << 1 + turn // 2
        )
        turn = _RESTARTS + 1 if last else turn + 1
    if verdict == YES:
        return YES if _is_cycle(graph, n, links, stack.taken, octets(own[4])) else WRONG
    if len(hint) and not directed:
        removed = tough_set(graph, n, n <= _SMALL_ORDER)
        like(graph, hint)[0] = removed
        return NO if removed else verdict
    return verdict


@routine
def _read(text: Pointer, span: tuple[int, int, int], kind: int, n: int, rows: Pointer) -> bool:
    if kind == LINES:
        return read_edges(text, span[0], span[1], span[2], n, rows)
    return read_code(text, span[0], span[2], kind == MULTI_CODE, rows)


@kernel
def sift(
    block: Bytes,
    ends: NDArray[np.int64],
    own: Workspace,
    verdicts: Bytes,
    hints: Words,
    steps: int,
    kind: int,
) -> None:
    """Give each record YES, NO, or OPEN if it is unusual or needs more than `steps`.

    `ends` has the place of each one's last byte. If `hints` has columns, a NO may come with a set
    of vertices whose removal leaves too many components.
    """
    text, following = octets(block), 0
    for line in range(len(ends)):
        start, end, following = following, ends[line], ends[line] + 1
        order, body, directed = text[start] + 0, start, False
        if kind == LINES:
            end -= end > start and text[end - 1] == 13
            order, body = read_order(text, start, end)
            directed = is_directed(text, start)
        verdicts[line] = OPEN
        if order < 3 or order << directed > MAX_ROWS:
            continue
        if order << directed <= 64:
            if _read(text, (start, body, end), kind, order, rows64(own[0])):
                verdicts[line] = _decide(rows64(own[0]), order, directed, own, hints[line], steps)
        elif _read(text, (start, body, end), kind, order, rows128(own[0])):
            verdicts[line] = _decide(rows128(own[0]), order, directed, own, hints[line], steps)
