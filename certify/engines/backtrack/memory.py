"""What one thread's searches and checks work in."""

from __future__ import annotations

import threading
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from certify.check.flat import Levels
from certify.engines.backtrack.branch import LEVEL_BYTES, LEVEL_ROWS, MAX_LEVELS, Stack
from wca.base.bits import Pointer, like, octets
from wca.base.jit import routine
from wca.base.rows import Words, matrices

Bytes = NDArray[np.uint8]
MAX_ROWS = 128
STEPS = 300_000  # Some hundredths of a second.
RECENT = 8  # Cycles that are remembered.
_local = threading.local()


class Memory(NamedTuple):
    graph: Words
    levels: Words
    mates: Words
    taken: Bytes
    tree: Bytes
    walks: Bytes  # The recent cycles; then one for scratch.
    # The rest is the checker's.
    bit: Words
    undecided: Words
    far_end: Bytes
    lacking: Words
    to_revisit: Words


def new_memory() -> Memory:
    def rows(count: int) -> Words:
        return matrices(count // MAX_ROWS + 1, MAX_ROWS)

    sizes = (2 * MAX_ROWS + 2, 2 * STEPS, (RECENT + 1) * MAX_ROWS, MAX_ROWS * (MAX_ROWS + 1))
    taken, tree, walks, far = (np.zeros(size, np.uint8) for size in sizes)
    levels, mates = rows(MAX_LEVELS * LEVEL_ROWS), rows(MAX_LEVELS * LEVEL_BYTES // 16)
    for_checks = rows(0), rows(len(far)), far, rows(MAX_ROWS + 1), rows(MAX_ROWS + 1)
    return Memory(rows(0), levels, mates, taken, tree, walks, *for_checks)


def memory() -> Memory:
    """This thread's own."""
    if not hasattr(_local, "memory"):
        _local.memory = new_memory()
    own: Memory = _local.memory
    return own


@routine
def stack_of(graph: Pointer, own: Memory) -> Stack:
    return Stack(like(graph, own.levels), octets(own.mates), octets(own.taken), octets(own.tree))


@routine
def levels_of(graph: Pointer, own: Memory) -> Levels:
    undecided, lacking = like(graph, own.undecided), like(graph, own.lacking)
    return Levels(undecided, octets(own.far_end), lacking, like(graph, own.to_revisit))
