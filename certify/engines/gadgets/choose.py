"""Backtracking for a cycle that takes one crossing of each part.

numbering.py defines sides and links. A crossing or an arc is *live* while the cycle may still use
it. The search takes an arc, and if that leads to no cycle, cuts it. After either it applies two
rules for as long as it can:

- A crossing that has no live arc at one of its sides is dropped, and its other arcs are cut.
- If a part has one live crossing, and that has one live arc at a side, the arc is taken.

It meets a *conflict* if a part would lose its last crossing, or taken arcs close a short cycle.

The crossings to which a rule may apply wait in `pending[:top]`. A routine that adds to them takes
`top` and returns its new value. Only `_take_arc` can return _CONFLICT in its place.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from certify.engines.gadgets.numbering import (
    IN,
    MOST_ARCS,
    MOST_CROSSINGS,
    OUT,
    SIDES_A_PART,
    crossing_at,
    crossing_of,
    direction_of,
    index_of,
    link_at,
    opposite,
    part_of,
    side_at,
    side_of,
)
from wca.base.rows import aligned
from wca.jit.arrays import Bytes, ByteTable, Ints, IntTable
from wca.jit.bits import VECTOR_BITS, Pointer, at, lowest, octets, size, vectors
from wca.jit.kernel import long_kernel, routine
from wca.jit.meter import Meter, spend

_FOUND, _EXHAUSTED = range(2)  # The statuses of the search.
_CONFLICT = -1  # In place of `top`.
_NOT_BEGUN = -1  # In place of a depth.
_NO_LINK = _NO_SIDE = -1
_BOTH_DIRECTIONS = 1 << OUT | 1 << IN
_VECTOR_BYTES = VECTOR_BITS // 8
# What a side's score loses for each of its arcs, and for each arc by which the cycle could go on.
_ARC_COST, _ONWARD_ARC_COST = 20, 3
_STEP_TICKS_A_PART = 10
_BELOW_ANY_SCORE = -(1 << 30)
_PENDING_A_SIDE = 4 * MOST_ARCS  # Ample: a crossing is added only as arcs are cut or taken.


class Level(NamedTuple):
    """What is known at one depth. These arrays of bytes lie in this order in a row of the stack."""

    live_arcs: Pointer  # For each side, a bit for the index of each live arc.
    live_crossings: Pointer  # For each part, a bit for the index of each live crossing.
    taken: Pointer  # For each part, a bit for each direction in which an arc is taken.
    far_end: Pointer  # For a part that ends a path of taken arcs, the part at the other end.


def link_table(parts: int, arcs: Iterable[tuple[int, int]]) -> IntTable:
    """For arcs between crossings: by side and index, the link at the arc's other side."""
    links, degree = np.full((SIDES_A_PART * parts, MOST_ARCS), _NO_LINK, np.int32), Counter[int]()
    for tail, head in arcs:
        out, into = side_at(tail, OUT), side_at(head, IN)
        links[out, degree[out]] = link_at(into, degree[into])
        links[into, degree[into]] = link_at(out, degree[out])
        degree[out] += 1
        degree[into] += 1
    return links


def cycles(links: IntTable) -> Iterator[list[int]]:
    """Each cycle as its crossings in order."""
    parts = len(links) // SIDES_A_PART
    arcs = np.packbits(links != _NO_LINK, axis=1, bitorder="little").ravel()
    has_arcs = arcs.reshape(parts, MOST_CROSSINGS, 2).any(axis=2)
    crossings = np.packbits(has_arcs, axis=1, bitorder="little").ravel()
    if not crossings.all():
        return
    first_level = np.concatenate(Level(arcs, crossings, np.zeros(parts), np.arange(parts)))
    stack = aligned(parts + 2, len(first_level))
    stack[0, : len(first_level)] = first_level
    branched = np.zeros(len(stack), np.int32)
    pending = np.zeros(_PENDING_A_SIDE * len(links), np.int32)
    depth = _NOT_BEGUN
    while True:
        status, depth = next_cycle(links, stack, branched, pending, depth)
        if status != _FOUND:
            return
        yield _read_cycle(links, stack[depth])


def _read_cycle(links: IntTable, row: Bytes) -> list[int]:
    """Follow the arcs from part 0, in a level where only the cycle's are live."""
    arcs, crossings = row[: len(links)].tolist(), row[len(links) :]
    cycle = [crossing_at(0, int(crossings[0]).bit_length() - 1)]
    for _ in range(len(links) // SIDES_A_PART - 1):
        side = side_at(cycle[-1], OUT)
        link = int(links[side, arcs[side].bit_length() - 1])
        cycle.append(crossing_of(side_of(link)))
    return cycle


@long_kernel
def next_cycle(
    meter: Meter, links: IntTable, stack: ByteTable, branched: Ints, pending: Ints, depth: int
) -> tuple[int, int]:
    """Search on to the next cycle. Return a status, and the depth of the level that has the cycle.

    `depth` is that of the previous cycle, or _NOT_BEGUN. Level d of the stack comes from level
    d - 1 by taking the first live arc at the side `branched[d]`.
    """
    parts = len(links) // SIDES_A_PART
    if depth == _NOT_BEGUN:
        depth, top = 0, MOST_CROSSINGS * parts
        for crossing in range(top):
            pending[crossing] = crossing
    else:
        top = _CONFLICT  # Go back from the previous cycle, as from a dead end.
    while True:
        spend(meter, _STEP_TICKS_A_PART * parts)
        level = _level(stack, depth, parts)
        if _propagate(level, links, pending, top):
            side = _side_to_branch_at(level, links)
            if side == _NO_SIDE:
                return _FOUND, depth
            _copy_to_next_level(stack, depth)
            depth += 1
            level, branched[depth] = _level(stack, depth, parts), side
            top = _take_arc(level, links, side, lowest(level.live_arcs[side]), pending, 0)
        elif depth == 0:
            return _EXHAUSTED, depth
        else:
            side = branched[depth]
            depth -= 1
            level, pending[0] = _level(stack, depth, parts), crossing_of(side)
            top = _cut_arcs(level, links, side, 1 << lowest(level.live_arcs[side]), pending, 1)


@routine
def _level(stack: ByteTable, depth: int, parts: int) -> Level:
    arcs = octets(stack[depth])
    crossings = at(arcs, SIDES_A_PART * parts)
    return Level(arcs, crossings, at(crossings, parts), at(crossings, 2 * parts))


@routine
def _copy_to_next_level(stack: ByteTable, depth: int) -> None:
    for k in range(stack.shape[1] // _VECTOR_BYTES):
        vectors(stack[depth + 1])[k] = vectors(stack[depth])[k]


@routine
def _part_of_side(side: int) -> int:
    return part_of(crossing_of(side))


@routine
def _at_most_one(bits: int) -> bool:
    return (bits & (bits - 1)) == 0


@routine
def _add_if(is_wanted: bool, crossing: int, pending: Ints, top: int) -> int:
    """Add a crossing to those pending, if it is wanted. An `if` would often be mispredicted."""
    pending[top] = crossing
    return top + is_wanted


@routine
def _cut_arcs(level: Level, links: IntTable, side: int, arcs: int, pending: Ints, top: int) -> int:
    """Remove a set of arcs from a side, and each from its other side too."""
    level.live_arcs[side] &= ~arcs
    while arcs:
        link = links[side, lowest(arcs)]
        arcs &= arcs - 1
        other = side_of(link)
        left = level.live_arcs[other] & ~(1 << index_of(link))
        level.live_arcs[other] = left
        rule_may_apply = (left == 0) | _at_most_one(level.live_crossings[_part_of_side(other)])
        top = _add_if(rule_may_apply, crossing_of(other), pending, top)
    return top


@routine
def _drop_crossings(
    level: Level, links: IntTable, part: int, crossings: int, pending: Ints, top: int
) -> int:
    """Remove a set of a part's crossings, with their arcs. At least one must stay live."""
    level.live_crossings[part] &= ~crossings
    while crossings:
        crossing = crossing_at(part, lowest(crossings))
        crossings &= crossings - 1
        out, into = side_at(crossing, OUT), side_at(crossing, IN)
        top = _cut_arcs(level, links, out, level.live_arcs[out], pending, top)
        top = _cut_arcs(level, links, into, level.live_arcs[into], pending, top)
    live = level.live_crossings[part]
    return _add_if(size(live) == 1, crossing_at(part, lowest(live)), pending, top)


@routine
def _take_link(level: Level, links: IntTable, link: int, pending: Ints, top: int) -> int:
    """Take an arc at one side. Remove the other arcs there, and the part's other crossings."""
    side = side_of(link)
    crossing = crossing_of(side)
    part = part_of(crossing)
    level.taken[part] |= 1 << direction_of(side)
    other_arcs = level.live_arcs[side] & ~(1 << index_of(link))
    top = _cut_arcs(level, links, side, other_arcs, pending, top)
    other_crossings = level.live_crossings[part] & ~(1 << index_of(crossing))
    return _drop_crossings(level, links, part, other_crossings, pending, top)


@routine
def _take_arc(level: Level, links: IntTable, side: int, index: int, pending: Ints, top: int) -> int:
    """Take an arc into the cycle. It is a conflict if that closes a cycle which misses a part."""
    other_link = links[side, index]
    top = _take_link(level, links, link_at(side, index), pending, top)
    top = _take_link(level, links, other_link, pending, top)
    part, other_part = _part_of_side(side), _part_of_side(side_of(other_link))
    a, b = level.far_end[part], level.far_end[other_part]
    level.far_end[a], level.far_end[b] = b, a
    closes_cycle = a == other_part
    return _CONFLICT if closes_cycle and not _is_complete(level, links) else top


@routine
def _is_complete(level: Level, links: IntTable) -> bool:
    """Whether an arc is taken into every part, and out of it."""
    for part in range(len(links) // SIDES_A_PART):  # noqa: SIM110 (numba has no `all`)
        if level.taken[part] != _BOTH_DIRECTIONS:
            return False
    return True


@routine
def _is_taken(level: Level, part: int, direction: int) -> bool:
    return bool(level.taken[part] >> direction & 1)


@routine
def _propagate(level: Level, links: IntTable, pending: Ints, top: int) -> bool:
    """Apply the two rules until no crossing is pending. Return False at a conflict."""
    while top > 0:
        top -= 1
        crossing = pending[top]
        part, own_bit = part_of(crossing), 1 << index_of(crossing)
        if not level.live_crossings[part] & own_bit:
            continue
        is_last = level.live_crossings[part] == own_bit
        if not (level.live_arcs[side_at(crossing, OUT)] and level.live_arcs[side_at(crossing, IN)]):
            if is_last:
                return False
            top = _drop_crossings(level, links, part, own_bit, pending, top)
        elif is_last:
            for direction in range(OUT, IN + 1):
                side = side_at(crossing, direction)
                if size(level.live_arcs[side]) == 1 and not _is_taken(level, part, direction):
                    top = _take_arc(level, links, side, lowest(level.live_arcs[side]), pending, top)
                    if top == _CONFLICT:
                        return False
    return top != _CONFLICT


@routine
def _side_to_branch_at(level: Level, links: IntTable) -> int:
    """A side with no arc taken, or _NO_SIDE if the cycle is complete.

    It has the best score among the parts with one live crossing. If those offer none, it is the
    way out of the first live crossing of the first part that has several.
    """
    best, best_score = _NO_SIDE, _BELOW_ANY_SCORE
    for part in range(len(links) // SIDES_A_PART):
        live = level.live_crossings[part]
        crossing = crossing_at(part, lowest(live))
        if not _at_most_one(live):
            best = side_at(crossing, OUT) if best == _NO_SIDE else best
            continue
        for direction in range(OUT, IN + 1):
            if _is_taken(level, part, direction):
                continue
            side = side_at(crossing, direction)
            score = _score(level, links, side)
            if score > best_score:
                best, best_score = side, score
    return best


@routine
def _score(level: Level, links: IntTable, side: int) -> int:
    """Prefer a side with few arcs, into parts with many live crossings and few onward arcs."""
    arcs, score = int(level.live_arcs[side]), 0
    while arcs:
        other = side_of(links[side, lowest(arcs)])
        arcs &= arcs - 1
        crossings = level.live_crossings[_part_of_side(other)]
        onward_arcs = level.live_arcs[opposite(other)]
        score += size(crossings) - _ONWARD_ARC_COST * size(onward_arcs) - _ARC_COST
    return score
