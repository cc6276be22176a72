"""Backtracking for a cycle that takes one way through each part.

Way k of part c has the number 8c + k. A level of the stack has, a byte each: the live arcs out of
each way, and into it; then for each part its live ways, its sides that have their arc, and the
far end of its path of taken arcs.
"""

from __future__ import annotations

from collections.abc import Generator
from functools import partial
from typing import NamedTuple

import numpy as np

from certify.runtime.steps import Flag, with_flag
from certify.structure.adjacency import stopped
from wca.base.rows import aligned
from wca.jit.arrays import (
    Bytes,
    ByteTable,
    Ints,
    IntTable,
)
from wca.jit.bits import Pointer, at, lowest, octets, size, vectors
from wca.jit.kernel import kernel, routine

MOST_WAYS = MOST_ARCS = 8
MOST_PARTS = 255
NO, OPEN = -1, -2


class Level(NamedTuple):
    arcs: Pointer  # At 2 * way + side, where side 0 is out and 1 is in.
    ways: Pointer
    sides: Pointer
    far: Pointer


def new_stack(links: IntTable) -> Bytes:
    """`links[2 * way + side, j]` is 8 * (2 * way + side) + j for the arc's other end, or -1."""
    parts = len(links) // 16
    stack = aligned(parts + 2, 19 * parts)
    arcs = np.packbits(links >= 0, axis=1, bitorder="little").ravel()
    ways = np.packbits(arcs.reshape(parts, 8, 2).any(axis=2), axis=1, bitorder="little").ravel()
    stack[0, : 19 * parts] = np.concatenate([arcs, ways, np.zeros(parts), np.arange(parts)])
    return stack


@routine
def _level(row: Pointer, parts: int) -> Level:
    return Level(row, at(row, 16 * parts), at(row, 17 * parts), at(row, 18 * parts))


@routine
def _cut(level: Level, links: IntTable, end: int, arcs: int, queue: Ints, top: int) -> int:
    """Remove arcs at one side of a way. Queue the ways that may now be dead, or forced."""
    level.arcs[end] &= ~arcs
    while arcs:
        other = links[end, lowest(arcs)]
        arcs &= arcs - 1
        left = level.arcs[other >> 3] & ~(1 << (other & 7))
        level.arcs[other >> 3] = left
        ways = level.ways[other >> 7]
        queue[top] = other >> 4
        top += (left == 0) | (ways & ways - 1 == 0)
    return top


@routine
def _drop(level: Level, links: IntTable, part: int, ways: int, queue: Ints, top: int) -> int:
    level.ways[part] &= ~ways
    while ways:
        end = 16 * part + 2 * lowest(ways)
        ways &= ways - 1
        top = _cut(level, links, end, level.arcs[end], queue, top)
        top = _cut(level, links, end + 1, level.arcs[end + 1], queue, top)
    queue[top] = 8 * part + lowest(level.ways[part] | 128)
    return top + int(size(level.ways[part]) == 1)


@routine
def _take(level: Level, links: IntTable, end: int, j: int, queue: Ints, top: int) -> int:
    """Take an arc. Return -1 if that closes a short cycle."""
    other = links[end, j] + 0
    for link in (8 * end + j, other):
        part = link >> 7
        level.sides[part] |= 1 << (link >> 3 & 1)
        top = _cut(level, links, link >> 3, level.arcs[link >> 3] & ~(1 << (link & 7)), queue, top)
        top = _drop(level, links, part, level.ways[part] & ~(1 << (link >> 4 & 7)), queue, top)
    a, b = level.far[end >> 4] + 0, level.far[other >> 7] + 0
    level.far[a], level.far[b] = b, a
    for part in range(len(links) // 16 if a == other >> 7 else 0):
        if level.sides[part] != 3:
            return -1
    return top


@routine
def _propagate(level: Level, links: IntTable, queue: Ints, top: int) -> bool:
    while top > 0:
        top -= 1
        way = queue[top] + 0
        part, own = way >> 3, 1 << (way & 7)
        if not level.ways[part] & own:
            continue
        if not (level.arcs[2 * way] and level.arcs[2 * way + 1]):
            if level.ways[part] == own:
                return False
            top = _drop(level, links, part, own, queue, top)
        elif level.ways[part] == own:
            for side in range(2):
                arcs = level.arcs[2 * way + side]
                if top >= 0 and size(arcs) == 1 and not level.sides[part] >> side & 1:
                    top = _take(level, links, 2 * way + side, lowest(arcs), queue, top)
    return top == 0


@routine
def _choose(level: Level, links: IntTable) -> int:
    """The side of a way to branch at, or -1 if every arc is taken.

    Best is the end of a path whose few arcs would drop many ways, and leave few arcs beyond.
    """
    best, most = -1, -1 << 30
    for part in range(len(links) // 16):
        ways = level.ways[part]
        if ways & ways - 1:
            best = 16 * part + 2 * lowest(ways) if best < 0 else best
            continue
        for side in range(2):
            if level.sides[part] >> side & 1:
                continue
            end = 16 * part + 2 * lowest(ways) + side
            arcs, score = level.arcs[end] + 0, 0
            while arcs:
                other = links[end, lowest(arcs)]
                arcs &= arcs - 1
                score += size(level.ways[other >> 7]) - 3 * size(level.arcs[other >> 3 ^ 1]) - 20
            if score > most:
                best, most = end, score
    return best


@kernel
def go_on(links: IntTable, stack: ByteTable, trail: Ints, queue: Ints, stop: Flag) -> int:
    """Search on to the next cycle, and return its level; or NO, or OPEN if it is stopped.

    `trail` has the depth at which to go back, or -1 at first; then the side tried at each depth.
    """
    parts, depth, top = len(links) // 16, max(trail[0], 0) + 0, -1
    if trail[0] < 0:
        for way in range(8 * parts):
            queue[way] = way
        top = 8 * parts
    while not stopped(stop):
        level = _level(octets(stack[depth]), parts)
        if not _propagate(level, links, queue, top):
            if depth == 0:
                return NO
            level, end = _level(octets(stack[depth - 1]), parts), trail[depth] + 0
            queue[0], depth = end >> 1, depth - 1
            top = _cut(level, links, end, 1 << lowest(level.arcs[end]), queue, 1)
            continue
        end = _choose(level, links)
        if end < 0:
            trail[0] = depth
            return depth
        for k in range(stack.shape[1] // 64):
            vectors(stack[depth + 1])[k] = vectors(stack[depth])[k]
        depth += 1
        level, trail[depth] = _level(octets(stack[depth]), parts), end
        top = _take(level, links, end, lowest(level.arcs[end]), queue, 0)
    return OPEN


def cycles(links: IntTable) -> Generator[list[int] | bool | None, None, None]:
    """Each cycle as its ways in order, with pauses between them."""
    parts, stack = len(links) // 16, new_stack(links)
    trail, queue = np.full(parts + 2, -1, np.int32), np.zeros(32 * len(links), np.int32)
    if not stack[0, 16 * parts : 17 * parts].all():
        return
    while (depth := (yield from with_flag(partial(go_on, links, stack, trail, queue)))) >= 0:
        row = stack[depth].tolist()
        ways = [row[16 * parts].bit_length() - 1]
        for _ in range(parts - 1):
            ways.append(int(links[2 * ways[-1], row[2 * ways[-1]].bit_length() - 1]) >> 4)
        yield ways
