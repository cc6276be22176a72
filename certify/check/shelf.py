"""The tables that wait to be joined. A long plan keeps its small ones where runs.py can reach."""

from __future__ import annotations

import math
from array import array
from collections.abc import Iterable
from itertools import chain

from certify.check import runs
from certify.check.joins import NONE, SLOTS_A_WORD, Matches, Table, places_for
from certify.check.machine import Machine, zeros
from certify.check.runs import SMALL_BITS, STEP, Scratch, Stored
from certify.check.tables import size_of_table

_LONG = 500  # Joins. A shorter plan would gain less than the scratch takes to make.
_SMALL = 1 << SMALL_BITS
_MOST_STORED_BYTES = 1 << 19  # Of one table.
_LEAST_ROOM = 1 << 20  # Numbers.
_FEWEST_STEPS, _MOST_STEPS = 1 << 8, 1 << 20  # A run may take twice those of the last.


class Shelf:
    """Join k makes table k. The stars have the numbers after those, and may serve many joins.

    `steps` has the joins as runs.py takes them.
    """

    def __init__(self, steps: array[int], stars: Iterable[Table], words: int) -> None:
        self._joins = len(steps) // STEP
        self._loose = dict(enumerate(stars, self._joins))  # The tables that are not stored.
        self._loose_bytes = self._moved_bytes = 0
        self._place = array("q", [NONE]) * (self._joins + len(self._loose))
        self._stored, self._top = Stored(zeros(0), self._place, steps, words), 0
        self._waiting: set[int] = set()  # The stored tables that a join to come needs.
        self._scratch = _new_scratch(words) if self._joins >= _LONG else None
        self._most_steps = _FEWEST_STEPS
        for number in list(self._loose) if self._scratch else ():
            self._store(number, self._loose[number])

    @property
    def size(self) -> int:
        """The bytes of the tables that wait. The stored ones are counted when they are moved."""
        return self._loose_bytes + self._moved_bytes

    def put(self, number: int, table: Table) -> None:
        if self._scratch and size_of_table(table) <= _MOST_STORED_BYTES:
            self._store(number, table)
        else:
            self._loose[number] = table
            self._loose_bytes += size_of_table(table)

    def get(self, number: int) -> Table:
        if number in self._loose:
            return self._loose[number]
        table = runs.table_at(self._stored, self._place[number])
        return table._replace(starts=array("i", table.starts), ways=array("i", table.ways))

    def forget_parts(self, join: int) -> None:
        for number in self._stored.steps[STEP * join : STEP * join + 2]:
            if number < self._joins:
                self._waiting.discard(number)
                if number in self._loose:
                    self._loose_bytes -= size_of_table(self._loose.pop(number))

    def join_small(self, first: int, machine: Machine) -> int:
        """Make a run of small joins, which may be empty. Return the number of the next."""
        if not self._scratch:
            return first
        self._make_room(_LEAST_ROOM // 2)
        most = self._most_steps
        join_run = machine.fast(runs.join_run, most)
        last, self._top, left = join_run(self._stored, self._scratch, first, self._top, most)
        self._most_steps = max(_FEWEST_STEPS, min(2 * (most - left), _MOST_STEPS))
        self._waiting.update(range(first, last))
        for join in range(first, last):
            self.forget_parts(join)
        return last

    def _store(self, number: int, table: Table) -> None:
        body = list(chain(table.degrees, table.starts, table.pairings, table.ways))
        size = runs.HEAD + len(body)
        self._make_room(size)
        self._append(number, array("q", [size, len(table.degrees), table.limbs, *body]))
        self._waiting.add(number)

    def _append(self, number: int, entry: array[int]) -> None:
        self._stored.numbers[self._top : self._top + len(entry)] = entry
        self._place[number], self._top = self._top, self._top + len(entry)

    def _make_room(self, size: int) -> None:
        """If so many numbers do not fit, move the tables that wait to a new array."""
        old = self._stored.numbers
        if self._top + size <= len(old):
            return
        places = {number: self._place[number] for number in self._waiting}
        kept = sum(old[at] for at in places.values())
        self._stored = self._stored._replace(numbers=zeros(2 * kept + size + _LEAST_ROOM))
        self._top, self._moved_bytes = 0, kept * old.itemsize
        for number, at in places.items():
            self._append(number, old[at : at + old[at]])


def _new_scratch(words: int) -> Scratch:
    found = Matches(*(zeros(_SMALL, kind) for kind in "qiqqiii"))
    # The paths that are listed are those of the smaller table.
    paths = zeros((SLOTS_A_WORD * words + 1) * (math.isqrt(_SMALL) + 1), "i")
    arrays = zeros(_SMALL), zeros(_SMALL + 1, "i"), zeros((_SMALL + 1) * words), zeros(_SMALL, "i")
    return Scratch(found, zeros(places_for(_SMALL), "i"), paths, Table(*arrays, words, 0))
