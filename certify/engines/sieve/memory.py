"""What one thread's searches and checks work in."""

from __future__ import annotations

import threading
from typing import NamedTuple

import numpy as np

from certify.check.flat import Levels
from certify.engines.sieve.branch import LEVEL_BYTES, LEVEL_ROWS, MAX_LEVELS, Stack
from wca.base.rows import matrices
from wca.jit.arrays import Bytes, Matrices
from wca.jit.bits import Pointer, like, octets
from wca.jit.kernel import routine

MAX_ROWS = 128
STEPS = 300_000  # Some hundredths of a second.
RECENT = 8  # Cycles that are remembered.
_local = threading.local()


class Memory(NamedTuple):
    graph: Matrices
    levels: Matrices
    mates: Matrices
    taken: Bytes
    tree: Bytes
    walks: Bytes  # The recent cycles; then one for scratch.
    # The rest is the checker's.
    bit: Matrices
    undecided: Matrices
    far_end: Bytes
    lacking: Matrices
    to_revisit: Matrices


def new_memory() -> Memory:
    def rows(count: int) -> Matrices:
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
