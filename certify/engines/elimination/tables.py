"""The elimination prover's tables, and the join of two.

Each open vertex has one of 16 slots. A state is two words: the far end of each path end, four
bits a slot; and the slots that are ends, those that are inner, and its trace. A trace says which
edges the state took: 0 for none, -k - 1 for arc k, else a row of `traces` that names two more.
In a count it is instead a row of `ways`: a number in limbs of 31 bits, the least first.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from certify.engines.elimination.ordering import Longs
from certify.runtime.adjacency import Ints, stopped
from wca.base.bits import bit_length, lowest, size
from wca.base.jit import routine

# The slots of `Store.tally`.
STOP_AFTER, WORK, MOST_STEPS, MOST_STATES, MOST_HELD, TRACES, CYCLE, STAMP = range(8)
FOUND, GAVE_UP, TOO_LONG = -1, -2, -3
# States 0 and 1 are the table of one edge. The next row of `ways` has the cycles.
TOTAL, RESERVED = 2, 3
_LIMB = 31


class Store(NamedTuple):
    states: Longs  # Finished tables, then the table in the making.
    traces: Ints
    ways: Ints  # It has no columns unless cycles are counted.
    seen: Longs  # A hash table of stamp << 32 | state. Its length is a power of two.
    tally: Longs
    stop: Longs


def new_store(work: int, stop: Longs, limbs: int = 0) -> Store:
    """Room for this much work, up to 1.6 GB. Memory that stays untouched costs nothing."""
    tally = np.zeros(8, np.int64)
    tally[STOP_AFTER], tally[TRACES] = work, 1
    rows = min(work, 40_000_000, 160_000_000 // max(limbs, 1)) + 8
    ways = np.empty((rows, limbs), np.int32)
    ways[:RESERVED], ways[:TOTAL, :1] = 0, 1
    return Store(
        np.empty((rows, 2), np.int64),
        np.empty((min(work, 80_000_000) + 8, 2), np.int32),
        ways,
        np.zeros(1 << min(work.bit_length() + 1, 25 if limbs else 22), np.int64),
        tally,
        stop,
    )


def total(store: Store) -> int:
    return sum(limb << _LIMB * k for k, limb in enumerate(store.ways[TOTAL].tolist()))


@routine
def flags_of(ends: int, inner: int, trace: int) -> int:
    return ends << 48 | inner << 32 | trace & 0xFFFFFFFF


@routine
def _trace(flags: int) -> int:
    return flags << 32 >> 32


@routine
def sort_states(states: Longs, start: int, end: int) -> None:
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
def _run_end(states: Longs, start: int, end: int) -> int:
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
def _add_product(ways: Ints, to: int, x: int, y: int) -> int:
    """Add row x times row y to a row. Return what does not fit, or 0."""
    limbs, lost = ways.shape[1], 0
    for j in range(limbs):
        factor = ways[y, j] + 0
        if factor:
            carry = 0
            for i in range(limbs - j):
                carry += ways[to, i + j] + ways[x, i] * factor
                ways[to, i + j], carry = carry & (1 << _LIMB) - 1, carry >> _LIMB
            for i in range(limbs - j, limbs):
                carry |= ways[x, i]
            lost |= carry
    return lost


@routine
def move(store: Store, start: int, end: int, to: int) -> None:
    """Move a new table down."""
    states, ways = store.states, store.ways
    for at in range(end - start):
        states[to + at, 0], states[to + at, 1] = states[start + at, 0], states[start + at, 1]
        if ways.shape[1]:
            states[to + at, 1] -= start - to
        for k in range(ways.shape[1]):
            ways[to + at, k] = ways[start + at, k]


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
    ways, limbs, lost = store.ways, store.ways.shape[1], 0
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
            clash = (ends | inner) & other_inner | inner & other_ends
            if clash | done & ~new_inner | almost & ~(new_inner | new_ends):
                continue
            steps += (a_end - a) * (b_end - b)
            flags = flags_of(new_ends, new_inner & ~done, 0)
            for x in range(a, a_end):
                for y in range(b, b_end):
                    mates, cycles = _splice(states[x, 0], ends, states[y, 0], other_ends)
                    trace, other = _trace(states[x, 1]), _trace(states[y, 1])
                    if cycles == 1 and new_ends == 0 and size(new_inner) == rest:
                        if not limbs:
                            tally[CYCLE] = _combine(store, trace, other)
                            return FOUND
                        lost |= _add_product(ways, TOTAL, trace, other)
                    if cycles:
                        continue
                    at = (mates * 0x1E3779B97F4A7C15 + (flags >> 32)) * 0x3F58476D1CE4E5B9 >> 36
                    while seen[at & mask] >> 32 == stamp:
                        old = seen[at & mask] & 0xFFFFFFFF
                        if states[old, 0] == mates and states[old, 1] >> 32 == flags >> 32:
                            break
                        at += 1
                    if seen[at & mask] >> 32 != stamp:
                        if top >= room:
                            return GAVE_UP
                        new = top if limbs else _combine(store, trace, other)
                        seen[at & mask] = stamp << 32 | top
                        states[top, 0], states[top, 1] = mates, flags | new & 0xFFFFFFFF
                        for k in range(limbs):
                            ways[top, k] = 0
                        top += 1
                    if limbs:
                        lost |= _add_product(ways, seen[at & mask] & 0xFFFFFFFF, trace, other)
        if lost:
            return TOO_LONG
        if tally[WORK] + steps > tally[STOP_AFTER] or stopped(store.stop):
            return GAVE_UP
        a = a_end
    tally[WORK] += steps
    tally[MOST_STEPS] = max(tally[MOST_STEPS], steps)
    tally[MOST_STATES] = max(tally[MOST_STATES], top - out)
    return top
