"""The mathematics of joining two tables. elimination.py says what a table is.

These functions are *flat*: they call only each other, allocate nothing, and work on
arrays of integers that the caller provides. So the same text runs as plain Python, or compiled.

Each open vertex has a *slot*, from 0 to 30. A state has three parts.

- Its *degrees*: the slots that are ends of a path, and those inside one, as two sets of bits.
  States with the same degrees are stored together, as a *group*.
- Its *pairing*: for each end, the slot at the other end of its path. A word holds twelve slots, at
  five bits each. The bits of a slot that is no end are 0.
- Its *ways*: how many sets of edges give this state, in limbs of 31 bits, the least first.
"""

from __future__ import annotations

from typing import NamedTuple

from certify.check.machine import Ints, Longs

SLOTS, SLOTS_A_WORD, SLOT_BITS, LIMB_BITS = 31, 12, 5, 31
_ALL_SLOTS, _ONE_SLOT, _ONE_LIMB = (1 << SLOTS) - 1, (1 << SLOT_BITS) - 1, (1 << LIMB_BITS) - 1
# For hashing, with no product that overflows. Which states are equal never depends on them.
_PRIME, _SCATTER, _HASH_BITS = 2_147_483_629, 0x9E3779B1, 32
NONE = -1


class Table(NamedTuple):
    degrees: Longs  # Of each group: its ends, plus its inner slots shifted by SLOTS.
    starts: Ints  # Group g has the states from `starts[g]` to before `starts[g + 1]`.
    pairings: Longs  # `words` for each state.
    ways: Ints  # `limbs` for each state.
    words: int
    limbs: int  # 0 if cycles are not counted, but only looked for.


class Demands(NamedTuple):
    """What the edges outside the two tables demand of a joined state. Each is a set of slots."""

    done: int  # No edge is left, so they must be inner. They are then forgotten.
    almost_done: int  # One edge is left, so they must have one already.
    # A Hamilton cycle can close only in a join that has reached every vertex. In such a join these
    # are the open slots, which the cycle must all pass through. In any other this is NONE.
    last: int


class Matches(NamedTuple):
    """The pairs of groups that can be joined, as a linked list for each group of the result."""

    degrees: Longs  # These four are for each group of the result.
    first: Ints
    steps: Longs  # The pairs of states that it is made from.
    room: Longs  # At least the number of its states.
    left: Ints  # These three are for each pair.
    right: Ints
    following: Ints


def joined_degrees(left: int, right: int, demands: Demands) -> int:
    """The degrees of the union, or NONE if a vertex gets three edges or can no longer get two."""
    left_ends, left_inner = left & _ALL_SLOTS, left >> SLOTS
    right_ends, right_inner = right & _ALL_SLOTS, right >> SLOTS
    ends, inner = left_ends ^ right_ends, left_inner | right_inner | (left_ends & right_ends)
    too_many = ((left_ends | left_inner) & right_inner) | (left_inner & right_ends)
    too_few = (demands.done & ~inner) | (demands.almost_done & ~(inner | ends))
    return NONE if too_many | too_few else ends | (inner << SLOTS)


def count_matches(left: Table, right: Table, demands: Demands) -> int:
    count = 0
    for a in range(len(left.degrees)):
        for b in range(len(right.degrees)):
            if joined_degrees(left.degrees[a], right.degrees[b], demands) != NONE:
                count += 1
    return count


def match(
    left: Table, right: Table, demands: Demands, count: int, found: Matches, index: Ints
) -> int:
    """Fill in the `count` matches, and count the groups. `index` is an empty hash table of them."""
    groups = pairs = 0
    bits = _bits_for(count)
    for a in range(len(left.degrees)):
        for b in range(len(right.degrees)):
            degrees = joined_degrees(left.degrees[a], right.degrees[b], demands)
            if degrees == NONE:
                continue
            degrees &= ~(demands.done << SLOTS)
            place = _first_place(degrees, bits)
            while index[place] and found.degrees[index[place] - 1] != degrees:
                place = _next_place(place, bits)
            if not index[place]:
                found.degrees[groups], found.first[groups] = degrees, NONE
                groups += 1
                index[place] = groups
            group = index[place] - 1
            found.left[pairs], found.right[pairs], found.following[pairs] = a, b, found.first[group]
            found.first[group] = pairs
            found.steps[group] += _states_in(left, a) * _states_in(right, b)
            pairs += 1
    for group in range(groups):
        found.room[group] = _most_pairings(found.degrees[group] & _ALL_SLOTS, found.steps[group])
    return groups


def _states_in(table: Table, group: int) -> int:
    return int(table.starts[group + 1] - table.starts[group])


def _most_pairings(ends: int, bound: int) -> int:
    """2k ends can be paired in 1 * 3 * ... * (2k - 1) ways. Return that, or the bound if less."""
    count, factor = 1, 1
    while ends and count < bound:
        ends &= ends - 1
        ends &= ends - 1
        count, factor = count * factor, factor + 2
    return min(count, bound)


def list_paths(table: Table, paths: Ints, stride: int) -> None:
    """For each state, `stride` entries: the two ends of each of its paths, and then NONE."""
    for group in range(len(table.degrees)):
        for state in range(table.starts[group], table.starts[group + 1]):
            at = state * stride
            for u in range(SLOTS):
                if (table.degrees[group] >> u) & 1:
                    v = _far_end(table.pairings, state * table.words, u)
                    if u < v:
                        paths[at], paths[at + 1], at = u, v, at + 2
            paths[at] = NONE


def join_groups(
    left: Table,
    right: Table,
    paths: Ints,
    demands: Demands,
    found: Matches,
    first: int,
    last: int,
    out: Table,
    index: Ints,
    cycles: Ints,
) -> tuple[int, int]:
    """Make the groups from `first` to before `last`. Count those that are not empty.

    Also count the pairs of states that close a Hamilton cycle, and add their ways to `cycles`.
    `paths` is from `list_paths(right)`. `index` is scratch, and `out` starts as zeros.
    """
    groups = states = closings = 0
    stride = len(paths) // right.starts[len(right.degrees)]
    for group in range(first, last):
        bits = _bits_for(found.room[group])
        for place in range(1 << bits):
            index[place] = 0
        pair = found.first[group]
        while pair != NONE:
            a, b, pair = found.left[pair], found.right[pair], found.following[pair]
            ends = left.degrees[a] & _ALL_SLOTS
            degrees = joined_degrees(left.degrees[a], right.degrees[b], demands)
            is_spanning = demands.last != NONE and degrees == demands.last << SLOTS
            for y in range(right.starts[b], right.starts[b + 1]):
                for x in range(left.starts[a], left.starts[a + 1]):
                    # The pairing is made in the next free place, which it keeps if it is new.
                    at = states * out.words
                    for word in range(out.words):
                        out.pairings[at + word] = left.pairings[x * out.words + word]
                    closed = _add_paths(out.pairings, at, ends, paths, y * stride)
                    if closed == 0:
                        state = _find_or_add(out, states, index, bits)
                        states = max(states, state + 1)
                        _add_product(out.ways, state * out.limbs, out.limbs, left, x, right, y)
                    elif closed == 1 and is_spanning:
                        closings += 1
                        _add_product(cycles, 0, out.limbs, left, x, right, y)
        if states > out.starts[groups]:
            out.degrees[groups], out.starts[groups + 1] = found.degrees[group], states
            groups += 1
    return groups, closings


def _add_paths(pairings: Longs, at: int, ends: int, paths: Ints, k: int) -> int:
    """Add the paths from `paths[k]` on to a pairing with these ends. Return the cycles closed.

    `ends` needs no update on the way, since no two of the added paths share a vertex.
    """
    closed = 0
    while paths[k] != NONE:
        u, v, k = paths[k], paths[k + 1], k + 2
        # The longer path runs a ... u ... v ... b. If u was no end, then a is u itself.
        a = _far_end(pairings, at, u) if (ends >> u) & 1 else u
        b = _far_end(pairings, at, v) if (ends >> v) & 1 else v
        _set_far_end(pairings, at, u, 0)
        _set_far_end(pairings, at, v, 0)
        if a == v:
            closed += 1
        else:
            _set_far_end(pairings, at, a, b)
            _set_far_end(pairings, at, b, a)
    return closed


def _far_end(pairings: Longs, at: int, slot: int) -> int:
    word = slot // SLOTS_A_WORD
    return int(pairings[at + word] >> SLOT_BITS * (slot - SLOTS_A_WORD * word)) & _ONE_SLOT


def _set_far_end(pairings: Longs, at: int, slot: int, far: int) -> None:
    word = slot // SLOTS_A_WORD
    shift = SLOT_BITS * (slot - SLOTS_A_WORD * word)
    pairings[at + word] = (pairings[at + word] & ~(_ONE_SLOT << shift)) | (far << shift)


def _find_or_add(out: Table, new: int, index: Ints, bits: int) -> int:
    """The state of this group with the same pairing as state `new`, which may be that itself."""
    key = 0
    for word in range(out.words):
        key = key % _PRIME * _SCATTER + out.pairings[new * out.words + word]
    place = _first_place(key, bits)
    while index[place]:
        old, difference = index[place] - 1, 0
        for word in range(out.words):
            difference |= (
                out.pairings[old * out.words + word] ^ out.pairings[new * out.words + word]
            )
        if not difference:
            return int(old)
        place = _next_place(place, bits)
    index[place] = new + 1
    return new


def _add_product(
    total: Ints, at: int, limbs: int, left: Table, x: int, right: Table, y: int
) -> None:
    """Add the ways of two states, multiplied, to a number. The caller gives it limbs enough."""
    for j in range(min(right.limbs, limbs)):
        factor, carry = right.ways[y * right.limbs + j], 0
        for i in range(limbs - j):
            carry += total[at + i + j]
            if i < left.limbs:
                carry += left.ways[x * left.limbs + i] * factor
            total[at + i + j], carry = carry & _ONE_LIMB, carry >> LIMB_BITS


def longest_ways(table: Table) -> int:
    """The number of bits in the largest ways of any state."""
    for limb in range(table.limbs - 1, -1, -1):
        union = 0
        for state in range(table.starts[len(table.degrees)]):
            union |= table.ways[state * table.limbs + limb]
        if union:
            bits = LIMB_BITS * limb
            while union:
                bits, union = bits + 1, union >> 1
            return bits
    return 0


def end_of_batch(found: Matches, first: int, groups: int, most: int) -> tuple[int, int, int, int]:
    """Where to end a batch of about `most` steps; its steps, its room, and that of its largest."""
    last, steps, room, largest = first, 0, 0, 0
    while last < groups and steps < most:
        steps, room = steps + found.steps[last], room + found.room[last]
        last, largest = last + 1, max(largest, found.room[last])
    return last, steps, room, largest


def shift_starts(starts: Ints, first: int, by: int) -> None:
    for group in range(first, len(starts)):
        starts[group] += by


# A hash table has 2 ** bits places, of which at most half are used. Each holds 0, or a number + 1.


def _bits_for(count: int) -> int:
    bits = 1
    while 1 << bits < 2 * count:
        bits += 1
    return bits


def places_for(count: int) -> int:
    return 1 << _bits_for(count)


def _first_place(key: int, bits: int) -> int:
    """A place among 2 ** bits, by Knuth's multiplicative hashing."""
    return (key % _PRIME * _SCATTER >> _HASH_BITS - bits) & ((1 << bits) - 1)


def _next_place(place: int, bits: int) -> int:
    return (place + 1) & ((1 << bits) - 1)
