"""The elimination prover's tables, and the join of two.

Each open vertex has one of 16 slots. A state is two words: the far end of each path end, four
bits a slot; and the slots that are ends, those that are inner, and its trace. A trace says which
edges the state took: 0 for none, -k - 1 for arc k, else a row of `traces` that names two more.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from certify.structure.adjacency import stopped
from wca.jit.arrays import (
    IntTable,
    Longs,
    LongTable,
)
from wca.jit.bits import bit_length, lowest, size
from wca.jit.kernel import routine

# The slots of `Store.tally`.
STOP_AFTER, WORK, TRACES, CYCLE, STAMP = range(5)
FOUND, GAVE_UP = -1, -2
RESERVED = 2  # States 0 and 1 are the table of one edge.
_MOST_STATES, _MOST_TRACES, _MOST_HASH_BITS = 40_000_000, 80_000_000, 22
_SCATTER, _SCATTER_AGAIN = 0x1E3779B97F4A7C15, 0x3F58476D1CE4E5B9


class Store(NamedTuple):
    states: LongTable  # Finished tables, then the table in the making.
    traces: IntTable
    seen: Longs  # A hash table of stamp << 32 | state. Its length is a power of two.
    tally: Longs
    stop: Longs


def new_store(work: int, stop: Longs) -> Store:
    """Room for this much work, up to 1.3 GB. Memory that stays untouched costs nothing."""
    tally, spare = np.zeros(STAMP + 1, np.int64), 8
    tally[STOP_AFTER], tally[TRACES] = work, 1
    return Store(
        np.empty((min(work, _MOST_STATES) + spare, 2), np.int64),
        np.empty((min(work, _MOST_TRACES) + spare, 2), np.int32),
        np.zeros(1 << min(work.bit_length() + 1, _MOST_HASH_BITS), np.int64),
        tally,
        stop,
    )


@routine
def flags_of(ends: int, inner: int, trace: int) -> int:
    return ends << 48 | inner << 32 | trace & 0xFFFFFFFF


@routine
def _trace(flags: int) -> int:
    return flags << 32 >> 32


@routine
def sort_states(states: LongTable, start: int, end: int) -> None:
    """Bring states with the same ends and inner slots together, by Shell's sort."""
    gap = end - start
    while gap > 1:
        gap = gap * 4 // 9 | 1
        for k in range(start + gap, end):
            mates, flags, at = states[k, 0], states[k, 1], k
            while at - gap >= start and states[at - gap, 1] >> 32 > flags >> 32:
                states[at, 0], states[at, 1] = states[at - gap, 0], states[at - gap, 1]
                at -= gap
            states[at, 0], states[at, 1] = mates, flags


@routine
def _run_end(states: LongTable, start: int, end: int) -> int:
    at = start + 1
    while at < end and states[at, 1] >> 32 == states[start, 1] >> 32:
        at += 1
    return at


@routine
def _splice(mates: int, ends: int, other: int, other_ends: int) -> tuple[int, int]:
    """Join two sets of paths. Return the new far ends, and the number of cycles closed."""
    cycles = 0
    while other_ends:
        u = lowest(other_ends)
        v = other >> 4 * u & 15
        other_ends ^= 1 << u | 1 << v
        a = mates >> 4 * u & 15 if ends >> u & 1 else u
        b = mates >> 4 * v & 15 if ends >> v & 1 else v
        mates &= ~(15 << 4 * u | 15 << 4 * v | 15 << 4 * a | 15 << 4 * b)
        ends ^= 1 << u | 1 << v
        if a == v:
            cycles += 1
        else:
            mates |= b << 4 * a | a << 4 * b
    return mates, cycles


@routine
def _combine(store: Store, left: int, right: int) -> int:
    if left == 0 or right == 0:
        return left + right
    node = int(store.tally[TRACES])
    store.traces[node, 0], store.traces[node, 1] = left, right
    store.tally[TRACES] = node + 1
    return node


@routine
def move(states: LongTable, start: int, end: int, to: int) -> None:
    """Move a new table down."""
    for at in range(end - start):
        states[to + at, 0], states[to + at, 1] = states[start + at, 0], states[start + at, 1]


@routine
def join(
    store: Store,
    left: tuple[int, int],
    right: tuple[int, int],
    out: int,
    needs: tuple[int, int, int],
) -> int:
    """Join two ranges of states into one that starts at `out`. Return its end, or a status.

    `needs` has the slots with no edge left, those with one, and the vertices not yet closed.
    """
    states, seen, tally = store.states, store.seen, store.tally
    done, almost, rest = needs
    tally[STAMP] += 1
    stamp, top, steps = tally[STAMP], out, 0
    # Small joins keep to a small part of the hash table, which stays in the cache.
    mask = min(len(seen), 2 << bit_length((left[1] - left[0]) * (right[1] - right[0]))) - 1
    room = min(len(states), out + len(seen) // 2, out + len(store.traces) - tally[TRACES] - 1)
    a = left[0]
    while a < left[1]:
        a_end = _run_end(states, a, left[1])
        ends, inner = states[a, 1] >> 48 & 0xFFFF, states[a, 1] >> 32 & 0xFFFF
        b_end = right[0]
        while b_end < right[1]:
            b, b_end = b_end, _run_end(states, b_end, right[1])
            other_ends, other_inner = states[b, 1] >> 48 & 0xFFFF, states[b, 1] >> 32 & 0xFFFF
            new_ends, new_inner = ends ^ other_ends, inner | other_inner | ends & other_ends
            steps += 1
            too_many_edges = ((ends | inner) & other_inner) | (inner & other_ends)
            too_few_edges = (done & ~new_inner) | (almost & ~(new_inner | new_ends))
            if too_many_edges | too_few_edges:
                continue
            steps += (a_end - a) * (b_end - b)
            flags = flags_of(new_ends, new_inner & ~done, 0)
            for x in range(a, a_end):
                for y in range(b, b_end):
                    mates, cycles = _splice(states[x, 0], ends, states[y, 0], other_ends)
                    trace, other = _trace(states[x, 1]), _trace(states[y, 1])
                    if cycles == 1 and new_ends == 0 and size(new_inner) == rest:
                        tally[CYCLE] = _combine(store, trace, other)
                        return FOUND
                    if cycles:
                        continue
                    at = ((mates * _SCATTER + (flags >> 32)) * _SCATTER_AGAIN) >> 36
                    while seen[at & mask] >> 32 == stamp:
                        old = seen[at & mask] & 0xFFFFFFFF
                        if states[old, 0] == mates and states[old, 1] >> 32 == flags >> 32:
                            break
                        at += 1
                    if seen[at & mask] >> 32 != stamp:
                        if top >= room:
                            return GAVE_UP
                        new = _combine(store, trace, other)
                        seen[at & mask] = stamp << 32 | top
                        states[top, 0], states[top, 1] = mates, flags | new & 0xFFFFFFFF
                        top += 1
        if tally[WORK] + steps > tally[STOP_AFTER] or stopped(store.stop):
            return GAVE_UP
        a = a_end
    tally[WORK] += steps
    return top
