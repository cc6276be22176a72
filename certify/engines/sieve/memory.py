"""What one thread's searches and checks work in."""

from __future__ import annotations

import threading
from typing import NamedTuple

import numpy as np

from certify.check.flat import Levels
from certify.engines.sieve.branch import LEVEL_BYTES, LEVEL_ROWS, MAX_LEVELS, Stack
from wca.base.rows import matrices
from wca.jit.arrays import Bytes, Matrices
from wca.jit.bits import Pointer, at, like, octets
from wca.jit.kernel import routine

MAX_ROWS = 128
STEPS = 300_000  # Some hundredths of a second.
RECENT = 8  # Cycles of earlier graphs that are remembered.
MEMBERS, SCRATCH = RECENT, RECENT + 1  # The slots after theirs: for a member's cycle, and spare.
KNOWN = 256  # Cycles that are remembered for a family's later members.
_local = threading.local()


class Memory(NamedTuple):
    graph: Matrices
    asked: Matrices  # The graph as one question changes it.
    levels: Matrices
    mates: Matrices
    taken: Bytes
    tree: Bytes
    walks: Bytes
    outer: Bytes  # The members of two families.
    inner: Bytes
    known: Bytes
    joined: Matrices  # For each vertex, the other ends of the known paths from it.
    # The rest is the checker's.
    bit: Matrices
    undecided: Matrices
    far_end: Bytes
    lacking: Matrices
    to_revisit: Matrices


def new_memory() -> Memory:
    def rows(count: int) -> Matrices:
        return matrices(count // MAX_ROWS + 1, MAX_ROWS)

    def zeros(count: int) -> Bytes:
        return np.zeros(count, np.uint8)

    entries = MAX_ROWS * (MAX_ROWS + 1)  # For each vertex at each level.
    return Memory(
        graph=rows(0),
        asked=rows(0),
        levels=rows(MAX_LEVELS * LEVEL_ROWS),
        mates=rows(MAX_LEVELS * LEVEL_BYTES // 16),
        taken=zeros(2 * MAX_ROWS + 2),
        tree=zeros(2 * STEPS),
        walks=zeros((SCRATCH + 1) * MAX_ROWS),
        outer=zeros(2 * MAX_ROWS**2),
        inner=zeros(2 * MAX_ROWS**2),
        known=zeros(KNOWN * MAX_ROWS),
        joined=rows(0),
        bit=rows(0),
        undecided=rows(entries),
        far_end=zeros(entries),
        lacking=rows(MAX_ROWS + 1),
        to_revisit=rows(MAX_ROWS + 1),
    )


def memory() -> Memory:
    """This thread's own."""
    if not hasattr(_local, "memory"):
        _local.memory = new_memory()
    own: Memory = _local.memory
    return own


@routine
def walk_in(own: Memory, slot: int) -> Pointer:
    """One of the RECENT cycles, or MEMBERS, or SCRATCH."""
    return at(octets(own.walks), slot * MAX_ROWS)


@routine
def stack_of(graph: Pointer, own: Memory) -> Stack:
    return Stack(like(graph, own.levels), octets(own.mates), octets(own.taken), octets(own.tree))


@routine
def levels_of(graph: Pointer, own: Memory) -> Levels:
    undecided, lacking = like(graph, own.undecided), like(graph, own.lacking)
    return Levels(undecided, octets(own.far_end), lacking, like(graph, own.to_revisit))
