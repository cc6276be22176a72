"""Tables of states, and the join of two tables. eliminate.py says what they stand for.

Each open vertex has one of 16 *slots*, so a set of open vertices is 16 bits. In a state, an open
vertex is an *end* if the state's paths use one of its edges, and *inner* if they use two. A state
is a row of two words:

- Its *mates*: for each end, in the four bits of its slot, the slot at the other end of its path.
- Its *label*: the *key*, which is the set of ends and the set of inner slots, above the *trace*.

For example, one path through the slots 0, 1, 2 has the ends 0b101, the inner slots 0b010 and the
mates 0x002: slot 0 has the mate 2, and slot 2 the mate 0.

A trace says which edges the state took: 0 for none, -k - 1 for arc k alone, and otherwise a row of
`Store.traces`, which holds two more traces.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from wca.jit.arrays import Ints, IntTable, Longs, LongTable
from wca.jit.bits import bit_length, lowest, size, wrapping_add, wrapping_multiply
from wca.jit.kernel import routine
from wca.jit.meter import Meter, spend
from wca.jit.rng import scattered

UNDECIDED, FOUND, NO_CYCLE, GAVE_UP = range(4)  # The statuses.
# The entries of `Store.tally`: the steps allowed and taken, the rows of `traces` in use, the trace
# of the cycle that was found, and the number of the current join.
STOP_AFTER, WORK, TRACES, CYCLE, STAMP = range(5)
ROWS_OF_AN_EDGE = 2  # The first rows of `Store.states` hold the table of one edge.

_MATES, _LABEL = range(2)  # The words of a state.
_MATE_BITS, _MATE_MASK = 4, 0xF
_SET_BITS, _SET_MASK = 16, 0xFFFF  # For a set of slots.
_HALF_BITS, _HALF_MASK = 32, 0xFFFFFFFF  # For half a word.
_TICKS_A_STEP = 20
_NO_EDGES = 0  # A trace.
_MOST_STATES, _MOST_TRACES, _MOST_HASH_BITS = 40_000_000, 80_000_000, 22
# The hash multiplies by two odd numbers, and drops the low bits, which are poorly mixed.
_SCATTER_AGAIN, _POOR_BITS = 0x3F58476D1CE4E5B9, 36


class Store(NamedTuple):
    """The memory of all tables."""

    states: LongTable  # Finished tables, then the table in the making.
    traces: IntTable
    # A hash table of the states that the current join has made. An entry has a stamp above a row of
    # `states`, and is vacant if the stamp is an earlier join's. The length is a power of two.
    seen: Longs
    tally: Longs


class Table(NamedTuple):
    """The rows `start:end` of `Store.states`."""

    start: int
    end: int


class Demands(NamedTuple):
    """What a state of a join must meet, if the edges outside both tables are to complete it."""

    closing: int  # The slots with no edge outside. They must be inner, and are then forgotten.
    one_edge_left: int  # The slots with one edge outside. They must be ends or inner.
    unclosed_before: int  # The vertices not closed before this join. A cycle has all as inner.


def new_store(work: int) -> Store:
    """Room for this much work, up to 1.3 GB. Memory that stays untouched costs nothing."""
    tally, spare = np.zeros(STAMP + 1, np.int64), 8
    tally[STOP_AFTER], tally[TRACES] = work, _NO_EDGES + 1
    return Store(
        np.empty((min(work, _MOST_STATES) + spare, 2), np.int64),
        np.empty((min(work, _MOST_TRACES) + spare, 2), np.int32),
        np.zeros(1 << min(work.bit_length() + 1, _MOST_HASH_BITS), np.int64),
        tally,
    )


@routine
def _signed(number: int, bits: int) -> int:
    """Read a number of this many bits as two's complement."""
    sign = 1 << bits - 1
    return (number ^ sign) - sign


@routine
def _key_of(ends: int, inner: int) -> int:
    """A key is signed, as the upper half of a label is."""
    return _signed(ends, _SET_BITS) << _SET_BITS | inner


@routine
def _ends_and_inner(key: int) -> tuple[int, int]:
    return key >> _SET_BITS & _SET_MASK, key & _SET_MASK


@routine
def _key_at(states: LongTable, row: int) -> int:
    return int(states[row, _LABEL] >> _HALF_BITS)


@routine
def _trace_at(states: LongTable, row: int) -> int:
    return _signed(states[row, _LABEL] & _HALF_MASK, _HALF_BITS)


@routine
def _put(states: LongTable, row: int, mates: int, key: int, trace: int) -> None:
    states[row, _MATES], states[row, _LABEL] = mates, key << _HALF_BITS | trace & _HALF_MASK


@routine
def _copy(states: LongTable, row: int, to: int) -> None:
    states[to, _MATES], states[to, _LABEL] = states[row, _MATES], states[row, _LABEL]


@routine
def _mate(mates: int, slot: int) -> int:
    return mates >> _MATE_BITS * slot & _MATE_MASK


@routine
def _path_between(a: int, b: int) -> int:
    """The mates of one path, whose ends have the slots a and b."""
    return b << _MATE_BITS * a | a << _MATE_BITS * b


@routine
def _bits_of_mate(slot: int) -> int:
    return _MATE_MASK << _MATE_BITS * slot


@routine
def table_of_no_edges(states: LongTable, row: int) -> Table:
    """Write its one state, which has no paths, in this row."""
    _put(states, row, 0, _key_of(0, 0), _NO_EDGES)
    return Table(row, row + 1)


@routine
def table_of_edge(states: LongTable, arc: int, a: int, b: int) -> Table:
    """Write two states in the reserved rows: without this arc from slot a to b, and with it."""
    table_of_no_edges(states, 0)
    _put(states, 1, _path_between(a, b), _key_of(1 << a | 1 << b, 0), -arc - 1)
    return Table(0, ROWS_OF_AN_EDGE)


@routine
def move_down(states: LongTable, table: Table, to: int) -> Table:
    count = table.end - table.start
    for k in range(count):
        _copy(states, table.start + k, to + k)
    return Table(to, to + count)


@routine
def sort_by_key(states: LongTable, table: Table) -> None:
    """Bring states with the same key together, by Shell's sort."""
    gap = table.end - table.start
    while gap > 1:
        gap = gap * 4 // 9 | 1  # Odd gaps that shrink by a factor of about 2.25.
        for row in range(table.start + gap, table.end):
            mates, label, key = states[row, _MATES], states[row, _LABEL], _key_at(states, row)
            at = row
            while at - gap >= table.start and _key_at(states, at - gap) > key:
                _copy(states, at - gap, at)
                at -= gap
            states[at, _MATES], states[at, _LABEL] = mates, label


@routine
def _run_end(states: LongTable, start: int, end: int) -> int:
    """The end of the *run* from `start`: the consecutive states that have the same key."""
    at = start + 1
    while at < end and _key_at(states, at) == _key_at(states, start):
        at += 1
    return at


@routine
def _splice(mates: int, ends: int, other_mates: int, other_ends: int) -> tuple[int, int]:
    """Add the other paths to these, one by one. Return the new mates, and the cycles closed."""
    cycles = 0
    while other_ends:
        u = lowest(other_ends)
        v = _mate(other_mates, u)
        other_ends ^= 1 << u | 1 << v
        # The path from u to v, with the paths that end at u and at v, makes one from a to b.
        a = _mate(mates, u) if ends >> u & 1 else u
        b = _mate(mates, v) if ends >> v & 1 else v
        mates &= ~(_bits_of_mate(u) | _bits_of_mate(v) | _bits_of_mate(a) | _bits_of_mate(b))
        ends ^= 1 << u | 1 << v
        if a == v:
            cycles += 1
        else:
            mates |= _path_between(a, b)
    return wrapping_add(mates, 0), cycles  # The last slot's mate makes the word negative.


@routine
def _joint_trace(store: Store, row: int, other_row: int) -> int:
    """A trace for the edges of two states together."""
    trace, other = _trace_at(store.states, row), _trace_at(store.states, other_row)
    if trace == _NO_EDGES:
        return other
    if other == _NO_EDGES:
        return trace
    joint = int(store.tally[TRACES])
    store.traces[joint, 0], store.traces[joint, 1] = trace, other
    store.tally[TRACES] = joint + 1
    return joint


@routine
def _look_up(
    states: LongTable, seen: Longs, mask: int, stamp: int, mates: int, key: int
) -> tuple[bool, int]:
    """Whether the current join has made this state; and its place in `seen`, or a vacant one."""
    mixed = wrapping_multiply(wrapping_add(scattered(mates), key), _SCATTER_AGAIN)
    place = mixed >> _POOR_BITS & mask
    while seen[place] >> _HALF_BITS == stamp:
        row = seen[place] & _HALF_MASK
        if states[row, _MATES] == mates and _key_at(states, row) == key:
            return True, place
        place = place + 1 & mask
    return False, place


@routine
def join(
    meter: Meter, store: Store, left: Table, right: Table, demands: Demands
) -> tuple[int, Table]:
    """Unite each state of `left` with each that fits it in `right`. Return a status and the table.

    The new table follows `left`, which must be the last in the store. It is whole only if the
    status is UNDECIDED. The keys alone say whether the degrees fit, so that is tested once for two
    runs. A step is such a test, or a pair of states that passed it.
    """
    states, seen, tally = store.states, store.seen, store.tally
    tally[STAMP] += 1
    stamp, steps = tally[STAMP], 0
    start = end = left.end
    # Small joins keep to a small part of the hash table, which stays in the cache.
    pairs = (left.end - left.start) * (right.end - right.start)
    mask = min(len(seen), 2 << bit_length(pairs)) - 1
    room = min(len(states), start + len(seen) // 2, start + len(store.traces) - tally[TRACES] - 1)
    a_end = left.start
    while a_end < left.end:
        a, a_end, steps_before = a_end, _run_end(states, a_end, left.end), steps
        a_ends, a_inner = _ends_and_inner(_key_at(states, a))
        b_end = right.start
        while b_end < right.end:
            b, b_end = b_end, _run_end(states, b_end, right.end)
            b_ends, b_inner = _ends_and_inner(_key_at(states, b))
            ends, inner = a_ends ^ b_ends, a_inner | b_inner | a_ends & b_ends
            steps += 1
            too_many_edges = ((a_ends | a_inner) & b_inner) | (a_inner & b_ends)
            too_few_edges = (demands.closing & ~inner) | (demands.one_edge_left & ~(inner | ends))
            if too_many_edges | too_few_edges:
                continue
            steps += (a_end - a) * (b_end - b)
            key = _key_of(ends, inner & ~demands.closing)
            for x in range(a, a_end):
                for y in range(b, b_end):
                    mates, cycles = _splice(states[x, _MATES], a_ends, states[y, _MATES], b_ends)
                    if cycles == 1 and ends == 0 and size(inner) == demands.unclosed_before:
                        tally[CYCLE] = _joint_trace(store, x, y)
                        return FOUND, Table(start, end)
                    if cycles:
                        continue
                    is_known, place = _look_up(states, seen, mask, stamp, mates, key)
                    if is_known:
                        continue
                    if end >= room:
                        return GAVE_UP, Table(start, end)
                    _put(states, end, mates, key, _joint_trace(store, x, y))
                    seen[place] = stamp << _HALF_BITS | end
                    end += 1
        spend(meter, _TICKS_A_STEP * (steps - steps_before))
        if tally[WORK] + steps > tally[STOP_AFTER]:
            return GAVE_UP, Table(start, end)
    tally[WORK] += steps
    return UNDECIDED if end > start else NO_CYCLE, Table(start, end)


@routine
def list_cycle(store: Store, arcs: Ints) -> None:
    """Write the arcs of the cycle that was found at the start of `arcs`.

    The far end of `arcs` serves as a stack of the traces that are still to be read.
    """
    count, top = 0, len(arcs) - 1
    arcs[top] = store.tally[CYCLE]
    while top < len(arcs):
        trace = arcs[top]
        if trace < 0:
            arcs[count] = -trace - 1
            count, top = count + 1, top + 1
        else:
            arcs[top], arcs[top - 1] = store.traces[trace, 0], store.traces[trace, 1]
            top -= 1
