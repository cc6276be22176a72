"""The memory for a join, and its limits. The mathematics is in joins.py."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from certify.check import joins
from certify.check.basics import Malformed, Tick
from certify.check.joins import LIMB_BITS, SLOT_BITS, SLOTS, SLOTS_A_WORD, Demands, Matches, Table
from certify.check.machine import Machine, size_of, zeros

MAX_STEPS = 1 << 33  # In one join: the pairs of groups, and again the pairs of states.
MAX_STATES = (1 << 31) - 2  # In one table, so that 32 bits can number them.
_STEPS_A_BATCH = 1 << 18
_BYTES_A_MATCH = 56  # Its entries in `Matches`, and in the hash table.


class _Batch(NamedTuple):
    first: int
    last: int
    steps: int
    room: int
    largest: int


def size_of_table(table: Table) -> int:
    return size_of(table.degrees, table.starts, table.pairings, table.ways)


def star(centre: int, tips: Sequence[int], words: int, limbs: int) -> Table:
    """The table of some edges at one slot. A cycle takes none of them, or one, or two."""
    table = Table(zeros(1), zeros(0, "i"), zeros(words), zeros(0, "i"), words, limbs)
    choices = [(centre, tip, 0) for tip in tips]
    choices += [(u, v, 1 << centre) for u, v in combinations(tips, 2)]
    for u, v, inner in choices:
        table.degrees.append((1 << u) | (1 << v) | (inner << SLOTS))
        pairing = [0] * words
        for end, far in ((u, v), (v, u)):
            pairing[end // SLOTS_A_WORD] |= far << SLOT_BITS * (end % SLOTS_A_WORD)
        table.pairings.extend(pairing)
    table.starts.extend(range(len(table.degrees) + 1))  # Each state is a group of its own.
    table.ways.extend([1] * (limbs * len(table.degrees)))
    return table


def join(
    left: Table,
    right: Table,
    demands: Demands,
    machine: Machine,
    hold: Callable[[int], None],
    tick: Tick,
) -> tuple[Table, int]:
    """The joined table, and the number of Hamilton cycles that close in it.

    Without limbs, that number is only 0 or positive. `hold` is told the bytes that are needed.
    """
    if (
        right.starts[-1] > left.starts[-1]
    ):  # The right one's paths are listed, so it is the smaller.
        left, right = right, left
    found, batches = _match(left, right, demands, machine, hold)
    steps = _limited(sum(batch.steps for batch in batches))
    limbs = _limbs_for(left, right, steps, machine)
    stride = SLOTS_A_WORD * right.words + 1  # An entry for each slot, and one to end the list.
    hold(fixed := size_of(*found) + 4 * stride * right.starts[-1])
    paths = zeros(stride * right.starts[-1], "i")
    machine.fast(joins.list_paths, len(paths))(right, paths, stride)
    join_groups = machine.fast(joins.join_groups, steps * max(limbs, 1))

    def sizes(batch: _Batch) -> tuple[int, int, int]:
        """The entries for its pairings, with one to spare, for its ways, and for its hash table."""
        return (batch.room + 1) * left.words, batch.room * limbs, joins.places_for(batch.largest)

    def make(batch: _Batch) -> tuple[Table, int]:
        (pairings, ways, places), most = sizes(batch), batch.last - batch.first
        arrays = zeros(most), zeros(most + 1, "i"), zeros(pairings), zeros(ways, "i")
        out, index, cycles = (
            Table(*arrays, left.words, limbs),
            zeros(places, "i"),
            zeros(limbs, "i"),
        )
        groups, closings = join_groups(
            left, right, paths, demands, found, batch.first, batch.last, out, index, cycles
        )
        states = out.starts[groups]
        del out.degrees[groups:], out.starts[groups + 1 :]
        del out.pairings[states * out.words :], out.ways[states * limbs :]
        if not limbs:
            return out, closings
        return out, sum(limb << LIMB_BITS * k for k, limb in enumerate(cycles))

    fixed += 8 * max((sum(sizes(batch)) for batch in batches), default=0)
    hold(fixed)
    table, cycles = Table(zeros(0), zeros(1, "i"), zeros(0), zeros(0, "i"), left.words, limbs), 0
    for piece, more in machine.map(make, batches):
        tick()
        _append(table, piece, machine)
        hold(fixed + size_of_table(table))
        cycles += more
    return table, cycles


def _match(
    left: Table, right: Table, demands: Demands, machine: Machine, hold: Callable[[int], None]
) -> tuple[Matches, list[_Batch]]:
    """The groups of the result, in batches that can be made side by side."""
    tests = _limited(len(left.degrees) * len(right.degrees))
    pairs = machine.fast(joins.count_matches, tests)(left, right, demands)
    hold(_BYTES_A_MATCH * _limited(pairs, MAX_STATES, "pairs of groups in a join"))
    found = Matches(*(zeros(pairs, kind) for kind in "qiqqiii"))
    index = zeros(joins.places_for(pairs), "i")
    groups = machine.fast(joins.match, tests)(left, right, demands, pairs, found, index)
    end_of_batch = machine.fast(joins.end_of_batch, groups)

    def batches() -> Iterator[_Batch]:
        first = 0
        while first < groups:
            yield (batch := _Batch(first, *end_of_batch(found, first, groups, _STEPS_A_BATCH)))
            _limited(batch.room, MAX_STATES, "states in a table")
            first = batch.last

    return found, list(batches())


def _limbs_for(left: Table, right: Table, steps: int, machine: Machine) -> int:
    """Enough for any sum of `steps` products of ways, so that no carry is ever lost."""
    if not left.limbs:
        return 0
    bits = sum(machine.fast(joins.longest_ways, len(each.ways))(each) for each in (left, right))
    return 1 + (bits + steps.bit_length()) // LIMB_BITS


def _append(table: Table, piece: Table, machine: Machine) -> None:
    groups, states = len(table.starts), table.starts[-1]
    _limited(states + piece.starts[-1], MAX_STATES, "states in a table")
    table.degrees.extend(piece.degrees)
    table.starts.extend(piece.starts[1:])
    table.pairings.extend(piece.pairings)
    table.ways.extend(piece.ways)
    if states:
        machine.fast(joins.shift_starts, len(piece.starts))(table.starts, groups, states)


def _limited(count: int, limit: int = MAX_STEPS, what: str = "steps in a join") -> int:
    if count > limit:
        raise Malformed(f"the order needs more than the limit of {limit:,} {what}")
    return count
