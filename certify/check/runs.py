"""Make a run of small joins in one call. A long, narrow graph has very many of them.

Each is made just as tables.py would make it, by the functions of joins.py. A run stops before any
join that is large, or could settle the answer, and leaves that one to the caller.

These functions are *flat*, as joins.py explains. They take slices only to read them, so it makes
no difference that a slice is a copy in plain Python.
"""

from __future__ import annotations

from typing import NamedTuple

from certify.check.joins import (
    LIMB_BITS,
    NONE,
    SLOTS_A_WORD,
    Demands,
    Matches,
    Table,
    count_matches,
    end_of_batch,
    join_groups,
    list_paths,
    longest_ways,
    match,
    places_for,
)
from certify.check.machine import Ints, Longs

# A join is small if the product of its tables' states has at most so many bits. That also bounds
# its pairs of groups, and the states of its result.
SMALL_BITS = 17
STEP = 5  # The numbers for one join: its two parts, and then its demands.
HEAD = 3  # The numbers before a stored table: its whole size, its groups, and its limbs.


class Stored(NamedTuple):
    """Tables that lie end to end in one array, each as its head and then its four arrays."""

    numbers: Longs
    place: Longs  # For each table, where it starts; or NONE if it is not here.
    steps: Longs  # For each join. The table that a join makes has that join's number.
    words: int  # Of a pairing.


class Scratch(NamedTuple):
    """Room for any small join, except that `out.ways` may be too short."""

    found: Matches
    index: Ints
    paths: Ints
    out: Table


def table_at(stored: Stored, at: int) -> Table:
    numbers, groups, limbs = stored.numbers, stored.numbers[at + 1], stored.numbers[at + 2]
    starts = at + HEAD + groups
    pairings = starts + groups + 1
    ways = pairings + numbers[pairings - 1] * stored.words
    return Table(
        numbers[at + HEAD : starts],
        numbers[starts:pairings],
        numbers[pairings:ways],
        numbers[ways : at + numbers[at]],
        stored.words,
        limbs,
    )


def join_run(
    stored: Stored, scratch: Scratch, first: int, top: int, most: int
) -> tuple[int, int, int]:
    """Make the joins from `first` on, for about `most` steps. Store their tables from `top` on.

    Return the number of the next join, the new top, and the steps that are left.
    """
    steps, number = stored.steps, first
    while STEP * number < len(steps) and most > 0:
        at = STEP * number
        one, other = stored.place[steps[at]], stored.place[steps[at + 1]]
        demands = Demands(steps[at + 2], steps[at + 3], steps[at + 4])
        if one == NONE or other == NONE or demands.last != NONE:
            break
        left, right = table_at(stored, one), table_at(stored, other)
        if _states(right) > _states(left):
            left, right = right, left
        groups, limbs = _join(left, right, demands, scratch)
        size = _store(scratch.out, groups, limbs, stored.numbers, top) if groups else 0
        if size == 0:
            break
        stored.place[number] = top
        number, top, most = number + 1, top + size, most - _states(left) * _states(right) - size
    return number, top, most


def _states(table: Table) -> int:
    return int(table.starts[len(table.degrees)])


def _join(left: Table, right: Table, demands: Demands, scratch: Scratch) -> tuple[int, int]:
    """Make the join in `scratch.out`. Return its groups and its limbs.

    The groups are 0 if it is empty, is not small, or has too many limbs for the scratch.
    """
    found, index, paths, out = scratch
    if _states(left) * _states(right) >> SMALL_BITS:
        return 0, 0
    limbs = 0
    if left.limbs:  # Enough for any sum of so many products of ways.
        limbs = 1 + (longest_ways(left) + longest_ways(right) + SMALL_BITS) // LIMB_BITS
    pairs = count_matches(left, right, demands)
    _clear(index, places_for(pairs))
    _clear(found.steps, pairs)
    groups = match(left, right, demands, pairs, found, index)
    room = end_of_batch(found, 0, groups, 1 << SMALL_BITS)[2]
    if room * limbs > len(out.ways):
        return 0, 0
    _clear(out.ways, room * limbs)
    stride = SLOTS_A_WORD * right.words + 1
    list_paths(right, paths, stride)
    listed = paths[: stride * _states(right)]  # Its length tells `join_groups` the stride.
    cycles = index  # Any array will do, since no Hamilton cycle can close here.
    out = Table(out.degrees, out.starts, out.pairings, out.ways, out.words, limbs)
    groups, _ = join_groups(left, right, listed, demands, found, 0, groups, out, index, cycles)
    return groups, limbs


def _store(table: Table, groups: int, limbs: int, numbers: Longs, at: int) -> int:
    """Copy a table of so many groups and limbs. Return its size, or 0 if there is no room."""
    states = table.starts[groups]
    size = HEAD + 2 * groups + 1 + states * (table.words + limbs)
    if at + size > len(numbers):
        return 0
    numbers[at], numbers[at + 1], numbers[at + 2] = size, groups, limbs
    at = _copy(table.degrees, groups, numbers, at + HEAD)
    at = _copy(table.starts, groups + 1, numbers, at)
    at = _copy(table.pairings, states * table.words, numbers, at)
    _copy(table.ways, states * limbs, numbers, at)
    return int(size)


def _copy(source: Ints | Longs, count: int, numbers: Longs, at: int) -> int:
    for k in range(count):
        numbers[at + k] = source[k]
    return at + count


def _clear(entries: Ints | Longs, count: int) -> None:
    for k in range(count):
        entries[k] = 0
