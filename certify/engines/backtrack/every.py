"""The whole search tree, a stretch at a time: its leaves are every Hamilton cycle, once."""

from __future__ import annotations

import numpy as np

from certify.engines.backtrack.search import TICKS_A_BRANCH_AND_VERTEX, load
from certify.engines.sieve.branch import NO, YES, begin, go_on, trace
from certify.engines.sieve.memory import STEPS, Memory, new_memory, stack_of
from wca.base.context import spend
from wca.graphs.graph import Graph
from wca.jit.arrays import Bytes, ByteTable, Longs
from wca.jit.bits import first_bits, octets, rows128
from wca.jit.kernel import kernel

_UNBEGUN = -1


@kernel
def _stretch(
    own: Memory, n: int, links: int, place: Longs, most: int, walks: ByteTable
) -> tuple[int, int]:
    """Go on from `place`, a verdict and a level, for `most` branches or until `walks` is full.

    Return the numbers of branches and of cycles. With no rows in `walks`, cycles are only counted.
    """
    graph = rows128(own.graph)
    stack, branches, cycles = stack_of(graph, own), 0, 0
    if place[0] == _UNBEGUN:
        begin(graph, n, links, first_bits(graph, n), stack, 0)
    while place[0] != NO and branches < most and not 0 < len(walks) <= cycles:
        found = go_on(n, stack, place[1], place[0] == YES, branches, most - branches)
        place[0], place[1], branches = found
        if place[0] == YES and len(walks):
            trace(octets(own.taken), n - links, links, octets(own.walks), octets(walks[cycles]))
        cycles += place[0] == YES
    return branches, cycles


class Tree:
    """The search of a graph that `fits`."""

    def __init__(self, graph: Graph, own: Memory | None = None) -> None:
        self._own, self._order = own or new_memory(), graph.order
        self._shape = load(graph, self._own)
        self._place = np.array([_UNBEGUN, 0], np.int64)
        self.branches = self.cycles = 0

    @property
    def is_whole(self) -> bool:
        return bool(self._place[0] == NO)

    def grow(self, branches: int, listed: int = 0) -> tuple[Bytes, Bytes]:
        """Stop early once there are `listed` cycles. Return the new branches' ends, and those."""
        walks = np.empty((listed, self._order), np.uint8)
        size, cycles = _stretch(self._own, *self._shape, self._place, min(branches, STEPS), walks)
        self.branches, self.cycles = self.branches + size, self.cycles + cycles
        spend(TICKS_A_BRANCH_AND_VERTEX * size * self._order)
        return self._own.tree[: 2 * size].copy(), walks[:cycles]
